"""Compiling in units, on several cores, and keeping the machine code."""

import os
import subprocess
import sys

import pytest

from plc_sim.engines.native import code_cache, compilers, engine, llvm, units
from plc_sim.program import compile_program
from plc_sim.testing.machine import Machine
from plc_sim.text.source import from_text
from seeder.faults.warning import WARNING
from seeder.screening.search.harness import SearchHarness
from seeder.screening.sequences.episodes import SearchStep
from tests.support.harness import BUILDS, STATION, seeder
from tests.support.random_programs import random_program

BLOCKS = 60
SUITE = "cycle: 10ms\ntests: [{{name: t, steps: [{{run: 1, expect: {{y: {}}}}}]}}]"


def program(first_adds="1"):
    """Each block adds 40 and a timer's 0 to y, but for the first."""
    timer = "t(IN := TRUE, PT := T#1s); y := y + BOOL_TO_DINT(t.Q);"
    blocks = "".join(
        f"FUNCTION_BLOCK Block{n} VAR_IN_OUT y : DINT; END_VAR VAR t : TON; END_VAR\n"
        f"y := y + {first_adds if n == 0 else 1}; {'y := y + 1; ' * 39} {timer}\nEND_FUNCTION_BLOCK\n"
        for n in range(BLOCKS)
    )
    instances = " ".join(f"b{n} : Block{n};" for n in range(BLOCKS))
    calls = " ".join(f"b{n}(y := y);" for n in range(BLOCKS))
    return f"{blocks}PROGRAM main VAR_OUTPUT y : DINT; END_VAR VAR {instances} END_VAR {calls} END_PROGRAM"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SEEDER_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "compiled-code"


@pytest.fixture
def compiled_by(tmp_path, monkeypatch):
    """The number of units that a passing `test` compiles, as a new process would."""

    def run(code, y=40 * BLOCKS):
        texts = []
        (tmp_path / "main.st").write_text(code)
        (tmp_path / "suite.yaml").write_text(SUITE.format(y))
        with monkeypatch.context() as patch:
            patch.setattr(engine, "_recent", code_cache.RecentCode())
            patch.setattr(llvm, "compiled", lambda *given, real=llvm.compiled: texts.append(given) or real(*given))
            done = seeder("test", tmp_path / "main.st", "--suite", tmp_path / "suite.yaml", "--jobs", 1)
        assert done.code == 0, done.out + done.err
        return len(texts)

    return run


def test_a_second_run_compiles_nothing_and_an_edit_only_its_own_unit(cache, compiled_by):
    assert compiled_by(program()) > 5
    assert compiled_by(program()) == 0
    assert compiled_by(program("2; t(IN := FALSE)"), 40 * BLOCKS + 1) == 1


@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:-9], lambda old: old[:99] + b"?!" + old[101:]])
def test_a_damaged_entry_is_compiled_again(cache, compiled_by, damage):
    compiled_by(program())
    entry = min(cache.iterdir())
    entry.write_bytes(damage(entry.read_bytes()))
    assert (compiled_by(program()), compiled_by(program())) == (1, 0)


def test_an_entry_under_another_name_is_not_used(cache, compiled_by):
    compiled_by(program())
    first, second, *_ = cache.iterdir()
    first.write_bytes(second.read_bytes())
    assert compiled_by(program()) == 1


def test_the_entries_that_were_used_longest_ago_go_when_the_folder_is_full(tmp_path, monkeypatch):
    monkeypatch.setattr(code_cache, "MOST_ON_DISK", 4000)
    folder = code_cache.CodeFolder(tmp_path)
    (tmp_path / "cut.short").write_bytes(bytes(500))
    for age, name in enumerate(("cut.short", "a", "b", "c", "d")):
        if len(name) == 1:
            folder.put(name, bytes(1000))
        os.utime(tmp_path / name, (age, age))
    assert folder.get("a") == bytes(1000)
    folder.trim()
    assert {path.name for path in tmp_path.iterdir()} == {"a", "c", "d"}


def test_two_processes_can_fill_the_folder_at_once(cache, compiled_by, tmp_path):
    (tmp_path / "main.st").write_text(program())
    (tmp_path / "suite.yaml").write_text(SUITE.format(40 * BLOCKS))
    command = [sys.executable, "-m", "seeder", "test", tmp_path / "main.st", "--suite", tmp_path / "suite.yaml"]
    assert [each.wait() for each in [subprocess.Popen(command), subprocess.Popen(command)]] == [0, 0]
    assert compiled_by(program()) == 0


@pytest.mark.parametrize("setting", ["off", "relative", "a file", "open to all"])
def test_a_folder_that_is_unsafe_or_unusable_is_left_alone(compiled_by, tmp_path, monkeypatch, setting):
    monkeypatch.chdir(tmp_path)
    if setting == "a file":
        (tmp_path / setting).write_text("")
    if setting == "open to all":
        if sys.platform == "win32":
            pytest.skip("needs POSIX permissions")
        (tmp_path / setting).mkdir()
        (tmp_path / setting).chmod(0o777)
    monkeypatch.setenv("SEEDER_CACHE", str(tmp_path / setting) if " " in setting else setting)
    assert compiled_by(program()) == compiled_by(program()) > 0


def test_the_folder_is_the_same_whichever_seeds_are_drawn(tmp_path, monkeypatch):
    def left_by(seed):
        monkeypatch.setenv("SEEDER_CACHE", str(tmp_path / f"cache{seed}"))
        options = ("--confidence", "0.8", "--witness-budget", 5000, "--seed", seed, "--out", tmp_path / f"trial{seed}")
        seeder("trial", STATION / "station.st", "--suite", STATION / "acceptance.yaml", *options)
        return {path.name for path in (tmp_path / f"cache{seed}" / "compiled-code").iterdir()}

    asked, real = [], code_cache.CodeFolder.get
    monkeypatch.setattr(code_cache.CodeFolder, "get", lambda self, key: asked.append(key) or real(self, key))
    first = left_by(1)
    assert first and first == left_by(2) == set(asked)


def test_the_code_of_a_seeded_copy_is_not_kept(cache, compiled_by):
    assert compiled_by(f"(* {WARNING} *) {program()}") and not cache.exists()


@pytest.mark.parametrize("helper", ["works", "does not start", "is no Python"])
def test_other_processes_share_the_work_and_none_is_needed(cache, tmp_path, monkeypatch, helper):
    monkeypatch.setattr(compilers, "_WORK_FOR_A_PROCESS", 1)
    monkeypatch.setattr(engine, "_recent", code_cache.RecentCode())
    if helper == "works":
        monkeypatch.setattr(compilers, "_compile_here", lambda *_: None)
    elif helper == "does not start":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    else:
        monkeypatch.setattr(llvm, "home", lambda: str(tmp_path))
    (tmp_path / "main.st").write_text(program())
    (tmp_path / "suite.yaml").write_text(SUITE.format(40 * BLOCKS))
    assert seeder("test", tmp_path / "main.st", "--suite", tmp_path / "suite.yaml", "--jobs", 3).code == 0


@pytest.mark.parametrize("seed", range(6))
def test_a_program_in_many_units_behaves_as_in_the_interpreter(monkeypatch, seed):
    monkeypatch.setattr(units, "_ONE_UNIT", 0)
    monkeypatch.setattr(units, "_USUAL_UNIT", 0)
    harness = SearchHarness(compile_program([from_text(random_program(100 + seed))]), "main", 10**7)
    first, *others = (harness.run(Machine(harness.tested.compile(*each)), (SearchStep((), 6),)) for each in BUILDS)
    assert others == [first, first]
