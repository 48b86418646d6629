"""The terms of a scan against the interpreter."""

import os

import pytest

from plc_sim.program import compile_program
from plc_sim.testing.machine import Machine
from plc_sim.text.source import from_text
from plc_sim.vendors.registry import NAMES
from seeder.screening.search.harness import SearchHarness
from seeder.screening.sequences.episodes import SearchStep
from seeder.screening.solver.logic import smt, walks
from seeder.screening.solver.logic.arithmetic import real_of, signed
from seeder.screening.solver.symbolic.cells import SCANS, Unmodelled
from seeder.screening.solver.symbolic.memory import TooLarge
from seeder.screening.solver.symbolic.model import ScanModel
from tests.support.random_programs import random_program

#: Raise it to search further.
PROGRAMS = int(os.environ.get("SEEDER_RANDOM_PROGRAMS", "8"))


def compared_scans(code, dialect=None, scans=4):
    """Checks each scan from the interpreter's memory before it, and gives the number of scans that had terms."""
    harness = SearchHarness(compile_program([from_text(code)], dialect), "main", 10**7)
    model, machine = ScanModel(harness), Machine(harness.tested.compile("python", 0))
    scan = model.original

    def memory_after(count):
        trap = harness.run(machine, (SearchStep((), count),)).trap
        cells = (cell for cell in model.cells.named.values() if cell is not SCANS)
        values = {cell: int.from_bytes(machine.memory[cell.address :][: cell.size], "little") for cell in cells}
        return values | {SCANS: count}, trap

    before, _ = memory_after(0)
    assert all(before[cell] == value for cell, value in scan.start.items() if cell.variables)
    for count in range(scans):
        after, trap = memory_after(count + 1)
        unknowns = walks.unknowns_in([scan.stopped, scan.lost, *scan.written.values()])
        example = smt.Example({each: before.get(model.cells.named.get(each.name), 0) for each in unknowns})
        if example[scan.lost]:
            return count
        assert example[scan.stopped] == (trap is not None)
        if trap:
            return scans
        for cell in (cell for cell in scan.written if cell.type):
            ours, theirs, known = example[scan.written[cell]], after[cell], model.ranges[cell]
            if not (cell.is_real and str(real_of(ours, cell.width)) == str(real_of(theirs, cell.width)) == "nan"):
                assert ours == theirs, cell.variables[-1].name
                assert known.low <= signed(theirs, cell.width) <= known.high
        for leaf in (leaf for leaf in harness.leaves if leaf.type.name.startswith("STRING")):
            cells = [model.cells.at(leaf.address + offset) for offset in range(leaf.size)]
            text = bytearray(
                example[scan.written[c]] if c in scan.written else machine.memory[c.address] for c in cells
            )
            assert leaf.read(text, 0) == leaf.read(machine.memory)
        before = after
    return scans


def test_the_terms_of_random_programs_give_what_the_interpreter_gives():
    compared = 0
    for seed in range(PROGRAMS):
        dialect = NAMES[seed % len(NAMES)]
        try:
            compared += compared_scans(
                random_program(seed, 2, dialect).replace(": STRING :=", ": STRING[5] :="), dialect
            )
        except (TooLarge, Unmodelled):
            continue
        except AssertionError as error:
            raise AssertionError(f"seed {seed}") from error
    assert compared >= 2 * PROGRAMS


@pytest.mark.parametrize(
    "body",
    [
        "n := n + 1; FOR i := 0 TO 5 DO IF i = n THEN EXIT; ELSIF i = 1 THEN CONTINUE; END_IF; x := x + i; END_FOR;",
        "n := n + 1; WHILE i < 9 DO i := i + 1; IF i > n * 2 THEN RETURN; END_IF; x := x + 1; END_WHILE; x := -x;",
        "n := n + 1; IF n = 2 THEN p := ADR(x); ELSE p := ADR(row[n]); END_IF; p^ := p^ + 300;",
        "n := n + 1; row[n] := n; x := 100 / (3 - n);",
        "n := n + 1; s := CONCAT(s, 'ab'); x := FIND(s, 'ba') + LEN(s); IF s > 'abab' THEN i := 7; END_IF;",
        "n := n + 1; s := REAL_TO_STRING(n * 1.5); x := STRING_TO_INT(s);",
        "n := n + 1; s := INT_TO_STRING(2000 - n * 999); x := LEN(ULINT_TO_STRING(INT_TO_ULINT(2 - n)));",
        "n := n + 1; IF n = 2 THEN JMP done; END_IF; x := x + n; done: i := i + 1;",
    ],
)
def test_exits_pointers_stops_strings_and_jumps_have_the_interpreters_meaning(body):
    variables = "n, x, i : INT; row : ARRAY[0..3] OF INT; s : STRING[7]; END_VAR VAR p : POINTER TO INT;"
    assert compared_scans(f"PROGRAM main VAR_OUTPUT {variables} END_VAR {body} END_PROGRAM", "codesys") == 4


@pytest.mark.parametrize("text", ["CONCAT(s, t)", "CONCAT(MID(t, 4, n), INT_TO_STRING(-n))"])
def test_a_copy_to_any_place_in_a_long_string_has_the_interpreters_meaning(text):
    variables = "n : INT; s : STRING[50] := 'x'; t : STRING[50] := 'abcdefghijklmnopq';"
    body = f"n := n + 1; t := LEFT(t, 17 - n); s := {text};"
    assert compared_scans(f"PROGRAM main VAR_OUTPUT {variables} END_VAR {body} END_PROGRAM", "codesys") == 4
