"""`run_tests`, `mutate`, `trial` and `verify` as Python functions."""

import dataclasses
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import plc_sim
import seeder
from tests.support.harness import ROOT, STATION, seeder as command

CODE = """PROGRAM main VAR_INPUT a, b : INT; END_VAR VAR_OUTPUT sum, share : INT; high : BOOL; END_VAR
sum := a + b;
share := 12 / a;
high := sum > 10;
END_PROGRAM"""
SUITE = """cycle: 10ms
tests:
  - {name: right, steps: [{set: {a: 2, b: 3}, run: 1, expect: {sum: 5}}]}
"""
BAD_TESTS = """  - {name: wrong, steps: [{set: {a: 2, b: 3}, run: 1, expect: {sum: 6}}]}
  - {name: stops, steps: [{run: 1, expect: {sum: 0}}]}
"""


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch, capfd):
    """A folder with a program and its suites, in which nothing may print."""
    for name, text in {"main.st": CODE, "good.yaml": SUITE, "bad.yaml": SUITE + BAD_TESTS}.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEEDER_STATE", str(tmp_path / "state"))
    yield
    assert capfd.readouterr() == ("", "")


def assert_attributes_match(result, printed):
    """Each number, text or truth that both have under one name is the same."""
    plain = {key: value for key, value in printed.items() if not isinstance(value, list | dict) and key != "report"}
    shared = {key: getattr(result, key) for key in plain if hasattr(result, key)}
    assert len(shared) > 1 and shared == {key: plain[key] for key in shared}


def test_a_failed_check_and_a_stop_are_results_with_their_places():
    result = seeder.run_tests("main.st", suite="bad.yaml")
    assert [(test.name, test.status) for test in result.tests] == [
        ("right", "passed"),
        ("wrong", "failed"),
        ("stops", "error"),
    ]
    wrong, stop = (test.failures[0] for test in result.tests[1:])
    assert (wrong.file, wrong.line, wrong.expected, wrong.actual) == ("bad.yaml", 4, "6", "5")
    assert (stop.kind, stop.file, stop.line) == ("runtime-error", "main.st", 3)
    assert (result.ok, bool(result), result.scans, result.totals.failed) == (False, False, 3, 1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.ok = True


def test_paths_may_be_texts_or_paths_and_single_or_listed():
    results = [
        seeder.run_tests("main.st", "good.yaml", engine="python"),
        seeder.run_tests([Path("main.st")], suites=["good.yaml"], engine="python"),
        seeder.run_tests(Path().glob("*.st"), suite=Path("good.yaml"), engine="python"),
    ]
    assert all(result and result.tests == results[0].tests and result.engine == "python" for result in results)


def test_mutate_gives_what_the_command_prints():
    result = seeder.mutate("main.st", suite="good.yaml", witness_budget=0, jobs=1)
    done = command("mutate", "main.st", "--suite", "good.yaml", "--witness-budget", 0, "--fresh", "--json")
    assert json.loads(json.dumps(result.to_json())) == done.json
    assert_attributes_match(result, done.json)
    swap = next(fault for fault in result.faults if (fault.original, fault.replacement) == ("+", "-"))
    assert (swap.line, swap.fault_class, swap.status, swap.found_by[0].test) == (2, "computation", "found", "right")
    assert {fault.status for fault in result.faults if fault.line == 4 and fault.original == ">"} == {"missed"}
    assert (result.ok, result.inconclusive, result.report.is_file()) == (False, True, True)


def test_a_trial_reads_a_float_by_its_decimal_text_and_its_records_verify():
    options = {"suite": STATION / "thorough.yaml", "seed": 1, "witness_budget": 5000}
    result = seeder.trial(STATION / "station.st", confidence=0.8, out="trial", **options)
    # 0.8 / (1 - 0.8) is 4, but a little more in floats. An undecided seed brings a spare one.
    assert result.seeded - sum(fault.undecided for fault in result.faults) == 4
    assert (result.ok, result.verdict, result.next_round, result.rehearsal) == (True, "accepted", None, True)
    assert_attributes_match(result, result.to_json())
    assert_attributes_match(result.scope, result.to_json()["scope"])

    checked = seeder.verify("trial", last_hash=result.last_hash)
    assert (checked.ok, checked.problems) == (True, ())
    assert (
        json.loads(json.dumps(checked.to_json()))
        == command("verify", "trial", "--last-hash", result.last_hash, "--json").json
    )
    assert not seeder.verify("trial", min_confidence=0.99)
    with pytest.raises(seeder.InputError, match="the release names no file"):
        seeder.verify("trial", release=Path().glob("*.missing"))
    with pytest.raises(seeder.InputError, match="the trusted keys are an empty list"):
        seeder.verify("trial", trust=[])
    record = sorted(Path("trial/ledger").glob("*.json"))[1]
    record.unlink()
    broken = seeder.verify(Path("trial"))
    assert (broken.ok, broken.campaign, bool(broken.problems)) == (False, None, True)


def test_a_warning_is_kept_in_the_result():
    Path("main.st").write_text(CODE + "\nFUNCTION Unused : INT Unused := nothing; END_FUNCTION")
    (warning,) = seeder.run_tests("main.st", "good.yaml").warnings
    assert warning == "The sources have 1 error, which stop only the tests that reach them."


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: seeder.run_tests("absent.st", "good.yaml"), "test absent.st --suite good.yaml"),
        (lambda: seeder.run_tests("main.st", "good.yaml", entry="mian"), "test main.st --suite good.yaml --entry mian"),
        (lambda: seeder.mutate("main.st"), "mutate main.st"),
        (lambda: seeder.mutate("main.st", "good.yaml", in_diff="no"), "mutate main.st --suite good.yaml --in-diff no"),
        (lambda: seeder.trial("main.st", confidence=96, out="t"), "trial main.st --confidence 96 --out t"),
        (lambda: seeder.verify("."), "verify ."),
    ],
)
def test_bad_input_raises_with_the_message_of_the_command(call, words):
    done = command(*words.split(), "--json")
    with pytest.raises(seeder.InputError) as raised:
        call()
    assert (done.code, done.json["error"]) == (2, str(raised.value))


@pytest.mark.parametrize(
    "option",
    [
        {"jobs": 0},
        {"witness_budget": -1},
        {"remaining": -1},
        {"seed": "1"},
        {"rounds": 201},
        {"dialect": "x"},
        {"engine": "x"},
    ],
    ids=str,
)
def test_what_the_command_line_would_refuse_is_refused_before_anything_is_written(option):
    with pytest.raises(seeder.InputError, match=next(iter(option))):
        seeder.trial("main.st", "good.yaml", confidence="0.5", out="trial", **option)
    assert not Path("trial").exists()


def test_an_option_that_the_function_lacks_is_not_ignored():
    with pytest.raises(TypeError, match="'dialekt'; did you mean 'dialect'"):
        seeder.run_tests("main.st", "good.yaml", dialekt="iec")
    with pytest.raises(TypeError, match="'runner'"):
        seeder.run_tests("main.st", "good.yaml", runner="rig")


@pytest.mark.parametrize("package", [seeder, plc_sim], ids=lambda package: package.__name__)
def test_every_exported_name_exists_and_no_module_shadows_one(package):
    assert all(hasattr(package, name) for name in package.__all__) and set(package.__all__) <= set(dir(package))
    assert not {module.name for module in pkgutil.iter_modules(package.__path__)} & set(package.__all__)


def test_importing_the_packages_loads_no_compiler_and_no_library():
    script = "import sys, seeder, plc_sim; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert not set(loaded.split()) & {"plc_sim.ir", "protocols", "seeder.api", "typer", "yaml", "numpy", "llvmlite"}


def test_the_examples_of_the_page_run():
    shutil.copytree(STATION, "examples/station")
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/reference/api.md").read_text("utf-8"), re.S)
    assert len(examples) >= 5 and all("assert " in example for example in examples)
    names = {}
    for example in examples:
        exec(example, names)
