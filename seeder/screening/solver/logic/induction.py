"""Proof by induction over the scans, with invariants that are guessed and then checked (Houdini).

A guess says that of two or three simple conditions at least one holds. It is made when no known state contradicts it
and it rules out the solver's last counterexample. It is dropped when a state that meets all guesses leads out of it.
Only the guesses that the proof turns out to rest on must be shown to last.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from seeder.screening.solver.logic import terms, walks
from seeder.screening.solver.logic.arithmetic import meaning
from seeder.screening.solver.logic.smt import Example, Session
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE

#: Guesses made from one counterexample. Those of three parts take two from the first so many conditions.
_NEW_GUESSES, _IN_THREES = 12, 45
#: Looking for guesses counts as so many of the solver's steps.
_GUESSING_COST = 5000

#: The conditions that are false in it. Of a condition and its opposite, it may have neither.
State = frozenset[Term]
Guess = tuple[int, ...]


@dataclass(frozen=True)
class InductionStep:
    """The first scan, or any later one."""

    #: Turns a term over the state into its value after the scan.
    after: Callable[[Term], Term]
    #: A run that has stopped has no next state.
    stopped: Term
    #: Conditions that must never hold.
    failures: Sequence[Term]


def values_in(roots: Sequence[Term], column: Callable[[Term], list[int]], count: int) -> list[list[int]]:
    """The terms' values in so many states. `column` gives an unknown's."""
    values: dict[Term, list[int]] = {}
    for term in walks.below(roots):
        if term.operands:
            function = meaning(term.operator, term.width, term.operands[-1].width, term.detail)
            values[term] = list(map(function, *(values[each] for each in term.operands)))
        else:
            values[term] = [term.detail] * count if term.is_constant else column(term)
    return [values[root] for root in roots]


def mask_of(truths: Sequence[int]) -> int:
    return int("0" + "".join(map(str, truths)), 2)


@dataclass
class Guesses:
    """The conditions to guess with, each followed by its opposite, and the known states in which each holds."""

    conditions: list[Term] = field(default_factory=list)
    #: One bit for each known state.
    holds_in: list[int] = field(default_factory=list)
    all_states: int = 0

    @classmethod
    def among(cls, conditions: Sequence[Term], masks: Sequence[int], states: int) -> Guesses:
        guesses = cls(all_states=(1 << states) - 1)
        for condition, mask in zip(conditions, masks, strict=True):
            guesses.conditions += (condition, terms.negated(condition))
            guesses.holds_in += (mask, mask ^ guesses.all_states)
        return guesses

    def state_in(self, example: Example, view: Callable[[Term], Term] = lambda term: term) -> State:
        return frozenset(each for each in self.conditions if example[view(each)] == 0)

    def learn(self, state: State) -> None:
        pairs = zip(self.holds_in, self.conditions, strict=True)
        self.holds_in = [mask << 1 | (condition not in state) for mask, condition in pairs]
        self.all_states = self.all_states << 1 | 1

    def stands(self, guess: Guess) -> bool:
        mask = 0
        for index in guess:
            mask |= self.holds_in[index]
        return mask == self.all_states

    def against(self, state: State) -> Iterator[Guess]:
        """The guesses that the state contradicts, the simplest first."""
        masks, everywhere = self.holds_in, self.all_states
        false = [index for index, condition in enumerate(self.conditions) if condition in state]
        ones = ((a,) for a in false if masks[a] == everywhere)
        twos = ((a, b) for n, b in enumerate(false) for a in false[:n] if masks[a] | masks[b] == everywhere)
        pairs = ((a, b, masks[a] | masks[b]) for n, b in enumerate(false[:_IN_THREES]) for a in false[:n])
        threes = ((a, b, c) for a, b, mask in pairs for c in false if c > b and mask | masks[c] == everywhere)
        used: set[int] = set()
        for guess in chain(ones, twos):
            if used.isdisjoint(guess):
                used.update(guess)
                yield guess
        yield from () if used else threes


@dataclass
class Induction:
    guesses: Guesses
    #: States that meet every invariant that can be guessed. The induction adds those that it meets.
    learned: list[State]

    def failures(self, session: Session, first: InductionStep, later: InductionStep) -> list[int]:
        """The positions of failures that cannot be ruled out. If there is none, none ever happens."""
        guesses = self.guesses
        made: dict[Guess, Term] = {}
        needed: dict[Term, None] = {}

        def counterexample(step: InductionStep, assumed: Iterable[Term]) -> Example | None:
            runs = terms.negated(step.stopped)
            broken = [terms.both(runs, terms.negated(step.after(each))) for each in needed]
            bad = [each for each in (*step.failures, *broken) if each is not FALSE]
            return session.example(assumed, bad) if bad else None

        while True:
            step = later
            if example := counterexample(later, dict.fromkeys([*needed, *made.values()])):
                session.budget.spend(_GUESSING_COST * bool(guesses.conditions))
                more = islice(guesses.against(guesses.state_in(example)), _NEW_GUESSES)
                if new := {guess: terms.any_of(guesses.conditions[index] for index in guess) for guess in more}:
                    made |= new
                    continue
            elif more_needed := dict.fromkeys(each for each in session.core if each not in needed):
                needed |= more_needed
                continue
            elif example := counterexample(first, ()):
                step = first
            else:
                return []
            if failed := [index for index, failure in enumerate(step.failures) if example[failure]]:
                return failed
            self.learned.append(guesses.state_in(example, step.after))
            guesses.learn(self.learned[-1])
            made = {
                guess: term for guess, term in made.items() if guesses.stands(guess) and example[step.after(term)] != 0
            }
            needed = {term: None for term in made.values() if term in needed}
