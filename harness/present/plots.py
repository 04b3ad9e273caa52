"""The plots of Benitez 1994, §4.2: allocable registers across, percent improvement up.

Every measured probe has a mark, every mean its interval, and all the panels of a plot one scale.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from harness.present import canvas, series, styles
from harness.present.axis import Axis
from harness.present.canvas import Legend, machine_name, rendered, short
from harness.present.designs import Split
from harness.present.series import Curve
from harness.present.styles import Style
from harness.results.comparison import Comparison, all_remarks
from harness.text.tables import Estimate
from harness.text.words import plural

__all__ = [
    "improvement_plot",
    "ratio_plot",
    "rendered",
    "scaling_plot",
    "small_multiples",
    "split_plot",
]

Panels = Sequence[Sequence[Comparison]]
"""For each machine, a comparison for each configuration."""
MOST_TOGETHER = 4
"""More lines than this, with their intervals, hide each other."""
_MOST_ACROSS = 5
_SMALL_INCHES = 1.2
_LOWER = "(lower is better)".replace(" ", "\N{NO-BREAK SPACE}")


class _Measure(NamedTuple):
    field: str
    """Of a comparison, its summary at some probes; of a pair, its own value."""
    level: float
    label: str


def improvement_plot(
    panels: Panels,
    notes: Sequence[str] = (),
    axis: str | None = None,
    title: str = "",
    apart: bool = False,
) -> Figure:
    """Of one comparison a panel shows every benchmark too; of more, only the means.

    An improvement on a count that falls to zero is infinite, so of such a metric it shows the sums.
    `axis` is the class of registers to go by. With `apart`, many configurations get a panel each.
    """
    first = _first(panels)
    if first.is_summed:
        return _sums_plot(panels, notes, axis, title)
    label = f"Improvement in {first.quantity} over {short(first.baseline)}\N{NO-BREAK SPACE}(%)"
    return _plot(panels, _Measure("improvement", 0, label), notes, axis, title, apart)


def scaling_plot(
    panels: Panels,
    notes: Sequence[str] = (),
    axis: str | None = None,
    title: str = "",
    apart: bool = False,
) -> Figure:
    """The same, of ratios."""
    return _plot(panels, _ratios(_first(panels)), notes, axis, title, apart)


def _first(panels: Panels) -> Comparison:
    """To label the scale by, which names a memory model only if all the panels have it."""
    first = panels[0][0]
    return (
        first if all(x[0].memory == first.memory for x in panels) else replace(first, memory=None)
    )


def _ratios(first: Comparison) -> _Measure:
    label = f"{first.quantity.capitalize()} relative to {short(first.baseline)} {_LOWER}"
    return _Measure("ratio", 1, label)


def _plot(
    panels: Panels,
    measure: _Measure,
    notes: Sequence[str],
    axis: str | None,
    title: str,
    apart: bool,
) -> Figure:
    subjects = _styles(panels)
    if apart and len(subjects) > MOST_TOGETHER:
        lines = [
            [(each, [("", each, subjects[each.subject])]) for each in panel] for panel in panels
        ]
        return _apart(lines, measure, notes, axis, title)
    with canvas.styled():
        figure, frames = _frames(panels, axis, measure.label)
        legend: Legend = {}
        keys: Legend = {}
        names = sorted({name for panel in panels for name in panel[0].benchmarks})
        for (axes, across), panel in zip(frames, panels, strict=True):
            if len(subjects) == 1:
                legend |= series.benchmarks(axes, across, panel[0], names, measure.field)
            shifts = dict(zip(subjects, series.shifts(axes, len(subjects)), strict=True))
            for each in panel:
                curve, style = curve_of(each, measure.field), subjects[each.subject]
                shift = shifts[each.subject]
                name = each.subject if len(subjects) > 1 else "mean" + " of all" * ("mean" in names)
                legend[name] = series.line(axes, across, curve, style, shift)
                keys |= series.interval(
                    axes, across, curve, style.colour, shift if len(subjects) > 1 else None
                )
            series.name_lines(axes, across, curve_of(panel[0], measure.field))
        canvas.rule(figure.axes, measure.level)
        for (axes, across), (first, *_) in zip(frames, panels, strict=True):
            if len(subjects) == 1:
                series.name_outliers(axes, across, first, names, measure.field)
        canvas.finish(figure, title or _title(panels), legend | keys, _notes(panels, axis, notes))
    return figure


Line = tuple[str, Comparison, Style]
"""With its name for the legend, if it needs one."""


def small_multiples(
    machines: Sequence[Sequence[tuple[Comparison, Sequence[Line]]]],
    notes: Sequence[str],
    axis: str | None,
    title: str,
) -> Figure:
    """A panel of ratios for each of these comparisons, with some lines in it."""
    return _apart(machines, _ratios(machines[0][0][0]), notes, axis, title)


def _apart(
    machines: Sequence[Sequence[tuple[Comparison, Sequence[Line]]]],
    measure: _Measure,
    notes: Sequence[str],
    axis: str | None,
    title: str,
) -> Figure:
    """Each machine begins a row."""
    most = max(map(len, machines))
    rows = math.ceil(most / _MOST_ACROSS)
    columns = math.ceil(most / rows)
    with canvas.styled():
        size = 2 * canvas.COLUMN_INCHES, _SMALL_INCHES * rows * len(machines) + 0.5
        figure = Figure(figsize=size, layout="constrained")
        grid = figure.subplots(rows * len(machines), columns, squeeze=False, sharey=True)
        legend: Legend = {}
        keys: Legend = {}
        for cells, panels in zip(grid.reshape(len(machines), -1), machines, strict=True):
            across = _axis([each for _, lines in panels for _, each, _ in lines], axis)
            for axes, (named, lines) in zip(cells, panels, strict=False):
                for name, each, style in lines:
                    curve = curve_of(each, measure.field)
                    series.line(axes, across, curve, style, size=2.6)
                    keys |= series.interval(axes, across, curve, style.colour)
                    if name:
                        legend[name] = series.key(Style("#555555", "o", style.is_filled))
                series.scale(axes, across, logarithmic=True)
                axes.set_title(textwrap.fill(short(named.subject), 110 // columns), size=7)
            for axes in cells[max(0, len(panels) - columns) : len(panels)]:
                axes.set_xlabel(across.label.removeprefix("Allocable ").capitalize(), size=7)
            for axes in cells[: len(panels) : columns]:
                axes.set_ylabel(machine_name(panels[0][0].arch), size=7)
            for axes in cells[len(panels) :]:
                axes.remove()
        canvas.rule(figure.axes, measure.level)
        figure.axes[0].yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        notes = ["Registers are on a logarithmic scale.", *notes]
        figure.supylabel(textwrap.fill(measure.label, int(15 * size[1])), multialignment="center")
        drawn = [[each for _, lines in panels for _, each, _ in lines] for panels in machines]
        canvas.finish(figure, title or _title(drawn), legend | keys, _notes(drawn, axis, notes))
    return figure


def _sums_plot(panels: Panels, notes: Sequence[str], axis: str | None, title: str) -> Figure:
    """Each configuration's count over all the benchmarks, and the baseline's."""
    first, subjects = _first(panels), _styles(panels)
    with canvas.styled():
        figure, frames = _frames(panels, axis, f"Sum of {first.quantity} {_LOWER}")
        legend: Legend = {}
        for (axes, across), panel in zip(frames, panels, strict=True):
            theirs: dict[int, Estimate | None] = dict.fromkeys(across.probes)
            for each in panel:
                ours: dict[int, Estimate | None] = dict.fromkeys(each.by_probe)
                for regs in (row.regs for row in each.summaries):
                    ours[regs], theirs[regs] = map(Estimate, each.sums(regs))
                legend[each.subject] = series.line(axes, across, ours, subjects[each.subject])
            legend[first.baseline] = series.line(axes, across, theirs, Style("#777777", ".", True))
            series.name_lines(axes, across, theirs)
            axes.yaxis.set_major_formatter(EngFormatter(sep=""))
        canvas.rule(figure.axes, 0)
        if max(axes.dataLim.y1 for axes in figure.axes) < 1:
            figure.axes[0].set(ylim=(-0.05, 1), yticks=[0, 1])
        canvas.finish(figure, title or _title(panels), legend, _notes(panels, axis, notes))
    return figure


def ratio_plot(comparison: Comparison, axis: str | None = None) -> Figure:
    """The geometric mean of the ratios, or the ratio of the sums, within its bootstrap interval."""
    panels, curve = [[comparison]], curve_of(comparison, "ratio")
    values = [value for each in curve.values() if each for value in each]
    # What is infinite is drawn above all else, and is not joined to its neighbours.
    top = 1.15 * max(filter(math.isfinite, [1, *values]))
    infinite = [regs for regs, each in curve.items() if each and math.isinf(each.value)]
    clipped = {
        regs: each and Estimate(*(top if math.isinf(x) else x for x in each))
        for regs, each in curve.items()
    }
    finite = {regs: None if regs in infinite else each for regs, each in curve.items()}
    with canvas.styled():
        figure, [(axes, across)] = _frames(panels, axis, _ratios(comparison).label)
        (style,) = _styles(panels).values()
        name = "ratio of sums" if comparison.is_summed else "geometric mean"
        legend: Legend = {name: series.line(axes, across, finite, style)}
        series.name_lines(axes, across, finite)
        if infinite:
            (legend["infinite: the baseline has none"],) = axes.plot(
                across.places(infinite), [top] * len(infinite), "k^", markersize=4, clip_on=False
            )
        legend |= series.interval(axes, across, clipped, style.colour)
        canvas.rule([axes], 1)
        if is_unbounded := math.inf in values:
            axes.set_ylim(top=top)
        notes = ["An interval that reaches the top is unbounded."] * is_unbounded
        canvas.finish(figure, _title(panels), legend, _notes(panels, axis, notes))
    return figure


def split_plot(
    panels: Panels,
    splits: Sequence[Mapping[int, Sequence[Split]]],
    metric: int,
    notes: Sequence[str],
    title: str,
) -> Figure:
    """Ratios against the volatile share of a class: a line for each probe, with its best filled."""
    with canvas.styled():
        figure, all_axes = canvas.side_by_side([1] * len(panels))
        legend: Legend = {}
        probes = sorted({regs for each in splits for regs in each})
        for axes, (first, *_), by_probe in zip(all_axes, panels, splits, strict=True):
            for regs, rows in by_probe.items():
                style = styles.nth(probes.index(regs))
                shares = [100 * x.volatile / (x.volatile + x.non_volatile) for x in rows]
                ratios, low, high = zip(*(x.ratios[metric] for x in rows), strict=True)
                (line,) = axes.plot(shares, ratios, ":", linewidth=0.9, **style.marks(3.2))
                axes.vlines(shares, low, high, style.colour, linewidth=0.6, zorder=1.9)
                ratio, share, best = min(zip(ratios, shares, rows, strict=True))
                axes.plot(share, ratio, **style._replace(is_filled=True).marks(4))
                place = f"{regs} ({first.arch})" if len(panels) > 1 else str(regs)
                legend[f"{place}: best {best.volatile} + {best.non_volatile}"] = line
            axes.set(title=_panel_title(first), xlabel="Volatile registers (% of the class)")
            axes.set_xlim(0, 100)
        all_axes[0].set_ylabel(_wrapped(_ratios(panels[0][0]).label))
        canvas.rule(all_axes, 1)
        key = "The best split, volatile + non-volatile, has a filled mark. Bars are 95% intervals."
        remarks = all_remarks(each for panel in panels for each in panel)
        canvas.finish(figure, title, legend, [key, *notes, *remarks])
    return figure


def curve_of(comparison: Comparison, field: str) -> Curve:
    whole = {each.regs for each in comparison.summaries}
    estimate = getattr(comparison, field)
    return {regs: estimate([regs]) if regs in whole else None for regs in comparison.by_probe}


def _styles(panels: Panels) -> dict[str, Style]:
    """By the subjects' labels. One that is labelled as a bundled configuration looks like it."""
    specs = {each.subject: each.spec for panel in panels for each in panel}
    specs |= {name: name for name, spec in specs.items() if name in styles.KNOWN or not spec}
    found = styles.styles_of(specs.values())
    return {subject: found[spec] for subject, spec in specs.items()}


def _frames(panels: Panels, axis: str | None, label: str) -> tuple[Figure, list[tuple[Axes, Axis]]]:
    """As wide as their probes need, so that the horizontal scale is shared too."""
    across = [_axis(panel, axis) for panel in panels]
    widths = [right - left for left, right in map(series.span, across)]
    figure, all_axes = canvas.side_by_side([max(each, max(widths) / 3) for each in widths])
    for axes, own, (first, *_) in zip(all_axes, across, panels, strict=True):
        axes.set(title=_panel_title(first), xlabel=own.label)
        series.scale(axes, own)
    all_axes[0].set_ylabel(_wrapped(label))
    return figure, list(zip(all_axes, across, strict=True))


def _axis(shown: Sequence[Comparison], name: str | None) -> Axis:
    return Axis((regs for each in shown for regs in each.by_probe), name)


def _wrapped(label: str) -> str:
    return textwrap.fill(label, 33, break_on_hyphens=False)


def _panel_title(first: Comparison) -> str:
    names = first.benchmarks
    programs = short(names[0]) if len(names) == 1 else plural(len(names), "benchmark")
    return f"{machine_name(first.arch)}, {programs}"


def _title(panels: Panels) -> str:
    subjects = list(dict.fromkeys(each.subject for panel in panels for each in panel))
    what = short(subjects[0]) if len(subjects) == 1 else plural(len(subjects), "configuration")
    return f"{what} compared with {short(panels[0][0].baseline)}"


def _notes(panels: Panels, axis: str | None, notes: Sequence[str]) -> list[str]:
    is_dotted = any(
        series.is_dotted(_axis(panel, axis), curve_of(each, "ratio"))
        for panel in panels
        for each in panel
    )
    remarks = all_remarks(each for panel in panels for each in panel)
    return [*[series.DOTTED] * is_dotted, *notes, *remarks]
