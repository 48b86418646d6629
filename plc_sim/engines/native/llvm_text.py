"""One routine of the IR as LLVM assembly.

A routine takes the memory and its frame's address. It returns 0, or the status of the trap that stopped it. Its text
depends on no other routine's place in the program, so that an edit elsewhere leaves it as it is.
"""

import hashlib
import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from plc_sim.engines.native.runtime import LIBRARY_MATH
from plc_sim.ir import build, nodes as ir
from plc_sim.link.linker import Image

_RELATIONS = {"=": "eq", "<>": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_TYPES = {"f32": "float", "f64": "double"}
#: Tells LLVM which accesses cannot be to the same bytes.
_KINDS = ("field", "element", "machine", "script", "probe", "any")
_ALIASES = {access: f", !tbaa !{number}" for number, access in enumerate(_KINDS, 11)}
_LIKELY = ", !prof !20"

# In instructions. Inlining is bounded by routine, so that compile time stays linear in the program.
_INLINED_CALLEE = 250
_INLINING_CALLER = 4_000

#: A status holds the routine's number, then the position of the trap in it, and then the trap's exception code.
_NUMBER_SHIFT, _POSITION_SHIFT = 32, 10


def _type(scalar: ir.Scalar) -> str:
    return _TYPES.get(scalar.name) or f"i{scalar.bits}"


def parts_of(status: int) -> tuple[int, int]:
    """The number of the routine, and the position of a trap or of a host's function in it."""
    return status >> _NUMBER_SHIFT, (status & 2**_NUMBER_SHIFT - 1) >> _POSITION_SHIFT


def declaration_of(routine: ir.Routine, number: int) -> str:
    parameters = ["ptr %m", "i64 %frame", *(f"{_type(each)} %p{i}" for i, (_, each) in enumerate(routine.parameters))]
    return f"i64 @r{number}({', '.join(parameters + ['ptr %result'] * (routine.result is not None))}) nounwind"


@dataclass
class RoutineText:
    number: int
    body: str = ""
    #: In instructions, with the routines that are inlined.
    size: int = 0
    traps: list[ir.Trap] = field(default_factory=list)
    hosts: list[Callable[[bytearray, int, int], None]] = field(default_factory=list)
    #: The callees that optimising copies into it, and the others.
    inlined: dict[ir.Routine, None] = field(default_factory=dict)
    called: dict[ir.Routine, None] = field(default_factory=dict)
    #: Constant bytes, by their names.
    data: dict[str, bytes] = field(default_factory=dict)
    text_widths: set[int] = field(default_factory=set)


class RoutineWriter:
    def __init__(self, image: Image, texts: Mapping[ir.Routine, RoutineText], routine: ir.Routine) -> None:
        """`texts` has an entry for each routine. The writer fills in its own, after those of the callees."""
        self._image, self._texts, self._routine, self._own = image, texts, routine, texts[routine]
        self._lines: list[str] = []
        self._stops: list[str] = []
        self._counter = self._inlined = 0
        self._slots: dict[ir.Slot, tuple[str, str]] = {}
        #: For each enclosing loop, the labels of its step and of its end.
        self._loops: list[tuple[str, str]] = []
        #: For each enclosing Try, the register for a trap's status, and the label that looks at it.
        self._catchers: list[tuple[str, str]] = []

    def write(self) -> None:
        routine = self._routine
        for index, (slot, scalar) in enumerate(routine.parameters):
            self._emit(f"store {_type(scalar)} %p{index}, ptr {self._register(slot, scalar)}")
        self._body(self._image.bodies[routine])
        self._jump("return", "return")
        if routine.result is not None:
            self._emit(f"store {_type(routine.result.type)} {self._value(routine.result)}, ptr %result")
        self._emit("ret i64 0")
        registers = [f"{name} = alloca {type_}" for name, type_ in self._slots.values()]
        self._own.size = len(self._lines) + self._inlined
        self._own.body = "\n".join([*registers, *self._lines, *self._stops])

    def _emit(self, line: str) -> None:
        self._lines.append(line)

    def _new(self, instruction: str) -> str:
        self._counter += 1
        name = f"%t{self._counter}"
        self._lines.append(f"{name} = {instruction}")
        return name

    def _label(self) -> str:
        self._counter += 1
        return f"b{self._counter}"

    def _jump(self, target: str, following: str) -> None:
        self._lines.append(f"br label %{target}\n{following}:")

    def _register(self, slot: ir.Slot, scalar: ir.Scalar) -> str:
        if slot not in self._slots:
            self._slots[slot] = (f"%v{len(self._slots)}", _type(scalar))
        return self._slots[slot][0]

    def _require(self, condition: str, status: str) -> None:
        """Go on if the condition holds; otherwise return the status."""
        good, bad = self._label(), self._label()
        self._emit(f"br i1 {condition}, label %{good}, label %{bad}{_LIKELY}\n{good}:")
        self._stops.append(f"{bad}:\n{self._failure(status)}")

    def _failure(self, status: str) -> str:
        if not self._catchers:
            return f"ret i64 {status}"
        register, label = self._catchers[-1]
        return f"store i64 {status}, ptr {register}\nbr label %{label}"

    def _trap(self, trap: ir.Trap) -> str:
        self._own.traps.append(trap)
        return str(self._status(len(self._own.traps) - 1) | trap.exception)

    def _status(self, position: int) -> int:
        return self._own.number << _NUMBER_SHIFT | position << _POSITION_SHIFT

    # Statements

    def _body(self, body: list[ir.Stmt]) -> None:
        for statement in body:
            self._statement(statement)

    def _statement(self, statement: ir.Stmt) -> None:
        match statement:
            case ir.Store():
                scalar, value = statement.value.type, self._value(statement.value)
                self._emit(f"store {_type(scalar)} {value}, {self._word(scalar, statement.address, statement.access)}")
            case ir.Branch():
                end = self._label()
                for test, body in statement.arms:
                    following = self._label()
                    self._branch(test, following)
                    self._body(body)
                    self._jump(end, following)
                self._body(statement.otherwise)
                self._jump(end, end)
            case ir.Switch():
                self._switch(statement)
            case ir.Loop():
                self._loop(statement)
            case ir.Catch():
                self._try(statement)
            case ir.Leave():
                target = "return" if statement.how == "return" else self._loops[-1][statement.how == "break"]
                self._jump(target, self._label())
            case ir.Invoke():
                self._call(statement)
            case ir.Copy():
                target, origin = self._pointer(statement.target), self._pointer(statement.origin)
                size = self._value(statement.size)
                self._emit(f"call void @llvm.memmove.p0.p0.i64(ptr {target}, ptr {origin}, i64 {size}, i1 false)")
            case ir.Fill():
                target = self._pointer(statement.target)
                byte, size = self._value(statement.byte), self._value(statement.size)
                self._emit(f"call void @llvm.memset.p0.i64(ptr {target}, i8 {byte}, i64 {size}, i1 false)")
            case ir.Data():
                target, size = self._pointer(statement.target), str(len(statement.content))
                origin = f"@data_{hashlib.sha256(statement.content).hexdigest()[:32]}"
                self._own.data[origin] = statement.content
                self._emit(f"call void @llvm.memcpy.p0.p0.i64(ptr {target}, ptr {origin}, i64 {size}, i1 false)")
            case ir.Host():
                first, second = self._value(statement.first), self._value(statement.second)
                kept = self._new(f"getelementptr i8, ptr %m, i64 {self._image.host_address}")
                host = self._new(f"load ptr, ptr {kept}, align 1")
                self._emit(f"call void {host}(i64 {self._status(len(self._own.hosts))}, i64 {first}, i64 {second})")
                self._own.hosts.append(statement.function)
            case ir.Stop():
                self._emit(f"{self._failure(self._trap(statement.trap))}\n{self._label()}:")
            case ir.SiteCode() | ir.JumpTarget() | ir.Goto():
                raise AssertionError("linking leaves no site and no jump")

    def _branch(self, test: ir.Test, otherwise: str) -> None:
        self._body(test.prelude)
        condition, then = self._truth(test.value), self._label()
        self._emit(f"br i1 {condition}, label %{then}, label %{otherwise}\n{then}:")

    def _switch(self, switch: ir.Switch) -> None:
        type_, value = _type(switch.value.type), self._value(switch.value)
        end, otherwise = self._label(), self._label()
        labels = [self._label() for _ in switch.cases]
        singles = []
        for (ranges, _), label in zip(switch.cases, labels, strict=True):
            for low, high in ranges:
                if high - low < 8:
                    singles += [f"{type_} {number}, label %{label}" for number in range(low, high + 1)]
                else:
                    inside = self._new(f"icmp ule {type_} {self._new(f'sub {type_} {value}, {low}')}, {high - low}")
                    following = self._label()
                    self._emit(f"br i1 {inside}, label %{label}, label %{following}\n{following}:")
        self._emit(f"switch {type_} {value}, label %{otherwise} [{' '.join(singles)}]\n{otherwise}:")
        self._body(switch.otherwise)
        for (_, body), label in zip(switch.cases, labels, strict=True):
            self._jump(end, label)
            self._body(body)
        self._jump(end, end)

    def _loop(self, loop: ir.Loop) -> None:
        top, step, end = self._label(), self._label(), self._label()
        self._jump(top, top)
        if loop.test is not None:
            self._branch(loop.test, end)
        if loop.trap is not None:
            word = self._word(ir.I64, build.number(ir.FUEL), "machine")
            left = self._new(f"sub i64 {self._new(f'load i64, {word}')}, 1")
            self._emit(f"store i64 {left}, {word}")
            self._require(self._new(f"icmp sge i64 {left}, 0"), self._trap(loop.trap))
        self._loops.append((step, end))
        self._body(loop.body)
        self._jump(step, step)
        self._body(loop.step)
        self._loops.pop()
        self._jump(top, end)

    def _try(self, attempt: ir.Catch) -> None:
        assert isinstance(attempt.caught.address, ir.Local)
        caught, catcher, end = self._register(attempt.caught.address.slot, ir.U32), self._label(), self._label()
        kept = self._register(ir.Slot(None), ir.I64)
        self._emit(f"store i32 0, ptr {caught}")
        self._catchers.append((kept, catcher))
        self._body(attempt.body)
        self._catchers.pop()
        self._jump(end, catcher)
        status = self._new(f"load i64, ptr {kept}")
        code = self._new(f"and i32 {self._new(f'trunc i64 {status} to i32')}, {2**_POSITION_SHIFT - 1}")
        self._require(self._new(f"icmp ne i32 {code}, 0"), status)
        self._emit(f"store i32 {code}, ptr {caught}")
        self._jump(end, end)

    def _call(self, call: ir.Invoke) -> None:
        routine = call.routine
        arguments = [f"{_type(argument.type)} {self._value(argument)}" for argument in call.arguments]
        if routine.result is not None and call.result is not None:
            arguments.append(f"ptr {self._register(call.result, routine.result.type)}")
        frame = self._new(f"add i64 %frame, {call.frame}") if call.frame else "%frame"
        callee = self._texts[routine]
        inline = callee.size <= _INLINED_CALLEE and len(self._lines) + self._inlined < _INLINING_CALLER
        inline &= routine not in self._image.recursive
        self._inlined += callee.size * inline
        (self._own.inlined if inline else self._own.called)[routine] = None
        listed = ", ".join(["ptr %m", f"i64 {frame}", *arguments])
        status = self._new(f"call i64 @r{callee.number}({listed}) {'alwaysinline' if inline else 'noinline'}")
        self._require(self._new(f"icmp eq i64 {status}, 0"), status)

    # Memory

    def _pointer(self, address: ir.Expr) -> str:
        if isinstance(address, ir.Operation) and address.operator == "add":
            base = self._pointer(address.left)
            return self._new(f"getelementptr i8, ptr {base}, i64 {self._value(address.right)}")
        return self._new(f"getelementptr i8, ptr %m, i64 {self._value(address)}")

    def _word(self, scalar: ir.Scalar, address: ir.Expr, access: ir.Access) -> str:
        """The pointer operand of a load or a store, with what follows it."""
        if isinstance(address, ir.Local):
            if not address.slot.in_memory:
                return f"ptr {self._register(address.slot, scalar)}"
            access = "any"  # another frame may have had an array here
        aliases = "" if access == "any" and self._routine.is_trusted else _ALIASES[access]
        return f"ptr {self._pointer(address)}, align 1{aliases}"

    # Expressions

    def _truth(self, expression: ir.Expr) -> str:
        if not isinstance(expression, ir.Compare):
            return self._new(f"icmp ne {_type(expression.type)} {self._value(expression)}, 0")
        scalar, relation = expression.left.type, _RELATIONS[expression.operator]
        if scalar.is_real:
            test = "fcmp une" if relation == "ne" else f"fcmp o{relation}"
        else:
            test = (
                f"icmp {relation}" if relation in ("eq", "ne") else f"icmp {'s' if scalar.is_signed else 'u'}{relation}"
            )
        return self._new(f"{test} {_type(scalar)} {self._value(expression.left)}, {self._value(expression.right)}")

    def _value(self, expression: ir.Expr) -> str:
        type_ = _type(expression.type)
        match expression:
            case ir.Const() if expression.type.is_real:
                return f"0x{struct.pack('>d', expression.value).hex()}"
            case ir.Const():
                return str(expression.value)
            case ir.Load():
                return self._new(f"load {type_}, {self._word(expression.type, expression.address, expression.access)}")
            case ir.Local():
                return self._new(f"add i64 %frame, {expression.slot.offset}")
            case ir.Compare():
                return self._new(f"zext i1 {self._truth(expression)} to i8")
            case ir.Operation():
                return self._binary(expression)
            case ir.Convert():
                return self._convert(expression.type, expression.operand)
            case ir.Select():
                condition = self._truth(expression.condition)
                yes, no = self._value(expression.if_true), self._value(expression.if_false)
                return self._new(f"select i1 {condition}, {type_} {yes}, {type_} {no}")
            case ir.Guard():
                return self._guard(expression)
            case ir.Intrinsic():
                return self._intrinsic(expression)

    def _binary(self, operation: ir.Operation) -> str:
        scalar, operator = operation.type, operation.operator
        type_, left, right = _type(scalar), self._value(operation.left), self._value(operation.right)
        if scalar.is_real:
            return self._new(f"f{operator} {type_} {left}, {right}")
        signed = {"div": "sdiv", "mod": "srem", "shr": "ashr"}
        instruction = (signed if scalar.is_signed else {"div": "udiv", "mod": "urem", "shr": "lshr"}).get(
            operator, operator
        )
        if instruction in ("sdiv", "srem") and build.integer_of(operation.right) in (None, -1):
            # The processor faults on the least integer divided by -1.
            odd = self._new(f"icmp eq {type_} {right}, -1")
            negated = self._new(f"sub {type_} 0, {left}")
            left = self._new(f"select i1 {odd}, {type_} {negated}, {type_} {left}")
            right = self._new(f"select i1 {odd}, {type_} 1, {type_} {right}")
        return self._new(f"{instruction} {type_} {left}, {right}")

    def _convert(self, target: ir.Scalar, operand: ir.Expr) -> str:
        source, value = operand.type, self._value(operand)
        if source.is_real and not target.is_real:
            assert source is ir.F64 and target.size == 8
            return self._new(f"call i64 @llvm.fpto{'s' if target.is_signed else 'u'}i.sat.i64.f64(double {value})")
        if source.is_real:
            instruction = "fpext" if target is ir.F64 else "fptrunc"
        elif target.is_real:
            instruction = "sitofp" if source.is_signed else "uitofp"
        elif source.size == target.size:
            return value
        else:
            instruction = "trunc" if source.size > target.size else "sext" if source.is_signed else "zext"
        return self._new(f"{instruction} {_type(source)} {value} to {_type(target)}")

    def _guard(self, guard: ir.Guard) -> str:
        type_, value = _type(guard.type), self._value(guard.value)
        if guard.zero:
            good = self._new(f"fcmp une {type_} {value}, 0.0" if guard.type.is_real else f"icmp ne {type_} {value}, 0")
        else:
            sign = "s" if guard.type.is_signed else "u"
            above = self._new(f"icmp {sign}ge {type_} {value}, {self._value(guard.low)}")
            below = self._new(f"icmp {sign}le {type_} {value}, {self._value(guard.high)}")
            good = self._new(f"and i1 {above}, {below}")
        self._require(good, self._trap(guard.trap))
        return value

    def _intrinsic(self, call: ir.Intrinsic) -> str:
        name, type_ = call.name, _type(call.type)
        if name.startswith("text_"):
            *operands, unit = call.operands
            bits = 8 * (build.integer_of(unit) or 1)
            listed = ", ".join(
                f"i64 {self._value(o)}" if i % 2 else f"ptr {self._pointer(o)}" for i, o in enumerate(operands)
            )
            if (name, bits) == ("text_length", 8):
                return self._new(f"call i64 @plc_strnlen({listed})")
            self._own.text_widths.add(bits)
            return self._new(f"call i64 @{name}_{bits}({listed})")
        listed = ", ".join(f"{type_} {self._value(operand)}" for operand in call.operands)
        if name == "neg":
            return self._new(f"fneg {listed}")
        function = (
            f"plc_{name}" if name in LIBRARY_MATH else f"llvm.{'fabs' if name == 'abs' else name}.{call.type.name}"
        )
        return self._new(f"call {type_} @{function}({listed})")
