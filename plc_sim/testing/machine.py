"""A memory with an engine attached, and many of them at work side by side."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple, TypeVar

from plc_sim.engines import Engine
from plc_sim.ir import nodes as ir, operations
from plc_sim.library import is_vendors
from plc_sim.model import types
from plc_sim.testing import script
from plc_sim.waiting import THREAD_STACK, cores, result_of, wind_down

T = TypeVar("T")
R = TypeVar("R")

#: Checks read eight bytes at a time.
_SPARE = 64


class Cancelled(Exception):
    pass


class Run(NamedTuple):
    trap: ir.Trap | None
    #: Offsets in the script: the last step begun, and the first record or step that failed, or 0.
    step: int
    failed: int
    #: Scans begun since the last cold start, and in all.
    scans: int
    total: int


class Machine:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.image = engine, engine.image
        self.memory = bytearray()
        self._run: Callable[[], int] = int
        self._is_cancelled = False

    def make_room(self, size: int) -> None:
        """For a script of this size. The memory may become another object."""
        end = self.image.script_address + script.HEAD.size + size
        if end + _SPARE > len(self.memory):
            self.memory = bytearray(types.align(end + size // 2, 4096) + 4096)
            self.memory[ir.PROBES : ir.PROBES + 4] = operations.pack(ir.U32, self.image.probe_address)
            self._run = self.engine.bind(self.memory)

    def run(
        self, body: bytes, first_step: int = 0, mode: script.Mode = script.Mode.RUN_ALL, mutant: int = 0, log: int = 0
    ) -> Run:
        """`body` is a script without its head. `first_step` counts from the start of `body`. `log` is an address."""
        start = self.image.script_address
        end = start + script.HEAD.size + len(body)
        self.make_room(len(body))
        memory = self.memory
        memory[ir.MUTANT : ir.MUTANT + 4] = mutant.to_bytes(4, "little")
        memory[ir.LOG : ir.LOG + 4] = log.to_bytes(4, "little")
        memory[start + script.HEAD.size : end] = body
        script.HEAD.pack_into(memory, start, mode, 0, script.HEAD.size + first_step, 0, 0, 0)
        status = 0 if self._is_cancelled else self._run()
        if self._is_cancelled:
            raise Cancelled
        _, _, step, failed, scans, total = script.HEAD.unpack_from(memory, start)
        return Run(self._at_its_call(self.engine.traps[status - 1]) if status else None, step, failed, scans, total)

    def _at_its_call(self, trap: ir.Trap) -> ir.Trap:
        """The user did not write the built-in libraries, so a stop in one gets the place of the call."""
        caller = int.from_bytes(self.memory[ir.CALLER : ir.CALLER + 4], "little")
        if not caller or not is_vendors(trap.source):
            return trap
        source, offset = self.image.callers[caller]
        return replace(trap, source=source, offset=offset)

    def script_after(self, size: int) -> bytes:
        """The body as the run left it."""
        start = self.image.script_address + script.HEAD.size
        return bytes(self.memory[start : start + size])

    def take_probes(self) -> bytes:
        """The probes passed since they were last taken."""
        start, count = self.image.probe_address, self.image.probes.count
        passed = bytes(self.memory[start : start + count])
        self.memory[start : start + count] = bytes(count)
        return passed

    def cancel(self) -> None:
        """From another thread: end the run after its current scan, or at its next loop pass."""
        self._is_cancelled = True
        if memory := self.memory:
            memory[self.image.script_address + 4] = 1
            memory[ir.FUEL : ir.FUEL + 8] = bytes(8)


def in_parallel(
    engine: Engine, work: Callable[[Machine, T], R], items: Iterable[T], jobs: int | None = None
) -> Iterator[R]:
    """Results in the order of the items. Even one job runs in a thread, so that Ctrl-C can end a long test."""
    machines: dict[int, Machine] = {}

    def run(item: T) -> R:
        thread = threading.get_ident()
        if thread not in machines:
            machines[thread] = Machine(engine)
        return work(machines[thread], item)

    def cancel() -> None:
        for machine in list(machines.values()):
            machine.cancel()

    threading.stack_size(THREAD_STACK)
    pool = ThreadPoolExecutor(1 if engine.name == "python" else jobs or cores())
    futures: deque[Future[R]] = deque()
    try:
        futures.extend(pool.submit(run, item) for item in items)
        while futures:
            result = result_of(futures[0])
            futures.popleft()
            yield result
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        wind_down([future for future in futures if not future.cancelled()], cancel)
