"""Fill in the tables of evidence on a page: `python -m harness.present.findings FOLDER PAGE...`.

The page's author gives the verdicts, and says what each rests on with a table whose first column is
`figure`. The columns of `KEYS` choose a comparison; until the next figure, one left blank is as in
the row above.

    | figure                              | target | registers | instructions | without no-ops |
    | ----------------------------------- | ------ | --------- | ------------ | -------------- |
    | [Figure 110](README.md#benitez-110) | R3000  | mean      |              |                |

Every other cell comes from the result folder. Its heading is one of `QUANTITIES` or `TIMES`, or
else `N registers`, for the figure's first metric there. A probe is named as its plot's axis has it,
and `mean` takes all that were measured. A value is bold if its interval excludes no difference.
"""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from harness.define.experiment import FREQUENCIES, Experiment, load_experiments
from harness.execute.trial import Trial
from harness.present import bounds
from harness.present.axis import Axis
from harness.present.canvas import machine_name
from harness.present.figures import trials_for
from harness.present.gallery import README, anchor_of
from harness.present.study import Study
from harness.results import intervals
from harness.results.comparison import Comparison
from harness.results.record import load
from harness.text.tables import Estimate
from llef.errors import LlefError
from llef.host.cache import write_atomically
from llef.host.text import read_text
from regdesc.errors import suggest

KEYS = ("figure", "target", "configuration", "benchmark", "registers")
QUANTITIES = {
    "instructions": "instructions",
    "without no-ops": "work",
    "memory references": "memory_references",
    "cycles": "cycles",
    "with perfect memory": "pipeline_cycles",
    "code size": "code_bytes",
    **{name: name for name in FREQUENCIES},
}
TIMES = {"compile time": "relative compile time", "optimizer time": "optimizer time"}
"""These are taken as the gallery is drawn, so they come from its columns of these names."""
SECONDS = "seconds"
TABLE = re.compile(r"^\| figure \|.*\n(?:\|.*\n)+", re.MULTILINE)
_RATIOS = ("bound", "floor", "ratios", "optimizers")

T = TypeVar("T")
Row = Mapping[str, str]


class Evidence:
    def __init__(self, folder: Path, experiments: Iterable[Experiment]) -> None:
        self._counts = load(folder, scores=True).counts
        self._gallery = read_text(folder / README)
        self._experiments = {anchor_of(each.name): each for each in experiments}
        self._studies: dict[str, Study] = {}

    def filled(self, page: str) -> str:
        return TABLE.sub(lambda table: self._table(table[0]), page)

    def _table(self, text: str) -> str:
        heading, rule, *lines = text.splitlines()
        keys: dict[str, str] = {}
        filled = [heading, rule]
        for line, row in zip(lines, rows_of(text), strict=True):
            keys = ({} if row["figure"] else keys) | {x: row[x] for x in KEYS if row.get(x)}
            try:
                chosen = self._chosen(keys)
                cells = [row[x] if x in KEYS else self._cell(*chosen, keys, x) for x in row]
            except LlefError as error:
                raise LlefError(f"in the row '{line}': {error}") from None
            filled.append(f"| {' | '.join(cells)} |".replace("  ", " "))
        return "\n".join(filled) + "\n"

    def _chosen(self, keys: Row) -> tuple[Study, Trial, str]:
        """A figure with one target, or one curve, need not have it named."""
        study = self._study(keys.get("figure", "").rstrip(")").rpartition("#")[2])
        experiment = study.experiment
        trials = {machine_name(each.machine.arch).split()[-1]: each for each in study.trials}
        trial = _one_of(trials, keys.get("target", next(iter(trials)) * (len(trials) == 1)))
        labels = {experiment.label(each): each for each in experiment.configs}
        label = keys.get("configuration", "")
        is_only = len(labels) == 1 or experiment.show == "best"
        config = experiment.configs[0] if is_only and not label else _one_of(labels, label)
        return study, trial, config

    def _cell(self, study: Study, trial: Trial, config: str, keys: Row, heading: str) -> str:
        """Empty if the figure does not have that quantity."""
        experiment = study.experiment
        if heading in TIMES:
            return self._time(experiment, trial.machine.arch, config, TIMES[heading])
        if heading == SECONDS:
            scores = study.counts_of(trial, bounds.TASKS[FREQUENCIES[0]])
            shown = study.comparison(trial, config, FREQUENCIES[0])
            return f"{bounds.seconds(scores, config, shown):.1f}"
        if at := re.fullmatch(r"(\d+) registers", heading):
            metric, registers = experiment.metrics[0], at[1]
        else:
            metric, registers = _one_of(QUANTITIES, heading), keys.get("registers", "mean")
        found = study.comparison(trial, config, metric)
        if not found.pairs or (metric in ("cycles", "pipeline_cycles") and not found.memory):
            return ""
        if experiment.show == "best":
            (found,) = study.curves(trial, metric)
        across = Axis(trial.regs, experiment.axis)
        whole = {str(across.place(each.regs)): [each.regs] for each in found.summaries}
        probes = _one_of(whole | {"mean": [each.regs for each in found.summaries]}, registers)
        return _shown(found, probes, keys.get("benchmark", "all"), experiment.show)

    def _study(self, anchor: str) -> Study:
        if anchor not in self._studies:
            experiment = _one_of(self._experiments, anchor)
            trials = trials_for(experiment, None, None, [], quick=False)
            self._studies[anchor] = Study(experiment, trials, self._counts)
        return self._studies[anchor]

    def _time(self, experiment: Experiment, arch: str, config: str, column: str) -> str:
        entry = self._gallery.partition(f"\n## {experiment.name}\n")[2].partition("\n## ")[0]
        rows = rows_of("\n".join(re.findall(r"^\|.*", entry, re.MULTILINE)))
        own = (row for row in rows if list(row.values())[:2] == [arch, experiment.label(config)])
        return next((row.get(column, "") for row in own), "")


def rows_of(table: str) -> list[Row]:
    lines = [[cell.strip() for cell in x.strip()[1:-1].split("|")] for x in table.splitlines()]
    return [dict(zip(lines[0], [*x, *[""] * len(lines[0])], strict=False)) for x in lines[2:]]


def _one_of(choices: Mapping[str, T], name: str) -> T:
    if name not in choices:
        raise LlefError(f"there is no '{name}'{suggest(name, choices)}")
    return choices[name]


def _shown(found: Comparison, probes: Sequence[int], benchmark: str, show: str) -> str:
    """As the figure has it: a ratio, a speed-up, or else a percent improvement."""
    if benchmark != "all":
        _one_of(dict.fromkeys(found.benchmarks), benchmark)
        found = replace(found, pairs=[x for x in found.pairs if x.benchmark == benchmark])
    if show in _RATIOS:
        return _estimate(found.ratio(probes), ".2f", "", 1)
    if show == "speedups":
        speedups = [x.baseline / x.subject for regs in probes for x in found.by_probe[regs]]
        return _estimate(intervals.mean(speedups), ".2f", "\N{MULTIPLICATION SIGN}", 1)
    return _estimate(found.improvement(probes), "z.1f", "%", 0)


def _estimate(estimate: Estimate, style: str, unit: str, level: int) -> str:
    value, low, high = (format(each, style).replace("-", "\N{MINUS SIGN}") for each in estimate)
    if math.isnan(estimate.low):
        return value + unit
    # An interval that prints as reaching the level does not count as clear of it.
    ends = [float(format(each, style)) for each in estimate[1:]]
    bold = "**" * (not ends[0] <= level <= ends[1])
    return f"{bold}{value}{unit}{bold} ({low}, {high})"


def main(folder: str, *pages: str) -> None:
    evidence = Evidence(Path(folder), load_experiments(["all"]))
    for page in map(Path, pages):
        before = read_text(page)
        try:
            after = evidence.filled(before)
        except LlefError as error:
            raise LlefError(f"{page}: {error}") from None
        if after != before:
            write_atomically(page, after.encode())
            print(f"{page}: its numbers have changed, so read its verdicts again")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:]) if sys.argv[2:] else sys.exit(__doc__)
    except LlefError as error:
        sys.exit(f"error: {error}")
