"""The README of a folder of figures: each plot and table in turn, with what it compares."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from harness.present.drawing import Drawing
from harness.results.folder import MANIFEST, MEASUREMENTS, owned_files
from harness.results.record import Results
from harness.text.tables import for_markdown
from harness.text.words import plural

README = "README.md"
FINDINGS = "findings.md"
"""What the figures mean. `deprive` never writes it; `harness.present.findings` fills its tables."""
_AGAINST = {
    "scaling": "the same on the whole machine",
    "bound": "the bound",
    "floor": "the floor that `{}` and its bound give",
}


def gallery_files(
    drawings: Sequence[Drawing], results: Results, folder: Path | None, publishing: bool
) -> dict[str, bytes]:
    """Nothing, if `folder` has a README of someone else's."""
    theirs = (
        folder and os.path.exists(folder / README) and README not in (owned_files(folder) or ())
    )
    if theirs and not publishing:
        return {}
    findings = publishing or bool(folder and os.path.exists(folder / FINDINGS))
    paragraphs = [*_opening(results, findings), _contents(drawings)]
    paragraphs += (each for drawing in drawings for each in _entry(drawing))
    return {README: ("\n\n".join(paragraphs) + "\n").encode()}


def _opening(results: Results, findings: bool) -> Iterator[str]:
    manifest = results.manifest
    yield "# Figures"
    if findings:
        yield f"[The findings]({FINDINGS}) say which of the papers' claims hold here."
    benchmarks = plural(len({point.benchmark for point in results.counts}), "benchmark")
    code = f"`{manifest['fingerprint'][:16]}`"
    if commit := manifest.get("commit"):
        code += f" (commit `{commit[:7]}`)"
    yield (
        f"`deprive figure` wrote this page from [{plural(len(results.counts), 'run')}]"
        f"({MEASUREMENTS}) of {benchmarks}, made on {manifest['created'][:10]} by llef with the "
        f"fingerprint {code}. The [manifest]({MANIFEST}) has more. "
        "Improvement is (baseline - configuration) / configuration, so 100% means half the count. "
        "Cycles are modelled."
    )
    yield (
        "`deprive figure NAME --from FOLDER`, with this folder, draws a figure in every format, "
        "and writes its table of means, with their intervals and their values without no-ops."
    )
    remarks = [*results.gap_remarks(), *manifest.get("warnings", [])]
    if failures := results.failures:
        remarks.append(f"{plural(len(failures), 'measurement')} failed.")
    if remarks:
        yield "\n".join(f"- {for_markdown(each)}" for each in remarks)


def _contents(drawings: Sequence[Drawing]) -> str:
    lines = ["| figure | shows |", "| --- | --- |"]
    for experiment, *_ in drawings:
        link = f"[{for_markdown(experiment.name)}](#{quote(anchor_of(experiment.name))})"
        lines.append(f"| {link} | {for_markdown(experiment.title)} |")
    return "\n".join(lines)


def anchor_of(heading: str) -> str:
    """As GitHub makes one."""
    kept = (each for each in heading.lower() if each.isalnum() or each in "-_ ")
    return "".join(kept).replace(" ", "-")


def _entry(drawing: Drawing) -> Iterator[str]:
    experiment, table, files, notes = drawing
    yield f"## {for_markdown(experiment.name)}"
    shown = ([name for name in files if name.endswith(suffix)] for suffix in (".png", ".svg"))
    if pictures := next(filter(None, shown), None):
        yield f"**{for_markdown(table.title)}**"
        yield from (f"![{for_markdown(experiment.title)}]({quote(name)})" for name in pictures)
        yield from map(for_markdown, notes)
    else:
        yield table.markdown().rstrip()
    links = (f"[{for_markdown(Path(name).name)}]({quote(name)})" for name in files)
    if experiment.measures:
        configs = ", ".join(f"`{each}`" for each in experiment.configs)
        other = _AGAINST.get(experiment.show, "`{}`").format(experiment.baseline)
        yield f"Compares {configs} with {other}."
    if files:
        yield f"Files: {', '.join(links)}"
