"""How `mutate` shows what screening says of the faults that no test finds."""

import json
from itertools import cycle

from seeder.faults.model import Screening
from seeder.runners.target import Target
from tests.support.harness import seeder


def test_only_a_proof_clears_a_missed_fault_and_an_undecided_one_is_marked(tmp_path, monkeypatch):
    said = {}

    def screen(_, faults, *listeners):
        said.update(zip((fault.id for fault in faults), cycle(["unscreened", "no-witness", "witness"])))
        return [Screening(said[fault.id]) for fault in faults]

    monkeypatch.setattr(Target, "screen", screen)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "main.st").write_text(
        "PROGRAM main VAR_INPUT i : INT; END_VAR VAR_OUTPUT o : INT; END_VAR o := i * 7; END_PROGRAM"
    )
    (tmp_path / "s.yaml").write_text("cycle: 1s\ntests: [{name: t, steps: [{run: 1, expect: {o: 0}}]}]")
    done = seeder("mutate", "main.st", "--suite", "s.yaml", "--json")
    shown = {(said[f["id"]], f["status"], f["undecided"]) for f in done.json["faults"] if f["id"] in said}
    assert shown == {("unscreened", "missed", True), ("no-witness", "no-witness", False), ("witness", "missed", False)}
    assert (done.code, done.json["undecided"]) == (3, list(said.values()).count("unscreened"))
    text = seeder("mutate", "main.st", "--suite", "s.yaml").out
    page = (tmp_path / "seeder.out/mutation.html").read_text("utf-8")
    assert ", undecided)" in text and "Missed, undecided:" in page and "Proved harmless:" in page
    mutants = json.loads((tmp_path / "seeder.out/mutation.json").read_text())["files"]["main.st"]["mutants"]
    reasons = {(m["status"], m.get("statusReason", "").partition(":")[0]) for m in mutants if m["id"] in said}
    assert reasons == {("Survived", "undecided"), ("Ignored", "proved harmless"), ("Survived", "")}
