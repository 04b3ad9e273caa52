"""The two plots of `show = "bound"`: cost by register count, and cost against time."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from harness.define.experiment import FREQUENCIES
from harness.present import bounds, canvas, plots
from harness.present.study import Study
from harness.present.styles import styles_of
from harness.text.words import plural, printable


def by_registers(study: Study, notes: Sequence[str]) -> Figure | None:
    """A panel for each allocator. The marks of its line with true frequencies are filled."""
    experiment = study.experiment
    styles = styles_of(experiment.as_written[config] for config in experiment.configs)
    machines = []
    for trial in study.trials:
        panels = []
        for config in experiment.configs:
            style = styles[experiment.as_written[config]]
            found = [study.comparison(trial, config, each) for each in FREQUENCIES]
            lines = [
                (name, each, style._replace(is_filled=is_true))
                for name, each, is_true in zip(FREQUENCIES, found, (False, True), strict=True)
            ]
            panels += [(found[0], lines)] * all(each.pairs for each in found)
        machines += [panels] * bool(panels)
    notes = ["Costs are summed over the programs.", *notes]
    return (
        plots.small_multiples(machines, notes, experiment.axis, experiment.title)
        if machines
        else None
    )


def by_time(study: Study, notes: Sequence[str]) -> Figure | None:
    """Each allocator's cost over the bound, at all the probes together, against its seconds."""
    experiment = study.experiment
    styles = styles_of(experiment.as_written[config] for config in experiment.configs)
    shown = [
        (trial, name)
        for trial in study.trials
        for name in FREQUENCIES
        if all(study.comparison(trial, config, name).summaries for config in experiment.configs)
    ]
    if not shown:
        return None
    with canvas.styled():
        figure, panels = canvas.side_by_side([1] * len(shown))
        legend: canvas.Legend = {}
        for axes, (trial, name) in zip(panels, shown, strict=True):
            scores = study.counts_of(trial, bounds.TASKS[name])
            for config in experiment.configs:
                found = study.comparison(trial, config, name)
                probes, style = [each.regs for each in found.summaries], styles[found.spec]
                time = bounds.seconds(scores, printable(config), found)
                ratio, low, high = found.ratio(probes)
                axes.vlines(time, low, high, style.colour, linewidth=0.6)
                (legend[found.subject],) = axes.plot(
                    time, ratio, linestyle="none", **style.marks(4.5)
                )
            axes.sharex(panels[0])
            axes.set(xscale="log", title=f"{canvas.machine_name(found.arch)}, {name}")
            axes.set_xlabel(
                f"Seconds to allocate {plural(len(found.benchmarks), 'benchmark')} (log scale)"
            )
        panels[0].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panels[0].xaxis.set_major_formatter(FormatStrFormatter("%g"))
        panels[0].xaxis.set_minor_formatter(NullFormatter())
        panels[0].set_ylabel("Cost relative to the bound\n(lower is better)")
        canvas.rule(panels, 1)
        key = "Costs are summed over all the probes, and times averaged. Bars are 95% intervals."
        canvas.finish(figure, "What an allocator's time buys", legend, [key, *notes])
    return figure
