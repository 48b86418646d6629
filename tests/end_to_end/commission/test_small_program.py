"""What only real files can show: suites that do not fit, corrected faults, and another version's replay."""

import shutil
from dataclasses import replace

import pytest

from seeder.campaign.state import seeds_of
from seeder.campaign.work.places import among, read_place
from seeder.campaign.work.refitting import Refitter
from seeder.errors import InputError
from seeder.faults.model import TextEdit
from seeder.languages.edits import edits_of
from seeder.languages.interface import Change, CodePlace, TargetOptions
from seeder.languages.plc import project
from seeder.runners import open_target
from tests.support.harness import seeder
from tests.support.sitting import Sitting

PUMP = """PROGRAM main
VAR_INPUT level : INT; stop : BOOL; END_VAR
VAR_OUTPUT motor, high, low, idle : BOOL; a, b, c, d : INT; END_VAR
motor := level > 50 AND NOT stop;
high := level > 90;
low := level < 10;
idle := NOT motor;
a := level + 1;
b := level * 2;
c := level - 3;
d := level / 4;
END_PROGRAM
"""
SUITE = """cycle: 100ms
tests:
  - name: high
    steps: [{set: {level: 91}}, {run: 1}, {expect: {high: true, motor: true, a: 92, b: 182, c: 88}}]
"""
QUICK = ("--engine", "python")


def convened(root, code=PUMP):
    sitting = Sitting(root)
    sitting.source.write_text(code)
    sitting.do("customer", "convene", "--object", "Pump", "--confidence", "0.7", *sitting.seats())
    return sitting


def seal(sitting, cycle="100ms"):
    sitting.do("expert", "begin", sitting.source, "--cycle", cycle, "--extra", 1, "--witness-budget", 0, *QUICK)
    for member in ("tester", "customer", "tester"):
        sitting.do(member, "contribute")
    sitting.do("expert", "seal", sitting.source, *QUICK)


def opened(sitting):
    sitting.do("customer", "open")
    sitting.do("tester", "open")
    return sitting


@pytest.fixture(scope="module")
def sealed_once(tmp_path_factory):
    sitting = convened(tmp_path_factory.mktemp("sealed"), PUMP.replace("> 90", "> 95"))
    seal(sitting, "10ms")
    return sitting.root


@pytest.fixture
def sealed(sealed_once, tmp_path):
    """A round with the cycle time 10ms, on a program whose `high` comes too late."""
    return Sitting(shutil.copytree(sealed_once, tmp_path / "sitting"))


@pytest.fixture
def judged(sealed):
    sealed.do("tester", "freeze", sealed.suite(SUITE))
    opened(sealed).do("customer", "credit", sealed.source, *QUICK)
    sealed.judge("--anyway")
    return sealed


@pytest.fixture
def later_version(monkeypatch):
    """Call it to become a version that puts blanks before each file's text, so that every offset moves."""

    def become():
        load = project.load_sources
        monkeypatch.setattr("seeder.version.own_version", lambda: "9.0.0")
        monkeypatch.setattr(
            project, "load_sources", lambda *a, **k: [replace(s, text=" " * 9 + s.text) for s in load(*a, **k)]
        )

    return become


def replay(sitting, *more):
    return seeder("verify", sitting.folder, "--replay", "--source", sitting.source, *QUICK, *more)


def test_freeze_refuses_whatever_holds_no_test(sealed):
    files = {
        "pump.st": PUMP,
        "empty.yaml": "",
        "seeder.yaml": "sources: [pump.st]",
        "idle.yaml": "tests: [{name: idle, steps: [{run: 1}]}]",
        "notes.txt": "Remember the pump.",
        "export.xml": "<project/>",
        "conftest.py": "import os",
    }
    for name, text in files.items():
        assert "cannot serve as a suite" in sealed.refused(
            "tester", "freeze", sealed.suite(SUITE), sealed.suite(text, name)
        )


def test_a_suite_with_another_cycle_time_is_noted_when_it_is_frozen_and_in_the_verdict(sealed):
    assert "100ms, but the round was begun with 10ms" in sealed.do("tester", "freeze", sealed.suite(SUITE)).err
    note = "cycle time 10ms, but the suites ran with 100ms"
    assert note in opened(sealed).do("customer", "credit", sealed.source, *QUICK).out
    assert any(note in caveat for caveat in sealed.judge("--anyway")["caveats"])


def test_a_corrected_fault_is_not_said_to_fail_and_fixed_is_the_first_ruling_offered(judged):
    # If the first round's draw had only 1 of 8 seeds found, 7 faults may be left, and the second needs 19 seeds.
    more = "".join(f"d := d + level / {number};\n" for number in range(5, 21))
    judged.source.write_text(PUMP.replace("END_PROGRAM", f"{more}END_PROGRAM"))
    seal(judged)
    assert not judged.do("tester", "freeze", judged.suite(SUITE.replace("run: 1", "run: 2"))).err
    shown = opened(judged).do("customer", "credit", judged.source, *QUICK).out
    assert "R1-G1: failed 'high' in an earlier round, which passes now" in shown
    assert " fixed R1-G1 " in seeder("status", judged.folder, "--json").json["next"][0]["command"]
    assert "the suites ran with" not in shown


def test_a_copy_gets_through_its_first_scan_or_says_that_it_does_not(sealed, monkeypatch):
    assert not sealed.do("expert", "copy", sealed.source, "--out", sealed.root / "copy", *QUICK).err
    assert "at pump.st:5" in sealed.do("tester", "finding", r"C:\work\copy\Pump.st:5", "--symptom", "late").out
    target = open_target([sealed.source], [], TargetOptions(cycle="10ms"))
    stop = target.hand_made(Change(CodePlace("pump.st", 11), "/ 4", "/ level", "computation"))
    monkeypatch.setattr(
        "seeder.campaign.steps.testing.seeds_of", lambda listed: [replace(seeds_of(listed)[0], fault=stop)]
    )
    assert "first scan" in sealed.do("expert", "copy", sealed.source, "--out", sealed.root / "stops", *QUICK).err


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("copy-1/main.st:3", "main.st"),
        ("./io/map.st:3", "io/map.st"),
        (r"D:\Files (old)\copy\IO\Main.st:3", "io/main.st"),
        ("map.st:3", "io/map.st"),
        ("copy/gate.L5X (Main, rung 3)", "gate.L5X"),
        ("remain.st:3", "remain.st"),
    ],
)
def test_a_file_may_be_named_with_more_folders_or_fewer(written, meant):
    assert among(read_place(written), ["main.st", "io/main.st", "io/map.st", "gate.L5X"]).file == meant


def test_a_name_that_fits_two_files_is_refused():
    with pytest.raises(InputError, match="could be a/x"):
        among(read_place("x.st:1"), ["a/x.st", "b/x.st"])


def test_a_later_version_repeats_the_runs_and_says_that_it_did_not_repeat_the_draw(judged, later_version):
    assert replay(judged, "--whole", "--json").json["replay"]["whole"]
    later_version()
    result, tool = replay(judged, "--json").json, judged.campaign.rounds[0].declared.tool
    part = {"round": 1, "tool": tool, "draw": False, "runs": True, "whole": False}
    assert (result["ok"], result["replay"]) == (True, {"whole": False, "rounds": [part]})
    shown = replay(judged).out
    assert all(words in shown for words in ("PART REPLAY", "did not repeat the draw", tool))
    assert replay(judged, "--whole").code == 1


def test_a_seed_that_does_not_fit_is_named_and_not_run(judged, later_version, monkeypatch):
    later_version()
    fit, lost = Refitter.fit, judged.campaign.rounds[0].seeds[1].fault
    monkeypatch.setattr(Refitter, "fit", lambda self, fault: None if fault == lost else fit(self, fault))
    result = replay(judged, "--json").json
    assert (result["ok"], result["replay"]["rounds"][0]["runs"]) == (True, False)
    assert "were not run: S2" in result["unchecked"][0]


def test_credit_names_the_version_that_made_the_draw(sealed, later_version):
    sealed.do("tester", "freeze", sealed.suite(SUITE))
    opened(sealed)
    later_version()
    assert sealed.campaign.current.declared.tool in sealed.refused("customer", "credit", sealed.source, *QUICK)


def test_a_moved_seed_makes_its_recorded_change_or_none(tmp_path):
    (tmp_path / "pump.st").write_text(PUMP)
    target = open_target([tmp_path / "pump.st"], [], TargetOptions(cycle="10ms", engine="python"))
    source, refitter = target.subject.project.source("pump.st"), Refitter(target)
    by_hand = target.hand_made(Change(CodePlace("pump.st", 9), "* 2", "* 77", "computation"))
    for fault in (*target.candidates(), by_hand):
        for shift in (0, -5, 17):
            moved = replace(fault, edits=tuple(TextEdit(e.start + shift, e.end + shift, e.text) for e in fault.edits))
            fitted = refitter.fit(moved)
            assert source.edited(edits_of(fitted)).text.split() == source.edited(edits_of(fault)).text.split()
    assert refitter.fit(replace(by_hand, before="b := level * 3;")) is None
    assert refitter.fit(replace(by_hand, line=8)) is None
