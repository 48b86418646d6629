"""A long wait with skipped scans ends exactly as one in which every scan runs."""

import os
import random
from contextlib import suppress

import pytest

from plc_sim.ir import foresight, nodes as ir
from plc_sim.ir.foresight import RepeatedCall
from plc_sim.ir.trends import Horizon, NotIdle
from plc_sim.program import compile_program
from plc_sim.testing.machine import Machine
from plc_sim.testing.scripted_program import WORTH_OPTIMISING
from plc_sim.text.source import from_text
from plc_sim.vendors.registry import NAMES
from seeder.screening.search.harness import SearchHarness
from seeder.screening.sequences.episodes import SearchStep
from tests.support.harness import errors_in, failures, target_for
from tests.support.random_programs import random_program

PROGRAMS = int(os.environ.get("SEEDER_RANDOM_PROGRAMS", "24"))
#: No step of so few scans is ever skipped.
SHORT = 150_000
TIMER = """PROGRAM main VAR_INPUT go : BOOL; END_VAR VAR_OUTPUT late : BOOL; END_VAR
VAR t : TON; scans : ULINT; hours : REAL; END_VAR
t(IN := go, PT := T#30d); late := t.Q;
scans := scans + 1; hours := DINT_TO_REAL(TIME_TO_DINT(t.ET / 1000)) / 3600.0;
END_PROGRAM"""
#: The scans of 30 days at 1 ms. Running each would take the interpreter hours.
MONTH = 30 * 86_400_000


def suite(*steps, always=""):
    return f"cycle: 1ms\ntests: [{{name: t, {always} steps: [{{set: {{go: true}}}}, {', '.join(steps)}]}}]"


def test_a_wait_of_30_days_ends_in_the_very_scan():
    before = f"{{run: {MONTH}, expect: {{late: false, scans: {MONTH}}}}}"
    assert failures(TIMER, suite(before, "{run: 1, expect: {late: true, hours: 720}}"), "codesys") == []


def test_a_check_that_fails_in_the_middle_of_a_wait_names_its_scan():
    (held,) = failures(TIMER, suite("{hold: {time: 40d, expect: {late: false}}}"), "codesys")
    (always,) = failures(TIMER, suite("{run: 40d}", always="always: ['scans < 123456789'],"), "codesys")
    assert f"scan {MONTH + 1}," in held and "scan 123456789," in always


def test_a_wait_for_a_value_ends_when_it_comes():
    steps = "{within: {time: 40d, expect: {late: true}}}", f"{{expect: {{scans: {MONTH + 1}}}}}"
    assert failures(TIMER, suite(*steps), "codesys") == []


def test_an_index_that_runs_out_of_its_array_stops_in_the_very_scan():
    code = TIMER.replace("END_PROGRAM", "table[scans / 1000000000] := 1; END_PROGRAM")
    code = code.replace("hours : REAL;", "hours : REAL; table : ARRAY[0..1] OF INT;")
    (message,) = failures(code, suite("{run: 40d}", "{expect: {late: true}}"), "codesys")
    assert "scan 2000000000," in message and "outside 0..1" in message


def test_the_search_reaches_a_preset_of_30_days(tmp_path):
    code = TIMER.replace("scans := scans + 1; hours := DINT_TO_REAL(TIME_TO_DINT(t.ET / 1000)) / 3600.0;", "")
    target = target_for(tmp_path, code, suite("{expect: {late: false}}"), witness_budget=20_000, dialect="codesys")
    (fault,) = [each for each in target.candidates() if each.operator == "output-not-written"]
    (screening,) = target.screen([fault])
    assert screening.witness.output == "late" and sum(step.scans for step in screening.witness.steps) > MONTH


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_a_scan_that_is_tried_in_python_writes_what_the_engine_writes(seed):
    dialect = NAMES[seed % len(NAMES)]
    harness = SearchHarness(compile_program([from_text(random_program(seed, dialect=dialect))], dialect), "main", 10**7)
    machine = Machine(harness.tested.compile("native", 0))
    harness.run(machine, ())
    image, before = machine.image, bytes(machine.memory)
    call, foreseen = RepeatedCall(image.bodies, harness.entry.scan, [], image.stack_address), bytearray(before)
    with suppress(NotIdle), pytest.MonkeyPatch.context() as patch:
        patch.setattr("plc_sim.ir.foresight._Memory.undo", lambda _: None)
        patch.setitem(
            foresight._STATEMENTS,
            ir.Host,
            lambda run, host: host.function(foreseen, run._number(host.first), run._number(host.second)),
        )
        call._run(foreseen, Horizon(1, 1), ())
    if harness.run(machine, (SearchStep((), 1),)).trap is None:
        assert [repr(leaf.read(foreseen)) for leaf in harness.leaves] == [
            repr(leaf.read(machine.memory)) for leaf in harness.leaves
        ]


def waiting_program(seed):
    """Timers, counts and clocks, and what is made of them. Some of it can be skipped, and some cannot."""
    pick = random.Random(seed).choice

    def time():
        return f"T#{pick((7, 130, 900, 2500, 4100, 5555))}s"

    def number():
        return pick((3, 1000, 65_000, 99_999, 250_000, 400_001))

    def flag():
        tests = (f"t1.ET > {time()}", f"n {pick(('=', '>', '<>', '<='))} {number()}", f"r >= {number()}.5")
        return pick(("go", "t1.Q", "NOT t2.Q", "t3.Q", "a", "NOT b", "small < -5", f"n - m < {number()}", *tests))

    statements = [
        lambda: f"t1(IN := {flag()}, PT := {time()});",
        lambda: f"t2(IN := {flag()}, PT := {time()});",
        lambda: f"t3(IN := {flag()}, PT := {time()});",
        lambda: f"{pick('ab')} := {flag()};",
        lambda: f"IF {flag()} THEN n := n + {pick((1, 1, 3, -2))}; END_IF;",
        lambda: f"IF {flag()} THEN m := {pick(('n', '0', 'm + 1', 'n / 7', 'n MOD 300000', 'n * 5000'))}; END_IF;",
        lambda: f"IF {flag()} THEN events := events + 1; n := 0; END_IF;",
        lambda: f"r := DINT_TO_REAL({pick('nm')}) * {pick((0.5, -1.25, 3.0))};",
        lambda: (
            f"IF {flag()} THEN {pick(('small := small + 1;', 'r := r + 0.5;', 'small := DINT_TO_INT(n / 9);'))} END_IF;"
        ),
        lambda: f"CASE n OF 0..{number()}: y := 1; 500000..600000: y := 2; ELSE y := 3; END_CASE;",
        lambda: "FOR i := 2 TO 1 BY -1 DO past[i] := past[i - 1]; END_FOR; past[0] := m;",
        lambda: f"IF {flag()} THEN kept := past; END_IF;",
        lambda: f"m := LIMIT(-{number()}, n, {number()});",
    ]
    body = "\n".join(pick(statements)() for _ in range(pick((5, 8, 12))))
    return f"""PROGRAM main VAR_INPUT go : BOOL; END_VAR VAR_OUTPUT a, b : BOOL; y : INT; END_VAR
    VAR t1 : TON; t2 : TOF; t3 : TP; n, m, events : DINT; small, i : INT; r : REAL;
    past, kept : ARRAY[0..2] OF DINT; END_VAR
    t1(IN := go, PT := {time()}); n := n + 1;\n{body}\nEND_PROGRAM"""


def state_after(harness, machine, scans):
    episode = tuple(SearchStep(((0, go),) * (not at), scans) for go in (1, 0) for at in range(4 * SHORT // scans))
    ending = harness.run(machine, episode)
    # The machine's scratch word and the stack hold nothing that a scan reads before it writes it.
    return ending, bytes(machine.memory[8:48]), bytes(machine.memory[64 : machine.image.stack_address])


def test_random_programs_end_in_the_same_state_with_skipped_scans_and_without(monkeypatch):
    skips, real = [], RepeatedCall.skip
    monkeypatch.setattr(RepeatedCall, "skip", lambda *given: skips.append(real(*given)) or skips[-1])
    for seed in range(PROGRAMS):
        code, dialect = waiting_program(seed), NAMES[seed % 3]
        assert errors_in(code, dialect) == []
        harness = SearchHarness(compile_program([from_text(code)], dialect), "main", (10**7, 2_500_000)[seed % 5 == 0])
        # The search would also watch the counts that nothing reads, and an output that moves rules out any skip.
        harness.outputs = [each for each in harness.outputs if each.path in ("a", "b", "y")]
        harness = SearchHarness(harness.tested.program, "main", harness.entry.cycle, like=harness)
        machine, tries = Machine(harness.tested.compile("native", WORTH_OPTIMISING * (seed % 2))), len(skips)
        every_scan = state_after(harness, machine, SHORT)
        assert len(skips) == tries
        assert state_after(harness, machine, 4 * SHORT) == every_scan, code
    assert sum(skips) > PROGRAMS * 8 * SHORT / 5 and 0 in skips
