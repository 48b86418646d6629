"""A second `mutate` redoes only what may have changed, and gives what a fresh one gives."""

import random

import pytest
from scipy.stats import binomtest

from seeder.cli.console import time_left
from seeder.languages.plc.simulated import SimulatedSubject
from seeder.mutation.sample import interval
from tests.support.harness import STATION, seeder

CODE = """FUNCTION Twice : INT VAR_INPUT n : INT; END_VAR
Twice := n * 2;
END_FUNCTION
FUNCTION Less : INT VAR_INPUT n : INT; END_VAR
Less := n - 3;
END_FUNCTION
FUNCTION Spare : INT VAR_INPUT n : INT; END_VAR
Spare := n * 2;
END_FUNCTION
PROGRAM main VAR_INPUT mode, x : INT; END_VAR VAR_OUTPUT y : INT; END_VAR VAR gain : INT := 1; END_VAR
IF mode = 1 THEN y := Twice(x);
ELSIF mode = 2 THEN y := Less(x) * gain;
ELSE y := Spare(x);
END_IF;
END_PROGRAM
"""
HEAD = "cycle: 10ms\ntests:\n"
TWICE = "- name: twice\n  steps:\n  - {set: {mode: 1, x: 5}, run: 1, expect: {y: 10}}\n"
LESS = "- name: less\n  steps:\n  - {set: {mode: 2, x: 5}, run: 1, expect: {y: 2}}\n"
SPARE = "- name: spare\n  steps:\n  - {set: {mode: 0, x: 4}, run: 1, expect: {y: 8}}\n"


@pytest.fixture
def mutate(tmp_path):
    def run(code=CODE, suite=HEAD + TWICE + LESS, *more, budget=0):
        (tmp_path / "main.st").write_text(code)
        (tmp_path / "suite.yaml").write_text(suite)
        given = tmp_path / "main.st", "--suite", tmp_path / "suite.yaml", "--witness-budget", budget, "--json", *more
        done = seeder("mutate", *given, "--out", tmp_path / "out").json
        if "--fresh" not in more and not budget:
            assert done["faults"] == seeder("mutate", *given, "--out", tmp_path / "fresh", "--fresh").json["faults"]
        return done

    return run


def on_line(done, line):
    return sum(fault["line"] == line for fault in done["faults"])


def test_nothing_is_redone_if_only_comments_and_lines_have_moved(mutate):
    first = mutate()
    assert (first["remembered"], mutate()["remembered"]) == (0, len(first["faults"]))
    moved = mutate("(* new *)\n\n" + CODE.replace("n * 2", "n  *  2"), "# new\n" + HEAD + TWICE + "\n" + LESS)
    assert moved["remembered"] == len(first["faults"])
    assert mutate(CODE, HEAD + TWICE + LESS, "--fresh")["remembered"] == 0


def test_a_new_test_redoes_only_the_missed_faults_that_it_reaches(mutate):
    first = mutate()
    second = mutate(CODE, HEAD + TWICE + LESS + SPARE)
    assert first["found"] <= second["remembered"] < len(first["faults"]) and second["found"] > first["found"]


def test_an_edit_keeps_the_results_of_the_tests_that_do_not_run_it(mutate):
    first = mutate()
    second = mutate(CODE.replace("n - 3", "n - 1 - 2"))
    assert on_line(first, 2) <= second["remembered"] <= len(second["faults"]) - on_line(second, 5)


def test_an_edit_of_code_that_only_a_fault_leads_into_is_noticed(mutate):
    def status(done):
        return next(
            f["status"] for f in done["faults"] if (f["line"], f["original"], f["replacement"]) == (11, "1", "0")
        )

    assert status(mutate()) == "missed"
    assert status(mutate(CODE.replace("Spare := n * 2", "Spare := n * 3"))) == "found"


def test_a_changed_declaration_redoes_all(mutate):
    mutate()
    assert mutate(CODE.replace("gain : INT", "gain : SINT"))["remembered"] == 0


def test_after_any_series_of_edits_the_result_is_that_of_a_fresh_run(mutate):
    rng, code, kept = random.Random(3), CODE, 0
    edits = [
        ("n * 2", "n + 5"),
        ("n - 3", "10 / n"),
        ("mode = 2", "mode > 1"),
        (":= 1;", ":= 2;"),
        ("Spare(x)", "gain"),
    ]
    for _ in range(8):
        old, new = rng.choice(edits)
        code = code.replace(old, new, 1) if old in code else code.replace(new, old, 1)
        tests = [test for test in (TWICE, LESS, SPARE) if rng.random() < 0.8] or [TWICE]
        kept += mutate(code, HEAD + "".join(tests))["remembered"]
    assert kept


def test_a_damaged_memory_costs_only_time(mutate, tmp_path):
    total = len(mutate()["faults"])
    file = tmp_path / "out" / "remembered.jsonl"
    lines = file.read_text().splitlines()
    file.write_text("\n".join([lines[0][:40], lines[1].replace('"basis": "[', '"basis": "[1, '), "[]", *lines[2:]]))
    assert total - 2 <= mutate()["remembered"] < total


def test_witnesses_and_proofs_are_kept_while_the_program_is_the_same(mutate, monkeypatch):
    first = mutate(budget=2000)
    mutate()
    monkeypatch.setattr(SimulatedSubject, "screen", lambda *_: pytest.fail("screened again"))
    again = mutate(CODE, HEAD + TWICE + LESS + TWICE.replace("twice", "twice again"), budget=2000)
    assert any(fault["witness"] for fault in first["faults"]) and again["faults"] == first["faults"]


def test_a_witness_that_is_found_before_ctrl_c_is_kept(mutate, monkeypatch, tmp_path):
    real = SimulatedSubject.screen

    def stopped(self, faults, progress, decided):
        def decide_one(*result):
            decided(*result)
            raise KeyboardInterrupt

        return real(self, faults, progress, decide_one)

    with monkeypatch.context() as patch:
        patch.setattr(SimulatedSubject, "screen", stopped)
        assert mutate(budget=2000) == {"error": "interrupted"}
    (journal,) = (tmp_path / "out").glob("unfinished-*")
    assert journal.read_text().count('"status": "missed"') == 1


def test_a_sample_has_its_size_and_an_interval_around_the_share_of_all(tmp_path):
    def run(*more):
        given = STATION / "station.st", "--suite", STATION / "acceptance.yaml", "--witness-budget", 0
        return seeder("mutate", *given, "--out", tmp_path, *more)

    small, large, whole = (run("--json", "--sample", size).json for size in (40, 100, 9999))
    assert (len(small["faults"]), small["sample"]["size"], large["remembered"], whole["sample"]) == (40, 40, 40, None)
    assert large["sample"]["low"] < whole["score"] < large["sample"]["high"] and large["trial"]["chance"] is None
    assert "With 95% confidence, the tests find between" in run("--sample", 40).out
    assert run("--sample", 0).code == 2


@pytest.mark.parametrize(("found", "counted"), [(81, 263), (0, 20), (1, 29), (300, 300)])
def test_the_interval_is_wilsons_as_scipy_gives_it(found, counted):
    assert interval(found, counted) == pytest.approx(binomtest(found, counted).proportion_ci(0.95, "wilson"), abs=1e-6)


def test_the_time_left_follows_from_the_pace_so_far():
    assert [time_left(60, done, 1000) for done in (5, 10, 200, 800)] == [
        "",
        "about 99 min left",
        "about 4 min left",
        "about 15 s left",
    ]
