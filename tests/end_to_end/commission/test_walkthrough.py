"""The walk-through of the manual, line by line, on the pump station."""

import re
import shlex
import shutil
from itertools import pairwise

import pytest

from seeder.campaign import sound_campaign
from seeder.campaign.verdict.discoveries import discoveries
from seeder.faults.warning import WARNING
from tests.support.harness import ROOT, STATION, seeder
from tests.support.sitting import Sitting

MANUAL = (ROOT / "docs/how-to/commission.md").read_text("utf-8")
LINES = [line for block in re.findall(r"```sh\n(.*?)```", MANUAL, re.S) for line in block.splitlines()]
PROGRAM = (STATION / "station.st").read_text("utf-8")


def version(folder, code):
    folder.mkdir()
    (folder / "station.st").write_bytes(code.encode())
    return folder


def words_of(line):
    words = shlex.split(line, comments=True)[1:]
    return [*words, "--witness-budget", 200_000] if "--cycle" in words else words


@pytest.fixture(scope="module")
def walked(tmp_path_factory):
    """The members' folder, and for each line what `status` said before it and what it gave."""
    root = tmp_path_factory.mktemp("walk")
    version(root / "v1", PROGRAM.replace("T#3s", "T#4s"))
    version(root / "v2", PROGRAM)
    for suite in ("acceptance.yaml", "thorough.yaml"):
        shutil.copy(STATION / suite, root)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        patch.setenv("SEEDER_PASSPHRASE", "a passphrase for the test")
        patch.setattr("protocols.keys._KDF_ROUNDS", 1)
        steps = [(line, seeder("status", "campaign", "--json").json, seeder(*words_of(line))) for line in LINES]
    return root, steps


def test_three_members_come_through_two_rounds_from_rejected_to_accepted(walked):
    root, steps = walked
    for line, _, done in steps:
        end = line.partition("# ")[2]
        assert done.code == {"REJECTED": 1, "waits": 3}.get(end, 0), (line, done.out, done.err)
        assert f"\n{end}" in done.out or not end.isupper()
    first, second = seeder("report", root / "campaign", "--json").json["rounds"]
    assert (first["verdict"], first["own_found"], first["provisional"]) == ("rejected", 1, False)
    assert "T#4s" in first["own_faults"][0]["suspects"][0]["text"]
    assert (second["verdict"], second["seeded_found"]) == ("accepted", second["seeded"])
    assert second["confidence"] >= 0.9
    assert all(words in steps[-1][2].out for words in ("Round 1 was repeated", "Round 2 was repeated", "byte for byte"))


def test_status_names_each_member_who_gets_the_folder_and_there_are_six_hand_overs(walked):
    names = {"customer": "Customer's engineer", "expert": "Independent expert", "tester": "Vendor's QA"}
    visits = [
        (names[line.split("--key ")[1].split(".")[0]], status) for line, status, _ in walked[1] if " next " in line
    ]
    for name, status in visits[1:]:
        assert any(name in each["who"] for each in status["next"]), status
    assert sum(first != second for (first, _), (second, _) in pairwise(visits[1:])) == 6


def test_the_copy_warns_and_compiles_and_the_folder_holds_no_original_and_no_key(walked):
    root = walked[0]
    assert WARNING in (root / "copy-1" / "station.st").read_text("utf-8")
    assert seeder("check", root / "copy-1").code == 0
    assert {path.name for path in (root / "campaign").iterdir()} - {".lock"} == {"ledger", "head.txt", "report.html"}


def test_only_the_accepted_code_passes_as_the_release(walked, tmp_path):
    root = walked[0]
    extra = version(tmp_path / "extra", PROGRAM)
    (extra / "more.st").write_text("FUNCTION F : INT F := 1; END_FUNCTION")
    for delivered, cause in (
        (root / "v1", "station.st differs"),
        (root / "copy-1", "from a seeded copy"),
        (extra, "more.st is extra"),
    ):
        done = seeder("verify", root / "campaign", "--release", delivered)
        assert (done.code, cause in done.out) == (1, True)


def test_the_dated_findings_end_at_the_rounds_estimate(walked):
    campaign = sound_campaign(walked[0] / "campaign")
    round_ = campaign.rounds[0]
    log = discoveries(campaign, round_)
    assert (len(log), log[-1].estimate) == (round_.judged.seeded_found + 1, round_.judged.own_estimate)
    assert [each.time for each in log if each.kind == "own"] == [round_.suites[0].record.time]


def test_a_seeded_copy_is_not_taken_as_an_original(walked, tmp_path):
    sitting = Sitting(tmp_path)
    sitting.convene()
    assert "from a seeded copy" in sitting.refused("expert", "begin", walked[0] / "copy-1", "--cycle", "100ms")


def test_the_auditors_commands_run_on_the_walked_campaign(walked, monkeypatch):
    root, _ = walked
    monkeypatch.chdir(root)
    (root / "keys.txt").write_text("".join(path.read_text("utf-8") for path in root.glob("*.key.pub")), "utf-8")
    last_hash = seeder("verify", "campaign", "--json").json["last_hash"]
    lines = re.findall(r"^seeder (.*)$", (ROOT / "docs/how-to/audit.md").read_text("utf-8"), re.M)
    assert [seeder(*shlex.split(line.replace("HASH", last_hash))).code for line in lines] == [0, 0, 0, 0]
