"""The outcomes so far, on disk, so that a run that was stopped goes on where it was."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from seeder.faults.model import Witness, WitnessStep
from seeder.languages.interface import Document
from seeder.mutation.outcome import Outcome
from seeder.runners.interface import Failure
from seeder.runners.target import Target
from seeder.store import ResumeStore
from seeder.version import __version__


def work_key(target: Target, witness_budget: int) -> str:
    """All that an outcome depends on. A journal with another key is never read."""
    settings = {name: value for name, value in target.scope().settings.items() if name != "engine"}
    return key_of([__version__, witness_budget, settings], target.documents())


def key_of(values: Sequence[object], documents: Iterable[Document]) -> str:
    files = [(each.name, each.role, hashlib.sha256(each.content).hexdigest()) for each in documents]
    return hashlib.sha256(json.dumps([*values, files]).encode()).hexdigest()[:16]


class OutcomeJournal:
    def __init__(self, store: ResumeStore) -> None:
        self._store = store
        self.known = {outcome.id: outcome for outcome in store.entries(outcome_from)}

    def add(self, outcome: Outcome) -> None:
        self.known[outcome.id] = outcome
        self._store.add(outcome)


@contextmanager
def open_journal(folder: Path, key: str, is_fresh: bool) -> Iterator[OutcomeJournal]:
    """The journal of this work. Its file is removed when the work is done."""
    folder.mkdir(parents=True, exist_ok=True)
    store = ResumeStore(folder / f"unfinished-{key}.jsonl")
    if is_fresh:
        store.forget()
    yield OutcomeJournal(store)
    with suppress(OSError):
        store.forget()


def outcome_from(fields: dict[str, Any]) -> Outcome:
    found_by, witness = fields["found_by"], fields["witness"]
    if witness is not None:
        witness = Witness(**{**witness, "steps": tuple(WitnessStep(**step) for step in witness["steps"])})
    found_by = found_by and Failure(**found_by)
    return Outcome(**{**fields, "found_by": found_by, "witness": witness})
