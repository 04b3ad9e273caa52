"""What `deprive import` does, and in what order it says it."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from harness.cli.console import say, warn
from harness.define.probes import load_machine
from harness.importing.compile_commands import sources_of
from harness.importing.estimate import estimate, spell_seconds
from harness.importing.folder import Invocation, Recording, new_folder, record
from harness.importing.layout import lay_out
from harness.text.words import plural, printable
from llef.errors import LlefError
from llef.host.command_line import Input
from llef.separate.inputs import is_source, linked_program
from llef.separate.sources import KeptSource
from llef.targets import DEFAULT_ARCHITECTURE, load_target


def import_program(
    source: Path, main: Path | None, arch: str | None, how: Invocation, out: Path
) -> None:
    with new_folder(out):
        arch, sources = _program(source, main, arch)
        machine, layout = load_machine(arch), lay_out(sources)
        made = record(layout, how, machine, out)
    count = plural(len(layout.sources), "C file")
    say(f"Wrote {printable(str(out))}, with {count} and {plural(len(made.read), 'input file')}.")
    _describe(made, machine.arch)
    cost = estimate(made.builds, machine, made.seconds)
    say(
        f"`deprive run` will take roughly {spell_seconds(cost.few)} of CPU time with --regs few, "
        f"and up to {spell_seconds(cost.every)} at all {len(machine.probes)} probes."
    )
    counts = made.run.stats.functions.values()
    if idle := sum(not each.instructions for each in counts):
        say(f"--skip-unexecuted saves compiling the {idle} of {len(counts)} functions not run.")
    bench = str(out if len(out.parts) > 1 else f"./{out}")
    words = ["--arch", machine.arch, "--regs", "max", "--bench", bench]
    say(f"To check it against GCC: deprive run --config gcc-O2 {shlex.join(words)}")


def _program(source: Path, main: Path | None, arch: str | None) -> tuple[str, Sequence[KeptSource]]:
    given = Input(str(source))
    if linked := linked_program([given]):
        if main:
            raise LlefError(f"--main is for a compile_commands.json, and '{source}' is a program")
        return arch or linked.arch, linked.sources
    if not is_source(given) or source.suffix == ".c":
        raise LlefError(f"'{source}' is not a program; link it with `llef cc` first")
    arch = arch or DEFAULT_ARCHITECTURE
    return arch, sources_of(source, main, load_target(arch).platform.macros, warn)


def _describe(made: Recording, arch: str) -> None:
    run = made.run
    outputs = ", ".join([f"{plural(len(run.stdout), 'byte')} of output", *made.written])
    say(f"Under base on the {arch}, it executes {run.stats.instructions:,} instructions.")
    say(f"Every run must give the same {printable(outputs)} and exit status {run.status}.")
    if run.status:
        said = "".join(run.stderr.decode(errors="replace").strip().splitlines()[-1:])
        last_words = f", after saying '{printable(said)}'" if said else ""
        warn(f"the program failed{last_words}; if it lacked a file, name that with --file")
    elif not run.stdout and not made.written:
        warn("the program wrote nothing, so only its exit status can be checked")
    for path in made.builds.benchmark.tree.absolute_paths:
        warn(f"'{path}' is included by its absolute name, so the folder depends on it")
