"""What an outside runner's results count for."""

import os
import pickle
import sys
from pathlib import Path

import pytest

from seeder.languages.interface import TargetOptions
from seeder.runners import open_target
from seeder.runners.outside.command import parse_command
from seeder.runners.outside.junit import read_junit
from tests.support.harness import ROOT, STATION, seeder

CODE = "PROGRAM main VAR_INPUT a : INT; END_VAR VAR_OUTPUT q : BOOL; END_VAR\nq := a >= 5;\nEND_PROGRAM\n"
GOOD = "if '>= 5' in code: report(high='', low=''); sys.exit()\n"


@pytest.fixture
def run_seed(tmp_path, runner):
    def run(ending):
        (tmp_path / "main.st").write_text(CODE)
        target = open_target([tmp_path / "main.st"], [], TargetOptions(runner=runner(ending)))
        return target.run_faults([next(fault for fault in target.candidates() if fault.replacement == ">")])[0]

    return run


@pytest.mark.parametrize(
    ("ending", "kind"),
    [
        ("report(high=FAIL, low='')", "check"),
        ("report(high=FAIL, low=''); sys.exit(1)", "check"),
        ("""report(high='<error type="watchdog"/>', low='')""", "watchdog"),
    ],
)
def test_a_test_that_passes_on_the_original_and_fails_on_a_seed_finds_it(run_seed, ending, kind):
    run = run_seed(GOOD + ending)
    assert [(each.suite, each.test, each.kind) for each in run.detections] == [("rig", "high", kind)]


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("sys.exit(1)", "wrote no results"),
        ("sys.exit(0)", "wrote no results"),
        ("report(high=FAIL, low=''); sys.exit(2)", "ended with code 2"),
        ("report(high='', low=''); sys.exit(1)", "show no failure"),
        ("report(build=FAIL)", "no result for 'high'"),
        ("report(high=FAIL)", "no result for 'low'"),
        ("report(high=FAIL, low='<skipped/>')", "no result for 'low'"),
        ("""report(high='<error message="no link"/>', low=FAIL)""", "no link"),
        ("junit.write_text('<testsuite><testcase')", "not valid XML"),
        ("report(high=FAIL, low=''); time.sleep(600)", "ran out of time"),
        ("report(high=call == 2 and FAIL, low='')", "not when it ran again"),
    ],
)
def test_a_failed_build_a_crash_or_a_missing_result_is_an_error_and_no_find(run_seed, monkeypatch, ending, cause):
    monkeypatch.setenv("SEEDER_TIMEOUT", "2" if "sleep" in ending else "")
    run = run_seed(GOOD + ending)
    assert not run.detections and cause in run.error


def test_a_runner_that_is_seeder_itself_is_told_to_keep_no_machine_code(run_seed):
    assert run_seed(GOOD + "import os; report(high=os.environ['SEEDER_CACHE'] == 'off' and FAIL, low='')").detections


def test_a_rig_that_breaks_after_the_first_call_earns_nothing(run_seed):
    run = run_seed("report(high=call > 1 and FAIL)")
    assert not run.detections and "failed on it afterwards" in run.error


def test_a_test_that_fails_on_the_original_finds_no_seed(run_seed):
    run = run_seed("report(high=FAIL, low='')")
    assert (run.detections, run.error) == ((), None)


def test_junit_from_other_tools_is_read():
    results = read_junit(
        b"""<testsuites xmlns="urn:x"><testsuite name="plc"><testsuite name="pumps">
        <testcase classname="FB_Pump" name="start" status="FAIL"/><testcase name="stop" status="notrun"/>
        <testcase name="stop"><properties><property name="requirement" value="R2"/></properties></testcase>
        </testsuite></testsuite></testsuites>"""
    )
    assert [(test.suite, test.name, test.status, test.requirement) for test in results.tests] == [
        ("pumps", "FB_Pump.start", "failed", None),
        ("pumps", "stop", "skipped", None),
        ("pumps", "stop (2)", "passed", "R2"),
    ]
    assert "not valid XML" in read_junit(b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>').error


def test_the_command_is_split_at_spaces_and_quotes_and_nothing_else():
    words = parse_command(rf'"{sys.executable}" C:\rig\run.py "a b" $HOME *.st #1 --out={{junit}}')
    assert words[1:] == (r"C:\rig\run.py", "a b", "$HOME", "*.st", "#1", "--out={junit}")


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("no-such-program", "is not a program that can be run"),
        ('"open', "quote that is not closed"),
        ("{runner} > log", "no shell"),
        ("{runner}", "on the original, the runner failed: it ended with code 1, and wrote no results"),
    ],
)
def test_a_runner_that_cannot_work_is_bad_input(tmp_path, runner, command, complaint):
    (tmp_path / "main.st").write_text(CODE)
    command = command.format(runner=runner("sys.exit('no licence')"))
    done = seeder("mutate", tmp_path / "main.st", "--runner", command, "--out", tmp_path / "out", "--json")
    assert done.code == 2 and complaint in done.json["error"]
    assert ("no licence" in done.json["error"]) == complaint.startswith("on the original")


def test_a_folder_goes_to_the_runner_with_its_other_files_and_all_are_hashed(tmp_path, runner):
    (tmp_path / "plc").mkdir()
    for name, text in (("plc/main.st", CODE), ("plc/build.cfg", "fast"), ("plan.txt", "not YAML: [")):
        (tmp_path / name).write_text(text)
    options = TargetOptions(runner=runner("report(built='fast' not in code and FAIL)"))
    analysis = pickle.loads(pickle.dumps(open_target([tmp_path / "plc"], [tmp_path / "plan.txt"], options)))
    assert [test.status for test in analysis.test_outcomes()] == ["passed"]
    roles = {each.name: each.role for each in analysis.documents()}
    assert roles == {"main.st": "source", "build.cfg": "stand-in", "plan.txt": "suite"}


def test_python_that_only_runs_on_the_device_can_be_seeded_for_a_runner(tmp_path, runner):
    (tmp_path / "board").mkdir()
    (tmp_path / "board" / "main.py").write_text("import no_such_board\ndef high(a):\n    return a >= 5\n")
    command = runner(GOOD + "report(high=FAIL, low='')")
    done = seeder("trial", tmp_path / "board", "--runner", command, "--confidence", "0.5", "--out", tmp_path / "out")
    assert done.code == 0 and "Undecided" in done.out


def test_matiec_behind_the_runner_finds_the_seeds_that_the_simulator_finds(tmp_path):
    matiec = Path(os.environ.get("SEEDER_CORPORA", "")) / "matiec"
    if not (matiec / "iec2c").exists():
        pytest.skip("needs a built matiec in the folder SEEDER_CORPORA")
    suite = STATION / "acceptance.yaml"
    command = " ".join(f'"{word}"' for word in (sys.executable, ROOT / "benchmarks/matiec_runner.py", matiec, suite))
    rest = ("--confidence", "0.8", "--seed", 1, "--witness-budget", 20_000, "--cycle", "100ms", "--json")
    ours, theirs = (
        seeder("trial", STATION / "station.st", *tests, *rest, "--out", tmp_path / tests[0]).json["faults"]
        for tests in (("--suite", suite), ("--runner", command))
    )
    assert [(each["id"], each["status"]) for each in ours] == [(each["id"], each["status"]) for each in theirs]


def test_an_apostrophe_inside_a_word_is_part_of_a_windows_path():
    words = parse_command(rf""""{sys.executable}" C:\O'Neill\a.py D:\O'Hara\ 'a "b' --x='c d' "it's" "" {{junit}}""")
    assert words[1:-1] == (r"C:\O'Neill\a.py", "D:\\O'Hara\\", 'a "b', "--x=c d", "it's", "")


def test_a_test_that_passes_only_when_repeated_finds_no_seed(run_seed):
    run = run_seed(GOOD + "report(high='<flakyFailure/>', low='')")
    assert not run.detections and "not steady" in run.error
