"""The engines against each other, and a switched-on fault against its edited text."""

import os
import random
import struct

import pytest

from plc_sim import engines
from plc_sim.ir import nodes as ir
from plc_sim.link.patches import FaultPatch
from plc_sim.program import compile_program
from plc_sim.testing.machine import Machine
from plc_sim.text.source import from_text
from plc_sim.vendors.registry import NAMES
from seeder.languages.interface import TargetOptions
from seeder.languages.plc.patching import Patches
from seeder.runners import open_target
from seeder.screening.search.harness import SearchHarness
from seeder.screening.sequences.episodes import SearchStep
from tests.support.harness import BUILDS, ROOT, STATION, errors_in, seeder
from tests.support.random_programs import random_program

#: Raise it to search further.
PROGRAMS = int(os.environ.get("SEEDER_RANDOM_PROGRAMS", "32"))
CYCLE = 10**7
CONFORMANCE = sorted((ROOT / "tests" / "conformance").glob("*/*.st"))


def bits(value):
    """Only a NaN's sign and payload may differ."""
    return value if not isinstance(value, float) else "NaN" if value != value else struct.pack("<d", value)


def behaviour(harness, machine, episode, mutant=0):
    """Every output after every scan, and why the program stopped."""
    samples = harness.watch(machine, episode, mutant)
    trap = harness.run(machine, episode, mutant).trap
    scans = [
        [bits(leaf.read(data, 0)) for leaf, data in zip(harness.leaves, sample, strict=True)] for sample in samples
    ]
    return scans, trap and (trap.kind, trap.message)


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_the_engines_agree_bit_for_bit_on_a_random_program(seed):
    dialect = NAMES[seed % len(NAMES)]
    code = random_program(seed, dialect=dialect)
    assert errors_in(code, dialect) == []
    harness = SearchHarness(compile_program([from_text(code)], dialect), "main", CYCLE)
    first, *others = (
        behaviour(harness, Machine(harness.tested.compile(*build)), (SearchStep((), 6),)) for build in BUILDS
    )
    assert others == [first, first]


def test_most_random_programs_run_to_their_end():
    stops = 0
    for seed in range(20):
        harness = SearchHarness(compile_program([from_text(random_program(seed))]), "main", CYCLE)
        stops += harness.run(Machine(harness.tested.compile("python", 0)), (SearchStep((), 1),)).trap is not None
    assert 0 < stops < 10


@pytest.mark.parametrize("path", CONFORMANCE[::4], ids=lambda path: path.stem)
def test_the_engines_leave_the_same_memory_after_a_conformance_program(path):
    harness = SearchHarness(compile_program([from_text(path.read_text("utf-8"))], path.parent.name), "main", CYCLE)
    memories = []
    for build in BUILDS:
        machine = Machine(harness.tested.compile(*build))
        harness.run(machine, (SearchStep((), 5),))
        memories.append(machine.memory[ir.FIRST_ADDRESS : machine.image.stack_address])
    assert any(memories[0]) and memories[1:] == memories[:1] * 2


def assert_switching_equals_compiling(target, faults, episode):
    program = target.subject.project.program()
    harness, patches = SearchHarness(program, "main", CYCLE * 10), Patches(target.subject.project, program)
    harness.inputs = harness.inputs if episode[0].changes else []
    prepared = {number: (fault, patches.prepare(fault)) for number, fault in enumerate(faults, 1)}
    mutants = {number: patch for number, (_, patch) in prepared.items() if isinstance(patch, FaultPatch)}
    machine = Machine(harness.tested.compile("native", 0, mutants))
    original, changed = behaviour(harness, machine, episode), 0
    for number in mutants:
        fault = prepared[number][0]
        edited = target.subject.project.with_faults(fault).program()
        assert [each.message for each in edited.diagnostics if each.severity == "error"] == [], fault
        rebuilt = SearchHarness(edited, "main", CYCLE * 10, like=harness)
        switched = behaviour(harness, machine, episode, number)
        assert switched == behaviour(rebuilt, Machine(rebuilt.tested.compile("native", 0)), episode), fault
        changed += switched != original
    return changed


def one_of_each_operator(faults, seed):
    return list({fault.operator: fault for fault in random.Random(seed).sample(faults, len(faults))}.values())


def test_each_kind_of_fault_in_the_station_runs_as_its_edited_text_does():
    target = open_target([STATION / "station.st"], [STATION / "weak.yaml"], TargetOptions())
    chance = random.Random(1)
    steps = [
        SearchStep(
            (
                (0, chance.randrange(-2000, 30000)),
                *((i, int(chance.random() < (0.9 if i < 7 else 0.1))) for i in range(1, 10)),
            ),
            chance.choice((1, 9, 40)),
        )
        for _ in range(40)
    ]
    faults = one_of_each_operator(target.candidates(), 1)
    assert assert_switching_equals_compiling(target, faults, tuple(steps)) > len(faults) / 2


@pytest.mark.parametrize("seed", range(PROGRAMS // 10))
def test_faults_in_a_random_program_run_as_their_edited_text_does(tmp_path, seed):
    (tmp_path / "main.st").write_text(random_program(seed, 6))
    target = open_target([tmp_path / "main.st"], [], TargetOptions(cycle="100ms"))
    assert assert_switching_equals_compiling(
        target, one_of_each_operator(target.candidates(), seed), (SearchStep((), 4),)
    )


def test_a_fault_that_changes_the_layout_is_compiled_from_its_text(tmp_path):
    (tmp_path / "main.st").write_text("""PROGRAM main
VAR CONSTANT SLOTS : INT := 3; END_VAR VAR ring : ARRAY[1..SLOTS] OF INT; END_VAR VAR_OUTPUT size : UDINT; END_VAR
size := SIZEOF(ring);
END_PROGRAM""")
    (tmp_path / "suite.yaml").write_text("cycle: 10ms\ntests: [{name: t, steps: [{run: 1}, {expect: {size: 6}}]}]")
    target = open_target([tmp_path / "main.st"], [tmp_path / "suite.yaml"], TargetOptions(witness_budget=100))
    (fault,) = [each for each in target.candidates() if each.replacement == "4"]
    assert "size is 8, expected 6" in target.run_faults([fault])[0].detections[0].message
    assert target.screen([fault])[0].witness.faulty == "8"


def test_without_llvmlite_the_interpreter_runs_and_says_so(monkeypatch):
    def refuse():
        raise OSError("no executable memory")

    monkeypatch.setattr("plc_sim.engines.native.llvm.binding", refuse)
    engines.native_problem.cache_clear()
    try:
        arguments = ["test", STATION / "station.st", "--suite", STATION / "weak.yaml", "--json"]
        default, forced = seeder(*arguments), seeder(*arguments, "--engine", "native")
    finally:
        engines.native_problem.cache_clear()
    assert (default.code, default.json["engine"], "no executable memory" in default.err) == (0, "python", True)
    assert (forced.code, "--engine python" in forced.err) == (2, True)


@pytest.mark.parametrize("name", ["at-overlay", "goto", "positional-start-values", "variant-types", "automatic-eno"])
def test_faults_in_scl_run_as_their_edited_text_does(name):
    options = TargetOptions(entry="main", cycle="100ms", dialect="siemens")
    target = open_target([ROOT / "tests" / "conformance" / "siemens" / f"{name}.st"], [], options)
    assert assert_switching_equals_compiling(target, one_of_each_operator(target.candidates(), 1), (SearchStep((), 2),))
