"""Running the IR on terms in place of values. Calls are followed, and loops are unrolled."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from plc_sim.ir import jumps, nodes as ir, walk
from plc_sim.link.patches import FaultPatch
from plc_sim.link.schemata import SchemaBuilder
from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.symbolic import operators, texts
from seeder.screening.solver.symbolic.cells import STACK, Unmodelled
from seeder.screening.solver.symbolic.host import Digits, HostCall, Move
from seeder.screening.solver.symbolic.memory import STOPPED, Memory, joined

#: Passes of one loop that the inputs can end, and calls under way. Both are far below the engines' own limits.
_MOST_OPEN_PASSES, _DEEPEST_CALL = 130, 40
_LARGEST_COPY, _LONGEST_JOINED = 20_000, 4 * texts.LONGEST_TEXT
#: A copy whose places times its bytes are more, as in CONCAT, is not followed byte by byte.
_MOST_PAIRS = 1500
#: Conditions: the rest of this pass is skipped, the loop is left, the routine is left.
_SKIPS, _BREAKS, _RETURNS = "skips", "breaks", "returns"
LEAVING = _SKIPS, _BREAKS, _RETURNS
_FLAGS = {"continue": LEAVING[:1], "break": LEAVING[:2], "return": LEAVING}
_TEXT: dict[str, Callable[..., Term]] = {
    "text_length": texts.text_length,
    "text_order": texts.text_order,
    "text_find": texts.text_find,
}


@dataclass
class _Frame:
    address: int
    depth: int
    registers: set[tuple[ir.Slot, int]] = field(default_factory=set)


class Execution:
    def __init__(self, memory: Memory, clock: Term, patch: FaultPatch | None = None) -> None:
        self._memory, self._clock, self._patch = memory, clock, patch or FaultPatch()
        self._frame = _Frame(STACK, 0)
        self._bodies: dict[ir.Routine, list[ir.Stmt]] = {}
        #: For each site that was met, the conditions under which it runs.
        self.sites: dict[int, list[Term]] = defaultdict(list)
        memory.values |= dict.fromkeys(_FLAGS["return"], FALSE)

    def run(self, routine: ir.Routine) -> None:
        self._block([ir.Invoke(routine, [], None, 0)])

    def _block(self, body: Sequence[ir.Stmt], first: int = 0) -> None:
        memory = self._memory
        for index in range(first, len(body)):
            if memory.values[STOPPED] is TRUE:
                return
            if (skips := memory.values[_SKIPS]) is not FALSE:
                memory.branch(skips, tuple, partial(self._go_on, body, index))
                return
            memory.spend()
            try:
                self._statement(body[index])
            except Unmodelled:
                memory.lose()

    def _go_on(self, body: Sequence[ir.Stmt], first: int) -> None:
        self._clear("return")
        self._block(body, first)

    def _clear(self, how: str) -> None:
        for flag in _FLAGS[how]:
            if self._memory.values[flag] is not FALSE:
                self._memory.put(flag, FALSE)

    def _statement(self, statement: ir.Stmt) -> None:
        memory = self._memory
        match statement:
            case ir.Store():
                self._store(statement.address, self._value(statement.value), statement.access)
            case ir.SiteCode():
                self.sites[statement.number].append(memory.path)
                code = self._patch.patches.get(statement.number)
                self._block(code if isinstance(code, list) else statement.body)
            case ir.Branch():
                self._chain([(partial(self._test, test), body) for test, body in statement.arms], statement.otherwise)
            case ir.Switch():
                matches = partial(_matches, statement.value.type, self._value(statement.value))
                self._chain([(partial(matches, labels), body) for labels, body in statement.cases], statement.otherwise)
            case ir.Loop():
                self._loop(statement, _MOST_OPEN_PASSES)
                memory.put(_BREAKS, memory.values[_RETURNS])
                memory.put(_SKIPS, memory.values[_RETURNS])
            case ir.Leave():
                for flag in _FLAGS[statement.how]:
                    memory.put(flag, TRUE)
            case ir.Invoke():
                self._call(statement)
            case ir.Copy():
                self._copy(*map(self._value, (statement.target, statement.origin, statement.size)))
            case ir.Fill():
                target, byte, size = map(self._value, (statement.target, statement.byte, statement.size))
                self._fill(target, size, partial(_repeated, terms.resized(byte, 8)))
            case ir.Data(content=content):
                self._fill(self._value(statement.target), texts.number(len(content)), partial(_cut, content))
            case ir.Host():
                self._host(statement)
            case ir.Stop() if statement.trap.kind != "blocked":
                memory.stop()
            case _:
                raise Unmodelled

    def _test(self, test: ir.Test) -> Term:
        if test.site is not None:
            self.sites[test.site].append(self._memory.path)
            code = self._patch.patches.get(test.site)
            test = code if isinstance(code, ir.Test) else test
        self._block(test.prelude)
        return FALSE if self._memory.values[STOPPED] is TRUE else operators.is_set(self._value(test.value))

    def _chain(self, arms: Sequence[tuple[Callable[[], Term], list[ir.Stmt]]], otherwise: list[ir.Stmt]) -> None:
        if arms:
            test, body = arms[0]
            self._memory.branch(test(), partial(self._block, body), partial(self._chain, arms[1:], otherwise))
        else:
            self._block(otherwise)

    def _loop(self, loop: ir.Loop, passes: int, resume: int = 0) -> None:
        """What follows an open condition runs inside its branch, where a counter is still a constant."""
        memory = self._memory
        while memory.values[STOPPED] is not TRUE:
            memory.spend()
            if resume == 0:
                goes_on = self._test(loop.test) if loop.test else TRUE
            elif resume == 1:
                self._block(loop.body)
                goes_on = terms.negated(memory.values[_BREAKS])
            else:
                self._clear("return")
                self._block(loop.step)
                goes_on = terms.negated(memory.values[_BREAKS])
            resume = (resume + 1) % 3
            if goes_on is not TRUE:
                if passes:
                    memory.branch(goes_on, partial(self._loop_again, loop, passes - 1, resume))
                else:
                    memory.lose(goes_on)
                return

    def _loop_again(self, loop: ir.Loop, passes: int, resume: int) -> None:
        self._clear("return")
        self._loop(loop, passes, resume)

    def _call(self, call: ir.Invoke) -> None:
        routine, outer = call.routine.defined(), self._frame
        if outer.depth >= _DEEPEST_CALL:
            raise Unmodelled
        arguments = [self._value(argument) for argument in call.arguments]
        is_decimal = routine.name == "__DECIMAL" and routine.overflow and routine.overflow.source.role == "library"
        if is_decimal and call.result and arguments[-1].is_constant and arguments[-1].low >= STACK:
            self._set_register(call.result, self._decimal(*arguments))
            return
        self._frame = frame = _Frame(outer.address + call.frame, outer.depth + 1)
        try:
            for (slot, _), argument in zip(routine.parameters, arguments, strict=True):
                self._set_register(slot, argument)
            self._block(self._body(routine))
            self._clear("return")
            is_running = self._memory.values[STOPPED] is not TRUE
            result = self._value(routine.result) if routine.result and is_running else None
        finally:
            self._frame = outer
            for register in frame.registers:
                self._memory.forget(register)
        if call.result and result:
            self._set_register(call.result, result)

    def _decimal(self, number: Term, has_sign: Term, target: Term) -> Term:
        digits = Digits()
        result = terms.make("host", 8 * (digits.longest + 2), joined([number, has_sign]), detail=digits)
        count = terms.make("inside", 64, terms.resized(terms.part(result, 0, 8), 64), detail=(1, digits.longest))
        self._fill(terms.resized(target, 64), texts.offset(count, 1), lambda at, _: terms.part(result, 8 + 8 * at, 8))
        return count

    def _body(self, routine: ir.Routine) -> list[ir.Stmt]:
        """Jumps become loops only in linking, which takes the sites away. They all count as met."""
        if routine not in self._bodies:
            self._bodies[routine] = routine.body
            if has_jumps(routine.body):
                self._bodies[routine] = jumps.structured(SchemaBuilder({1: self._patch}, "none").routine(routine.body))
                self.sites.update({site: [TRUE] for site in walk.sites_in(routine.body)})
        return self._bodies[routine]

    def _set_register(self, slot: ir.Slot, value: Term) -> None:
        self._frame.registers.add((slot, self._frame.depth))
        self._memory.put((slot, self._frame.depth), value)

    def _store(self, address: ir.Expr, value: Term, access: ir.Access) -> None:
        if isinstance(address, ir.Local) and not address.slot.in_memory:
            self._set_register(address.slot, value)
        elif access == "machine" and isinstance(address, ir.Const) and address.value not in (ir.SCRATCH, ir.ANSWER):
            # Only the entry's scan sets the clock and the fuel. No scan that is unrolled here can use the fuel up.
            if address.value != ir.CALLER and (self._frame.depth > 1 or address.value not in (ir.CLOCK, ir.FUEL)):
                raise Unmodelled
        else:
            self._memory.store(self._value(address), value)

    def _host(self, host: ir.Host) -> None:
        call = HostCall.of(host.function)
        origin, target = self._value(host.first), self._value(host.second)
        given = joined([self._memory.load(texts.offset(origin, at), 1) for at in range(call.reads)])
        result = terms.make("host", 8 * call.writes, given, detail=call)
        self._fill(target, texts.number(call.writes), lambda at, count: terms.part(result, 8 * at, 8 * count))

    def _copy(self, target: Term, origin: Term, size: Term) -> None:
        memory, most = self._memory, size.high
        spread = max(target.high - target.low, origin.high - origin.low)
        is_text = target.low >= STACK and max(spread, most) <= _LONGEST_JOINED
        if not (is_text and spread * most > _MOST_PAIRS):
            self._fill(
                target, size, lambda at, count: memory.load(texts.offset(origin, at), count, texts.is_below(at, size))
            )
            return
        old = [memory.load(texts.number(at), 1) for at in range(target.low, target.high + most)]
        given = []
        with suppress(Unmodelled):
            for at in range(origin.low, origin.high + most):
                given.append(memory.load(texts.number(at), 1))
        to, start = texts.offset(target, -target.low), texts.offset(origin, -origin.low)
        memory.lose(terms.make("slt", 1, size, texts.number(0)))
        memory.lose(texts.is_below(len(given), terms.make("add", 64, start, size)))
        memory.spend(len(old) + len(given))
        move = Move(len(old), len(given))
        moved = terms.make("host", 8 * len(old), joined([*old, *given, to, start, size]), detail=move)
        for at in range(len(old)):
            memory.store(texts.number(target.low + at), terms.part(moved, 8 * at, 8))

    def _fill(self, target: Term, size: Term, content: Callable[[int, int], Term]) -> None:
        """`content` gives so many bytes from an offset. All are read before any is written."""
        memory = self._memory
        most = size.high if size.is_constant or size.high <= _LONGEST_JOINED else texts.LONGEST_TEXT
        if most > _LARGEST_COPY:
            raise Unmodelled
        if size.low < 0 or size.high > most:
            memory.lose(terms.make("ult", 1, texts.number(most), size))
        is_fixed = target.is_constant and size.is_constant
        pieces = memory.pieces(target.detail, most) if is_fixed else [(at, 1) for at in range(most)]
        values = []
        try:
            for at, count in pieces:
                values.append(content(at, count))
        except Unmodelled:
            memory.lose(texts.is_below(at, size))
        for (at, _), value in zip(pieces, values, strict=False):
            try:
                memory.store(texts.offset(target, at), value, texts.is_below(at, size))
            except Unmodelled:
                memory.lose(texts.is_below(at, size))

    def _value(self, expression: ir.Expr) -> Term:
        scalar = expression.type
        match expression:
            case ir.Const():
                return operators.literal(scalar, expression.value)
            case ir.Load():
                return self._load(expression)
            case ir.Operation():
                left, right = self._value(expression.left), self._value(expression.right)
                if expression.operator in ("add", "sub") and right.is_constant and not scalar.is_real:
                    left = self._memory.fixed(left)  # so that `step := step + 1` in a CASE gives a known step
                return operators.binary(expression.operator, scalar, left, right)
            case ir.Compare():
                left, right = self._value(expression.left), self._value(expression.right)
                return terms.resized(operators.compare(expression.operator, expression.left.type, left, right), 8)
            case ir.Convert():
                return operators.convert(scalar, expression.operand.type, self._value(expression.operand))
            case ir.Select():
                test = operators.is_set(self._value(expression.condition))
                if test.is_constant:
                    return self._value(expression.if_true if test is TRUE else expression.if_false)
                return terms.choice(test, self._value(expression.if_true), self._value(expression.if_false))
            case ir.Guard():
                return self._guarded(expression)
            case ir.Intrinsic():
                operands = [self._value(operand) for operand in expression.operands]
                if expression.name in _TEXT:
                    return terms.resized(_TEXT[expression.name](self._memory, *operands), scalar.bits)
                return operators.maths(expression.name, scalar.bits, operands)
            case ir.Local(slot=ir.Slot(offset=int(offset))):
                return self._in_frame(offset)
        raise Unmodelled

    def _in_frame(self, offset: int) -> Term:
        return texts.number(self._frame.address + offset)

    def _load(self, load: ir.Load) -> Term:
        address = load.address
        if isinstance(address, ir.Local) and not address.slot.in_memory:
            value = self._memory.values.get((address.slot, self._frame.depth))
            if value is None or value.width != load.type.bits:
                raise Unmodelled
            return value
        if load.access == "machine" and isinstance(address, ir.Const):
            if address.value == ir.CLOCK and load.type.size == 8:
                return self._clock
            if address.value == ir.MUTANT:
                return terms.constant(1, 32)
        return self._memory.load(self._value(address), load.type.size)

    def _guarded(self, guard: ir.Guard) -> Term:
        scalar, value = guard.type, self._value(guard.value)
        end = self._memory.lose if guard.trap.kind == "blocked" else self._memory.stop
        if guard.zero:
            end(operators.compare("=", scalar, value, terms.constant(0, scalar.bits)))
            return value
        low, high = self._value(guard.low), self._value(guard.high)
        end(terms.negated(_between(scalar, value, low, high)))
        if self._memory.values[STOPPED] is TRUE:
            raise Unmodelled  # which loses nothing, since the program has stopped
        if scalar.is_real or low.low > high.high or (not scalar.is_signed and min(low.low, high.low) < 0):
            return value
        return terms.make("inside", scalar.bits, value, detail=(low.low, high.high))


def _between(scalar: ir.Scalar, value: Term, low: Term, high: Term) -> Term:
    if low is high:
        return operators.compare("=", scalar, value, low)
    return terms.both(operators.compare(">=", scalar, value, low), operators.compare("<=", scalar, value, high))


def _matches(scalar: ir.Scalar, value: Term, labels: list[tuple[int, int]]) -> Term:
    least, most = scalar.range
    ends = [(max(low, least), min(high, most)) for low, high in labels]
    bounds = ([operators.literal(scalar, end) for end in pair] for pair in ends if pair[0] <= pair[1])
    return terms.any_of(_between(scalar, value, low, high) for low, high in bounds)


def _repeated(byte: Term, _: int, count: int) -> Term:
    ones = terms.constant(int.from_bytes(b"\1" * count, "little"), 8 * count)
    return terms.make("mul", 8 * count, terms.resized(byte, 8 * count), ones)


def _cut(content: bytes, at: int, count: int) -> Term:
    return terms.constant(int.from_bytes(content[at : at + count], "little"), 8 * count)


def has_jumps(body: list[ir.Stmt]) -> bool:
    return any(isinstance(statement, ir.Goto | ir.JumpTarget) for statement in walk.statements(body))
