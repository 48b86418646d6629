"""The search for one entry: explore the original once, then replay on each candidate inside the engine."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial, reduce
from itertools import pairwise, tee
from operator import or_
from typing import TypeVar

from plc_sim.errors import PlcError
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from plc_sim.model.scopes import Scope
from plc_sim.testing import script
from plc_sim.testing.machine import Machine, in_parallel
from seeder.faults.model import Screening
from seeder.screening.search import domains, meter
from seeder.screening.search.effort import Effort, budget_for, effort_for
from seeder.screening.search.harness import SearchHarness
from seeder.screening.search.shrinking import Side, witness_among
from seeder.screening.search.stages.aiming import Aim
from seeder.screening.search.stages.endurance import Endurance
from seeder.screening.search.stages.exploration import Explorer
from seeder.screening.search.stages.flooding import FEW_VALUES, Flood
from seeder.screening.search.stages.long_presets import past_presets
from seeder.screening.search.stages.roaming import Roaming
from seeder.screening.search.stages.rounding import at_thresholds
from seeder.screening.search.stages.state_search import StateSearch
from seeder.screening.search.stages.stepping import Stepper
from seeder.screening.search.stages.surroundings import FlowGraph
from seeder.screening.search.traces import Trace, batches_of, differing
from seeder.screening.sequences.episodes import Episode, cut

T = TypeVar("T")

#: A fault's behaviour is taken from one in so many of the scans, and counts if it shows on so many episodes.
_FINGERPRINT_SHARE, _FINGERPRINT_EPISODES = 3, 5
#: Of the budget, where following sequences comes after it.
_RANDOM_SHARE = 0.4
#: Following sequences may take so many steps for each scan of the budget: at first, by rare statements, and at most.
_FIRST_STEPS, _RARE_STEPS, _MOST_STEPS = 0.006, 0.004, 0.3
_RARE = 0.02
#: Bytes. Following sequences keeps a copy of each state.
_LARGEST_STATE = 2**21
#: A fault is too easy if it stops the first scan of so many different episodes, and of no other.
_FIRST_SCANS = 300
_FEW_OPEN = 10
#: Work that any fault may take, enough to run into the watchdog a few times.
_SPARE_WORK = 500_000_000


class _Stage:
    """Traces of the original, ready to replay."""

    def __init__(self, traces: Sequence[Trace]) -> None:
        self.traces = traces
        self.batches = list(batches_of(traces))
        self.probes = reduce(or_, (batch.probes for batch in self.batches), 0)
        #: What a candidate costs if nothing shows.
        self.scans, self.work = sum(trace.scans for trace in traces), sum(trace.work for trace in traces)
        #: What it may cost at most. A fault can slow the program down, and a witness takes some more runs.
        self.allowance = _SPARE_WORK + 2 * self.work + 6 * max((trace.work for trace in traces), default=0)


class WitnessSearch:
    def __init__(self, harness: SearchHarness, scopes: Collection[Scope], budget: int, engine: str) -> None:
        """`scopes` is the code whose constants guide the search."""
        self._engine_name, self.harness, self._scopes = engine, harness, scopes
        self._constants = constants = domains.constants_in(harness.tested.program, scopes)
        self._domains = [domains.domain_of(signal, constants, harness.entry.cycle) for signal in harness.inputs]
        self._driven = self._domains[: len(self._domains) - harness.presets]
        image = harness.link(probing="distance")
        budget = budget_for(meter.size_of(image), budget)
        #: The original, with probes.
        is_kept = not (harness.is_alone or harness.tested.program.is_secret)
        self.engine = meter.metered(image, engine, budget * (20 if harness.is_stateless else 1500), is_kept)
        self._probes = image.probes.sites
        self._can_resume = not harness.is_stateless and image.stack_address <= _LARGEST_STATE
        self._effort: Effort = self._on_original(lambda machine: effort_for(harness, machine, self._domains, budget))
        self._waits = domains.waits_in(constants, harness.entry.cycle, self._effort.patience * self._effort.scans // 2)

        share = _RANDOM_SHARE if self._can_resume and self._driven else 1
        explorer = partial(Explorer, harness, domains=self._domains, waits=self._waits, effort=self._effort)
        self._novel, others, with_presets = self._on_original(lambda machine: explorer(machine).explore(share))
        self._plain = [*self._novel, *others]
        self._random = _Stage([*self._plain, *with_presets])

    def _on_original(self, work: Callable[[Machine], T]) -> T:
        (result,) = in_parallel(self.engine, lambda machine, _: work(machine), [0])
        return result

    def _stages(self) -> Iterator[_Stage]:
        """Each is made only when those before it have left a candidate open."""
        yield self._random
        yield self._deep
        yield self._long
        yield self._waited

    @cached_property
    def _deep(self) -> _Stage:
        if not (self._can_resume and self._driven):
            return _Stage([])
        scans = self._effort.scans
        steps = scans * min(_MOST_STEPS, _FIRST_STEPS + _RARE_STEPS * self._rarely_run() ** 2)
        waits = [wait for wait in self._waits if wait * 200 <= scans]
        known = [trace for trace in self._novel if trace.scans * 50 <= scans]
        selectors = domains.selectors_in(self._scopes)
        state_search = partial(StateSearch, self.harness, domains=self._driven, selectors=selectors, waits=waits)
        return _Stage(self._on_original(lambda machine: state_search(machine).explore(known, steps, self._effort)))

    @cached_property
    def _long(self) -> _Stage:
        if not self._can_resume:
            return _Stage([])
        known = self._novel, self._deep.traces
        probes = reduce(or_, (trace.probes for trace in self._plain), self._deep.probes)
        endurance = partial(Endurance, self.harness, domains=self._driven, waits=self._waits, probes=probes)
        return _Stage(self._on_original(lambda machine: endurance(machine).endure(*known, self._effort.endurance)))

    @cached_property
    def _waited(self) -> _Stage:
        harness = self.harness
        # A tenth of the clock's range leaves room for the other steps.
        waits = domains.waits_in(self._constants, harness.entry.cycle, 2**63 // 10 // harness.entry.cycle)
        if harness.is_stateless or not (waits := [wait for wait in waits if wait > max(self._waits, default=0)]):
            return _Stage([])
        return _Stage(self._on_original(lambda machine: past_presets(harness, machine, self._novel, waits)))

    @cached_property
    def _roamed(self) -> _Stage:
        if not (self._can_resume and self._domains):
            return _Stage([])
        known, selectors = [*self._novel, *self._deep.traces], domains.selectors_in(self._scopes)
        waits = [wait for wait in self._waits if wait * 50 <= self._effort.scans]
        roaming = partial(Roaming, self.harness, domains=self._domains, selectors=selectors, waits=waits)
        return _Stage(self._on_original(lambda machine: roaming(machine).traces(known, self._effort.roaming)))

    @cached_property
    def _flooded(self) -> _Stage:
        harness = self.harness
        if not self._can_resume or len(harness.settable) <= FEW_VALUES:
            return _Stage([])
        constants = self._constants
        others = filter(harness.can_set, range(len(self._domains), len(harness.settable)))
        known = dict(enumerate(self._domains))
        known |= {index: domains.domain_of(harness.signal(index), constants, harness.entry.cycle) for index in others}
        waits = [wait for wait in self._waits if wait * 50 <= self._effort.scans]
        flood = partial(Flood, harness, domains=known, waits=waits)
        return _Stage(self._on_original(lambda machine: flood(machine).traces(self._effort.flooding)))

    def _rarely_run(self) -> int:
        """The statements that random input ran in few of its episodes, or in none."""
        count, traces = self.engine.image.probes.count, self._plain
        sample = traces[:: 1 + len(traces) // 500]
        passed = b"".join(trace.probes.to_bytes(count, "little") for trace in sample)
        return sum(passed[probe::count].count(1) < _RARE * len(sample) for probe in self._probes.values())

    def _mask(self, sites: Iterable[int]) -> int:
        return sum(1 << 8 * self._probes[site] for site in sites if site in self._probes)

    def reaches(self, sites: Sequence[int]) -> bool:
        mask = self._mask(sites)
        return bool(mask) and any(mask & stage.probes for stage in self._stages())

    def episodes(self) -> list[Episode]:
        """Those of random input that took the original to a new branch, or nearer to one."""
        return [trace.episode for trace in self._novel]

    def later_episodes(self) -> list[Episode]:
        """Those that follow the program's sequences. The first call makes them, which takes time."""
        return [trace.episode for trace in self._deep.traces]

    def roamed_episodes(self) -> list[Episode]:
        """The ways to the states that long walks have reached. The first call makes them, which takes time."""
        return [trace.episode for trace in self._roamed.traces]

    def screen(
        self,
        patches: Mapping[int, FaultPatch],
        jobs: int | None,
        harmless_among: Callable[[list[int]], Collection[int]] = lambda _: (),
    ) -> Iterator[tuple[int, Screening]]:
        """The patches that get a witness, by number and as soon as they do. The status is `witness` or `too-easy`.

        `harmless_among` is asked once about the patches that are still open, and can spare them the later stages.
        While many are open, another stage is the cheaper way to settle most of them.
        """
        work = self._random.work * len(patches) // 2 + self._effort.scans * self._effort.patience * 10
        engine = meter.metered(self.harness.link(patches), self._engine_name, work)

        def find(stage: _Stage, machine: Machine, number: int) -> Screening:
            if number == 0 and next(differing(machine, stage.batches, 0), None) is not None:
                raise RuntimeError("two builds of the original program disagree")
            mask = self._mask(patches[number].patches) if number else 0
            episodes = differing(machine, [batch for batch in stage.batches if batch.probes & mask], number)
            original, faulty = Side(self.harness, machine, 0), Side(self.harness, machine, number)
            episodes, again = tee(episodes)
            screening = self._judged(stage, episodes, original, faulty)
            if screening.witness is None and stage is self._random:
                screening = self._judged(stage, at_thresholds(again, original, faulty, self._domains), original, faulty)
            if screening.status == "witness" and stage is self._random:
                return Screening("witness", screening.witness, self._behaviour(machine, number))
            return screening

        left, has_asked = set(patches), False
        for stage in self._stages():
            numbers = [0, *sorted(left)]
            for number, screening in zip(
                numbers, in_parallel(engine, partial(find, stage), numbers, jobs), strict=True
            ):
                if screening.witness:
                    left.remove(number)
                    yield number, screening
            if not has_asked and (len(left) <= _FEW_OPEN or stage is not self._random):
                has_asked, left = True, left.difference(harmless_among(sorted(left)))
            if not left:
                break

    def screen_roamed(self, patches: Sequence[FaultPatch], jobs: int | None) -> list[Screening]:
        """A later try, on long walks. It serves those patches whose statements the walks have run."""
        return self._screen_reached(patches, self._roamed, jobs) if patches else []

    def screen_flooded(self, patches: Sequence[FaultPatch], jobs: int | None) -> list[Screening]:
        """The same on walks that change very many values at once."""
        return self._screen_reached(patches, self._flooded, jobs) if patches else []

    def _screen_reached(self, patches: Sequence[FaultPatch], stage: _Stage, jobs: int | None) -> list[Screening]:
        unreached = _Stage([])
        stages = [stage if stage.probes & self._mask(each.patches) else unreached for each in patches]
        return self._screen_each(patches, stages, jobs)

    def screen_aimed(self, patches: Sequence[FaultPatch], jobs: int | None, roams: bool = False) -> list[Screening]:
        """The last try, with episodes that are made for the statements of each patch."""
        places = [tuple(sorted(patch.patches)) for patch in patches]
        if not places:
            return []
        known = [*self._novel, *self._deep.traces, *(self._roamed.traces if roams else ())]
        stages = self._on_original(lambda machine: dict(self._aimed(machine, dict.fromkeys(places), known)))
        return self._screen_each(patches, [stages[each] for each in places], jobs)

    def _screen_each(
        self, patches: Sequence[FaultPatch], stages: Sequence[_Stage], jobs: int | None
    ) -> list[Screening]:
        """Each patch has a stage of its own."""
        numbered = {number: each for number, each in enumerate(patches, 1) if stages[number - 1].traces}
        results: dict[int, Screening] = {}
        if numbered:
            work = sum(stages[number - 1].work for number in numbered)
            engine = meter.metered(self.harness.link(numbered), self._engine_name, work)

            def find(machine: Machine, number: int) -> Screening:
                stage = stages[number - 1]
                episodes = differing(machine, stage.batches, number)
                return self._judged(
                    stage, episodes, Side(self.harness, machine, 0), Side(self.harness, machine, number)
                )

            results = dict(zip(numbered, in_parallel(engine, find, numbered, jobs), strict=True))
        return [results.get(number, Screening("unscreened")) for number in range(1, len(patches) + 1)]

    def _aimed(
        self, machine: Machine, places: Iterable[tuple[int, ...]], known: Sequence[Trace]
    ) -> Iterator[tuple[tuple[int, ...], _Stage]]:
        stepper = Stepper(self.harness, machine, ())
        for sites in places:
            aim = Aim(self.harness, machine, stepper, sites, self._flow.around(sites))
            yield sites, _Stage(aim.traces(known, self._effort.aiming))

    @cached_property
    def _flow(self) -> FlowGraph:
        return FlowGraph(self.harness)

    def screen_rebuilt(self, rebuilt: Program) -> Screening:
        """For a fault that changes the layout, and so has a program of its own."""
        harness = SearchHarness(rebuilt, self.harness.entry.name, self.harness.entry.cycle, like=self.harness)
        if len(harness.leaves) != len(self.harness.leaves):
            raise PlcError("the fault changes the number of outputs")
        engine = meter.metered(harness.link(), self._engine_name, 2 * self._random.work)

        def find(machine: Machine, stage: _Stage) -> Screening:
            faulty = Side(harness, machine, 0)
            endings = ((trace, faulty.run(trace.episode)) for trace in stage.traces)
            episodes = (trace.episode for trace, end in endings if end.trap or end.digest != trace.digest)
            return self._judged(stage, episodes, Side(self.harness, Machine(self.engine), 0), faulty)

        def stages() -> Iterator[_Stage]:
            yield from self._stages()
            yield _Stage([]) if self.harness.is_alone else self._roamed

        screenings = (screening for stage in stages() for screening in in_parallel(engine, find, [stage]))
        return next((screening for screening in screenings if screening.witness), Screening("unscreened"))

    def stops_at_once(self, rebuilt: Program) -> bool:
        """Whether another version of the program stops every run in its first scan, where the original does not."""
        harness = SearchHarness(rebuilt, self.harness.entry.name, self.harness.entry.cycle, like=self.harness)
        engine = meter.metered(harness.link(), self._engine_name, 0)
        (stops,) = in_parallel(engine, lambda machine, _: self._stops_at_once(Side(harness, machine, 0)), [0])
        return stops

    def _judged(self, stage: _Stage, episodes: Iterable[Episode], original: Side, faulty: Side) -> Screening:
        witness = None
        with meter.limit(stage.allowance):
            witness = witness_among(episodes, original, faulty)
        if witness is None:
            return Screening("unscreened")
        return Screening("too-easy" if not witness.output and self._stops_at_once(faulty) else "witness", witness)

    @cached_property
    def _first_scans(self) -> list[Episode]:
        return list(dict.fromkeys(cut(trace.episode, 1) for trace in self._random.traces))[:_FIRST_SCANS]

    def _stops_at_once(self, faulty: Side) -> bool:
        """A POU that is driven on its own has no first scan: a test may call it late, or never."""
        stops = False
        with meter.limit(2 * _SPARE_WORK):
            for episode in () if self.harness.is_alone else self._first_scans:
                trap = faulty.run(episode).trap
                if not (stops := trap is not None and trap.kind != "blocked"):
                    break
        return stops

    def _behaviour(self, machine: Machine, mutant: int) -> str:
        """A hash of the outputs on the first episodes. Empty for a fault that stops, or that shows on few of them.

        Two subtle faults can agree on a handful of episodes and still be different ones.
        """
        hashed = hashlib.sha256(self.harness.entry.name.encode())
        differences = scans = 0
        with meter.limit(self._random.allowance):
            for batch in self._random.batches:
                run = machine.run(batch.body, mode=script.Mode.RECORD_DIGESTS, mutant=mutant)
                if run.trap is not None:
                    return ""
                recorded = machine.script_after(len(batch.body))
                hashed.update(recorded)
                differences += sum(recorded[a:b] != batch.body[a:b] for a, b in pairwise([0, *batch.ends]))
                scans += run.total
                if scans * _FINGERPRINT_SHARE >= self._random.scans:
                    break
            return hashed.hexdigest()[:16] if differences >= _FINGERPRINT_EPISODES else ""
        return ""
