"""Faults meet long tests with shortcuts. Each must get the result that its edited text gets without them."""

import pytest

from plc_sim.link import variants, workload
from plc_sim.testing import baselines
from plc_sim.testing.st import rejoining
from seeder.languages.interface import TargetOptions
from seeder.runners import open_target
from tests.support.coded_helpers import results, write

RAMP = """FUNCTION_BLOCK Ramp
VAR_OUTPUT position : DINT; END_VAR
VAR pace : DINT; END_VAR
METHOD Plan : DINT
  VAR_INPUT distance, steps : DINT; END_VAR
  VAR_OUTPUT rest : DINT; END_VAR
  IF steps > 0 AND distance < 1000000 THEN pace := distance / steps; END_IF;
  rest := distance MOD 7;
  Plan := MIN(steps, 5000) + 3;
END_METHOD
position := position + pace;
END_FUNCTION_BLOCK"""
TESTS = """FUNCTION_BLOCK RampTests EXTENDS TcUnit.FB_TestSuite
Long();
METHOD Long
  VAR_INST ramp : Ramp; END_VAR
  VAR i, steps, rest : DINT; END_VAR
  TEST('it arrives');
  steps := ramp.Plan(6000, 2000, rest => rest);
  FOR i := 1 TO steps DO ramp(); END_FOR;
  AssertEquals_DINT(6009, ramp.position, 'position');
  AssertEquals_DINT(1, rest, 'rest');
  TEST_FINISHED();
END_METHOD
END_FUNCTION_BLOCK
PROGRAM Run VAR tests : RampTests; END_VAR TcUnit.RUN(); END_PROGRAM"""


def detections(files, **options):
    target = open_target(files[:1], files[1:], TargetOptions("codesys", witness_budget=0, **options))
    faults = [fault for fault in target.candidates() if target.subject.is_valid(fault)]
    runs = target.run_faults(faults)
    return {(f.line, f.change): [each.message for each in run.detections] for f, run in zip(faults, runs, strict=True)}


@pytest.fixture(scope="module")
def ramp(tmp_path_factory):
    files = write(tmp_path_factory.mktemp("ramp"), ramp_st=RAMP, tests_st=TESTS)
    return files, detections(files, rebuild=True, engine="python")


@pytest.mark.parametrize("engine", ["native", "python"])
def test_a_run_ends_early_only_if_memory_result_and_outputs_are_the_originals(ramp, monkeypatch, engine):
    answers, real = [], rejoining._is_same_at
    monkeypatch.setattr(baselines, "_LONG_PART", 1000)
    monkeypatch.setattr(rejoining, "_is_same_at", lambda *given: answers.append(real(*given)) or answers[-1])
    found = detections(ramp[0], engine=engine)
    assert found == ramp[1] and set(answers) == {True, False}
    # These two leave the instance as it was. They change only an output of the method, and only its result.
    assert found[8, "7 -> 8"] and found[9, "3 -> 4"] and not found[7, "> -> >="]


def test_faults_in_copies_of_their_routines_act_as_in_place(ramp, monkeypatch):
    copies, real = [], variants.split
    monkeypatch.setattr(workload, "RUNS_WORTH_OPTIMISING", 0)
    monkeypatch.setattr(variants, "_LEAST_LOAD", 1)
    monkeypatch.setattr(variants, "split", lambda *given: copies.append(real(*given)) or copies[-1])
    assert detections(ramp[0]) == ramp[1]
    assert max(len(made) for _, made in copies) > 2


def test_both_engines_give_each_test_of_a_suite_the_loop_passes_of_a_long_test(tmp_path, monkeypatch):
    monkeypatch.setattr("plc_sim.ir.nodes.WATCHDOG", 1000)
    found = results(*write(tmp_path, ramp_st=RAMP, tests_st=TESTS), "--dialect", "codesys")
    assert found == {"RampTests.it arrives": ("passed",)}
