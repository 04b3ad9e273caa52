"""What the subcommands of `deprive` do, and in what order they say it."""

import contextlib
import datetime
import functools
import hashlib
import importlib.metadata
import itertools
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.cli.console import progress_bar, say, show, show_failures, warn
from harness.define.counts import METRICS, OF_SLOW_MEMORY, ORIGINS, PLOTTED, Failure, why_uncounted
from harness.define.experiment import Experiment, load_experiments
from harness.define.probes import Machine
from harness.execute.job import tool_fingerprint
from harness.execute.trial import Measured, Resources, Trial, measure, plan, skipping, with_memory
from harness.measure.peers import is_peer
from harness.measure.versions import LIBRARIES, version_of
from harness.present import summaries
from harness.present.axis import Axis
from harness.results.comparison import Comparison
from harness.results.folder import check_destination
from harness.results.labels import Labels, relabelled
from harness.results.record import Results, gather, load
from harness.text.words import plural, printable
from llef.errors import LlefError
from llef.host.cache import fingerprint, remembered
from llef.pipeline.config import DEFAULT_CONFIG

RUNS = Path("results", "runs")
FAILED, WORSE = 1, 3


@dataclass(frozen=True)
class Setting:
    """The options that commands share: where the work is done, and how it is shown and kept."""

    out: Path | None
    jobs: int | None
    scheduler: str | None
    no_cache: bool
    debug: bool = False
    axis: str | None = None
    memory: str | None = None

    def __post_init__(self) -> None:
        if self.debug and self.scheduler:
            raise LlefError("--debug works in this process, so it cannot go with --scheduler")


@dataclass(frozen=True)
class FigureChoices:
    quick: bool
    source: Path | None
    remeasure: bool
    cost: bool
    formats: Sequence[str] = ()
    """By default, all."""


def run(
    machine: Machine,
    configs: Sequence[str],
    regs: str | None,
    benchmarks: Sequence[str],
    baseline: str,
    labels: Labels,
    setting: Setting,
    skip_unexecuted: bool = False,
) -> int:
    trial = plan(machine, [*(configs or [DEFAULT_CONFIG]), baseline], regs, benchmarks)
    trial = with_memory(skipping(trial, skip_unexecuted), setting.memory)
    labels = relabelled(trial.configs, {}, labels)
    results = _measure([trial], printable(baseline), setting, labels=labels)
    shown = results.shown()
    files = _drawn(summaries.trial_files, shown, setting, machine.arch) if shown.counts else {}
    with concluding(results.save, files, results.failures, setting, machine.arch):
        for table in summaries.narrow_summaries(shown, machine.arch) if shown.counts else []:
            show(table)
    return _status(results)


def compare(
    machine: Machine,
    a: str,
    b: str,
    regs: str | None,
    benchmarks: Sequence[str],
    metric: str,
    tolerance: float | None,
    setting: Setting,
    skip_unexecuted: bool = False,
) -> int:
    if a == b:
        raise LlefError(f"both configurations are '{a}'")
    trial = skipping(plan(machine, [a, b], regs, benchmarks), skip_unexecuted)
    trial = with_memory(trial, setting.memory)
    trial.require_metric(metric)
    results = _measure([trial], printable(b), setting)
    found = summaries.comparisons(results, machine.arch, metric)
    metrics = list(dict.fromkeys([*PLOTTED, metric]))
    files = _drawn(summaries.comparison_files, results, setting, machine.arch, metrics)
    with concluding(results.save, files, results.failures, setting, machine.arch):
        for comparison in found:
            show(comparison.table())
            _show_regressions(trial, comparison)
    status = _status(results)
    if tolerance is None or status:
        return status
    judged = {each.regs for comparison in found for each in comparison.summaries}
    wanted = set(trial.regs).intersection(*map(trial.regs_of, trial.configs))
    if not judged or wanted - judged - {point.regs for point in results.gaps}:
        raise LlefError(f"a count of {METRICS[metric]} is missing or zero, so there is no ratio")
    if complaint := found[0].complaint(tolerance):
        say(complaint, stderr=True, style="red")
    return WORSE if complaint else 0


def _show_regressions(trial: Trial, comparison: Comparison) -> None:
    if not (regressions := comparison.regressions()):
        return
    show(comparison.regression_table())
    # `explain` has only perfect memory.
    if trial.uses_peers or (trial.memories and comparison.metric in ("cycles", *OF_SLOW_MEMORY)):
        return
    worst = regressions[0]
    spec = next(each.spec for each in trial.benchmarks if each.name == worst.benchmark)
    words = [config.name for config in trial.configs.values()] + trial.machine.options()
    words += ["--bench", spec, "--regs", str(worst.regs)]
    words += ["--metric", comparison.metric] * (comparison.metric != "instructions")
    say(f"To see why: deprive explain {shlex.join(words)}")


def figure(
    specs: Sequence[str],
    arch: str | None,
    regs: str | None,
    benchmarks: Sequence[str],
    choices: FigureChoices,
    setting: Setting,
) -> int:
    from harness.present import figures

    planned = [
        (experiment, trials)
        for experiment in load_experiments(specs)
        if (
            trials := figures.trials_for(
                experiment, arch, regs, benchmarks, choices.quick, setting.memory
            )
        )
    ]
    if not planned:
        raise LlefError(f"none of these figures is about the {arch}")
    everything = figures.merged([trial for _, trials in planned for trial in trials])
    if choices.cost:
        show(figures.cost_table(everything))
        return 0
    publishing = figures.is_for_publishing(setting.out)
    experiments = [experiment for experiment, _ in planned]
    results = _for_figures(experiments, everything, choices, setting, publishing)
    if any(metric in ORIGINS for each in experiments for metric in each.metrics):
        for remark in results.format_remarks():
            warn(remark)

    from harness.present.drawing import FORMATS, draw
    from harness.present.gallery import gallery_files
    from harness.present.study import Study

    optima, formats = results.optima, choices.formats or FORMATS
    drawings = [
        draw(Study(experiment, trials, results.counts, optima, results.gaps), formats)
        for experiment, trials in planned
    ]
    files = {name: data for each in drawings for name, data in each.files.items()}
    files |= gallery_files(drawings, results, setting.out, publishing)
    with concluding(results.save, files, results.failures, setting, "figures"):
        if len(drawings) == 1:
            show(drawings[0].table)
        else:
            for experiment, _ in planned:
                say(f"{experiment.name}: {experiment.title}")
    return _status(results)


def _for_figures(
    experiments: Sequence[Experiment],
    trials: Sequence[Trial],
    choices: FigureChoices,
    setting: Setting,
    publishing: bool,
) -> Results:
    """Measurements by other code serve whole or not at all, so that no figure mixes versions."""
    from harness.present import figures

    check_destination(setting.out or RUNS)
    if choices.source:
        results = load(choices.source, scores=True)
        if point := figures.lacking(results, trials):
            raise LlefError(
                f"'{choices.source}' has no measurement of {point.config} on {point.benchmark}, "
                f"as they are now, with {point.regs} registers of the {point.arch}"
            )
        if metric := figures.uncounted(results, experiments):
            raise LlefError(f"'{choices.source}' has no counts of {metric}{why_uncounted(metric)}")
        return figures.redrawn(results, trials)
    folder = figures.published_folder()
    if not trials or not folder or choices.remeasure or setting.no_cache or publishing:
        return _measure(trials, None, setting)
    published = load(folder, scores=True)
    if figures.uncounted(published, experiments):
        return _measure(trials, None, setting)
    current = published.manifest["fingerprint"] == tool_fingerprint()
    if figures.lacking(published, trials):
        known = (
            figures.known_counts(published, trials)
            if current and _same_libraries(published)
            else None
        )
        return _measure(trials, None, setting, known)
    say(f"Drawing from the measurements published on {published.manifest['created'][:10]}.", True)
    if not current:
        warn("llef's code has changed since then; --remeasure measures it as it is now")
    return figures.redrawn(published, trials)


def _same_libraries(results: Results) -> bool:
    then = results.manifest["environment"]
    return all(version_of(name) in (then.get(name), None) for name in LIBRARIES)


def invocation() -> str:
    return shlex.join(["deprive", *sys.argv[1:]])


def performed(trials: Sequence[Trial], setting: Setting, known: Measured | None = None) -> Measured:
    check_destination(setting.out or RUNS)
    if setting.debug:
        # A bar would draw over the debugger's prompt, and a cached run would reach no breakpoint.
        measured = measure(trials, Resources(cache=False, debug=True), known)
    else:
        with progress_bar() as progress:
            cache = not setting.no_cache
            resources = Resources(setting.jobs, setting.scheduler, cache, progress, warn)
            measured = measure(trials, resources, known)
    for warning in measured.warnings:
        warn(warning)
    return measured


def _measure(
    trials: Sequence[Trial],
    baseline: str | None,
    setting: Setting,
    known: Measured | None = None,
    labels: Labels | None = None,
) -> Results:
    for trial in trials:
        Axis(trial.regs, setting.axis)  # A wrong one must not wait for the measuring.
    measured = performed(trials, setting, known)
    if measured.counts:
        count = plural(len(measured.counts), "measurement")
        say(
            f"{count}, {measured.reused:,} of them reused. Every output was checked.\n", stderr=True
        )
    results = gather(trials, measured, baseline, invocation(), labels).plotted_by(setting.axis)
    unreal = [
        f"{name} is measured only with registers that the {trial.machine.arch} has."
        for trial in trials
        for name in filter(is_peer, trial.configs)
        if any(trial.machine.probe(regs).is_augmented for regs in trial.regs)
    ]
    for remark in results.gap_remarks() + unreal + results.size_remarks():
        say(f"deprive: note: {remark}", stderr=True)
    return results


def _drawn(
    draw: Callable[..., dict[str, bytes]], results: Results, setting: Setting, *details: object
) -> dict[str, bytes]:
    """Drawing takes seconds, which is most of a trial whose measurements are all cached."""
    make = functools.partial(draw, results, *details)
    if setting.no_cache:
        return make()
    names = [(results.configs(arch), results.baseline(arch)) for arch in results.archs]
    libraries = [importlib.metadata.version(each) for each in ("matplotlib", "numpy")]
    data = results.axis, results.memory, results.counts, results.gaps
    content = ascii((draw.__name__, details, names, libraries, data))
    code = fingerprint(
        [Path(__file__).parents[1] / part for part in ("present", "results", "text")]
    )
    return remembered("plots", code, hashlib.sha256(content.encode()).hexdigest(), make)


@contextlib.contextmanager
def concluding(
    save: Callable[[Path, Mapping[str, bytes]], None],
    files: Mapping[str, bytes],
    failures: Sequence[Failure],
    setting: Setting,
    name: str,
) -> Iterator[None]:
    """Save the results after the summary within, even if that could not be printed."""
    try:
        yield
    finally:
        try:
            folder = setting.out or new_folder(name)
            save(folder, files)
            say(f"Results are in {folder}")
        finally:
            show_failures(failures)


def _status(results: Results) -> int:
    return FAILED if results.failures else 0


def new_folder(name: str) -> Path:
    stem = f"{datetime.datetime.now():%Y-%m-%d-%H%M%S}-{name}"
    for attempt in itertools.count(1):
        folder = RUNS / (stem if attempt == 1 else f"{stem}-{attempt}")
        try:
            folder.mkdir(parents=True)
            break
        except FileExistsError:
            continue
    return folder
