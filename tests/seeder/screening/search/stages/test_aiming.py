"""The search sets all that a proof lets the outside set, and its witnesses are scenarios that a test can run."""

import pytest

from seeder.mutation.suggestions.proving import suggestions_for
from tests.support.harness import target_for

SUITE = "cycle: 10ms\nentry: main\ntests: [{name: t, steps: [{expect: {y: 0}}]}]"
PINS = "VAR_INPUT go : BOOL; x : INT; END_VAR VAR_OUTPUT y : INT; END_VAR"
VALVE = """
FUNCTION_BLOCK Valve VAR_INPUT most : INT := 70; wanted : INT; END_VAR VAR_OUTPUT open : INT; END_VAR
open := MIN(wanted, most);
END_FUNCTION_BLOCK
"""


def screened(tmp_path, shared, variables, body, change):
    text = f"{VALVE} VAR_GLOBAL {shared} END_VAR PROGRAM main {PINS} VAR {variables} END_VAR\n{body}\nEND_PROGRAM"
    target = target_for(tmp_path, text, SUITE, witness_budget=5_000, dialect="codesys")
    (fault,) = [each for each in target.candidates() if each.change == change]
    return target, fault, target.screen([fault])[0]


SHARED = {
    "a step that the program never enters": (
        "phase : INT;",
        "",
        "CASE phase OF 0: IF go THEN phase := 10; END_IF; 10: phase := 0; 777: y := x + 41; END_CASE;",
        "41 -> 42",
        "phase",
    ),
    "a member of a struct": (
        "plant : STRUCT mode : INT; END_STRUCT;",
        "",
        "IF plant.mode = 9 THEN y := x + 41; END_IF; IF go THEN plant.mode := 2; END_IF;",
        "41 -> 42",
        "plant.mode",
    ),
    "an output that only ever gets its start value": (
        "lamp : INT := 5;",
        "",
        "y := x; IF go THEN y := 0; lamp := 5; END_IF;",
        "lamp := 5; -> (nothing)",
        "lamp",
    ),
    "a pin that only ever gets its default": (
        "unused : INT;",
        "v : Valve;",
        "v(wanted := x, most := 70); y := v.open;",
        ", most := 70 -> (nothing)",
        "v.most",
    ),
}


@pytest.mark.parametrize("name", SHARED)
def test_a_fault_that_shows_only_if_the_outside_sets_a_written_value_gets_a_scenario_that_finds_it(tmp_path, name):
    *program, path = SHARED[name]
    target, fault, screening = screened(tmp_path, *program)
    assert any(path in step.inputs for step in screening.witness.steps)
    ((suggestion,),) = suggestions_for(target.runner.project, target.runner.engine, {fault: screening.witness})
    assert suggestion.scenario.faults == (fault,)


def test_a_witness_leaves_a_global_alone_if_the_inputs_are_enough(tmp_path):
    body = "IF phase = 10 THEN y := x + 41; END_IF; IF go THEN phase := 10; END_IF;"
    *_, screening = screened(tmp_path, "phase : INT;", "", body, "41 -> 42")
    assert {path for step in screening.witness.steps for path in step.inputs} <= {"go", "x"}


def test_a_private_step_number_is_never_forced(tmp_path):
    _, _, body, change, _ = SHARED["a step that the program never enters"]
    target, _, screening = screened(tmp_path, "unused : INT;", "phase : INT;", body, change)
    assert screening.status == "no-witness"
    harness = target.subject.search("main", 10**7).harness
    assert "phase" not in [signal.path for signal in harness.settable]


def test_the_aimed_search_meets_conditions_on_three_inputs_among_hundreds(tmp_path):
    tests = " ".join(f"IF sensors[{30 * n}] = {n + 11} THEN" for n in range(1, 4))
    body = f"FOR i := 100 TO 250 DO sum := sum XOR sensors[i]; END_FOR; {tests} y := x + 41; {'END_IF; ' * 3}"
    target, fault, _ = screened(tmp_path, "sensors : ARRAY[1..250] OF INT; sum : INT;", "i : INT;", body, "41 -> 42")
    mutant = target.subject._patches.prepare(fault)
    (screening,) = target.subject.search("main", 10**7).screen_aimed([mutant], 1)
    inputs = {path: value for step in screening.witness.steps for path, value in step.inputs.items()}
    assert inputs.items() >= {"sensors[30]": "12", "sensors[60]": "13", "sensors[90]": "14"}.items()


def test_a_wrong_start_value_of_a_global_that_changes_no_output_is_seen_before_the_first_scan(tmp_path):
    target, fault, screening = screened(
        tmp_path, "least : INT := 5;", "", "IF least > 0 THEN y := x; END_IF;", "5 -> 6"
    )
    witness = screening.witness
    assert (witness.steps, witness.output, witness.original, witness.faulty) == ((), "least", "5", "6")
    ((suggestion,),) = suggestions_for(target.runner.project, target.runner.engine, {fault: witness})
    assert suggestion.scenario.faults == (fault,)


def test_the_search_gets_through_a_first_scan_that_stops_on_the_zeros_of_a_stand_in(tmp_path):
    names = [f"slot{number}" for number in range(8)]
    (tmp_path / "library.st").write_text(f"VAR_GLOBAL {', '.join(names)} : INT; END_VAR")
    reads = " ".join(f"y := table[{name}];" for name in names)
    text = f"PROGRAM main {PINS} VAR table : ARRAY[1..1] OF INT; END_VAR {reads} y := y + x + 41; END_PROGRAM"
    stand_ins = (tmp_path / "library.st",)
    target = target_for(tmp_path, text, SUITE, witness_budget=5_000, dialect="codesys", stand_ins=stand_ins)
    search = target.subject.search("main", 10**7)
    (fault,) = [each for each in target.candidates() if each.change == "41 -> 42"]
    ((_, screening),) = search.screen({1: target.subject._patches.prepare(fault)}, 1)
    assert screening.witness.steps[0].inputs == dict.fromkeys(names, "1")
