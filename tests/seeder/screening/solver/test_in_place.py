"""Proofs from the changed piece of a routine alone. Each harmless change has a near miss."""

import random

import pytest

from tests.seeder.screening.solver.test_proofs import PROGRAMS, SUITE, patched, program, random_controller
from tests.support.harness import target_for

BLOCK = """
FUNCTION_BLOCK Cell VAR_INPUT n : INT; END_VAR VAR_OUTPUT x, y : INT; row : ARRAY[0..3] OF INT; END_VAR
VAR p : POINTER TO INT; i : INT; END_VAR {}
END_FUNCTION_BLOCK
VAR_GLOBAL g : INT; one, two : Cell; END_VAR
"""
TWICE = "FUNCTION F : INT VAR_INPUT n : INT; END_VAR VAR t : INT; END_VAR {} END_FUNCTION"


def block(body):
    return program("", "one(n := n); two(n := n); q := one.x + two.y;", BLOCK.format(body))


def swapped(first, second):
    return block(f"«{first}|{second}» «{second}|{first}»")


def function(body):
    return program("", "q := F(n);", TWICE.format(body))


#: Each is harmless with the first text, and a fault with the second.
PAIRS = {
    "two members": (swapped("x := n;", "y := n;"), swapped("x := n;", "y := x;")),
    "a global that may be a member": (swapped("x := n;", "g := g + 1;"), swapped("x := n;", "g := two.x;")),
    "an element": (swapped("row[n] := 1;", "y := x;"), swapped("row[n] := 1;", "y := row[3];")),
    "a pointer": (swapped("p^ := 0;", "x := 0;"), swapped("p^ := 1;", "x := 0;")),
    "a pointer that overlaps by a byte": (swapped("p^ := 257;", "x := 257;"), swapped("p^ := 258;", "x := 258;")),
    "a limit": (block("IF x «>|>=» 9 THEN x := 9; END_IF;"), block("IF x «>|>=» 9 THEN x := 8; END_IF;")),
    "a store that is overwritten": (
        block("x := «1|2»; y := n; x := n;"),
        block("x := «1|2»; IF n = 7 THEN RETURN; END_IF; x := n;"),
    ),
    "a local variable": (function("F := n; t := «1|2»;"), function("t := «1|2»; F := n + t;")),
    "a local variable in a loop": (
        function("FOR n := 1 TO 3 DO t := 5; F := F + t; t := «1|2»; END_FOR;"),
        function("FOR n := 1 TO 3 DO F := F + t; t := «1|2»; END_FOR;"),
    ),
    "a stop": (block("x := 7 / «1|2»; x := n;"), block("x := 7 / «1|n»; x := n;")),
    "the end of a pass": (
        block("FOR i := 0 TO 3 DO row[i] := n; «CONTINUE;|;» END_FOR;"),
        block("FOR i := 0 TO 3 DO row[i] := n; «CONTINUE;|EXIT;» END_FOR;"),
    ),
    "a stop that is caught": (
        swapped("x := 1;", "y := 7 / n;"),
        block("__TRY «x := 1;|y := 7 / n;» «y := 7 / n;|x := 1;» __CATCH g := 1; __ENDTRY"),
    ),
}


def is_proved(folder, code, **options):
    subject, patch = patched(folder, code, dialect="codesys", **options)
    return subject._is_proved_in_place(patch)


@pytest.mark.parametrize("name", PAIRS)
def test_a_harmless_change_is_proved_and_its_near_miss_is_not(tmp_path, name):
    assert [is_proved(tmp_path, code) for code in PAIRS[name]] == [True, False]


def test_where_tests_call_what_they_like_an_instance_can_be_anywhere_and_a_call_can_be_a_mock(tmp_path):
    call = program("", "q := «F(n)|n»;", TWICE.format("F := n;"))
    assert is_proved(tmp_path, PAIRS["two members"][0], entry="*") and is_proved(tmp_path, call)
    assert not is_proved(tmp_path, PAIRS["a global that may be a member"][0], entry="*")
    assert not is_proved(tmp_path, call, entry="*")


@pytest.mark.parametrize("seed", range(PROGRAMS or 1))
def test_no_fault_with_a_witness_is_proved_in_place_in_a_random_program(tmp_path, seed):
    target = target_for(tmp_path, random_controller(seed), SUITE, witness_budget=4000)
    subject, faults = target.subject, list(target.candidates())
    patches = filter(None, map(subject._patches.mutant, random.Random(seed).sample(faults, min(len(faults), 40))))
    numbered = dict(enumerate(patches, 1))
    shown = [numbered[number] for number, _ in subject.search("main", 10**7).screen(numbered, 1)]
    assert shown and not any(map(subject._is_proved_in_place, shown))
