"""The outcomes of earlier runs, each with what it rests on. A run redoes only those that may have changed."""

import json
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from protocols.errors import ProtocolError
from protocols.files import write_atomically
from seeder.mutation.journal import key_of, outcome_from
from seeder.mutation.outcome import Outcome
from seeder.runners.target import Target
from seeder.store import ResumeStore
from seeder.version import __version__

FILE_NAME = "remembered.jsonl"


@dataclass(frozen=True)
class _Entry:
    outcome: Outcome
    #: Keys of the harness, of the program with the search's budget, and of all files.
    harness: str
    program: str
    files: str


class OutcomeMemory:
    def __init__(self, folder: Path, target: Target, witness_budget: int, is_fresh: bool) -> None:
        """One that `is_fresh` recalls nothing."""
        self._store, self._target = ResumeStore(folder / FILE_NAME), target
        settings, documents = target.scope().settings, target.documents()
        options = target.subject.project.options
        self._harness = key_of([__version__, settings.get("engine"), options.rebuild], ())
        self._program = key_of([witness_budget, settings], [each for each in documents if each.role != "suite"])
        self._files = key_of([settings], documents)
        entries = () if is_fresh or not target.can_recall() else self._store.entries(_entry)
        self._entries = {entry.outcome.id: entry for entry in entries if entry.harness == self._harness}

    def recalled(self, fault: str) -> Outcome | None:
        """What the suites would make of the fault again. A missed one is `unsearched`, whatever its screening was."""
        if (entry := self._entries.get(fault)) is None:
            return None
        outcome = entry.outcome
        if outcome.status == "invalid":
            return outcome if entry.files == self._files else None
        with suppress(ValueError, TypeError):  # a line that someone has edited
            if outcome.basis and (now := self._target.recalled(outcome.basis, outcome.found_by)):
                status = "found" if outcome.found_by else "unsearched"
                return Outcome(fault, status, now[1], error=outcome.error, basis=now[0])  # type: ignore[arg-type]
        return None

    def screened(self, missed: Outcome) -> Outcome | None:
        """With its earlier witness or proof, if the program is the same. The suites play no part in those."""
        entry = self._entries.get(missed.id)
        if entry is None or entry.program != self._program or entry.outcome.status not in ("missed", "no-witness"):
            return None
        old = entry.outcome
        error = missed.error if old.status == "missed" else None
        return replace(missed, status=old.status, witness=old.witness, undecided=old.undecided, error=error)

    def keep(self, outcomes: Mapping[str, Outcome], candidates: Collection[str]) -> None:
        """Of the other faults, those stay that are among the candidates, or whose result still holds."""
        if not self._target.can_recall():
            return
        others = (each for fault, each in self._entries.items() if fault not in outcomes)
        entries = [each for each in others if each.outcome.id in candidates or self.recalled(each.outcome.id)]
        for outcome in outcomes.values():
            earlier = self.screened(outcome) if outcome.status == "unsearched" else None
            entries.append(_Entry(earlier or outcome, self._harness, self._program, self._files))
        path, lines = self._store.path, (json.dumps(entry, default=vars) for entry in entries)
        with suppress(ProtocolError):  # it only saves time
            write_atomically(path, "\n".join(lines).encode(), path.with_name(f".{os.getpid()}.part"))


def _entry(fields: dict[str, Any]) -> _Entry:
    return _Entry(**{**fields, "outcome": outcome_from(fields["outcome"])})
