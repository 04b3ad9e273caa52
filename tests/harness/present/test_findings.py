"""Every number in the findings is in a table of evidence, and is what the measurements give."""

import csv
import re
import statistics

import pytest
from support.manual import RESULTS, ROOT, Page

from harness.define.benchmark import SUITES, with_suite
from harness.present.findings import KEYS, TABLE, Evidence, rows_of
from llef.errors import LlefError

FINDINGS = Page(RESULTS / "findings.md")
NOT_MEASUREMENTS = [
    r"^> .*",  # what a paper claims
    r"`[^`]+`|\]\([^)]+\)",
    r"§[\d.]+|(?:Figures?|Table|chapter) [\d.]+(?:(?:,| and| to) \d+)*|\(19\d\d\)",
    r"R3000|68020|RV32|PL\.8|95% interval",
]
HEAD = "| figure | target | registers | instructions |\n| --- | --- | --- | --- |\n"
ROW = "| [x](README.md#benitez-18) | R3000 | 41 | {} |\n"


@pytest.fixture(scope="module")
def evidence(experiments):
    return Evidence(RESULTS, experiments)


@pytest.mark.parametrize("page", [FINDINGS, Page(ROOT / "README.md")], ids=str)
def test_the_tables_are_those_of_the_measurements(evidence, page):
    assert TABLE.search(page.text)
    assert evidence.filled(page.text).splitlines() == page.text.splitlines()


def test_the_prose_has_no_number_of_its_own():
    """It may name a suite's size, and a probe that a table of its section has."""
    sizes = "|".join(str(len(with_suite([], suite))) for suite in SUITES)
    for section in re.split(r"^#+ ", FINDINGS.prose, flags=re.MULTILINE):
        rows = [row for table in TABLE.findall(section) for row in rows_of(table)]
        probes = {row.get("registers") for row in rows} | {
            x.split()[0] for row in rows for x in row
        }
        text = re.sub("|".join(NOT_MEASUREMENTS), "", TABLE.sub("", section), flags=re.MULTILINE)
        text = re.sub(rf"\b(?:{sizes})\s+(?:\w+\s+)?programs", "", text)
        for phrase in re.findall(
            r"\d+(?:(?:,|\s+and|\s+to)\s+\d+)*\s+(?:general\s+)?registers", text
        ):
            assert {*re.findall(r"\d+", phrase)} <= probes, phrase
            text = text.replace(phrase, "", 1)
        assert re.findall(r".*\d.*", text) == []


def test_each_claim_has_a_verdict_and_evidence():
    claims = [x for x in re.split(r"^#+ ", FINDINGS.text, flags=re.MULTILINE) if "\n> " in x]
    assert len(claims) >= 12
    for section in claims:
        assert re.search(r"^\*\*[^*]+\.\*\*", section, re.MULTILINE), section
        assert TABLE.search(section), section


def test_instructions_come_with_an_interval_and_without_no_ops():
    for table in TABLE.findall(FINDINGS.text):
        for row in rows_of(table):
            assert any(row[name] for name in row if name not in KEYS), row
            if row.get("instructions"):
                assert row["without no-ops"], row
                assert "(" in row["instructions"] or "benchmark" in row, row


def test_a_wrong_cell_becomes_the_mean_of_the_stored_counts(evidence):
    with open(RESULTS / "measurements.csv", encoding="utf-8") as file:
        runs = [x for x in csv.DictReader(file) if (x["arch"], x["regs"]) == ("r3000", "41")]
    base, vpo = (
        {x["benchmark"]: int(x["instructions"]) for x in runs if re.fullmatch(name, x["config"])}
        for name in ("base", "vpo:-jump-threading.*:-schedule")
    )
    mean = statistics.fmean(100 * (base[name] / vpo[name] - 1) for name in base)
    (row,) = rows_of(evidence.filled(HEAD + ROW.format("1.0%")))
    assert row["instructions"].startswith(f"**{mean:.1f}%** (")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("benitez-18", "benitez-17"), ("R3000", "RV32"), ("41", "42"), ("instructions", "joules")],
)
def test_a_row_that_names_nothing_is_refused(evidence, right, wrong):
    with pytest.raises(LlefError, match=f"in the row .* there is no '{wrong}'"):
        evidence.filled((HEAD + ROW.format("")).replace(right, wrong))
