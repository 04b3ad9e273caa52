"""What `deprive benchmarks` does."""

import json
from collections.abc import Sequence
from dataclasses import replace

import click

from harness.cli.commands import FAILED
from harness.cli.console import progress_bar, say, show, show_failures, warn
from harness.define.benchmark import load_benchmarks
from harness.define.probes import Machine
from harness.execute.job import Task
from harness.execute.trial import Resources, measure, plan
from harness.results.survey import FORMAT, Survey, described

CONFIG = "chaitin-briggs"


def list_benchmarks(specs: Sequence[str], as_json: bool) -> None:
    benchmarks = load_benchmarks(specs)
    if as_json:
        click.echo(json.dumps({"version": FORMAT, "benchmarks": [*map(described, benchmarks)]}))
    else:
        for each in benchmarks:
            click.echo(f"{each.name:11} {each.description}")


def survey(
    machine: Machine, regs: str, benchmarks: Sequence[str], as_json: bool, resources: Resources
) -> int:
    trial = plan(machine, [CONFIG], regs, benchmarks)
    asked = trial.regs
    trial = replace(trial, regs=sorted({*asked, max(machine.probes)}), task=Task.SURVEY)
    with progress_bar(logged_from=1) as advance:

        def progress(done: int, total: int) -> None:
            if not done:
                say("Measuring what is not cached yet; --list only names them.", stderr=True)
            advance(done, total)

        measured = measure([trial], replace(resources, progress=progress))
    for warning in measured.warnings:
        warn(warning)
    found = Survey(trial, measured, asked)
    if as_json:
        click.echo(json.dumps(found.as_json()))
    elif found.entries:
        show(found.sizes())
        show(found.overheads())
    show_failures(measured.failures)
    return FAILED if measured.failures else 0
