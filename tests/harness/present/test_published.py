"""`results/` names the code that measured it, and its counts are checked against that code alone.

Its figures are likewise those of that commit, so no later change breaks it.
"""

import importlib.metadata
import json
import os
import random
import re
import subprocess
import sys

import pytest
from support.manual import RESULTS

from harness.define.benchmark import load_benchmarks
from harness.execute.job import tool_fingerprint
from harness.measure.peers import is_peer
from harness.present import figures
from llef.targets import PAPERS_ARCHITECTURES

SMALL = ("cmp", "iir", "wc")
MEASURE = """
import json, sys, harness
runs = harness.run_trial(**json.loads(sys.argv[1]), jobs=1)
job = next(module for module in list(sys.modules.values()) if module.__name__.endswith(".job"))
print(json.dumps([job.tool_fingerprint(), runs.set_index("config").to_dict("index")]))
"""


@pytest.fixture(scope="module")
def trials(experiments):
    return figures.merged(
        [
            trial
            for experiment in experiments
            for trial in figures.trials_for(experiment, None, None, [], quick=False)
        ]
    )


def test_they_say_which_code_measured_them(published):
    commit, fingerprint = published.manifest["commit"], published.manifest["fingerprint"]
    assert commit, "commit the code before `make results`"
    gallery = (RESULTS / "README.md").read_text(encoding="utf-8")
    assert commit[:7] in gallery and fingerprint[:16] in gallery


def test_they_cover_every_figure(published, trials):
    assert not published.failures
    measured = {*published.counts, *published.gaps}
    assert {point for trial in trials for point, _ in trial.points()} <= measured
    for trial in published.manifest["trials"]:
        digests = {name: each["digest"] for name, each in trial["benchmarks"].items()}
        assert digests == {each.name: each.digest for each in load_benchmarks(list(digests))}
    if published.manifest["fingerprint"] == tool_fingerprint():
        assert figures.lacking(published, trials) is None


def test_the_gallery_is_whole_and_small(published, experiments):
    gallery = (RESULTS / "README.md").read_text(encoding="utf-8")
    headings = re.findall("^## (.*)", gallery, re.MULTILINE)
    assert sorted(headings) == sorted(each.name for each in experiments)
    links = re.findall(r"\]\(([^#)]+)\)", gallery)
    assert [link for link in links if not (RESULTS / link).exists()] == []
    size = sum((RESULTS / name).stat().st_size for name in published.manifest["files"])
    assert size < (8e6 if "--format" in published.manifest["command"] else 15e6)


@pytest.mark.parametrize("arch", PAPERS_ARCHITECTURES)
def test_a_sample_measures_the_same(published, trials, measuring_code, arch):
    """Each configuration once, on one target or the other."""
    chance = random.Random(1994)
    trial = max((x for x in trials if x.machine.arch == arch), key=lambda x: len(x.configs))
    names = [name for name in trial.configs if not is_peer(name)]
    if published.manifest["environment"]["highspy"] != importlib.metadata.version("highspy"):
        # Another HiGHS chooses other optima of the same cost.
        names = [name for name in names if trial.configs[name].choice("assigner") != "optimal"]
    names = names[list(PAPERS_ARCHITECTURES).index(arch) :: len(PAPERS_ARCHITECTURES)]
    samples = {}
    for n, name in enumerate(names):
        # Few probes mean few calling conventions, and so few libraries to compile.
        probes = set(trial.regs_of(name)) & set(trial.machine.choose("few")[-2:])
        key = SMALL[n % len(SMALL)], chance.choice(sorted(probes)), trial.memories.get(name)
        samples.setdefault(key, []).append(name)
    assert samples
    for (benchmark, regs, memory), configs in samples.items():
        specs = [trial.configs[name].name for name in configs]
        asked = {"arch": arch, "configs": specs, "regs": regs, "benchmarks": benchmark}
        asked |= {"memory": memory.spec} if memory else {}
        command = [sys.executable, "-P", "-c", MEASURE, json.dumps(asked)]
        environment = {**os.environ, "PYTHONPATH": str(measuring_code)}
        fingerprint, again = json.loads(subprocess.check_output(command, env=environment))
        assert fingerprint == published.manifest["fingerprint"]
        for name, spec in zip(configs, specs, strict=True):
            counts = published.counts[arch, name, benchmark, regs]
            assert {key: again[spec][key] for key in counts} == counts, (name, benchmark, regs)
