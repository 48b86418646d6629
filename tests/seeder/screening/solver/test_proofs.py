"""What is proved harmless, and above all what is not."""

import os
import random
import re
import subprocess
import sys

import pytest

from plc_sim.link.patches import FaultPatch
from seeder.faults.model import TextEdit
from seeder.languages.interface import TargetOptions
from seeder.languages.plc.patching import Patches
from seeder.runners import open_target
from seeder.screening.solver.attempts import AT_LENGTH, LAST, QUICK, THOROUGH
from seeder.screening.solver.entry_solver import Solver
from tests.support.harness import ROOT, target_for

SUITE = "cycle: 10ms\ntests: [{name: t, steps: [{run: 1, expect: {q: 0}}]}]"
#: Raise it to search further. The examples are then checked in full.
PROGRAMS = int(os.environ.get("SEEDER_RANDOM_PROGRAMS", "0"))


def program(variables, body, before=""):
    pins = "VAR_INPUT a, b : BOOL; n : INT; r : REAL; END_VAR VAR_OUTPUT q : INT; END_VAR"
    return f"{before}\nPROGRAM main {pins}\nVAR spare : BOOL; {variables} END_VAR\n{body}\nEND_PROGRAM\n"


def give_full_effort(subject):
    """A short search keeps these tests quick, but would also shorten the solver's tries."""
    searches = (subject.search(entry.name, entry.cycle) for entry in subject.entries)
    subject._solvers = [Solver(search, subject.selection.reached) for search in searches]


def patched(folder, code, **options):
    """The code has the original's text and the fault's as «old|new»."""
    text, *rests = code.split("«")
    edits = []
    for old, new, tail in (re.split("[|»]", rest) for rest in rests):
        edits.append(TextEdit(len(text), len(text) + len(old), new))
        text += old + tail
    subject = target_for(folder, text, SUITE, witness_budget=300, **options).subject
    model = subject.candidates[0]
    fault = type(model)(**vars(model) | {"edits": tuple(edits)})
    mutant = subject._patches.prepare(fault)
    assert isinstance(mutant, FaultPatch)
    give_full_effort(subject)
    return subject, mutant


def is_proved(folder, code, **options):
    subject, mutant = patched(folder, code, **options)
    is_plain = subject._site_proofs.is_harmless(mutant) or subject._is_proved_in_place(mutant)
    return is_plain or subject._proves(QUICK + AT_LENGTH + THOROUGH + LAST, [mutant])[0]


STATES = "CASE s OF 0: IF a THEN s := 1; END_IF; 1: IF b THEN s := 2; END_IF; 2: s := 0; END_CASE;"
CURVE = (
    "IF r «>|>=» 40.0 THEN y := {} + (r - 40.0) / 20.0 * 21.0; ELSE y := 25.0 + (r - 20.0) / 20.0 * 17.0; END_IF;"
    "q := REAL_TO_INT(y * 100.0);"
)
BAND = "IF {0} <= r - 5.0 «|AND NOT ({0} >= r + 3.0)» THEN q := 1; END_IF;"
HARMLESS = {
    "the edge between two parts of a curve that meet": program("y : REAL;", CURVE.format("42.0")),
    "the two ends of a dead band": program("", BAND.format("INT_TO_REAL(n)")),
    "a store that is overwritten": program("x : INT;", "x := «1|2»; x := n; q := x;"),
    "a state that has no larger value": program("s : INT;", STATES + "IF s «=|>=» 2 THEN q := q + 1; END_IF;"),
    "a counter with a limit": program("c : INT;", "c := c + 1; IF c «>=|=» 500 THEN c := 0; q := n; END_IF;"),
    "two variables that go together": program(
        "s : INT; on : BOOL;", "IF on «AND s <> 0|» THEN q := n; END_IF;" + STATES + "on := s = 1;"
    ),
    "a variable that differs only while it is not read": program(
        "s, x : INT;", "IF s = 0 THEN x := n; ELSIF s = 1 THEN q := x; ELSE x := «0|1»; END_IF;" + STATES
    ),
    "two timers that cannot both have run out": program(
        "t, u : TON;", "IF t.Q «AND NOT u.Q|» THEN q := n; END_IF; t(IN := a, PT := T#1s); u(IN := NOT a, PT := T#2s);"
    ),
    "a threshold between two steps of an input": program("", "IF n * 100.0 / 27648.0 «>|>=» 85.0 THEN q := 1; END_IF;"),
    "a declared range": program("", "q := SEL(m «>=|=» 9, 0, 1);").replace(
        "r : REAL;", "{attribute 'range' := '0..9'} m : INT;"
    ),
}
FAULTS = {
    "the edge between two parts of a curve that almost meet": program("y : REAL;", CURVE.format("42.01")),
    "a dead band that rounding closes": program("", BAND.format("INT_TO_REAL(n) * 8192.0")),
    "an invariant that holds for a long time only": program(
        "s : INT; c : DINT; on : BOOL;",
        "IF on «AND s <> 0|» THEN q := n; END_IF;" + STATES + "c := c + 1; on := s = 1 OR c = 2000000000;",
    ),
    "a counter that wraps": program("c : DINT;", "c := c + 1; IF «c > 0|TRUE» THEN q := 1; ELSE q := 0; END_IF;"),
    "one value of an input": program("", "q := SEL(n «>|>=» 31111, 0, 1);"),
    "a threshold on a step of an input": program("", "IF n * 100.0 / 27648.0 «>|>=» 50.0 THEN q := 1; END_IF;"),
    "a real that is no number": program("", "q := SEL(«r > 1.0|NOT (r <= 1.0)», 0, 1);"),
    "rounding": program("", "q := SEL(«(r + 1.0) - 1.0|r» > 0.0, 0, 1);"),
    "a timer of ten days": program("t : TON;", "t(IN := a, PT := «T#10d|T#11d»); q := BOOL_TO_INT(t.Q);"),
    "only the first scan": program("x : INT := «1|2»;", "q := x; x := n;"),
    "an output before the first scan": program("", "q := n;").replace("q : INT;", "q : INT := «1|2»;"),
    "only a stop": program("x : INT;", "x := 7 / «1|n»; x := n; q := x;"),
    "a stop that is lost": program("x : INT;", "x := 7 / «n|1»; x := n; q := x;"),
    "a loop without an end": program("", "WHILE n = 12345 AND «FALSE|TRUE» DO q := q; END_WHILE; q := n;"),
    "the late passes of a loop": program(
        "i : INT;", "q := 0; FOR i := 1 TO n DO IF i = «900|901» THEN q := 1; END_IF; END_FOR;"
    ),
    "a button of an HMI": program("go : BOOL;", "IF go THEN go := FALSE; q := «1|2»; END_IF;"),
    "a global mode that an HMI can set": program(
        "", "IF a THEN mode := 1; END_IF; IF mode = 5 THEN q := «1|2»; END_IF;", "VAR_GLOBAL mode : INT; END_VAR"
    ),
    "a write through a pointer": program(
        "x : INT; p : POINTER TO INT;", "q := x; x := 0; IF a THEN p^ := «1|2»; END_IF; p := ADR(x);"
    ),
    "code behind a call of a missing library": program(
        "x : INT;",
        "IF n = 4711 THEN x := F(); q := «1|2»; END_IF;",
        "FUNCTION F : INT F := Vendor_Read(); END_FUNCTION",
    ),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_change_is_proved(tmp_path, name):
    assert is_proved(tmp_path, HARMLESS[name])


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_that_is_hard_to_see_is_not_proved(tmp_path, name):
    assert not is_proved(tmp_path, FAULTS[name])


STEPS = "CASE s OF 0: s := 2; 1: q := «1|2»; 2, 3: s := 4; 4: IF a THEN s := s + 1; END_IF; 5: s := s - {}; END_CASE;"
TEXTS = "text := CONCAT(CONCAT(INT_TO_STRING(n), name), name); q := LEN(text);"


def test_a_step_that_counting_never_enters_is_known_without_an_invariant(tmp_path):
    pairs = (patched(tmp_path, program("s : INT;", STEPS.format(back))) for back in (3, 4))
    assert [subject._proves(QUICK, [mutant])[0] for subject, mutant in pairs] == [True, False]


def test_a_program_that_joins_long_strings_gets_proofs(tmp_path):
    bodies = (STATES + f"IF s «=|>=» {last} THEN {TEXTS} END_IF;" for last in (2, 1))
    pairs = (patched(tmp_path, program("s : INT; text, name : STRING[60];", body)) for body in bodies)
    assert [subject._proves(AT_LENGTH[:1], [mutant])[0] for subject, mutant in pairs] == [True, False]


def test_a_scan_that_is_too_large_for_the_usual_tries_gets_a_last_one(tmp_path, monkeypatch):
    monkeypatch.setattr("seeder.screening.solver.symbolic.model._MOST_TERMS", 20)
    for last, is_harmless in ((2, True), (1, False)):
        subject, mutant = patched(tmp_path, program("s : INT;", STATES + f"IF s «=|>=» {last} THEN q := n; END_IF;"))
        (solver,) = subject._solvers
        assert solver.model is None and solver.proves_at_length(mutant) == is_harmless


def test_where_tests_call_what_they_like_only_the_changed_code_can_prove_anything(tmp_path):
    assert not is_proved(tmp_path, HARMLESS["a state that has no larger value"], entry="*")
    assert is_proved(tmp_path, program("", "q := n; IF FALSE THEN q := «1|2»; END_IF;"), entry="*")


def random_controller(seed):
    """Its variables hide behind one output, so that many of its faults are harmless."""
    pick = random.Random(seed).choice

    def number():
        return pick(["x", "y", "s", "row[s]", "(n MOD 4)", "0", "1", "2", "3"])

    def condition():
        simple = [
            pick(["a", "b", "f", "NOT f", "t.Q", f"{number()} {pick(['<', '=', '>='])} {pick('xys')}"]) for _ in "ab"
        ]
        return pick([simple[0], f"({simple[0]}) {pick(['AND', 'OR'])} ({simple[1]})"])

    def statement(depth):
        if depth and pick([True, False]):
            return f"IF {condition()} THEN\n{statement(depth - 1)}\nELSE\n{statement(depth - 1)}\nEND_IF;"
        target = pick(["x", "y", "row[s]"])
        assignments = [f"{target} := {number()};", f"{target} := MIN({number()} + 1, 5);", f"s := {pick('012')};"]
        return pick([*assignments, f"f := {condition()};", f"t(IN := {condition()}, PT := T#30ms);"])

    body = "\n".join(statement(2) for _ in range(4))
    variables = "x, y, s : INT; f : BOOL; t : TON; row : ARRAY[0..2] OF INT;"
    return program(variables, f"{body}\nIF f OR t.Q THEN q := x + row[s]; ELSIF y > 1 THEN q := s; END_IF;")


def wrongly_proved(target, faults, attempts):
    subject = target.subject
    give_full_effort(subject)
    patches = Patches(target.subject.project, subject.program)
    mutants = ((fault, patches.mutant(fault)) for fault in faults)
    return [
        fault.change
        for fault, mutant in mutants
        if mutant and (subject._site_proofs.is_harmless(mutant) or subject._proves(attempts, [mutant])[0])
    ]


@pytest.mark.parametrize("seed", range(PROGRAMS or 1))
def test_no_fault_with_a_witness_is_proved_in_a_random_program(tmp_path, seed):
    target = target_for(tmp_path, random_controller(seed), SUITE, witness_budget=4000)
    subject, patches = target.subject, Patches(target.subject.project, target.subject.program)
    faults = [fault for fault in target.candidates() if patches.mutant(fault)]
    faults = random.Random(seed).sample(faults, min(len(faults), 40))
    mutants = dict(enumerate(map(patches.mutant, faults), 1))
    shown = [faults[number - 1] for number, _ in subject.search("main", 10**7).screen(mutants, 1)]
    assert (
        shown
        and wrongly_proved(target, shown, (AT_LENGTH + THOROUGH + LAST if PROGRAMS else AT_LENGTH[:2] + THOROUGH[:1]))
        == []
    )


@pytest.mark.parametrize("name", ["station", "mixer", "burner", "conveyor", "lift", "feeder"])
def test_no_fault_that_a_suite_finds_is_proved_in_an_example(name):
    folder = ROOT / "examples" / name
    dialect = "codesys" if name == "feeder" else None
    options = TargetOptions(dialect, stand_ins=tuple(folder.glob("stand-ins")), witness_budget=200)
    target = open_target([folder / f"{name}.st"], [folder / "acceptance.yaml"], options)
    faults = target.candidates() if PROGRAMS else random.Random(1).sample(target.candidates(), 12)
    faults = [fault for fault in faults if target.subject.is_valid(fault)]
    found = [fault for fault, run in zip(faults, target.run_faults(faults), strict=True) if run.detections]
    assert found and wrongly_proved(target, found, QUICK) == []


REPLAY = """
import pathlib, sys
from seeder.screening.solver.entry_solver import Solver
from seeder.runners import open_target
from seeder.languages.interface import TargetOptions
folder, jobs = pathlib.Path(sys.argv[1]), int(sys.argv[2])
target = open_target([folder / "main.st"], [folder / "suite.yaml"], TargetOptions(jobs=jobs, witness_budget=2000))
faults = list(target.candidates())[:: 1 if jobs == 1 else -1]
for fault, screening in sorted(zip(faults, target.screen(faults)), key=lambda pair: pair[0].id):
    print(fault.id, screening.status, screening.witness)
"""


def test_a_replay_gives_the_same_proofs_and_witnesses_with_other_cores_and_in_another_order(tmp_path):
    body = "IF on AND s <> 0 AND n * 3 = 12333 THEN q := 1; END_IF;" + STATES + "on := s = 1;"
    target_for(tmp_path, program("s : INT; on : BOOL;", body), SUITE)
    first, second = (
        subprocess.run(
            [sys.executable, "-c", REPLAY, tmp_path, jobs],
            env=os.environ | {"PYTHONHASHSEED": jobs},
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        for jobs in "14"
    )
    assert first == second and " no-witness " in first and "'4111'" in first
