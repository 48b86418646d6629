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
        self._store, self._target, self._is_fresh = ResumeStore(folder / FILE_NAME), target, is_fresh
        settings, documents = target.scope().settings, target.documents()
        options = target.subject.project.options
        self._harness = key_of([__version__, settings.get("engine"), options.rebuild], ())
        self._program = key_of([witness_budget, settings], [each for each in documents if each.role != "suite"])
        self._files = key_of([settings], documents)
        entries = self._store.entries(_entry) if target.can_recall() else ()
        self._entries = {entry.outcome.id: entry for entry in entries if entry.harness == self._harness}

    def recalled(self, fault: str) -> Outcome | None:
        """What the suites would make of the fault again. A missed one is `unsearched`, whatever its screening was."""
        entry = self._entries.get(fault)
        return None if entry is None or self._is_fresh else self._as_now(entry)

    def _as_now(self, entry: _Entry) -> Outcome | None:
        outcome = entry.outcome
        if outcome.status == "invalid":
            return outcome if entry.files == self._files else None
        with suppress(ValueError, TypeError):  # a line that someone has edited
            if outcome.basis and (now := self._target.recalled(outcome.basis, outcome.found_by)):
                basis, found_by = now
                return Outcome(
                    outcome.id, "found" if found_by else "unsearched", found_by, None, outcome.error, basis=basis
                )
        return None

    def screened(self, missed: Outcome) -> Outcome | None:
        """With its earlier witness or proof, if the program is the same. The suites play no part in those."""
        entry = self._screened_entry(missed)
        return _with_screening(missed, entry.outcome) if entry and entry.program == self._program else None

    def _screened_entry(self, missed: Outcome) -> _Entry | None:
        entry = self._entries.get(missed.id) if missed.status == "unsearched" and not self._is_fresh else None
        return entry if entry and entry.outcome.status in ("missed", "no-witness") else None

    def keep(self, outcomes: Mapping[str, Outcome], candidates: Collection[str]) -> None:
        """Of the other faults, those stay that are among the candidates, or whose result still holds."""
        if not self._target.can_recall():
            return
        others = (each for fault, each in self._entries.items() if fault not in outcomes)
        entries = [each for each in others if each.outcome.id in candidates or self._as_now(each)]
        for outcome in outcomes.values():
            if old := self._screened_entry(outcome):  # a run without a search does not lose an earlier one's work
                entries.append(replace(old, outcome=_with_screening(outcome, old.outcome)))
            else:
                entries.append(_Entry(outcome, self._harness, self._program, self._files))
        path, lines = self._store.path, (json.dumps(entry, default=vars) for entry in entries)
        with suppress(ProtocolError):  # it only saves time
            write_atomically(path, "\n".join(lines).encode(), path.with_name(f".{os.getpid()}.part"))


def _with_screening(missed: Outcome, old: Outcome) -> Outcome:
    error = missed.error if old.status == "missed" else None
    return replace(missed, status=old.status, witness=old.witness, undecided=old.undecided, error=error)


def _entry(fields: dict[str, Any]) -> _Entry:
    return _Entry(**{**fields, "outcome": outcome_from(fields["outcome"])})
