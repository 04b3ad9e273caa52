import dataclasses
import os
import pickle
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from llef import cli, front
from llef.errors import CompileError, LlefError
from llef.front import Options, files, types
from llef.host import cache
from llef.host.means import Means
from llef.pipeline import batch, sharing
from llef.pipeline.config import load_config
from llef.pipeline.program import Program
from llef.pipeline.stored import SHAPING
from llef.rtl.function import Function
from llef.targets import load_target

FILES = {
    "shared.h": "#pragma once\nenum size { N = 4 }; struct pair { int a : 5; long long b; };\n",
    "first.c": """#include "shared.h"
        int hidden;
        int first(struct pair *p) { return puts("one") + p->b / p->a + hidden; }
        int leaf(int n) { return n + 1; }
    """,
    "second.c": """#include <complex.h>
        #include "shared.h"
        #if __has_include("extra.h")
        #define STEP 2
        #else
        #define STEP 1
        #endif
        #warning mind the step
        int first(struct pair *), leaf(int); extern int hidden;
        int wide(long long n, enum size s) { double complex z = n / s; return creal(z * z); }
        int caller(int n) { int k = n * 3; return leaf(n) + k; }
        int main(void) {
            struct pair p = {STEP, N};
            hidden = 1; puts("two"); puts("three");
            return hidden + first(&p) + wide(9, N) + caller(2);
        }
    """,
}
SOURCES = ["first.c", "second.c"]
EVERYTHING = {*SOURCES, "first", "leaf", "wide", "caller", "main"}


@pytest.fixture
def work(tmp_path, monkeypatch):
    """Takes the names of the program's files as they are read, and of its functions as compiled."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("cache").mkdir()
    for kind in "library", "front":
        (cache.cache_dir() / kind).mkdir(parents=True, exist_ok=True)
        Path("cache", kind).symlink_to((cache.cache_dir() / kind).resolve())
    monkeypatch.setenv("LLEF_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(front, "LARGE_PROGRAM", 0)
    monkeypatch.setattr(front, "_SMALL_FILE", 0)
    done, read, assemble = set(), files.checked, sharing.assemble

    def spying(function, name_of):
        return lambda first, *rest: (
            done.update({name_of(first)} & EVERYTHING) or function(first, *rest)
        )

    monkeypatch.setattr(files, "checked", spying(read, str))
    monkeypatch.setattr(sharing, "assemble", spying(assemble, lambda function: function.name))
    return done


def code(spec="llef", arch="r3000", cache=True, probe=None, jobs=1, **options):
    target = load_target(arch)
    sources = [(Path(name), Options(**options)) for name in SOURCES]
    program = Program.from_files(sources, target, Means(cache=cache, jobs=jobs))
    return program.object_file(load_config(spec), target.probe(probe))


def redone(work, **how):
    """What a build does, which must come to the same as one without the cache."""
    expected = code(cache=False, **how)
    work.clear()
    assert code(**how) == expected
    return set(work)


def edit(name, old, new):
    """The time stamp stays as it was."""
    path, status = Path(name), os.stat(name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    os.utime(name, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.mark.parametrize("arch", ["r3000", "m68020"])
@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("first.c", "n + 1", "n + 2", {"first.c", "leaf"}),
        ("first.c", "int leaf", "\nint leaf", {"first.c", "leaf"}),
        ("first.c", 'puts("one")', 'puts("one") + puts("more")', {"first.c", "first"}),
        ("first.c", "int hidden;", "int hidden, another;", {"first.c"}),
        ("first.c", "int hidden;", "int hidden, *to = &hidden;", {"first.c", "first", "main"}),
        ("shared.h", "N = 4", "N = 5", {*SOURCES, "main"}),
    ],
)
def test_an_edit_redoes_only_what_it_changes(work, arch, name, old, new, expected):
    code(arch=arch)
    edit(name, old, new)
    assert redone(work, arch=arch) == expected


def test_a_caller_is_redone_if_its_callee_has_a_say(work):
    specs = "llef:+callee-clobbers", "llef:+inline"
    for spec in specs:
        code(spec)
    edit("first.c", "n + 1", 'n + puts("x")')
    for spec in specs:
        assert {"leaf", "caller"} <= redone(work, spec=spec) and "wide" not in work


def test_the_configuration_the_probe_and_the_flags_are_in_the_key(work):
    import regdesc

    assert redone(work) == EVERYTHING and not redone(work)
    assert redone(work, spec="base") == EVERYTHING - set(SOURCES)
    assert "main" in redone(work, probe=regdesc.probes(regdesc.load("r3000"))[5])
    assert redone(work, macros={"hidden": "other"}) == {*SOURCES, "first", "main"}


def test_a_header_that_appears_is_noticed(work):
    code()
    Path("extra.h").touch()
    assert redone(work) == {"second.c", "main"}


def test_two_names_that_become_one_header_are_noticed(work):
    edit("first.c", "int hidden;", 'int hidden, list[] = {\n#include "a.h"\n#include "b.h"\n};')
    for name in "a.h", "b.h":
        Path(name).write_text("#pragma once\n1,\n")
    code()
    Path("b.h").unlink()
    Path("b.h").symlink_to("a.h")
    assert "first.c" in redone(work)


def test_warnings_appear_each_time(work, capsys):
    code(warnings=False)
    assert not capsys.readouterr().err
    code()
    assert capsys.readouterr().err.count("mind the step") == 1


def test_a_plug_in_runs_each_time(work):
    Path("mine.py").write_text(
        "from llef import api\n@api.phase('mine')\ndef mine(function, context): return False\n"
    )
    code("llef:plugin=mine.py:+mine")
    assert redone(work, spec="llef:plugin=mine.py:+mine") == EVERYTHING - set(SOURCES)


def test_a_damaged_or_unwritable_cache_is_done_without(work, monkeypatch):
    code()
    for path in Path("cache").glob("f[iu]*/*/*"):
        path.write_bytes(path.read_bytes()[:-9])
    assert redone(work) == EVERYTHING and not redone(work)
    monkeypatch.setenv("LLEF_CACHE_DIR", "first.c")
    assert redone(work) == EVERYTHING


def test_an_entry_that_cannot_be_loaded_is_made_again(work):
    class Foreign:
        def __reduce__(self):
            return int, ("no number",)

    cache.remember("kind", "0" * 16, "name", Foreign())
    assert cache.remembered("kind", "0" * 16, "name", lambda: 7) == 7


def test_nothing_is_kept_once_llef_has_been_edited(work, monkeypatch):
    cache.compiler_fingerprint()
    monkeypatch.setattr(cache, "_COMPILER", [*cache._COMPILER, Path("first.c")])
    monkeypatch.setitem(sys.modules, "a_phase_imported_late", sys)
    try:
        code()
        assert redone(work) == EVERYTHING
    finally:
        cache._is_unedited.cache_clear()


def test_a_union_in_one_file_leaves_the_complex_types_of_others_alone(work):
    edit("second.c", "int caller", "int f(double complex *z) { return __real__ *z; } int caller")
    code()
    edit("first.c", "int hidden;", "int hidden; union { _Complex double z; struct pair p; } u;")
    assert "second.c" not in redone(work)
    assert not types.complex_of(types.DOUBLE).layout.overlaid


def test_the_key_of_a_file_covers_every_option():
    in_key = {"include_dirs", "forced_includes", "macros", "std", "unsigned_char", "abi"}
    otherwise = {"place", "warnings", "note_paths"}
    assert {each.name for each in dataclasses.fields(Options)} == in_key | otherwise


def test_a_tree_too_deep_to_pickle_is_still_compiled(work):
    edit("first.c", "n + 1", "n" + ", n" * 6000)
    assert redone(work) == EVERYTHING and redone(work) == {"first.c"}


def test_a_link_starts_from_what_made_its_objects(work):
    def cc(*words):
        work.clear()
        result = CliRunner().invoke(cli.main, ["cc", "--config", "base", *words])
        assert result.exit_code == 0, result.output
        return set(work)

    assert cc("-c", *SOURCES) == set(SOURCES)
    assert cc("first.o", "second.o") == EVERYTHING - set(SOURCES)
    edit("first.c", "n + 1", "n + 2")
    assert cc("-c", "first.c") == {"first.c"}
    assert cc("first.o", "second.o") == {"leaf"}
    assert not cc(*SOURCES, "-o", "warm")
    assert cc(*SOURCES, "-o", "cold", "--no-cache") == EVERYTHING
    assert Path("a.out").read_bytes() == Path("warm").read_bytes() == Path("cold").read_bytes()


@pytest.fixture
def forking(work, monkeypatch):
    """Even this program is shared out. `work` sees only what the first process does."""
    monkeypatch.setattr(front, "_BYTES_FOR_A_PROCESS", 1)
    monkeypatch.setattr(batch, "INSNS_FOR_A_PROCESS", 1)
    # Earlier tests may have left idle threads.
    monkeypatch.setattr("threading.active_count", lambda: 1)


@pytest.mark.parametrize(
    ("spec", "arch"), [("llef:+callee-clobbers", "r3000"), ("chaitin-briggs", "m68020")]
)
def test_other_processes_make_the_same_code_and_it_is_kept(work, forking, capsys, spec, arch):
    expected = code(spec, arch, cache=False)
    warned = capsys.readouterr().err
    work.clear()
    for how in {"jobs": 2, "cache": False}, {"jobs": 3}, {"jobs": 1}:
        assert code(spec, arch, **how) == expected
        assert capsys.readouterr().err == warned and not work


def test_the_first_error_is_reported_whichever_is_met_first(work, forking, monkeypatch):
    def refuse(function, *_):
        raise LlefError(f"not {function.name}")

    monkeypatch.setattr(sharing, "assemble", refuse)
    with pytest.raises(LlefError, match="not first"):
        code(jobs=3)
    edit("first.c", "n + 1", "n +")
    edit("second.c", "n * 3", "n *")
    with pytest.raises(CompileError, match=r"^first\.c:4:"):
        code(jobs=3)


def test_a_plug_in_runs_in_the_first_process(work, forking):
    Path("mine.py").write_text(
        "from llef import api\n@api.phase('mine')\ndef mine(function, context): return False\n"
    )
    code("llef:plugin=mine.py:+mine", jobs=2)
    assert work == EVERYTHING - set(SOURCES)


def test_the_command_takes_a_number_of_jobs(work, forking):
    for jobs, here in ("2", set()), ("1", EVERYTHING):
        words = ["cc", "--config", "base", "--no-cache", "--jobs", jobs, "-o", jobs, *SOURCES]
        assert CliRunner().invoke(cli.main, words).exit_code == 0 and work == here
    assert Path("1").read_bytes() == Path("2").read_bytes()


def test_the_digest_covers_every_attribute_of_a_function():
    otherwise = {"blocks", "parameters", "private", "line"}
    no_say = {"provenance", "frameless", "optimum", "history", "structures"}
    function = Function("f")
    names = [name for name in dir(function) if name[0] != "_"]
    assert {x for x in names if not callable(getattr(function, x))} == {
        *SHAPING
    } | otherwise | no_say


def test_the_entries_used_longest_ago_make_room(tmp_path, monkeypatch):
    monkeypatch.setenv("LLEF_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "BYTES_KEPT", 10 * len(pickle.dumps(bytes(1100))))
    folder = tmp_path / "kind" / ("0" * 16)
    for number in range(30):
        cache.remember("kind", folder.name, str(number), bytes(1000))
        os.utime(folder / str(number), (number, number))
        assert cache.recall("kind", folder.name, "0")
    assert sorted(int(path.name) for path in folder.iterdir()) == [0, *range(21, 30)]
