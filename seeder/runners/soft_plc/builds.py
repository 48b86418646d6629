"""Builds with faults in them. What is optimised follows from the work that each routine does on the original."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from plc_sim.ir import nodes as ir
from plc_sim.link.linker import Image
from plc_sim.link.patches import FaultPatch
from plc_sim.link.workload import worth_optimising
from plc_sim.testing.baselines import Baseline, CodedBaseline
from plc_sim.testing.test_program import TestProgram

#: Most faults are found early, so about one in so many runs a test that reaches it to its end.
_FAULTS_FOR_A_RUN = 3


def build_for(
    tested: TestProgram, baselines: Sequence[Baseline], patches: Mapping[int, FaultPatch], builds: float
) -> tuple[Image, Collection[ir.Routine]]:
    """With the routines to optimise. There are so many `builds` like it, which share the routines with no fault."""
    here = _work(baselines, patches.values())
    # The same in all builds, so that their units are the same too.
    shared = Counter[ir.Routine]()
    for baseline in baselines if builds > 1 else ():
        shared.update(
            {routine: count * int(len(patches) * builds) // 10 for routine, count in baseline.workload.items()}
        )
    has_moments = any(isinstance(each, CodedBaseline) and each.beginning for each in baselines)
    quick = worth_optimising({routine: routine.body for routine in here}, here)
    image = tested.link(patches, "calls", has_moments, quick)
    work = here | Counter({routine: count for routine, count in shared.items() if routine not in image.patched})
    for copy, variant in image.copies.items():
        work[copy] = _work(baselines, [patches[number] for number in variant.mutants], variant.of)[variant.of]
    return image, worth_optimising(image.bodies, work)


def _work(
    baselines: Sequence[Baseline], patches: Iterable[FaultPatch], only: ir.Routine | None = None
) -> Counter[ir.Routine]:
    """The statements that each routine will run for these faults."""
    by_site, work = Counter(min(patch.patches) for patch in patches if patch.patches), Counter[ir.Routine]()
    for baseline in baselines:
        runs = (only is None) + sum(by_site[site] for site in by_site.keys() & baseline.sites) / _FAULTS_FOR_A_RUN
        for routine in baseline.workload if only is None else [only]:
            work[routine] += int(baseline.workload.get(routine, 0) * runs)
    return work


def hot_in_rebuilt(image: Image, baselines: Sequence[Baseline]) -> Collection[ir.Routine]:
    """For one run of a program that was compiled again. Its routines are known by their names."""
    counts = Counter[str]()
    for baseline in baselines:
        counts.update({routine.name: count for routine, count in baseline.workload.items()})
    return worth_optimising(image.bodies, {routine: counts[routine.name] for routine in image.bodies})
