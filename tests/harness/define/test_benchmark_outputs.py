"""The benchmarks' expected outputs are what GCC's builds of them print."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from support.tools import require

from harness.define.benchmark import bundled_names, load_benchmark

SUITE = Path(__file__).parents[3] / "harness" / "benchmarks"
FOLDERS = sorted(path.parent for path in SUITE.glob("*/*/benchmark.toml"))

each_benchmark = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def read_manifest(folder):
    return tomllib.loads((folder / "benchmark.toml").read_text(encoding="utf-8"))


@each_benchmark
def test_gcc_build_prints_the_expected_outputs(folder, tmp_path):
    require("mips-linux-gnu-gcc", "qemu-mips")
    manifest = read_manifest(folder)
    sources = manifest.get("sources") or sorted(path.name for path in folder.glob("*.c"))
    program = tmp_path / folder.name
    flags = ["-static", "-Wall", "-Wextra", *manifest.get("flags", [])]
    built = subprocess.run(
        ["mips-linux-gnu-gcc", *flags, *sources, "-lm", "-o", program],
        cwd=folder,
        capture_output=True,
    )
    assert (built.returncode, built.stderr.decode()) == (0, "")

    for name in ("measure", "train"):
        run = manifest[name]
        done = subprocess.run(
            ["qemu-mips", program, *run.get("args", [])],
            cwd=folder,
            input=(folder / run["stdin"]).read_bytes() if "stdin" in run else b"",
            capture_output=True,
        )
        assert (done.returncode, done.stderr) == (run.get("status", 0), b""), name
        assert done.stdout == (folder / run["expected"]).read_bytes(), name


@each_benchmark
def test_training_is_not_the_measuring_run(folder):
    manifest = read_manifest(folder)
    measure, train = (folder / manifest[name]["expected"] for name in ("measure", "train"))
    assert measure.read_bytes() != train.read_bytes()


def test_the_manual_lists_exactly_these_benchmarks():
    manual = (SUITE.parents[1] / "docs/guides/benchmarks.md").read_text(encoding="utf-8")
    programs = manual.split("\n## The programs\n")[1].split("\n## ")[0]
    listed = programs[programs.index("\n|") :].split("`")[1::2]
    assert sorted(listed) == sorted(folder.name for folder in FOLDERS)


def test_the_generator_writes_the_parser_that_is_committed(tmp_path):
    folder = SUITE / "pressure" / "parser"
    for name in "generate.py", "sql.peg":
        shutil.copy(folder / name, tmp_path)
    subprocess.run([sys.executable, tmp_path / "generate.py"], check=True)
    for name in "sql.c", "sql.h":
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()


@pytest.mark.parametrize("name", bundled_names("pressure"))
def test_a_program_with_pressure_is_of_middling_size(name):
    assert 600 <= load_benchmark(name).lines <= 3000
