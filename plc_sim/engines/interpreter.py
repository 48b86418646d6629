"""The reference engine: the IR, turned into plain Python functions over the memory.

Integers are Python's own. Each expression carries the range of its values, so that only one that can leave its type
is wrapped.
"""

import math
import struct
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir, operations
from plc_sim.link.linker import Image

_SIGNS = {"add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^", "shl": "<<", "shr": ">>"}
_RELATIONS = {"=": "==", "<>": "!="}
#: Python nests each `elif` in the one before.
_LONGEST_CHAIN = 100
#: No more copies of routines are made beyond these sizes.
_COPIES, _COPYING_LINES = 300, 10_000


class _Stopped(Exception):
    pass


def _stop(number: int) -> Any:
    raise _Stopped(number)


class _Code(NamedTuple):
    text: str
    low: int = 0
    high: int = 0


class Interpreter:
    name = "python"

    def __init__(self, image: Image) -> None:
        self.image = image
        self.traps: list[ir.Trap] = []
        writer = _Writer(image, self.traps)
        try:
            code = compile(writer.module(), "<program>", "exec")
        except (SyntaxError, RecursionError, MemoryError) as error:
            raise PlcError(
                f"error: the program is nested too deeply for the interpreter ({error}); use --engine native"
            ) from None
        self._names: dict[str, Any] = {**vars(operations), **operations.TEXT, "stop": _stop, "objects": writer.objects}
        self._names |= {"Stopped": _Stopped, "traps": self.traps}
        self._names |= {f"math_{name}": function for name, function in operations.MATH.items()}
        for name, letter in operations.FORMATS.items():
            layout = struct.Struct("<" + letter)
            self._names |= {f"get_{name}": layout.unpack_from, f"put_{name}": layout.pack_into}
        exec(code, self._names)

    def bind(self, memory: bytearray) -> Callable[[], int]:
        runner = self._names["bind"](memory)

        def run() -> int:
            try:
                runner(self.image.stack_address, self.image.script_address, ir.DIGEST)
            except _Stopped as stopped:
                return int(stopped.args[0])
            return 0

        return run


class _Writer:
    def __init__(self, image: Image, traps: list[ir.Trap]) -> None:
        self.objects: list[object] = []
        self._image, self._traps = image, traps
        #: The function for each routine and, where it is a constant, the address of its instance.
        self._functions: dict[tuple[ir.Routine, int | None], str] = {}
        self._unwritten: list[tuple[ir.Routine, int | None]] = []
        self._instance: dict[ir.Slot, int] = {}
        self._lines: list[str] = []
        self._indent = 0
        self._counter = 0
        self._slots: dict[ir.Slot, str] = {}
        #: The parameters that are wanted as an index into wider words, with the shift.
        self._scaled: dict[tuple[str, int], None] = {}
        self._parameters: set[ir.Slot] = set()
        self._steps: list[list[ir.Stmt]] = []
        self._return = "return"

    def module(self) -> str:
        self._line("def bind(u8):")
        self._indent = 1
        for name, letter in operations.FORMATS.items():
            if name != "u8":
                self._line(f"{name} = memoryview(u8).cast('{letter}')")
        self._line("rounded = memoryview(bytearray(4)).cast('f'); to_round = rounded.__setitem__")
        runner = self._function(self._image.runner, None)
        while self._unwritten:
            self._routine(*self._unwritten.pop())
        self._line(f"return {runner}")
        return "\n".join(self._lines)

    def _line(self, text: str) -> None:
        self._lines.append(" " * self._indent + text)

    def _fresh(self, prefix: str) -> str:
        self._counter += 1
        return f"{prefix}{self._counter}"

    def _object(self, value: object) -> str:
        self.objects.append(value)
        return f"objects[{len(self.objects) - 1}]"

    def _stop(self, trap: ir.Trap) -> str:
        self._traps.append(trap)
        return f"stop({len(self._traps)})"

    def _register(self, slot: ir.Slot) -> str:
        if slot not in self._slots:
            self._slots[slot] = f"v{len(self._slots)}"
        return self._slots[slot]

    def _function(self, routine: ir.Routine, instance: int | None) -> str:
        """A copy for one instance has its addresses as constants, which saves an addition at every access."""
        key = routine, instance if len(self._lines) < _COPYING_LINES and len(self._functions) < _COPIES else None
        if key not in self._functions:
            self._functions[key] = f"routine_{len(self._functions)}"
            self._unwritten.append(key)
        return self._functions[key]

    def _routine(self, routine: ir.Routine, instance: int | None) -> None:
        self._slots, self._scaled, self._counter = {}, {}, 0
        self._instance = {} if instance is None else {routine.parameters[0][0]: instance}
        self._parameters = {slot for slot, _ in routine.parameters}
        parameters = ", ".join(["frame", *(self._register(slot) for slot, _ in routine.parameters)])
        self._line(f"def {self._functions[routine, instance]}({parameters}):")
        self._indent += 1
        self._return = f"return {self._value(routine.result).text}" if routine.result else "return"
        head = len(self._lines)
        self._statements(self._image.bodies[routine])
        self._line(self._return)
        self._lines[head:head] = [
            f"{' ' * self._indent}{name}_{shift} = {name} >> {shift}" for name, shift in self._scaled
        ]
        self._indent -= 1

    def _body(self, head: str, body: Sequence[ir.Stmt], first: str = "") -> None:
        self._line(head)
        self._indent += 1
        if first or not body:
            self._line(first or "pass")
        self._statements(body)
        self._indent -= 1

    # Statements

    def _statements(self, body: Sequence[ir.Stmt]) -> None:
        for statement in body:
            self._statement(statement)

    def _statement(self, statement: ir.Stmt) -> None:
        match statement:
            case ir.Store():
                self._store(statement)
            case ir.Branch():
                arms = [
                    (test.prelude, lambda test=test: self._value(test.value).text, body)
                    for test, body in statement.arms
                ]
                self._chain(arms, statement.otherwise)
            case ir.Switch():
                self._switch(statement)
            case ir.Loop():
                self._loop(statement)
            case ir.Catch():
                caught = self._value(statement.caught).text
                self._body("try:", statement.body, f"{caught} = 0")
                catch = f"if not ({caught} := traps[stopped.args[0] - 1].exception): raise"
                self._body("except Stopped as stopped:", [], catch)
            case ir.Leave(how="continue"):
                self._statements(self._steps[-1])
                self._line("continue")
            case ir.Leave():
                self._line(self._return if statement.how == "return" else "break")
            case ir.Invoke():
                frame = f"frame + {statement.frame}" if statement.frame else "frame"
                codes = [self._value(argument) for argument in statement.arguments]
                is_fixed = bool(codes) and statement.arguments[0].type is ir.ADDRESS and codes[0].text.isdigit()
                function = self._function(statement.routine, codes[0].low if is_fixed else None)
                target = f"{self._register(statement.result)} = " if statement.result else ""
                self._line(f"{target}{function}({', '.join([frame, *(code.text for code in codes)])})")
            case ir.Copy():
                target, origin, size = self._texts(statement.target, statement.origin, statement.size)
                self._line(f"a = {target}; b = {origin}; n = {size}; u8[a:a + n] = u8[b:b + n]")
            case ir.Fill():
                target, byte, size = self._texts(statement.target, statement.byte, statement.size)
                self._line(f"a = {target}; b = {byte}; n = {size}; u8[a:a + n] = bytes((b,)) * n")
            case ir.Data():
                target = self._value(statement.target).text
                self._line(f"a = {target}; u8[a:a + {len(statement.content)}] = {statement.content!r}")
            case ir.Host():
                first, second = self._texts(statement.first, statement.second)
                self._line(f"{self._object(statement.function)}(u8, {first}, {second})")
            case ir.Stop():
                self._line(self._stop(statement.trap))
            case ir.SiteCode() | ir.JumpTarget() | ir.Goto():
                raise AssertionError("linking leaves no site and no jump")

    def _store(self, store: ir.Store) -> None:
        scalar, address = store.value.type, store.address
        is_register = isinstance(address, ir.Local) and not address.slot.in_memory
        is_loose = store.access == "any" and scalar.size > 1 and not is_register
        # A 32-bit word rounds what is put into it.
        value = self._value(store.value, unrounded=not (is_register or is_loose)).text
        if is_loose:
            self._line(f"b = {value}; put_{scalar.name}(u8, {self._value(address).text}, b)")
        else:
            self._line(f"{self._word(scalar, address, store.access)} = {value}")

    def _chain(
        self, arms: Sequence[tuple[list[ir.Stmt], Callable[[], str], list[ir.Stmt]]], otherwise: list[ir.Stmt]
    ) -> None:
        if len(arms) <= _LONGEST_CHAIN and not any(prelude for prelude, _, _ in arms[1:]):
            for position, (prelude, condition, body) in enumerate(arms):
                self._statements(prelude)
                self._body(f"{'elif' if position else 'if'} {condition()}:", body)
            if otherwise:
                self._body("else:" if arms else "if True:", otherwise)
            return
        open_ = self._fresh("open")
        self._line(f"{open_} = True")
        for prelude, condition, body in arms:
            self._body(f"if {open_}:", prelude)
            self._indent += 1
            self._body(f"if {condition()}:", body, f"{open_} = False")
            self._indent -= 1
        self._body(f"if {open_}:", otherwise)

    def _switch(self, switch: ir.Switch) -> None:
        name = self._fresh("selector")
        self._line(f"{name} = {self._value(switch.value).text}")

        def matches(ranges: list[tuple[int, int]]) -> Callable[[], str]:
            return lambda: " or ".join(f"{name} == {a}" if a == b else f"{a} <= {name} <= {b}" for a, b in ranges)

        arms = [(list[ir.Stmt](), matches(ranges), body) for ranges, body in switch.cases]
        labels = [label for ranges, _ in switch.cases for label in ranges]
        if len(arms) > 3 and switch.otherwise and all(low == high for low, high in labels):
            self._body(f"if {name} not in {{{', '.join(str(low) for low, _ in labels)}}}:", switch.otherwise)
            self._line("else:")
            self._indent += 1
            self._chain(arms, [])
            self._indent -= 1
        else:
            self._chain(arms, switch.otherwise)

    def _loop(self, loop: ir.Loop) -> None:
        test = loop.test
        self._line(f"while {self._value(test.value).text if test and not test.prelude else True}:")
        self._indent += 1
        if test and test.prelude:
            self._statements(test.prelude)
            self._line(f"if not {self._value(test.value).text}: break")
        if loop.trap:
            self._line(f"i64[{ir.FUEL // 8}] = fuel = i64[{ir.FUEL // 8}] - 1")
        self._line(f"if fuel < 0: {self._stop(loop.trap)}" if loop.trap else "pass")
        self._steps.append(loop.step)
        self._statements(loop.body)
        self._statements(self._steps.pop())
        self._indent -= 1

    # Memory

    def _word(self, scalar: ir.Scalar, address: ir.Expr, access: ir.Access) -> str:
        if isinstance(address, ir.Local) and not address.slot.in_memory:
            return self._register(address.slot)
        return f"{scalar.name}[{self._index(address, scalar.size.bit_length() - 1)}]"

    def _index(self, address: ir.Expr, shift: int) -> str:
        """An aligned address in words. Each of its terms is aligned too."""
        if shift == 0:
            return self._value(address).text
        match address:
            case ir.Const():
                return str(int(address.value) >> shift)
            case ir.Operation(operator="add"):
                left, right = self._index(address.left, shift), self._index(address.right, shift)
                # Python folds constants only from the left.
                return f"{right} + {left}" if right.lstrip("-").isdigit() else f"{left} + {right}"
            case ir.Operation(operator="mul", right=ir.Const(value=int(stride))) if stride % (1 << shift) == 0:
                index = self._value(address.left).text
                return index if stride == 1 << shift else f"{index} * {stride >> shift}"
            case ir.Load(address=ir.Local(slot=slot)) if slot in self._instance:
                return str(self._instance[slot] >> shift)
            case ir.Load(address=ir.Local(slot=slot)) if slot in self._parameters:
                self._scaled[self._register(slot), shift] = None
                return f"{self._register(slot)}_{shift}"
        return f"({self._value(address).text} >> {shift})"

    # Expressions

    def _texts(self, *expressions: ir.Expr) -> list[str]:
        return [self._value(expression).text for expression in expressions]

    def _value(self, expression: ir.Expr, unrounded: bool = False) -> _Code:
        scalar = expression.type
        whole = (0, 0) if scalar.is_real else scalar.range
        match expression:
            case ir.Const(value=int(number)):
                return _Code(f"({number})" if number < 0 else str(number), number, number)
            case ir.Const():
                return _Code(
                    f"({expression.value!r})" if math.isfinite(expression.value) else self._object(expression.value)
                )
            case ir.Local():
                return _Code(f"(frame + {expression.slot.offset})", *whole)
            case ir.Load(address=ir.Local(slot=slot)) if slot in self._instance:
                return self._value(ir.Const(scalar, self._instance[slot]))
            case ir.Load():
                address = expression.address
                is_register = isinstance(address, ir.Local) and not address.slot.in_memory
                if expression.access == "any" and scalar.size > 1 and not is_register:
                    return _Code(f"get_{scalar.name}(u8, {self._value(address).text})[0]", *whole)
                return _Code(self._word(scalar, address, expression.access), *whole)
            case ir.Compare():
                left, right = self._texts(expression.left, expression.right)
                if expression.operator == "=" and right == "0":
                    return _Code(f"(not {left})", 0, 1)
                return _Code(f"({left} {_RELATIONS.get(expression.operator, expression.operator)} {right})", 0, 1)
            case ir.Operation() if scalar.is_real:
                return self._rounded(scalar, self._real_operation(expression), unrounded)
            case ir.Operation():
                return self._wrapped(scalar, self._integer_operation(expression))
            case ir.Convert():
                return self._converted(scalar, expression.operand, unrounded)
            case ir.Select():
                test, yes, no = map(self._value, (expression.condition, expression.if_true, expression.if_false))
                return _Code(
                    f"({yes.text} if {test.text} else {no.text})", min(yes.low, no.low), max(yes.high, no.high)
                )
            case ir.Guard():
                return self._guarded(expression)
            case ir.Intrinsic():
                operands = ", ".join(self._value(operand).text for operand in expression.operands)
                if expression.name in operations.TEXT:
                    return _Code(f"{expression.name}(u8, {operands})", -1, ir.MAX_STRING)
                return _Code(f"(-{operands})" if expression.name == "neg" else f"math_{expression.name}({operands})")

    def _real_operation(self, operation: ir.Operation) -> str:
        left, right, divisor = self._value(operation.left).text, self._value(operation.right).text, operation.right
        if operation.operator != "div":
            return f"({left} {_SIGNS[operation.operator]} {right})"
        is_safe = (isinstance(divisor, ir.Const) and divisor.value != 0) or (
            isinstance(divisor, ir.Guard) and divisor.zero
        )
        return f"({left} / {right})" if is_safe else f"real_quotient({left}, {right})"

    def _integer_operation(self, operation: ir.Operation) -> _Code:
        left, right, operator = self._value(operation.left), self._value(operation.right), operation.operator
        if operator == "add" and left.text.isdigit() and right.text.isdigit():
            return _Code(str(left.low + right.low), left.low + right.low, left.low + right.low)
        is_natural = left.low >= 0 and right.low >= 0
        if operator in ("div", "mod"):
            largest = max(abs(left.low), left.high) if operator == "div" else max(abs(right.low), right.high)
            largest //= max(1, right.low) if operator == "div" else 1
            sign, function = ("//", "quotient") if operator == "div" else ("%", "remainder")
            if is_natural:
                return _Code(f"({left.text} {sign} {right.text})", 0, largest)
            if right.low == right.high > 0:
                name = self._fresh("t")
                text = (
                    f"({name} {sign} {right.text} if ({name} := {left.text}) >= 0 else -(-{name} {sign} {right.text}))"
                )
                return _Code(text, -largest, largest)
            return _Code(f"{function}({left.text}, {right.text})", -largest, largest)
        text = f"({left.text} {_SIGNS[operator]} {right.text})"
        if operator in ("and", "or", "xor"):
            if operator == "and" and (left.low >= 0 or right.low >= 0):
                return _Code(text, 0, min(side.high for side in (left, right) if side.low >= 0))
            if is_natural:
                return _Code(text, 0, 2 ** max(left.high, right.high).bit_length() - 1)
            return _Code(text, *operation.type.range)
        ends = (max(right.low, 0), min(right.high, 63)) if operator in ("shl", "shr") else (right.low, right.high)
        corners = [operations.INTEGER_OPERATORS[operator](a, b) for a in (left.low, left.high) for b in ends]
        return _Code(text, min(corners), max(corners))

    def _wrapped(self, scalar: ir.Scalar, code: _Code) -> _Code:
        low, high = scalar.range
        if scalar.holds(code.low, code.high):
            return code
        if scalar is ir.ADDRESS:
            return _Code(code.text, low, high)
        if low == 0:
            return _Code(f"({code.text} & {high})", low, high)
        name = self._fresh("t")
        return _Code(
            f"({name} if {low} <= ({name} := {code.text}) <= {high} else ({name} + {-low} & {high - low}) - {-low})",
            low,
            high,
        )

    def _rounded(self, scalar: ir.Scalar, text: str, unrounded: bool) -> _Code:
        return _Code(text if unrounded or scalar is ir.F64 else f"(to_round(0, {text}) or rounded[0])")

    def _converted(self, scalar: ir.Scalar, operand: ir.Expr, unrounded: bool) -> _Code:
        code = self._value(operand)
        if not scalar.is_real:
            low, high = scalar.range
            if operand.type.is_real:
                return _Code(f"saturate({code.text}, {low}, {high})", low, high)
            return self._wrapped(ir.I64 if scalar is ir.ADDRESS else scalar, code)
        if operand.type.is_real:
            return self._rounded(scalar, code.text, unrounded)
        largest = max(abs(code.low), code.high)
        if scalar is ir.F32 and largest > 2**53:
            return _Code(f"integer_to_single({code.text})")
        return self._rounded(scalar, f"({code.text} + 0.0)", unrounded or largest <= 2**24)

    def _guarded(self, guard: ir.Guard) -> _Code:
        code = self._value(guard.value)
        if guard.zero:
            return code._replace(text=f"({code.text} or {self._stop(guard.trap)})")
        low, high = self._value(guard.low), self._value(guard.high)
        if low.high <= code.low and code.high <= high.low:
            return code
        name = self._fresh("t")
        text = (
            f"({name} if ({name} := {code.text}) >= {low.text} and {name} <= {high.text} else {self._stop(guard.trap)})"
        )
        return _Code(text, max(code.low, low.low), min(code.high, high.high))
