"""Copies of a routine that each hold a few of its faults, so that the routine itself stays as quick as it was.

With all its faults in it, a routine can be too large to optimise, and every other fault would pay for that.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from plc_sim.ir import build, jumps, nodes as ir, walk
from plc_sim.link.patches import FaultPatch
from plc_sim.link.schemata import SchemaBuilder
from plc_sim.link.workload import size_of

#: A copy takes faults until they have so many statements, or so many times those of the routine if that is more.
_LEAST_LOAD, _LOAD = 100, 2


@dataclass(frozen=True)
class Variant:
    of: ir.Routine
    #: The numbers of its faults.
    mutants: list[int]


def split(
    routine: ir.Routine, mutants: Mapping[int, FaultPatch]
) -> tuple[list[ir.Stmt], dict[ir.Routine, tuple[Variant, list[ir.Stmt]]]]:
    """The routine's new body, and its copies with theirs. `mutants` are the faults that change it.

    A copy runs in the routine's own frame, so that all addresses stay the same.
    """
    copies, cases = {}, []
    arguments: list[ir.Expr] = [ir.Load(scalar, ir.Local(slot)) for slot, scalar in routine.parameters]
    for position, numbers in enumerate(_groups(routine, mutants)):
        copy = replace(routine, name=f"{routine.name}, copy {position}")
        copies[copy] = Variant(routine, numbers), _switched(routine, {number: mutants[number] for number in numbers})
        result = ir.Slot(None)
        call: list[ir.Stmt] = [ir.Invoke(copy, arguments, result if routine.result else None, 0)]
        if routine.result:
            call.append(ir.Store(routine.result.address, ir.Load(routine.result.type, ir.Local(result))))
        cases.append((list(_ranges(numbers)), [*call, ir.Leave("return")]))
    return [ir.Switch(build.machine_word(ir.U32, ir.MUTANT), cases, []), *_switched(routine, {})], copies


def _switched(routine: ir.Routine, mutants: Mapping[int, FaultPatch]) -> list[ir.Stmt]:
    return jumps.structured(SchemaBuilder(mutants, "none").routine(routine.body))


def _groups(routine: ir.Routine, mutants: Mapping[int, FaultPatch]) -> Iterator[list[int]]:
    sites, most = walk.sites_in(routine.body), max(_LEAST_LOAD, _LOAD * size_of(routine.body))
    group: list[int] = []
    load = 0
    for number, mutant in mutants.items():
        own = (patch for site, patch in mutant.patches.items() if site in sites)
        load += sum(1 + size_of(patch.prelude if isinstance(patch, ir.Test) else patch) for patch in own)
        group.append(number)
        if load >= most:
            yield group
            group, load = [], 0
    yield from [group] if group else []


def _ranges(numbers: list[int]) -> Iterator[tuple[int, int]]:
    first = 0
    for position, number in enumerate(numbers):
        if numbers[position + 1 : position + 2] != [number + 1]:
            yield numbers[first], number
            first = position + 1
