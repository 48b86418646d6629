import json

import pytest

from seeder.languages.interface import TargetOptions
from seeder.runners import open_target
from seeder.screening.search.effort import budget_for
from tests.support.harness import STATION, failures, target_for


def suite_for(variable, value=0, entry="main"):
    return f"cycle: 10ms\nentry: {entry}\ntests: [{{name: t, steps: [{{expect: {{{variable}: {value}}}}}]}}]"


def screened(target, wanted=lambda fault: True):
    faults = [fault for fault in target.candidates() if wanted(fault)]
    assert faults
    return list(zip(faults, target.screen(faults), strict=True))


@pytest.fixture(scope="module")
def station():
    target = open_target([STATION / "station.st"], [STATION / "thorough.yaml"], TargetOptions())
    return target, screened(target)


def test_no_fault_that_the_suite_finds_is_proved_harmless_and_every_other_one_is(station):
    target, results = station
    runs = target.run_faults([fault for fault, _ in results])
    valid = [(screening.status, bool(run.detections)) for (_, screening), run in zip(results, runs, strict=True)]
    valid = [each for each in valid if each[0] != "invalid"]
    assert [status != "no-witness" for status, _ in valid] == [is_found for _, is_found in valid]
    assert sum(status == "unscreened" for status, _ in valid) <= len(valid) // 100


def test_each_boundary_on_the_raw_level_has_a_witness_at_exactly_that_value(station):
    _, results = station
    found = {
        (fault.original, screening.witness.steps[-1].inputs["levelRaw"])
        for fault, screening in results
        if fault.operator == "boundary" and "levelRaw" in fault.before
    }
    assert found == {("<", "-1000"), (">", "29000")}


def test_a_witness_replays_on_the_edited_text(station):
    target, results = station
    code = (STATION / "station.st").read_text()
    for fault, screening in [each for each in results if each[1].witness and each[1].witness.output][::20]:
        witness = screening.witness
        steps = [part for step in witness.steps for part in ({"set": dict(step.inputs)}, {"run": step.scans})]
        steps.append({"expect": {witness.output: witness.original}})
        suite = json.dumps({"cycle": witness.cycle, "tests": [{"name": "witness", "steps": steps}]})
        assert len(witness.steps) <= 8
        assert failures(code, suite, builds=[("python", 0)]) == []
        (message,) = failures(target.seeded_copy([fault])["station.st"].decode(), suite, builds=[("python", 0)])
        assert f"{witness.output} is {witness.faulty}," in message


def test_a_faults_result_does_not_depend_on_the_others_or_on_the_suite(station):
    _, results = station
    other = open_target([STATION / "station.st"], [STATION / "weak.yaml"], TargetOptions(jobs=1))
    some = results[::40]
    assert list(other.screen([fault for fault, _ in some])) == [screening for _, screening in some]


def test_code_that_the_search_cannot_reach_is_unscreened_not_dropped(tmp_path):
    code = """PROGRAM main
VAR_INPUT key : UDINT; END_VAR VAR_OUTPUT y : INT; END_VAR VAR mixed : UDINT; END_VAR
mixed := ROL(key * 2654435761, 13) * 40503 XOR SHR(key, 7);
IF mixed = 123456789 AND key MOD 1009 = 77 THEN y := y + 5; END_IF;
END_PROGRAM"""
    target = target_for(tmp_path, code, suite_for("y"), witness_budget=20_000)
    assert {screening.status for _, screening in screened(target, lambda f: f.original in ("+", "5"))} == {"unscreened"}


def test_code_behind_a_constant_false_is_dropped(tmp_path):
    code = """PROGRAM main
VAR_INPUT a : INT; END_VAR VAR_OUTPUT y : INT; END_VAR VAR CONSTANT DEBUG : BOOL := FALSE; END_VAR
y := a; IF DEBUG THEN y := y + 5; END_IF;
END_PROGRAM"""
    target = target_for(tmp_path, code, suite_for("y"), witness_budget=20_000)
    assert {screening.status for _, screening in screened(target, lambda f: f.original == "+")} == {"no-witness"}


def test_a_difference_of_rounding_alone_is_no_witness(tmp_path):
    code = """PROGRAM main
VAR_INPUT n : INT; END_VAR VAR_OUTPUT y : REAL; END_VAR VAR a, b : REAL; END_VAR
a := 40000.1 + INT_TO_REAL(n); b := 0.7 * a;
y := a; y := y + b; y := y + 0.3;
END_PROGRAM"""
    target = target_for(tmp_path, code, suite_for("y"), witness_budget=20_000)
    ((_, screening),) = screened(target, lambda f: f.operator == "statement-order" and f.original.count("y + ") == 2)
    assert screening.witness is None


def test_a_difference_of_rounding_has_a_witness_where_it_crosses_a_threshold(tmp_path):
    # Which slot of the window takes a sample changes only the order of the sum.
    code = (STATION / "station.st").read_text().replace("total := 0.0;", "i := slot; total := 0.0;")
    target = target_for(tmp_path, code, (STATION / "weak.yaml").read_text())
    ((_, screening),) = screened(target, lambda f: f.operator == "statement-order" and f.original.startswith("window"))
    assert screening.witness.output in ("duty", "highAlarm")


def test_the_search_waits_past_a_preset_longer_than_its_usual_waits(tmp_path):
    code = """PROGRAM main
VAR_INPUT go : BOOL; END_VAR VAR_OUTPUT late : BOOL; END_VAR VAR t : TON; END_VAR
t(IN := go, PT := T#20m); late := t.Q;
END_PROGRAM"""
    target = target_for(tmp_path, code, suite_for("late"), witness_budget=100_000)
    ((_, screening),) = screened(target, lambda fault: fault.replacement == "T#30m")
    assert sum(step.scans for step in screening.witness.steps) == 20 * 60 * 100 + 1


def test_the_search_keeps_to_a_declared_range(tmp_path):
    code = """PROGRAM main
VAR_INPUT {attribute 'range' := '0..1000'} raw : INT; END_VAR VAR_OUTPUT high : BOOL; END_VAR
high := raw > 500 AND raw <> 2000;
END_PROGRAM"""
    target = target_for(tmp_path, code, suite_for("high"), witness_budget=20_000)
    statuses = {f.replacement: s.status for f, s in screened(target, lambda f: f.operator == "threshold")}
    assert statuses == {"501": "witness", "499": "witness", "2001": "no-witness", "1999": "no-witness"}


@pytest.mark.parametrize(
    ("code", "entry", "output"),
    [
        ("FUNCTION f : INT VAR_INPUT a : INT; END_VAR f := a + 3; END_FUNCTION", "f", "f"),
        ("FUNCTION_BLOCK b VAR_IN_OUT y : INT; END_VAR y := y + 3; END_FUNCTION_BLOCK", "b", "y"),
        ("VAR_GLOBAL a, y : INT; END_VAR PROGRAM main y := a + 3; END_PROGRAM", "main", "y"),
        ("PROGRAM main VAR a AT %IW0 : INT; y AT %QW0 : INT; END_VAR y := a + 3; END_PROGRAM", "main", "y"),
        ("PROGRAM main VAR a, y : INT; END_VAR y := a + 3; END_PROGRAM", "main", "y"),
    ],
    ids=["function", "in-out", "globals", "located", "plain"],
)
def test_the_search_drives_every_kind_of_entry(tmp_path, code, entry, output):
    target = target_for(tmp_path, code, suite_for(output, entry=entry), witness_budget=5_000)
    ((_, screening),) = screened(target, lambda fault: fault.replacement == "4")
    assert (screening.witness.output, int(screening.witness.faulty) - int(screening.witness.original)) == (output, 1)


LIBRARY = """
FUNCTION Twice : INT VAR_INPUT a : INT; END_VAR Twice := a * 2; END_FUNCTION
FUNCTION First : INT VAR_INPUT p : POINTER TO INT; END_VAR First := p^ + 7; END_FUNCTION
FUNCTION_BLOCK Stack
VAR items : ARRAY[1..4] OF INT; size : INT; END_VAR
METHOD Push : BOOL
VAR_INPUT item : INT; END_VAR VAR spare : INT; END_VAR
spare := item - 9;
IF size >= 0 AND size < 4 THEN size := size + 1; items[size] := item; Push := TRUE; END_IF;
END_METHOD
PROPERTY Room : INT GET Room := 4 - size; END_GET END_PROPERTY
END_FUNCTION_BLOCK
"""


def test_without_an_entry_each_function_method_and_property_is_driven_on_its_own(tmp_path):
    (tmp_path / "library.st").write_text(LIBRARY)
    target = open_target([tmp_path / "library.st"], [], TargetOptions(entry="*", witness_budget=100_000))
    results = {(f.unit, f.original, f.replacement): s for f, s in screened(target, lambda f: f.original.isdigit())}
    assert results["Twice", "2", "3"].witness.output == "Twice"
    assert results["Stack.Room.GET", "4", "5"].witness.output == "Room"
    assert results["Stack.Push", "4", "3"].witness.steps[0].inputs["size"] == "3"
    assert results["Stack.Push", "9", "8"].witness is None
    assert results["First", "7", "8"].status == "unscreened"


def test_a_scenario_can_take_a_method_as_its_entry():
    steps = "[{set: {item: 5}}, {run: 6}, {expect: {Push: false, size: 4, items: [5, 5, 5, 5]}}]"
    assert failures(LIBRARY, f"cycle: 1s\nentry: Stack.Push\ntests: [{{name: t, steps: {steps}}}]") == []


def test_edits_that_behave_alike_have_one_fingerprint_and_others_do_not(station):
    _, results = station
    primed = {f.operator: s.behaviour for f, s in results if f.before.strip() == "primed := TRUE;"}
    assert primed["lost-assignment"] == primed["set-for-reset"] != ""
    scales = [s.behaviour for f, s in results if f.operator == "wrong-scale"]
    assert len(set(scales)) > 1


def block(variables, method, others=""):
    return f"{others} FUNCTION_BLOCK B VAR {variables} END_VAR METHOD M : INT {method} END_METHOD END_FUNCTION_BLOCK"


#: In each, writing 8 for the 7 is a fault that some caller can see.
HARD_TO_SEE = {
    "a member that an input hides": block("n : INT;", "VAR_INPUT n : INT; END_VAR THIS^.n := n + 7;"),
    "a member that an input hides, read": block("n : INT;", "VAR_INPUT n : INT; END_VAR M := THIS^.n * 7;"),
    "a method's own memory": block("", "VAR_INST n : INT; END_VAR M := n; n := n + 7;"),
    "a method's static": block("", "VAR_STAT n : INT; END_VAR M := n; n := n + 7;"),
    "a global that others write too": block("", "M := g * 7; g := 0;", "VAR_GLOBAL g : INT; END_VAR"),
    "the same in a function": "VAR_GLOBAL g : INT; END_VAR FUNCTION F : INT F := g * 7; g := 0; END_FUNCTION",
    "an instance copied whole": block(
        "a : C; all : ARRAY[0..9] OF C;",
        "all[7] := a; M := 1;",
        "FUNCTION_BLOCK C VAR n : INT; END_VAR END_FUNCTION_BLOCK",
    ),
    "a use in a branch that the search never takes": block(
        "", "VAR_INPUT a, b : LREAL; END_VAR VAR n : INT; END_VAR n := 7; IF SIN(a) * b = 0.123 THEN M := n; END_IF"
    ),
}


@pytest.mark.parametrize("name", HARD_TO_SEE)
def test_without_an_entry_a_fault_is_not_dropped_for_what_the_search_cannot_see(tmp_path, name):
    (tmp_path / "library.st").write_text(HARD_TO_SEE[name])
    target = open_target([tmp_path / "library.st"], [], TargetOptions(entry="*", witness_budget=20_000))
    ((_, screening),) = screened(target, lambda fault: (fault.original, fault.replacement) == ("7", "8"))
    assert screening.status in ("witness", "unscreened")


def test_a_star_as_the_entry_seeds_also_what_the_suites_entry_never_calls(tmp_path):
    code = f"{LIBRARY} PROGRAM main VAR_OUTPUT y : INT; END_VAR y := Twice(1); END_PROGRAM"
    target = target_for(tmp_path, code, suite_for("y"), entry="*")
    assert {"main", "Twice", "Stack.Push"} <= {fault.unit for fault in target.candidates()}
    assert [test.status for test in target.run_original().tests] == ["passed"]


@pytest.mark.parametrize(("size", "budget"), [(10, 1000), (50_000, 1000), (100_000, 250), (10**7, 100)])
def test_a_very_large_program_gets_a_part_of_the_budget(size, budget):
    assert budget_for(size, 1000) == budget
