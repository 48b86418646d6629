"""A controller that stops unless all of its many gains are given."""

from tests.support.harness import target_for

GAINS = [f"gain{number}" for number in range(40)]
CODE = f"""VAR_GLOBAL {", ".join(GAINS)} : LREAL; END_VAR
PROGRAM main VAR_INPUT go : BOOL; END_VAR VAR_OUTPUT y : LREAL; END_VAR VAR spare : LREAL; END_VAR
IF go THEN
  y := 41.0;
  {" ".join(f"spare := 1.0 / {gain}; {gain} := 0.0;" for gain in GAINS)}
END_IF;
END_PROGRAM"""
SUITE = "cycle: 10ms\nentry: main\ntests: [{name: t, steps: [{expect: {y: 0}}]}]"


def test_a_fault_behind_forty_divisors_gets_a_witness_that_sets_nothing_else(tmp_path):
    code = CODE.replace("END_VAR\nPROGRAM", f"{', '.join(f'idle{n}' for n in range(90))} : INT; END_VAR\nPROGRAM")
    code = code.replace("IF go", f"{' '.join(f'idle{n} := idle{n} + 1;' for n in range(90))} IF go")
    target = target_for(tmp_path, code, SUITE, witness_budget=20_000, dialect="codesys")
    (fault,) = [each for each in target.candidates() if each.change == "41.0 -> 42.0"]
    (screening,) = target.screen([fault])
    assert (screening.witness.output, screening.witness.faulty) == ("y", "42.0")
    assert {name for step in screening.witness.steps for name in step.inputs} == {"go", *GAINS}


def test_a_wrong_start_value_of_a_global_that_no_scan_reads_shows_before_the_first_scan(tmp_path):
    code = """TYPE Park : STRUCT speed, place : LREAL; END_STRUCT END_TYPE
VAR_GLOBAL park : Park := (speed := 5.0, place := 2.0); goal : LREAL; END_VAR
PROGRAM main VAR_INPUT x : LREAL; END_VAR VAR_OUTPUT y : LREAL; END_VAR
y := x + goal;
END_PROGRAM"""
    target = target_for(tmp_path, code, SUITE, witness_budget=5_000, dialect="codesys")
    (fault,) = [each for each in target.candidates() if each.change == "5.0 -> 6.0"]
    (screening,) = target.screen([fault])
    assert (screening.witness.steps, screening.witness.output) == ((), "park.speed")
