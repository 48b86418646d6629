"""The solver for one entry, as screening uses it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from plc_sim.link.patches import FaultPatch
from plc_sim.model.scopes import Scope
from plc_sim.testing.machine import Machine
from seeder.faults.model import Witness
from seeder.screening.search import domains, meter
from seeder.screening.search.effort import LEAST_SHARE, share_for
from seeder.screening.search.shrinking import Side, witness_among
from seeder.screening.search.witnesses import WitnessSearch
from seeder.screening.sequences.episodes import Episode, SearchStep
from seeder.screening.solver.attempts import AT_LENGTH, ProofAttempt
from seeder.screening.solver.frontier import Frontier
from seeder.screening.solver.harmless import Pair
from seeder.screening.solver.leads import leads
from seeder.screening.solver.logic.turns import in_turns
from seeder.screening.solver.pursuit import Pursuit, Terrain
from seeder.screening.solver.states import KnownStates
from seeder.screening.solver.symbolic.cells import SCANS, Unmodelled
from seeder.screening.solver.symbolic.memory import TooLarge
from seeder.screening.solver.symbolic.merging import merged_scan
from seeder.screening.solver.symbolic.model import Scan, ScanModel
from seeder.screening.solver.unrolling import InputChoices

#: The longest wait in scans, and the work that the engine may do for one fault, in simple statements.
_LONGEST_WAIT, _WORK = 50_000, 2_000_000_000
_START_WORK = 100_000_000
#: So many of the frontier's ways are tried after each lead.
_SEQUELS = 20
#: The terms of a scan. In a larger program, each fault gets only a quick try.
_SMALL = 6000
#: For the faults that are left in the end, a scan may be so many times as large as usual.
_MORE_ROOM = 4
#: Proofs keep more of theirs, since a harmless change that is left undecided can stand in the way of an acceptance.
_LEAST_EFFORT, _LEAST_PROOF_EFFORT = 0.1, 0.5
#: The steps in each phase of a pursuit, the known states that it starts from, and the work that it may do.
_PURSUIT_STEPS, _PURSUIT_STARTS, _PURSUIT_WORK = 12_000, 60, 6_000_000_000
_ROAMED_STARTS = 12
#: Beyond so many terms, the long tries get fewer steps, since each step takes longer and fewer tries succeed.
_USUAL_SIZE = 1200
#: A pursuit keeps copies of the memory. So many bytes of it may a program have, and one with a small scan.
_LARGEST_MEMORY, _LARGEST_IF_SMALL = 2**15, 2**19
_NO_FAULT = FaultPatch()

#: From a fault and its two sides to episodes on which it may show.
_Suggest = Callable[[FaultPatch, Side, Side], Iterable[Episode]]


class Solver:
    def __init__(
        self,
        search: WitnessSearch,
        scopes: Collection[Scope],
        effort: float = 1,
        room: int = 1,
        jobs: int | None = None,
    ) -> None:
        """`scopes` is the code whose times are worth waiting. `effort` is the share of the usual steps to take.

        A scan may be `room` times as large as usual.
        """
        self._room, self._is_too_large, self._jobs = room, False, jobs
        self._effort = min(max(effort, _LEAST_EFFORT), 1)
        self._search, self._harness, self._scopes = search, search.harness, scopes
        #: A fault is kept with its scan, so that no other gets its id.
        self._scans: dict[int, tuple[FaultPatch, Scan | None]] = {}
        self._answers: dict[tuple[int, Sequence[ProofAttempt]], bool] = {}

    @cached_property
    def model(self) -> ScanModel | None:
        """None for a program that is too large, or that does in every run what has no term."""
        try:
            return ScanModel(self._harness, room=self._room)
        except (Unmodelled, TooLarge, RecursionError) as error:
            self._is_too_large = isinstance(error, TooLarge)
            return None

    @property
    def is_small(self) -> bool:
        """The program has a model, and one that is worth all tries."""
        return self.model is not None and self.model.size <= _SMALL

    @cached_property
    def _share(self) -> float:
        """Of the steps of each long try."""
        return share_for(self.model.size, _USUAL_SIZE) if self.model else LEAST_SHARE

    @cached_property
    def states(self) -> KnownStates:
        assert self.model is not None
        episodes = [*self._search.episodes(), *self._search.later_episodes()]
        return KnownStates(self.model, Machine(self._search.engine), episodes)

    def _pair(self, patch: FaultPatch) -> Pair | None:
        if self.model is None:
            return None
        if id(patch) not in self._scans:
            merged = None
            with suppress(Unmodelled, TooLarge, RecursionError):
                merged = merged_scan(self.model, self.model.faulty(patch))
            self._scans[id(patch)] = patch, merged
        scan = self._scans[id(patch)][1]
        return Pair(self.model, scan) if scan else None

    def proves(self, patch: FaultPatch, attempts: Sequence[ProofAttempt]) -> bool:
        """That the fault is harmless."""
        if not self._harness.is_complete or self.model is None:
            return False
        share = self._share * max(self._effort, _LEAST_PROOF_EFFORT)
        attempts = tuple(
            replace(each, steps=int(share * each.steps)) if each.is_long else each
            for each in attempts
            if not each.is_long or self.model.size <= _SMALL
        )
        # If the original can do what has no term, no fault is worth a try.
        return bool(attempts) and self._answer(_NO_FAULT, attempts) and self._answer(patch, attempts)

    def proves_at_length(self, patch: FaultPatch) -> bool:
        """The same where the scan is too large for the usual tries. This one takes seconds."""
        if not self._harness.is_complete or self._effort < _LEAST_PROOF_EFFORT:
            return False
        solver = self._roomier if self.model is None and self._is_too_large else self
        return solver._answer(_NO_FAULT, AT_LENGTH) and solver._answer(patch, AT_LENGTH)

    @cached_property
    def _roomier(self) -> "Solver":
        return Solver(self._search, self._scopes, self._effort, _MORE_ROOM)

    def _answer(self, patch: FaultPatch, attempts: Sequence[ProofAttempt]) -> bool:
        if (id(patch), attempts) not in self._answers:
            pair = self._pair(patch)
            self._answers[id(patch), attempts] = pair is not None and pair.is_harmless(attempts, lambda: self.states)
        return self._answers[id(patch), attempts]

    def at_start(self, patches: Sequence[FaultPatch]) -> Iterator[Witness | None]:
        """A witness or None for each. It has no steps, since a test can read an output before the first scan."""
        sites = self._harness.tested.program.symbols.sites.all
        is_possible = any(sites[site].kind == "start" for patch in patches for site in patch.patches)
        return self._witnesses(patches, is_possible, _START_WORK, lambda *_: [()])

    def toured(self, patches: Sequence[FaultPatch]) -> Iterator[Witness | None]:
        """The same from the frontier's episodes, which serve all faults."""
        is_possible = bool(patches and self.model and self.tours)
        return self._witnesses(patches, is_possible, _WORK, lambda *_: self.tours)

    def solved(self, patches: Sequence[FaultPatch]) -> Iterator[Witness | None]:
        """The same from episodes that are solved for each fault."""
        is_possible = bool(patches) and self.is_small and self.frontier is not None  # made before the work is shared
        work = self._share * _WORK if is_possible else 0
        return self._witnesses(patches, is_possible, work, lambda patch, *_: self._leads(patch))

    def pursued(self, patches: Sequence[FaultPatch]) -> Iterator[Witness | None]:
        """The same from a pursuit of each fault."""
        largest = _LARGEST_IF_SMALL if patches and self.is_small else _LARGEST_MEMORY
        is_possible = not self._harness.is_stateless and self._search.engine.image.stack_address <= largest
        work = self._effort * self._share * _PURSUIT_WORK if patches else 0
        return self._witnesses(patches, is_possible, work, self._pursuit)

    def _witnesses(
        self, patches: Sequence[FaultPatch], is_possible: bool, work: float, suggest: _Suggest
    ) -> Iterator[Witness | None]:
        """Episodes are only suggested. A witness is what the engine shows on one."""
        if not (patches and is_possible):
            yield from (None for _ in patches)
            return
        image = self._harness.link(dict(enumerate(patches, 1)))
        engine = meter.metered(image, self._search.engine.name, work * len(patches) // 10)
        machines: list[Machine] = []

        def find(number: int) -> Witness | None:
            machines.append(machine := Machine(engine))
            original, faulty = Side(self._harness, machine, 0), Side(self._harness, machine, number)
            episodes = suggest(patches[number - 1], original, faulty)
            witness = None
            with meter.limit(work):
                witness = witness_among(_differing(episodes, original, faulty), original, faulty)
            machines.remove(machine)
            return witness

        def cancel() -> None:
            for machine in list(machines):
                machine.cancel()

        yield from in_turns(find, range(1, len(patches) + 1), self._jobs, cancel)

    @cached_property
    def _terrain(self) -> Terrain:
        return Terrain(self._harness, self._scopes, self._waits, self._search.engine.image.stack_address)

    def _pursuit(self, patch: FaultPatch, original: Side, faulty: Side) -> Iterator[Episode]:
        pair, terrain = self._pair(patch), self._terrain
        live = terrain.mask_over(cell for cell in pair.live if cell is not SCANS) if pair else terrain.kept
        known = [state.episode for state in self.states.landmarks] if self.model else self._search.later_episodes()
        starts = [(SearchStep((), 1),), *known[:: 1 + len(known) // _PURSUIT_STARTS]]
        roamed = [] if self.is_small else self._search.roamed_episodes()
        starts += roamed[:: -1 - len(roamed) // _ROAMED_STARTS]
        steps = int(self._effort * self._share * _PURSUIT_STEPS)
        return Pursuit(terrain, original, faulty, live).episodes(starts, steps)

    @cached_property
    def drive(self) -> InputChoices:
        assert self.model is not None
        return InputChoices(self.model)

    @cached_property
    def frontier(self) -> Frontier:
        assert self.model is not None
        effort = self._effort * self._share**0.5
        return Frontier(self.model, self.drive, self.states, lambda site: self._search.reaches([site]), effort)

    @cached_property
    def _waits(self) -> list[int]:
        constants = domains.constants_in(self._harness.tested.program, self._scopes)
        return domains.waits_in(constants, self._harness.entry.cycle, _LONGEST_WAIT)

    @cached_property
    def tours(self) -> list[Episode]:
        return self.frontier.episodes(self._waits)

    def _leads(self, patch: FaultPatch) -> Iterator[Episode]:
        """A variable that differs may show only after a wait, or after more input."""
        pair, rest = self._pair(patch), (SearchStep((), 2 * max(self._waits, default=1) + 2),)
        effort = self._effort * self._share
        for lead in leads(pair, patch, self.drive, self.states, self.frontier.found, effort) if pair else ():
            yield from (lead, lead + rest, *(lead + way + rest for way in self.frontier.ways[:_SEQUELS]))


def _differing(episodes: Iterable[Episode], original: Side, faulty: Side) -> Iterator[Episode]:
    for episode in episodes:
        right, wrong = original.run(episode), faulty.run(episode)
        # The digest says nothing of the outputs before the first scan.
        if right.trap is None and (wrong.trap is not None or right.digest != wrong.digest or not episode):
            yield episode
