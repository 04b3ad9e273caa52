"""A table, as CSV, Markdown and LaTeX. In each, a user's name stays text, whatever it holds."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product, takewhile
from typing import NamedTuple

from regdesc.sizes import classes_of, is_by_class


class Estimate(NamedTuple):
    """A mean, and its 95% interval if it has one. In CSV it takes three columns."""

    value: float
    low: float = math.nan
    high: float = math.nan


Cell = str | int | float | Estimate | None
FORMATS = ("csv", "md", "tex")
_ROWS_A_PAGE = 48
_PAGE_WIDTH = 112
"""Characters of a small font across two columns, with two between each cell and the next."""
_HEADING_WIDTH = 14

_FORMULA = re.compile(r"'*[=+\-@\s]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = {
    **{each: "\\" + each for each in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the `\\` that ends a row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
}


class Column(NamedTuple):
    title: str
    style: str | None = None
    """How to format a number. None for a column of text."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        """If any probe under `regs` is given by class, each class gets a column beside it."""
        titles = [column.title for column in self.columns]
        at = titles.index("regs") if "regs" in titles else None
        if at is None or not any(is_by_class(row[at]) for row in self.rows):
            return
        names = list(dict.fromkeys(name for row in self.rows for name in classes_of(row[at])))

        def spread(regs: Cell) -> list[Cell]:
            total = int(regs) if isinstance(regs, int) else regs
            return [total, *map(classes_of(regs).get, names)]

        columns = list(self.columns)
        columns[at + 1 : at + 1] = [Column(name, "d") for name in names]
        rows = [[*row[:at], *spread(row[at]), *row[at + 1 :]] for row in self.rows]
        object.__setattr__(self, "columns", columns)
        object.__setattr__(self, "rows", rows)

    def cells(self) -> list[list[str]]:
        """The rows as people read them."""
        return [
            [_shown(cell, column.style) for cell, column in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]

    def files(self, stem: str, formats: Sequence[str] = FORMATS) -> dict[str, bytes]:
        writers = zip(FORMATS, (self.csv, self.markdown, self.latex), strict=True)
        return {f"{stem}.{each}": write().encode() for each, write in writers if each in formats}

    def csv(self) -> str:
        columns: list[Sequence[Cell]] = []
        for index, (title, _) in enumerate(self.columns):
            cells = [row[index] for row in self.rows]
            columns.append([title, *(x.value if isinstance(x, Estimate) else x for x in cells)])
            for end in ("low", "high") if any(isinstance(x, Estimate) for x in cells) else ():
                columns.append([f"{title}, {end}", *(getattr(x, end, None) for x in cells)])
        text, rows = io.StringIO(), zip(*columns, strict=True)
        csv.writer(text, lineterminator="\n").writerows(map(_for_csv, row) for row in rows)
        return text.getvalue()

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return f"| {' | '.join(map(for_markdown, cells))} |"

        lines = [f"**{for_markdown(self.title)}**", "", line([each.title for each in self.columns])]
        lines.append(line(["---" if each.style is None else "---:" for each in self.columns]))
        lines += map(line, self.cells())
        lines += (f"\n{for_markdown(note)}" for note in self.notes)
        return "\n".join(lines) + "\n"

    def latex(self) -> str:
        """For the package booktabs, to put in floats: a `tabular` for each page that it takes."""
        cells = self.cells()
        pages = max(1, math.ceil(len(cells) / _ROWS_A_PAGE))
        length = max(1, math.ceil(len(cells) / pages))
        lines = [f"% {text}" for text in (self.title, *self.notes)]
        for places, start in product(self._fitting(cells), range(0, pages * length, length)):
            alignment = "".join("l" if self.columns[n].style is None else "r" for n in places)
            rows = [[_stacked(self.columns[n]) for n in places]]
            rows += ([_for_latex(row[n]) for n in places] for row in cells[start : start + length])
            heading, *body = (" & ".join(row) + r" \\" for row in rows)
            lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", heading, r"\midrule"]
            lines += [*body, r"\bottomrule", r"\end{tabular}", ""]
        return "\n".join(lines)

    def _fitting(self, cells: Sequence[Sequence[str]]) -> list[list[int]]:
        """The columns in groups that fit across a page, each with those that name the rows."""
        widths = [
            2 + max(map(len, ["", *_heading(title), *(row[n] for row in cells)]))
            for n, (title, _) in enumerate(self.columns)
        ]
        keys = list(takewhile(lambda n: self.columns[n].style in (None, "d"), range(len(widths))))
        if len(keys) == len(widths):
            # In a table of words, those after the first number are its contents.
            keys = keys[: next((n + 1 for n in keys if self.columns[n].style), 1)]
        groups = [[*keys]]
        for n in range(len(keys), len(widths)):
            if groups[-1] != keys and sum(widths[x] for x in [*groups[-1], n]) > _PAGE_WIDTH:
                groups.append([*keys])
            groups[-1].append(n)
        return groups


def as_text(name: str) -> str:
    """`name` as a CSV cell that a spreadsheet will not take for a formula."""
    return "'" + name if _FORMULA.match(name) else name


def from_text(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def for_markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def _heading(title: str) -> list[str]:
    """A long one takes several lines, so that its column stays narrow."""
    return textwrap.wrap(title, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False)


def _stacked(column: Column) -> str:
    lines = _heading(column.title)
    if len(lines) < 2:
        return _for_latex(column.title)
    text = r"\\".join(map(_for_latex, lines))
    return rf"\shortstack[{'l' if column.style is None else 'r'}]{{{text}}}"


def _shown(cell: Cell, style: str | None) -> str:
    if isinstance(cell, Estimate):
        value, low, high = (_shown(each, style) for each in cell)
        return f"{value} ({low}, {high})" if low else value
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    return str(cell) if isinstance(cell, str) or is_by_class(cell) else format(cell, style or "")


def _for_csv(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return None if math.isnan(cell) else round(cell, 6) + 0.0
    return as_text(cell) if isinstance(cell, str) else cell


def _for_latex(text: str) -> str:
    if re.fullmatch(r"(?:-?[0-9]|[ (),./])+", text):
        return re.sub(r"(?<![0-9])-", "$-$", text)
    return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(each, each) for each in text))
