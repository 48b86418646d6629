"""A PLC program that the simulator can run: its faults' witnesses and proofs. Nothing here can see a suite."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import compress

from plc_sim.errors import PlcError
from plc_sim.link import entries
from plc_sim.link.patches import FaultPatch
from plc_sim.model.scopes import Scope
from plc_sim.syntax import tree
from plc_sim.syntax.literals import format_duration
from plc_sim.testing.boundary import entry_io
from plc_sim.testing.test_program import TestProgram
from seeder.faults.model import Decided, Fault, Screening, Witness
from seeder.languages.interface import DEFAULT_WITNESS_BUDGET, NO_ENTRY, Progress
from seeder.languages.plc import selection
from seeder.languages.plc.patching import BUILD_SIZE, Patches
from seeder.languages.plc.project import PlcProject
from seeder.languages.plc.subject import PlcSubject
from seeder.screening.search.harness import SearchHarness
from seeder.screening.search.witnesses import WitnessSearch
from seeder.screening.solver.attempts import LAST, QUICK, THOROUGH, ProofAttempt
from seeder.screening.solver.entry_solver import Solver
from seeder.screening.solver.in_place import InPlaceProofs
from seeder.screening.solver.logic.turns import in_turns
from seeder.screening.solver.sites import SiteProofs

#: For a POU that is driven on its own, where nothing gives a cycle time.
_USUAL_CYCLE = 10_000_000

_PROVED = Screening("no-witness")

Prepared = FaultPatch | PlcProject
#: Tells for each patch whether it is proved harmless.
_Prover = Callable[[Sequence[FaultPatch]], Iterable[bool]]


class SimulatedSubject(PlcSubject):
    def __init__(
        self, project: PlcProject, drives: Sequence[tuple[str, int | None]], engine: str, plants: Collection[str] = ()
    ) -> None:
        """`drives` are the entries, each with its cycle time. An empty name stands for every POU, each on its own."""
        self.project = project = replace(project, suites=())
        self._engine, self._plants = engine, plants
        self.program = project.program()
        tested = TestProgram(self.program)
        self.entries = [tested.entry(entries.find_entry(self.program, name), cycle) for name, cycle in drives if name]
        self.is_whole = any(not name for name, _ in drives)
        self._cycle = min((cycle for name, cycle in drives if cycle and not name), default=_USUAL_CYCLE)
        self.selection = selection.select(self.program, self.entries, project.options, self.is_whole, plants)
        self._searches: dict[tuple[str, int], WitnessSearch | None] = {}
        self._settings = {
            "entry": NO_ENTRY if self.is_whole else ", ".join(dict.fromkeys(entry.name for entry in self.entries)),
            "cycle": ", ".join(dict.fromkeys(format_duration(entry.cycle) for entry in self.entries)),
            "engine": engine,
        }

    @cached_property
    def _patches(self) -> Patches:
        return Patches(self.project, self.program)

    def search(self, entry: str, cycle: int, alone: bool = False) -> WitnessSearch | None:
        """None where the search cannot drive the entry at all."""
        if (entry, cycle) not in self._searches:
            self._searches[entry, cycle] = None
            budget = self.project.options.witness_budget
            with suppress(PlcError):
                harness = SearchHarness(self.program, entry, cycle, alone=alone)
                scopes = entry_io.reached_scopes(self.program, harness.entry) if alone else self.selection.reached
                self._searches[entry, cycle] = WitnessSearch(harness, scopes, budget, self._engine) if budget else None
        return self._searches[entry, cycle]

    def screen(
        self, faults: Sequence[Fault], progress: Progress | None = None, decided: Decided | None = None
    ) -> list[Screening]:
        for entry in self.entries if faults else ():
            self.search(entry.name, entry.cycle)  # before any fault has left a trace in the program
        results: list[Screening] = []
        for first in range(0, len(faults), BUILD_SIZE):
            results += self._screen_together(faults[first : first + BUILD_SIZE], progress or (lambda _: None), decided)
        return results

    def _screen_together(self, faults: Sequence[Fault], progress: Progress, decided: Decided | None) -> list[Screening]:
        prepared = {fault: self._patches.prepare(fault) for fault in faults}
        pending = {fault: each for fault, each in prepared.items() if each is not None}
        settled = {fault: Screening("invalid") for fault in faults if fault not in pending}
        progress(len(settled))

        def settle(results: Iterable[tuple[Fault, Screening]]) -> None:
            for fault, screening in results:
                if screening.status != "unscreened":
                    settled[fault] = screening
                    del pending[fault]
                    progress(1)
                    if decided:
                        decided(fault, screening)

        def proved(prover: _Prover) -> list[tuple[Fault, Screening]]:
            patches = _switchable(pending)
            return [(fault, _PROVED) for fault in compress(patches, prover(list(patches.values())))]

        def shown(
            find: Callable[[Solver, list[FaultPatch]], Iterable[Witness | None]],
        ) -> Iterator[tuple[Fault, Screening]]:
            for solver in self._solvers if pending else ():
                patches = _switchable(pending)
                witnesses = zip(patches, find(solver, list(patches.values())), strict=True)
                yield from ((fault, Screening("witness", witness)) for fault, witness in witnesses if witness)

        def search_again(screen: Callable[[WitnessSearch, list[FaultPatch]], list[Screening]]) -> None:
            for search, some in self._plans(list(pending)) if pending else ():
                left = _switchable({fault: pending[fault] for fault in some if fault in pending})
                settle(zip(left, screen(search, list(left.values())), strict=True))

        settle(proved(partial(map, self._site_proofs.is_harmless)))
        jobs = self.project.options.jobs
        for search, some in self._plans(list(pending)):
            own = {fault: pending[fault] for fault in some if fault in pending}
            settle(_tried(search, own, jobs, self._quickly_proved))
        settle(proved(self._quickly_proved))
        settle(shown(Solver.at_start))
        if not self.is_whole:
            search_again(lambda search, patches: search.screen_flooded(patches, jobs))
        settle(shown(Solver.toured))
        settle(proved(partial(self._proves, THOROUGH)))
        settle(shown(Solver.solved))
        # Where the solver can do all, it is quicker than the long walks, and they come last.
        roams = bool(pending) and not self.is_whole and not self._is_small
        if roams:
            search_again(lambda search, patches: search.screen_roamed(patches, jobs))
        search_again(lambda search, patches: search.screen_aimed(patches, jobs, roams))
        if roams:
            settle(proved(partial(self._under_each_entry, Solver.proves_at_length)))
        settle(shown(Solver.pursued))
        settle(proved(partial(self._proves, LAST)))
        if pending and self._is_small:
            settle(proved(partial(map, self._is_proved_in_place)))
            search_again(lambda search, patches: search.screen_roamed(patches, jobs))
        progress(len(pending))
        return [settled.get(fault, Screening("unscreened")) for fault in faults]

    def _quickly_proved(self, patches: Sequence[FaultPatch]) -> list[bool]:
        in_place = [not self._is_small and self._is_proved_in_place(patch) for patch in patches]
        by_solver = iter(
            self._proves(QUICK, [patch for patch, done in zip(patches, in_place, strict=True) if not done])
        )
        return [done or next(by_solver) for done in in_place]

    def _is_proved_in_place(self, patch: FaultPatch) -> bool:
        return self.project.options.witness_budget > 0 and self._in_place.is_harmless(patch)

    @cached_property
    def _is_small(self) -> bool:
        return not self.is_whole and all(solver.is_small for solver in self._solvers)

    @cached_property
    def _in_place(self) -> InPlaceProofs:
        return InPlaceProofs(self.program, None if self.is_whole else [entry.scan for entry in self.entries])

    def _proves(self, attempts: Sequence[ProofAttempt], patches: Sequence[FaultPatch]) -> list[bool]:
        return self._under_each_entry(lambda solver, patch: solver.proves(patch, attempts), patches)

    def _under_each_entry(
        self, holds: Callable[[Solver, FaultPatch], bool], patches: Sequence[FaultPatch]
    ) -> list[bool]:
        """Where tests call what they like, no entry tells what can happen."""
        if not patches or self.is_whole or not 0 < len(self.entries) == len(self._solvers):
            return [False] * len(patches)
        jobs = self.project.options.jobs
        return in_turns(lambda patch: all(holds(solver, patch) for solver in self._solvers), patches, jobs)

    @cached_property
    def _solvers(self) -> list[Solver]:
        searches = (self.search(entry.name, entry.cycle) for entry in self.entries)
        effort = self.project.options.witness_budget / DEFAULT_WITNESS_BUDGET
        return [
            Solver(search, self.selection.reached, effort, jobs=self.project.options.jobs)
            for search in searches
            if search
        ]

    @cached_property
    def _site_proofs(self) -> SiteProofs:
        return SiteProofs(self.program)

    def _plans(self, faults: list[Fault]) -> Iterator[tuple[WitnessSearch, list[Fault]]]:
        """Each search, and the faults to try with it."""
        for entry in self.entries:
            if search := self.search(entry.name, entry.cycle):
                yield search, faults
        scopes = {(scope.source.name, scope.name): scope for scope in self.selection.points} if self.is_whole else {}
        by_scope: dict[Scope, list[Fault]] = defaultdict(list)
        for fault in faults if self.is_whole else ():
            by_scope[scopes[fault.file, fault.unit]].append(fault)
        for scope, own in by_scope.items():
            if isinstance(scope.unit, tree.Pou) and (search := self.search(scope.name, self._cycle, alone=True)):
                yield search, own

    def is_valid(self, fault: Fault) -> bool:
        return self._patches.prepare(fault) is not None

    def fit_together(self, faults: Sequence[Fault]) -> bool:
        """On the soft PLC, the copy must also get through its first scan: seeds that each do so may together not."""
        return super().fit_together(faults) and (self.project.options.runner is not None or self._starts_with(faults))

    def _starts_with(self, faults: Sequence[Fault]) -> bool:
        edited = self.project.with_faults(*faults)
        searches = [self.search(entry.name, entry.cycle) for entry in self.entries]
        try:
            return not any(search and search.stops_at_once(edited.program()) for search in searches)
        except PlcError:  # a seed took an input away, so the search cannot drive the copy
            return True


def _switchable(faults: Mapping[Fault, Prepared]) -> dict[Fault, FaultPatch]:
    return {fault: each for fault, each in faults.items() if isinstance(each, FaultPatch)}


def _tried(
    search: WitnessSearch, faults: Mapping[Fault, Prepared], jobs: int | None, prover: _Prover
) -> Iterator[tuple[Fault, Screening]]:
    """The faults whose code the search runs. One that is proved harmless is spared the long part of the search."""
    patches = {fault: each for fault, each in _switchable(faults).items() if search.reaches(list(each.patches))}
    order = list(patches)
    if numbered := dict(enumerate(patches.values(), 1)):
        results = search.screen(numbered, jobs, lambda some: list(compress(some, prover([numbered[n] for n in some]))))
        yield from ((order[number - 1], screening) for number, screening in results)
    for fault, edited in faults.items():
        if isinstance(edited, PlcProject):
            with suppress(PlcError):  # the fault took an input or an output away
                yield fault, search.screen_rebuilt(edited.program())
