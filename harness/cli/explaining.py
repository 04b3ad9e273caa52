"""The commands that show why. Each imports what it needs only when it runs."""

import contextlib
import json
import os
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from harness.cli.options import (
    PATH,
    axis_option,
    json_option,
    label_option,
    machine_options,
    metric_option,
    take_machine,
)
from harness.results.labels import parse_labels

if TYPE_CHECKING:
    from harness.execute.trial import Trial

_PROSE = 100


@click.command()
@click.argument("a")
@click.argument("b")
@machine_options
@click.option("--bench", required=True, metavar="NAME_OR_PATH", help="The benchmark.")
@click.option(
    "--regs", default="max", metavar="N", help="The probe: N or CLASS=N,... Default: all registers."
)
@metric_option
@click.option(
    "--function",
    "functions",
    multiple=True,
    metavar="NAME",
    help="List this function whole; repeatable. Default: the loop that differs most.",
)
@click.option(
    "--top", default=8, show_default=True, type=click.IntRange(1), help="Rows in each table."
)
@json_option
def explain(
    a: str,
    b: str,
    bench: str,
    regs: str,
    metric: str,
    functions: tuple[str, ...],
    top: int,
    as_json: bool,
    **options: Any,
) -> None:
    """Show why configurations A and B differ on one benchmark at one probe."""
    from harness.cli.console import say, show
    from harness.execute.trial import plan
    from harness.explaining.explanation import Explanation

    trial = plan(take_machine(options), [a, b], regs, [bench])
    _warn_of_training(trial)
    # What a plug-in prints must not get into the JSON.
    with contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
        explanation = Explanation(trial, metric, functions)
    if as_json:
        click.echo(json.dumps(explanation.to_json(), indent=1))
        return
    for paragraph in explanation.answer():
        say(textwrap.fill(paragraph, _PROSE, break_on_hyphens=False, break_long_words=False) + "\n")
    for table in explanation.tables(top):
        show(table)
    for listing in explanation.listings():
        for n, line in enumerate(listing.text()):
            say(line, style="bold" if n < 2 else "cyan" if line.startswith(";") else "")
        say()


@click.command()
@click.argument("specs", nargs=-1, metavar="SPEC_A [SPEC_B]")
@machine_options
@click.option("--bench", metavar="NAME_OR_PATH", help="The benchmark.")
@click.option("--regs", metavar="4..12,20", help="The probes. Default: five of them.")
@click.option("--instance", type=PATH, metavar="FILE", help="Show this, in place of a benchmark.")
@click.option(
    "--solution",
    "solutions",
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="A solution of the instance, right or wrong, in place of a SPEC; repeatable.",
)
@click.option("--jobs", "-j", type=click.IntRange(1), metavar="N", help="Default: one a core.")
@click.option("-o", "output", required=True, type=PATH, metavar="PAGE.html", help="The page.")
def explore(
    specs: tuple[str, ...],
    bench: str | None,
    regs: str | None,
    instance: Path | None,
    solutions: tuple[Path, ...],
    jobs: int | None,
    output: Path,
    **options: Any,
) -> None:
    """Write one page that draws an allocation, or two side by side."""
    from harness.cli.console import say, warn
    from harness.execute.trial import plan
    from harness.explaining import exploring
    from harness.explaining.page import check_writable
    from llef.regalloc.formats.files import read_instance

    if (bench is None) == (instance is None):
        raise click.UsageError("give either --bench or --instance")
    if solutions and not instance:
        raise click.UsageError("--solution needs --instance")
    if instance and regs:
        raise click.UsageError("an instance has its own registers, so --regs cannot go with it")
    if len(specs) + len(solutions) > 2 or (bench and not specs):
        raise click.UsageError("name one configuration or solution, or two")
    if len(set(specs)) < len(specs):
        raise click.UsageError(f"both configurations are '{specs[0]}'")
    check_writable(output)
    inputs = [*solutions, *filter(None, [instance, bench]), *specs]
    if output.exists() and any(os.path.exists(x) and output.samefile(x) for x in inputs):
        raise click.UsageError(f"the page would overwrite '{output}', which is an input")
    if instance:
        given = read_instance(instance)
        answers = [(str(path), exploring.read_answer(path, given)) for path in solutions]
        page, complaints = exploring.explore_solutions(given, [*answers, *((x, x) for x in specs)])
        for complaint in complaints:
            warn(complaint)
    else:
        trial = plan(take_machine(options), specs, regs, [str(bench)])
        trial = exploring.with_few_probes(trial) if regs is None else trial
        _warn_of_training(trial)

        def progress(done: int) -> None:
            # A bar would need a thread, and a process with threads cannot be copied.
            if sys.stderr.isatty():
                say(f"built {done} of {len(trial.regs)} probes", stderr=True)

        page = exploring.explore_trial(trial, jobs, progress)
    page.save(output)
    click.echo(os.fsencode(output))


def _warn_of_training(trial: "Trial") -> None:
    from harness.cli.console import warn
    from harness.execute.trial import self_training

    for warning in self_training(trial.configs, trial.benchmarks):
        warn(warning)


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--baseline", metavar="SPEC", help="One of DIR's configurations. Default: the trial's own."
)
@label_option
@axis_option
@click.option(
    "--explore",
    "pages",
    type=click.IntRange(0),
    metavar="N",
    help="Explorer pages for so many of the largest differences. Default: 3, unless that would "
    "run a plug-in or a command, or build a large program.",
)
@click.option("--bound", is_flag=True, help="Score the allocators, and add the bound.")
def report(
    folder: Path,
    baseline: str | None,
    labels: tuple[str, ...],
    axis: str | None,
    pages: int | None,
    bound: bool,
) -> None:
    """Write DIR/report.html, one page with everything in it."""
    from harness.cli.commands import Setting, performed
    from harness.explaining.revisiting import bound_tables, largest_differences
    from harness.present.report import load_reported, write_report

    results = load_reported(folder).shown(baseline, parse_labels(labels)).plotted_by(axis)
    setting = Setting(folder, jobs=None, scheduler=None, no_cache=False)
    bounds = bound_tables(results, lambda trial: performed([trial], setting)) if bound else {}
    differences = largest_differences(results, folder, pages)
    click.echo(os.fsencode(write_report(folder, results, differences, bounds)))


COMMANDS = explain, explore, report
