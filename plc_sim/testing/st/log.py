"""The bytes of library/log.st: what a run of tests written in ST starts from, and what it leaves."""

import struct
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from plc_sim.ir import nodes as ir
from plc_sim.model import types
from plc_sim.testing import script
from plc_sim.testing.machine import Machine

#: fuel, used, head, gates, stops, gate, suite, done, cases, checks, details, suites, mocks, metered
_HEAD = struct.Struct("<2q12I")
_SUITE = struct.Struct("<I16x")
_DETAIL = struct.Struct("<2q256s256s256s")
_CHECK = struct.Struct("<2I4xI")
_CASE = struct.Struct("<4I4xI8x256s")
_SUITES = _HEAD.size
_FUEL_SIZE, _MOCK_SIZE = 16, 12
_MOCKS = _SUITES + 1024 * _SUITE.size
_DETAILS = _MOCKS + 256 * _MOCK_SIZE
_CHECKS = _DETAILS + 1024 * _DETAIL.size
_CASES = _CHECKS + 131_072 * _CHECK.size
SIZE = _CASES + 16_384 * _CASE.size
_LONGEST_SCRIPT = 2**20


class Kind(IntEnum):
    PLAIN = 0
    ORDERED = 1
    DISABLED = 2
    NAME_TAKEN = 3
    OUTSIDE = 4


@dataclass(frozen=True)
class Detail:
    #: Nanoseconds.
    clock: int
    expected: str
    actual: str
    message: str


@dataclass(frozen=True)
class Assertion:
    mark: int
    #: The first scan in which it failed, or 0.
    failed: int
    #: The log has room for those of the first failures only.
    detail: Detail | None


@dataclass(frozen=True)
class LoggedTest:
    #: The address of its suite, or 0.
    suite: int
    name: str
    mark: int
    gate: int
    kind: Kind
    #: The scan in which it did, or 0.
    finished: int
    assertions: list[Assertion]


@dataclass(frozen=True)
class Log:
    trap: ir.Trap | None
    scans: int
    #: The most loop passes that one gate took in one scan.
    passes: int
    #: Where the run was when it ended: the gate, and the address of the suite.
    gate: int
    suite: int
    is_done: bool
    cases: list[LoggedTest]


def make_room(machine: Machine) -> None:
    """So much that the next run does not move the memory."""
    machine.make_room(SIZE + _LONGEST_SCRIPT)


def entries_so_far(machine: Machine) -> list[bytes]:
    """During a run: all of the log that the rest of the run can depend on."""
    memory = machine.memory
    start = int.from_bytes(memory[ir.LOG : ir.LOG + 4], "little")
    *_, cases, checks, _, suites, mocks, _ = _HEAD.unpack_from(memory, start)
    used = [(_FUEL_SIZE, _SUITES - _FUEL_SIZE + (suites + 1) * _SUITE.size), (_MOCKS, mocks * _MOCK_SIZE)]
    used += [(_CHECKS, checks * _CHECK.size), (_CASES, cases * _CASE.size)]
    return [bytes(memory[start + offset : start + offset + size]) for offset, size in used]


def run_logged(
    machine: Machine,
    steps: bytes,
    gates: Collection[int],
    gate_count: int,
    fuel: int,
    code_page: str,
    mutant: int = 0,
    stops: bool = False,
) -> Log | None:
    """Runs with these gates open. With `stops` the first failure ends the run, and one with none gives None."""
    switches = bytearray(types.align(gate_count + 1, 8))
    for gate in (0, *gates):
        switches[gate] = 1
    head = machine.image.script_address
    first_switch = head + script.HEAD.size + len(steps)
    start = first_switch + len(switches)
    body = b"".join([steps, switches, _HEAD.pack(fuel, 0, head, first_switch, stops, *[0] * 9), bytes(_SUITE.size)])
    machine.make_room(len(body) + SIZE)
    run = machine.run(body, mutant=mutant, log=start)
    memory = machine.memory
    _, used, _, _, _, gate, suite, done, cases, checks, details, suites, _, _ = _HEAD.unpack_from(memory, start)
    if stops and done and not details and run.trap is None:
        return None

    def rows(layout: struct.Struct, offset: int, count: int) -> Iterator[tuple[Any, ...]]:
        return layout.iter_unpack(bytes(memory[start + offset : start + offset + count * layout.size]))

    def text(data: bytes) -> str:
        return data.partition(b"\0")[0].decode(code_page, "replace")

    addresses = [address for (address,) in rows(_SUITE, _SUITES, suites + 1)]
    found = [
        LoggedTest(addresses[owner], text(name), mark, own_gate, Kind(kind), finished, [])
        for owner, mark, own_gate, kind, finished, name in rows(_CASE, _CASES, cases)
    ]
    said = {check: Detail(clock, *map(text, texts)) for check, clock, *texts in rows(_DETAIL, _DETAILS, details)}
    for number, (owner, mark, failed) in enumerate(rows(_CHECK, _CHECKS, checks), 1):
        found[owner - 1].assertions.append(Assertion(mark, failed, said.get(number)))
    trap = None if stops and details else run.trap
    return Log(trap, run.scans, used, gate, addresses[suite], bool(done), found)
