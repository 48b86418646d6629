"""Counting the work of the search, so that it ends in good time and at the same point on every machine.

The unit is one simple statement, about a nanosecond. A metered build counts its own calls, loop passes and calls into
Python. Each thread has a count of its own, and one fault is screened in one thread.
"""

import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from plc_sim.engines import Engine, compile_image
from plc_sim.ir import build, nodes as ir, walk
from plc_sim.link.linker import Image

#: A call into Python, a start of the engine, and the bytes that are copied in the time of one statement.
_HOST_CALL, _ENGINE_CALL, _BYTES = 30_000, 5_000, 16
#: Optimising a statement takes about as long as it saves in so many runs of it.
_OPTIMISING = 200_000
_LEFT = struct.Struct("<q")


class _OutOfWork(Exception):
    pass


class _Count(threading.local):
    spent = 0
    end = 2**62


_count = _Count()


def spent() -> int:
    """By this thread. Only a difference of two readings means something."""
    return _count.spent


def charge(work: int) -> None:
    """For work that is done in Python."""
    _count.spent += work


@contextmanager
def limit(work: float) -> Iterator[None]:
    """The block is left at the first run of a metered build that goes past so much work."""
    outer = _count.end
    _count.end = min(outer, _count.spent + int(work))
    try:
        with suppress(_OutOfWork):
            yield
    finally:
        _count.end = outer


def size_of(image: Image) -> int:
    return sum(1 for body in image.bodies.values() for _ in walk.statements(body))


def metered(image: Image, engine: str, work: float, is_kept: bool = False) -> Engine:
    """`work` is about what the build will do. It decides only whether optimising pays."""
    left = ir.Load(ir.I64, build.number(image.script_address), "script")
    bodies = {routine: _Counter(left, routine is image.runner).routine(body) for routine, body in image.bodies.items()}
    counting = replace(image, bodies=bodies, script_address=image.script_address + 64)
    hot = image.bodies if work >= _OPTIMISING * size_of(image) else ()
    return _Metered(compile_image(counting, engine, hot, is_kept), image.script_address)


class _Metered:
    def __init__(self, engine: Engine, address: int) -> None:
        self.name, self.image, self.traps = engine.name, engine.image, engine.traps
        self._engine, self._address = engine, address

    def bind(self, memory: bytearray) -> Callable[[], int]:
        inner = self._engine.bind(memory)

        def run() -> int:
            allowed = _count.end - _count.spent - _ENGINE_CALL
            _LEFT.pack_into(memory, self._address, allowed)
            status = inner()
            (left,) = _LEFT.unpack_from(memory, self._address)
            _count.spent = _count.end - left
            if left < 0:
                raise _OutOfWork
            return status

        return run


class _Counter:
    """Adds the counting to one routine. Within a call or a loop pass, each branch is taken to be equally likely."""

    def __init__(self, left: ir.Load, is_runner: bool) -> None:
        self._left, self._is_runner = left, is_runner
        self._mutant: ir.Slot | None = None

    def routine(self, body: list[ir.Stmt]) -> list[ir.Stmt]:
        match body[:1]:
            case [ir.Store(ir.Local(slot), ir.Load(address=ir.Const(value=ir.MUTANT), access="machine"))]:
                self._mutant = slot
        counted, cost = self._body(body)
        return [self._take(build.number(1 + round(cost))), *counted]

    def _take(self, work: ir.Expr) -> ir.Stmt:
        return ir.Store(self._left.address, build.binary("sub", self._left, build.convert(ir.I64, work)), "script")

    def _body(self, body: list[ir.Stmt]) -> tuple[list[ir.Stmt], float]:
        """With the cost of all in it that does not count itself."""
        counted: list[ir.Stmt] = []
        cost = 0.0
        for statement in body:
            if isinstance(statement, ir.Host):
                counted.append(self._take(build.number(getattr(statement.function, "work", _HOST_CALL))))
            elif isinstance(statement, ir.Copy | ir.Fill) and isinstance(statement.size, ir.Const):
                counted += [self._take(build.number(int(statement.size.value) // _BYTES))] * (
                    statement.size.value > 255
                )
            elif isinstance(statement, ir.Copy | ir.Fill) and _is_plain(statement.size):
                counted.append(self._take(build.binary("div", statement.size, ir.Const(statement.size.type, _BYTES))))
            changed, own = self._statement(statement)
            counted.append(changed)
            cost += own
        return counted, cost

    def _statement(self, statement: ir.Stmt) -> tuple[ir.Stmt, float]:
        match statement:
            case ir.Branch() | ir.Switch() | ir.Loop() | ir.Catch():
                return self._compound(statement)
            case (
                ir.Store(address=ir.Local(slot=ir.Slot(offset=None))) | ir.Store(access="machine" | "script" | "probe")
            ):
                return statement, 0  # a register or a probe
        return statement, 1

    def _compound(self, statement: ir.Stmt) -> tuple[ir.Stmt, float]:
        costs: list[float] = []
        tests: list[float] = []

        def counted(body: list[ir.Stmt]) -> list[ir.Stmt]:
            changed, cost = self._body(body)
            costs.append(cost)
            return changed

        def tested(test: ir.Test) -> ir.Test:
            prelude = counted(test.prelude)
            tests.append(1 + costs.pop())
            return ir.Test(prelude, test.value)

        match changed := walk.rebuilt(statement, counted, tested):
            case ir.Switch():
                # What a fault costs must not depend on the others that share its build.
                picks_a_fault = getattr(getattr(changed.value, "address", None), "slot", False) is self._mutant
                return changed, costs[-1] if picks_a_fault else 1 + sum(costs) / len(costs)
            case ir.Loop():
                head = [self._take(build.number(round(sum([*(tests or [1]), *costs]))))]
                if self._is_runner:
                    head.append(ir.when(build.compare("<", self._left, build.zero(ir.I64)), [ir.Leave("return")]))
                return replace(changed, body=[*head, *changed.body]), 1
        return changed, sum(tests) + sum(costs) / len(costs)


def _is_plain(value: ir.Expr) -> bool:
    """It is cheap, and cannot stop the program."""
    if isinstance(value, ir.Convert):
        return _is_plain(value.operand)
    if isinstance(value, ir.Operation):
        return _is_plain(value.left) and _is_plain(value.right)
    return isinstance(value, ir.Const | ir.Local) or (isinstance(value, ir.Load) and _is_plain(value.address))
