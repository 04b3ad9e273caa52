"""Tables, plots and the report."""

import io
import math
from html.parser import HTMLParser

import pytest
from matplotlib.image import imread
from support.studies import BASE, OPTIMIZED, counts_of, deprive

import harness
from harness.present import canvas, plots, summaries
from harness.results.comparison import compare
from harness.results.measurements import to_csv
from harness.results.record import Results
from harness.text.tables import Column, Estimate, Table
from llef.errors import LlefError

AWKWARD = r"_<script>$\x{$|&%"
SAMPLE = Results(counts_of({"llef": OPTIMIZED, "base": BASE}))


def test_a_name_stays_text_in_every_table():
    rows = [[AWKWARD, -1.5], ["=A1", math.nan], ["[a--b", 1234.0]]
    table = Table("Title", [Column("name"), Column("gain %", ",.2f")], rows)
    assert table.csv().splitlines()[1:] == [f"{AWKWARD},-1.5", "'=A1,", "[a--b,1234.0"]
    assert r"| \_\<script\>\$\\x{\$\|\&% | -1.50 |" in table.markdown()
    assert table.latex().splitlines()[3:8] == [
        r"name & gain \% \\",
        r"\midrule",
        r"\_\textless{}script\textgreater{}\$\textbackslash{}x\{\$\textbar{}\&\% & $-$1.50 \\",
        r"=A1 &  \\",
        r"{[}a-{}-b & 1,234.00 \\",
    ]


def test_figure_16_has_a_mark_for_each_benchmark_and_a_line_for_the_mean():
    figure = harness.plot(SAMPLE.frame(), "llef")
    *marks, mean, _zero = figure.axes[0].lines
    assert [text.get_text() for text in figure.legends[0].texts] == [
        *OPTIMIZED,
        "mean",
        "95% interval",
    ]
    assert len({line.get_marker() for line in marks}) == 3
    assert marks[0].get_ydata()[-1] == pytest.approx(62.36, abs=0.005)
    assert list(mean.get_xdata()) == [4, 5, 6, 7, 8, 9]
    assert mean.get_ydata()[0] == pytest.approx(1.40, abs=0.005)


def test_several_configurations_differ_in_more_than_colour():
    results = Results(counts_of({"a": OPTIMIZED, "b": OPTIMIZED, "base": BASE}))
    a, b, _zero = harness.plot(results.frame()).axes[0].lines
    assert a.get_marker() != b.get_marker()


def test_every_measured_probe_is_marked_and_only_neighbours_are_joined_by_a_solid_line():
    series = [50, 50, None, 40, 40, None, 25, 25, None, 20]
    counts = counts_of(
        {"a": {"x": series, "y": series}, "base": {"x": [100] * 10, "y": [100] * 10}}
    )
    del counts["r3000", "a", "y", 10]
    figure = harness.plot(Results(counts).frame())
    *_, mean, _zero = figure.axes[0].lines
    assert mean.get_markevery() is None and mean.get_linestyle() != "-"
    assert [x for x, y in mean.get_xydata() if not math.isnan(y)] == [4, 5, 7, 8, 11, 13]
    solid = [[x for x, _ in each] for each in figure.axes[0].collections[0].get_segments()]
    assert [each for each in solid if len(each) == 2] == [[4, 5], [7, 8]]
    assert "dotted line crosses probes" in figure.texts[0].get_text()


def test_many_benchmarks_stand_side_by_side_and_the_furthest_is_named():
    ours = {f"p{n}": [100 + n % 3] * 9 for n in range(17)} | {"odd": [100] * 4 + [50] + [100] * 4}
    frame = Results(counts_of({"a": ours, "base": dict.fromkeys(ours, [100] * 9)})).frame()
    (axes,) = harness.plot(frame).axes
    assert len({line.get_xdata()[0] for line in axes.lines[:18]}) == 18
    assert [each.get_text() for each in axes.texts] == ["odd"]


def test_panels_share_a_scale_and_many_configurations_can_stand_apart():
    names = "abcde"
    counts = counts_of({**dict.fromkeys(names, OPTIMIZED), "base": BASE})
    counts |= counts_of(dict.fromkeys([*names, "base"], BASE), "m68020")
    panels = [
        [compare(counts, arch, x, "base", "instructions") for x in names]
        for arch in ("r3000", "m68020")
    ]
    for apart, number in (False, 2), (True, 10):
        figure = plots.improvement_plot(panels, apart=apart)
        assert len(figure.axes) == number and len({each.get_ylim() for each in figure.axes}) == 1


def test_a_table_too_large_for_a_page_is_cut_and_each_part_names_its_rows():
    columns = [Column("regs", "d"), *(Column(f"a long heading {n}", ".2f") for n in range(8))]
    table = Table("", columns, [[n, *[Estimate(-1.5, -10, 10)] * 8] for n in range(60)])
    parts = table.latex().split(r"\begin{tabular}")[1:]
    assert [(part.split("\n")[0], part.count("$-$1.50 ($-$10.00")) for part in parts] == [
        ("{rrrrr}", 120)
    ] * 4
    assert all(r"regs & \shortstack[r]{a long heading\\" in part for part in parts)


def test_a_wide_table_of_words_is_cut_too():
    columns = [Column("arch"), Column("regs", "d"), Column("these"), Column("those")]
    text = Table("", columns, [["rv32", 4, "x" * 60, "y" * 60]]).latex()
    assert f"rv32 & 4 & {'x' * 60} \\\\" in text and f"rv32 & 4 & {'y' * 60} \\\\" in text


def test_figures_are_a_column_wide_repeatable_and_take_any_name():
    results = Results(counts_of({AWKWARD: {AWKWARD: [1, 2]}, "base": {AWKWARD: [3, 3]}}))
    files = summaries.trial_files(results, "r3000")
    assert files == summaries.trial_files(results, "r3000")
    assert imread(io.BytesIO(files["instructions.png"])).shape[1] == 300 * canvas.COLUMN_INCHES
    assert (
        b"/Type3" not in files["instructions.pdf"] and b"<script" not in files["instructions.svg"]
    )
    assert harness.plot(results.frame()).legends[0].texts[0].get_text() == AWKWARD


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_report_is_self_contained_and_keeps_names_as_text(tmp_path):
    counts = counts_of({AWKWARD: {AWKWARD: OPTIMIZED["prog1"]}, "base": {AWKWARD: BASE["prog1"]}})
    (tmp_path / "measurements.csv").write_bytes(to_csv(counts))
    assert deprive("report", tmp_path).exit_code == 0
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "img" in page.tags and "script" not in page.tags
    assert all(address.startswith(("data:", "#")) for address in page.addresses)
    assert {AWKWARD, "62.36", "98,637,175"} <= set(page.texts)


def test_load_and_compare_from_python(tmp_path):
    (tmp_path / "measurements.csv").write_bytes(to_csv(SAMPLE.counts))
    frame = harness.load_results(tmp_path)
    assert len(frame) == 36 and frame["cycles"].isna().all()
    table = harness.compare(frame[frame["benchmark"] == "prog2"], "llef")
    assert list(table["improvement"].round(2)) == [1.54, 11.37, 22.99, 26.54, 29.29, 30.19]
    with pytest.raises(LlefError, match="did you mean 'llef'"):
        harness.compare(frame, "lelf")
