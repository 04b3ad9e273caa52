"""What the commands print. Results go to standard output, and progress to standard error."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence

from rich import box
from rich import table as rich_table
from rich.console import Console, JustifyMethod
from rich.text import Text

from harness.define.counts import Failure
from harness.text.tables import Table
from harness.text.words import plural, printable
from llef.pipeline.replay import REPLAY
from regdesc.sizes import spell_probes

_PIPED_WIDTH = 200
_MOST_FAILURES = 12


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """A reader that has seen enough, such as `head`, must not cost the user their results."""
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self.file.fileno())


def console(stderr: bool = False) -> Console:
    """One that takes nothing in a name for markup."""
    made = _Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not made.is_terminal:
        made.width = max(made.width, _PIPED_WIDTH)
    return made


def say(text: str = "", stderr: bool = False, style: str = "") -> None:
    lines = "\n".join(printable(line.expandtabs()) for line in text.split("\n"))
    console(stderr).print(Text(lines, style), soft_wrap=True)


def warn(warning: str) -> None:
    say(f"deprive: warning: {warning}", stderr=True, style="yellow")


def show(table: Table) -> None:
    grid = rich_table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    cells = [[printable(cell) for cell in row] for row in table.cells()]
    for index, (title, style) in enumerate(table.columns):
        # A number's heading wraps at its words, so that a column is no wider than it must be.
        words = [*title.split(), *(row[index] for row in cells)]
        width = None if style is None else max(13, *map(len, words))
        justify: JustifyMethod = "left" if style is None else "right"
        grid.add_column(Text(printable(title)), justify=justify, overflow="fold", max_width=width)
    for row in cells:
        grid.add_row(*map(Text, row))
    say(table.title, style="bold")
    console().print(grid)
    for note in table.notes:
        say(note)
    say()


def show_failures(failures: Sequence[Failure]) -> None:
    """One entry for all the points of a benchmark that failed in the same way."""
    groups: dict[tuple[str, str, str], list[Failure]] = {}
    for each in failures:
        cause = each.error.partition(f"\n{REPLAY}")[0]
        groups.setdefault((each.point.benchmark, each.point.arch, cause), []).append(each)
    for (benchmark, arch, _), group in list(groups.items())[:_MOST_FAILURES]:
        configs = ", ".join(dict.fromkeys(each.point.config for each in group))
        probes = spell_probes(sorted({each.point.regs for each in group}))
        say(f"FAILED {benchmark} on the {arch}: {configs} at {probes}", stderr=True, style="red")
        lines = [*group[0].error.splitlines(), f"again: {group[0].command}"]
        say("\n".join(f"  {line}" for line in lines), stderr=True)
    if failures:
        count = plural(len(failures), "measurement")
        say(f"{count} failed; manifest.json lists them all.", stderr=True, style="red")


@contextlib.contextmanager
def progress_bar(logged_from: int = 100) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. A log gets a line for each tenth instead, from so many jobs up."""
    from rich import progress

    output = console(stderr=True)

    def log(done: int, total: int) -> None:
        if total >= logged_from and done and done * 10 // total > (done - 1) * 10 // total:
            say(f"measured {done:,} of {total:,}", stderr=True)

    if not output.is_terminal:
        yield log
        return
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(
        "Measuring", *columns, progress.TimeRemainingColumn(), console=output, transient=True
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
