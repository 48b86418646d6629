import re

import pytest

from seeder.faults.model import CLASS_SHARES
from seeder.languages.interface import TargetOptions
from seeder.languages.operators import operator_name
from seeder.languages.st.operators.catalogue import OPERATORS
from seeder.runners import open_target
from tests.support.harness import ROOT, STATION, errors_in, target_for

ALL = [(fault_class, operator) for fault_class, operators in OPERATORS.items() for operator in operators]
SUITE = "cycle: 10ms\ntests: [{name: t, steps: [{run: 1}, {expect: {y: 0}}]}]"
TEMPLATE = """
TYPE Phase : (Idle, Filling, Draining); Recipe : STRUCT water : INT; END_STRUCT; END_TYPE
FUNCTION_BLOCK Pump
VAR_INPUT run, halt : BOOL; END_VAR
VAR_OUTPUT on, off : BOOL; END_VAR
on := run AND NOT halt;
END_FUNCTION_BLOCK
FUNCTION_BLOCK Counter
VAR_IN_OUT sum : INT; END_VAR
sum := sum + 1;
END_FUNCTION_BLOCK
PROGRAM main
VAR_INPUT a, b : INT; s : REAL; go, stop, switch1, switch2 : BOOL; END_VAR
VAR_OUTPUT y : INT; r : REAL; q, motor1, motor2 : BOOL; END_VAR
VAR total, subtotal : INT; flag : BOOL; state : Phase; table : ARRAY[0..3] OF INT; END_VAR
VAR pump1, pump2 : Pump; fill, drain : Counter; edge : R_TRIG; timer : TON; END_VAR
{}
END_PROGRAM
"""


def example_of(operator):
    return re.fullmatch(r"`(.*)` becomes `(.*)`", operator.__doc__).groups()


def seeded_texts(target, faults):
    return [target.seeded_copy([fault])["main.st"].decode() for fault in faults]


def test_there_are_at_least_thirty_operators_and_every_class_has_some():
    assert len(ALL) >= 30
    assert {fault_class for fault_class, _ in ALL} == set(CLASS_SHARES)


@pytest.mark.parametrize(("fault_class", "operator"), ALL, ids=lambda each: getattr(each, "__name__", ""))
def test_an_operator_does_what_its_docstring_shows_and_the_result_compiles(tmp_path, fault_class, operator):
    before, after = example_of(operator)
    use = " count := count + 1;" if "count" in before else ""
    target = target_for(tmp_path, TEMPLATE.format(before + use), SUITE)
    faults = [fault for fault in target.candidates() if fault.operator == operator_name(operator)]
    texts = seeded_texts(target, faults)
    assert TEMPLATE.format(after + use) in texts
    fault = faults[texts.index(TEMPLATE.format(after + use))]
    assert fault.fault_class == fault_class
    assert target.subject.is_valid(fault)
    assert errors_in(TEMPLATE.format(after + use)) == []


def test_the_catalogue_page_shows_every_operator_as_its_docstring_does():
    page = (ROOT / "docs/reference/operators.md").read_text("utf-8")
    rows = re.findall(r"^\| `([a-z-]+)` \| `(.*)` \| `(.*)` \|$", page, re.M)
    assert sorted(rows) == sorted((operator_name(operator), *example_of(operator)) for _, operator in ALL)


def test_a_seed_is_written_in_its_authors_case_and_spacing(tmp_path):
    code = """program main
var_input a, i : int; go, stop : bool; end_var
var_output y : int; q : bool; end_var
var t : array[0..3] of int; w : word; end_var
if go and stop then y:=max(a+1,t[i]); q:=true; w:=w or 16#0f; end_if;
end_program"""
    target = target_for(tmp_path, code, SUITE)
    replacements = {fault.replacement for fault in target.candidates()}
    assert {"or", "not go", "min", "false", "i+1", "16#10", "16#0e"} <= replacements
    assert not [text for text in replacements if re.search("[A-Z]", text)]


def test_an_id_survives_edits_elsewhere_in_the_file(tmp_path):
    code = (STATION / "station.st").read_text()
    suite = (STATION / "weak.yaml").read_text()
    before = {fault.id: fault.replacement for fault in target_for(tmp_path, code, suite).candidates()}
    edited = "(* a new header *)\n\n" + code.replace("T#3s", "T#4s")
    after = {fault.id: fault.replacement for fault in target_for(tmp_path, edited, suite).candidates()}
    kept = before.keys() & after.keys()
    assert len(before) - 15 < len(kept) < len(before)
    assert all(before[key] == after[key] for key in kept)


def test_a_seeded_copy_differs_only_at_the_edit_whatever_the_encoding(tmp_path):
    text = "(* Füllstand *)\r\n" + (STATION / "station.st").read_text().replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        (tmp_path / "station.st").write_bytes(text.encode(encoding))
        target = open_target([tmp_path / "station.st"], [STATION / "weak.yaml"], TargetOptions())
        fault = next(each for each in target.candidates() if (each.original, each.replacement) == ("T#3s", "T#4s"))
        assert target.seeded_copy([fault]) == {"station.st": text.replace("T#3s", "T#4s").encode(encoding)}


def test_a_comment_with_a_reason_keeps_seeds_out_of_a_statement_and_is_listed(tmp_path):
    body = "(* seeder: skip only for commissioning *)\nIF go THEN\n y := a + 1;\nEND_IF;\nq := stop;"
    target = target_for(tmp_path, TEMPLATE.format(body), SUITE)
    lines = {fault.before.strip() for fault in target.candidates() if fault.unit == "main" and fault.line > 16}
    assert lines == {"q := stop;"}
    (skipped,) = [each for each in target.scope().unseeded if each.unit == "main"]
    assert (skipped.statements, skipped.reason) == (2, "left out by a comment: only for commissioning")


def test_code_that_the_entry_never_calls_or_that_is_excluded_is_listed_and_not_seeded(tmp_path):
    never = target_for(tmp_path, TEMPLATE.format("fill(sum := y);"), SUITE)
    excluded = target_for(tmp_path, TEMPLATE.format("fill(sum := y); pump1(run := go);"), SUITE, exclude=("pu*",))
    for target, reason in ((never, "not called by main"), (excluded, "left out by --exclude")):
        assert [(each.unit, each.reason) for each in target.scope().unseeded] == [("Pump", reason)]
        assert {fault.unit for fault in target.candidates()} == {"main", "Counter"}


@pytest.mark.parametrize(
    ("stored", "rest", "is_swapped"),
    [("a", "y := table[0] + table[1];", False), ("a", "y := table[total];", True), ("total", "", True)],
)
def test_a_store_into_a_ring_is_swapped_with_its_advance_only_if_other_code_can_tell(
    tmp_path, stored, rest, is_swapped
):
    ring = f"table[total] := {stored}; total := (total + 1) MOD 2;"
    target = target_for(tmp_path, TEMPLATE.format(f"{ring} {rest}"), SUITE)
    assert any(f.operator == "statement-order" and f.original == ring for f in target.candidates()) == is_swapped
