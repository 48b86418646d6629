"""Jumping over repeated calls of a routine in which only clocks and counts move, with exactly their result.

The call is run once on plain numbers, which shows the integers that it reads and then changes. It is run again with
each of them as a line through those two values. If each then ends one step further along its line, that holds for all
calls up to the horizon. Whatever else changes is written before it is read, so one real call puts it right.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from plc_sim.ir import nodes as ir, operations, trends
from plc_sim.ir.trends import UNKNOWN, Fold, Horizon, NotIdle, Trend, Value

#: Statements in one call, where this many bytes of a copy count as one.
_MOST_STEPS, _BYTES_A_STEP = 200_000, 16


@dataclass(frozen=True, eq=False)
class _Cell:
    address: int
    scalar: ir.Scalar
    value: Value

    @property
    def bytes(self) -> range:
        return range(self.address, self.address + self.scalar.size)


@dataclass(frozen=True)
class RepeatedCall:
    """The calls go on while the routine gives 0."""

    bodies: Mapping[ir.Routine, list[ir.Stmt]]
    routine: ir.Routine
    arguments: Sequence[int]
    frame: int

    def skip(self, memory: bytearray, least: int, most: int) -> int:
        """Gives the number of calls that the memory has been moved past, or 0. One more call must follow them."""
        horizon = Horizon(most, least)
        try:
            moving = self._run(memory, horizon, ()).moving_cells()
            if moving is None:
                return 0
            run = self._run(memory, horizon, moving)
            ends = run.ends(moving)
        except NotIdle:
            return 0
        for cell, end in zip(moving, ends, strict=True):
            now = int(operations.unpack(cell.scalar, memory, cell.address))
            value = end.after(now, horizon.last) if isinstance(end, Fold) else end.at(horizon.last - 1)
            memory[cell.address : cell.address + cell.scalar.size] = operations.pack(cell.scalar, value)
        return horizon.last

    def _run(self, memory: bytearray, horizon: Horizon, moving: Sequence[_Cell]) -> _Memory:
        tried = _Memory(memory, horizon, moving)
        try:
            if _Run(self.bodies, tried, horizon).call(self.routine, list(self.arguments), self.frame) != 0:
                raise NotIdle
        finally:
            tried.undo()
        return tried


class _Memory:
    """The real one, with what a call does to it. Its writes are undone afterwards."""

    def __init__(self, memory: bytearray, horizon: Horizon, moving: Sequence[_Cell]) -> None:
        self.bytes, self._horizon, self.steps = memory, horizon, _MOST_STEPS
        #: The bytes that are read before they are written, and the values of the written ones before and after.
        self._read: set[int] = set()
        self._before: dict[int, int] = {}
        self._after: dict[int, int] = {}
        #: For each byte, the last store of a single value to it; and the same for those values that are no numbers.
        self._stored: dict[int, _Cell] = {}
        self._varying = {byte: cell for cell in moving for byte in cell.bytes}

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise NotIdle

    def reads(self, address: int, size: int) -> bool:
        """Whether the bytes are the same in every call."""
        self.spend(size // _BYTES_A_STEP)
        span = range(address, address + size)
        self._read.update(byte for byte in span if byte not in self._before)
        return self._varying.keys().isdisjoint(span)

    def load(self, scalar: ir.Scalar, address: int) -> Value:
        if self.reads(address, scalar.size):
            return operations.unpack(scalar, self.bytes, address)
        cell = self._whole(address)
        if cell is None or cell.scalar.size != scalar.size or cell.scalar.is_real != scalar.is_real:
            return UNKNOWN
        return cell.value if cell.scalar is scalar else self._horizon.convert(scalar, cell.scalar, cell.value)

    def _whole(self, address: int) -> _Cell | None:
        cell = self._varying.get(address)
        return (
            cell if cell and cell.address == address and all(self._varying.get(b) is cell for b in cell.bytes) else None
        )

    def write(self, address: int, content: bytes | bytearray) -> None:
        self.spend(len(content) // _BYTES_A_STEP)
        for byte in range(address, address + len(content)):
            self._before.setdefault(byte, self.bytes[byte])
            self._varying.pop(byte, None)
            self._stored.pop(byte, None)
        self.bytes[address : address + len(content)] = content

    def store(self, cell: _Cell) -> None:
        value = cell.value
        is_number = isinstance(value, int | float)
        self.write(cell.address, operations.pack(cell.scalar, value if isinstance(value, int | float) else 0))
        for byte in cell.bytes:
            (self._stored if is_number else self._varying)[byte] = cell

    def copy(self, target: int, origin: int, size: int) -> None:
        span = range(0) if self.reads(origin, size) else range(origin, origin + size)
        cells = {byte: self._varying[byte] for byte in span if byte in self._varying}
        moved = {cell: replace(cell, address=cell.address + target - origin) for cell in cells.values()}
        self.write(target, self.bytes[origin : origin + size])
        self._varying |= {byte + target - origin: moved[cell] for byte, cell in cells.items()}

    def undo(self) -> None:
        self._after = {byte: self.bytes[byte] for byte in self._before}
        for byte, old in self._before.items():
            self.bytes[byte] = old

    def moving_cells(self) -> list[_Cell] | None:
        """After a call on plain numbers: those that it has read and changed, as lines. None if one is no integer."""
        changed = {self._stored.get(b) for b in self._read if b in self._before and self._before[b] != self._after[b]}
        cells: dict[int, _Cell] = {}
        for cell in sorted(filter(None, changed), key=lambda each: each.address):
            if not isinstance(cell.value, int) or any(self._stored.get(byte) is not cell for byte in cell.bytes):
                return None
            now = int(operations.unpack(cell.scalar, self.bytes, cell.address))
            line = self._horizon.wrapped(*cell.scalar.range, trends.line(now, cell.value - now))
            cells[cell.address] = replace(cell, value=line)
        if ir.DIGEST in self._read and ir.DIGEST in self._before:
            cells[ir.DIGEST] = _Cell(ir.DIGEST, ir.U64, Fold())
        return None if None in changed else list(cells.values())

    def ends(self, moving: Sequence[_Cell]) -> list[Trend | Fold]:
        """After a call on lines: what each of them has become. All else that was read must be as it was."""
        own = {byte for cell in moving for byte in cell.bytes}
        for byte in self._read - own:
            if byte in self._varying or self._before.get(byte) != self._after.get(byte):
                raise NotIdle
        return [self._end(cell) for cell in moving]

    def _end(self, cell: _Cell) -> Trend | Fold:
        start, end = cell.value, self.load(cell.scalar, cell.address)
        if isinstance(start, Fold) and isinstance(end, Fold):
            return end
        if isinstance(start, Trend) and isinstance(end, Trend) and (end.at(0), end.slope) == (start.at(1), start.slope):
            return end
        raise NotIdle


class _Run:
    """A statement gives how it was left, or None. Any stop, and any call into Python, raises NotIdle."""

    def __init__(self, bodies: Mapping[ir.Routine, list[ir.Stmt]], memory: _Memory, horizon: Horizon) -> None:
        self._bodies, self._memory, self._horizon = bodies, memory, horizon
        self._registers: dict[ir.Slot, Value] = {}
        self._frame = 0

    def call(self, routine: ir.Routine, arguments: list[Value], frame: int) -> Value:
        outer = self._registers, self._frame
        self._registers = {slot: value for (slot, _), value in zip(routine.parameters, arguments, strict=True)}
        self._frame = frame
        self._body(self._bodies[routine])
        result = self._value(routine.result) if routine.result else 0
        self._registers, self._frame = outer
        return result

    def _body(self, body: list[ir.Stmt]) -> str | None:
        self._memory.spend(1 + len(body))
        for statement in body:
            if how := _STATEMENTS.get(type(statement), _Run._refuse)(self, statement):
                return how
        return None

    def _refuse(self, _: ir.Stmt) -> None:
        raise NotIdle

    def _number(self, expression: ir.Expr) -> int:
        return int(self._horizon.fixed(self._value(expression)))

    def _holds(self, relation: str, left: Value, right: Value) -> bool:
        return bool(self._horizon.fixed(self._horizon.compare(relation, left, right)))

    def _passes(self, test: ir.Test) -> bool:
        if self._body(test.prelude):
            raise NotIdle
        return self._holds("<>", self._value(test.value), 0)

    def _store(self, store: ir.Store) -> None:
        if isinstance(store.address, ir.Local) and not store.address.slot.in_memory:
            self._registers[store.address.slot] = self._value(store.value)
        elif store.access != "probe":
            value = self._value(store.value)
            self._memory.store(_Cell(self._number(store.address), store.value.type, value))

    def _branch(self, branch: ir.Branch) -> str | None:
        return self._body(next((body for test, body in branch.arms if self._passes(test)), branch.otherwise))

    def _switch(self, switch: ir.Switch) -> str | None:
        value = self._value(switch.value)
        for ranges, body in switch.cases:
            if any(self._holds(">=", value, low) and self._holds("<=", value, high) for low, high in ranges):
                return self._body(body)
        return self._body(switch.otherwise)

    def _loop(self, loop: ir.Loop) -> str | None:
        while loop.test is None or self._passes(loop.test):
            if loop.trap is not None:
                fuel = self._horizon.binary(ir.I64, "sub", self._memory.load(ir.I64, ir.FUEL), 1)
                self._memory.store(_Cell(ir.FUEL, ir.I64, fuel))
                if not self._holds(">=", fuel, 0):
                    raise NotIdle
            how = self._body(loop.body)
            how = self._body(loop.step) if how in (None, "continue") else how
            if how == "continue":
                raise NotIdle
            if how:
                return None if how == "break" else how
        return None

    def _catch(self, attempt: ir.Catch) -> str | None:
        self._store(ir.Store(attempt.caught.address, ir.Const(ir.U32, 0)))
        return self._body(attempt.body)

    def _invoke(self, call: ir.Invoke) -> None:
        result = self.call(call.routine, list(map(self._value, call.arguments)), self._frame + call.frame)
        if call.result is not None:
            self._registers[call.result] = result

    def _copy(self, copy: ir.Copy) -> None:
        self._memory.copy(*map(self._number, (copy.target, copy.origin, copy.size)))

    def _fill(self, fill: ir.Fill) -> None:
        target, byte, size = map(self._number, (fill.target, fill.byte, fill.size))
        self._memory.write(target, bytes([byte % 256]) * size)

    def _value(self, expression: ir.Expr) -> Value:
        return _EXPRESSIONS[type(expression)](self, expression)

    def _load(self, load: ir.Load) -> Value:
        if isinstance(load.address, ir.Local) and not load.address.slot.in_memory:
            value = self._registers.get(load.address.slot, UNKNOWN)
            # A register may be read with the other sign.
            return (
                value
                if load.type.is_real or isinstance(value, Fold)
                else self._horizon.wrapped(*load.type.range, value)
            )
        return self._memory.load(load.type, self._number(load.address))

    def _select(self, select: ir.Select) -> Value:
        condition = self._horizon.compare("<>", self._value(select.condition), 0)
        return UNKNOWN if condition is UNKNOWN else self._value(select.if_true if condition else select.if_false)

    def _guard(self, guard: ir.Guard) -> Value:
        value = self._value(guard.value)
        limits = [("<>", 0)] if guard.zero else [(">=", self._value(guard.low)), ("<=", self._value(guard.high))]
        if not all(self._holds(relation, value, limit) for relation, limit in limits):
            raise NotIdle
        return value

    def _intrinsic(self, call: ir.Intrinsic) -> Value:
        if call.name not in operations.TEXT:
            return trends.maths(call.name, list(map(self._value, call.operands)))
        *texts, unit = map(self._number, call.operands)
        result = operations.TEXT[call.name](self._memory.bytes, *texts, unit)
        counts = [min(texts[1], result + 1)] if call.name == "text_length" else texts[1::2]
        is_known = [self._memory.reads(start, count * unit) for start, count in zip(texts[::2], counts, strict=True)]
        return result if all(is_known) else UNKNOWN


_STATEMENTS: dict[type, Callable[[_Run, Any], str | None]] = {
    ir.Store: _Run._store,
    ir.Branch: _Run._branch,
    ir.Switch: _Run._switch,
    ir.Loop: _Run._loop,
    ir.Catch: _Run._catch,
    ir.Leave: lambda _, leave: leave.how,
    ir.Invoke: _Run._invoke,
    ir.Copy: _Run._copy,
    ir.Fill: _Run._fill,
    ir.Data: lambda run, data: run._memory.write(run._number(data.target), data.content),
}
_EXPRESSIONS: dict[type, Callable[[_Run, Any], Value]] = {
    ir.Const: lambda _, const: const.value,
    ir.Local: lambda run, local: run._frame + local.slot.offset,
    ir.Load: _Run._load,
    ir.Operation: lambda run, it: run._horizon.binary(it.type, it.operator, run._value(it.left), run._value(it.right)),
    ir.Compare: lambda run, it: run._horizon.compare(it.operator, run._value(it.left), run._value(it.right)),
    ir.Convert: lambda run, it: run._horizon.convert(it.type, it.operand.type, run._value(it.operand)),
    ir.Select: _Run._select,
    ir.Guard: _Run._guard,
    ir.Intrinsic: _Run._intrinsic,
}
