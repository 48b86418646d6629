"""Code that folds values into one number, so that two runs can be compared without keeping the values."""

from collections.abc import Callable

from plc_sim.ir import build, nodes as ir
from plc_sim.lowering import initial
from plc_sim.lowering.context import Context, Place
from plc_sim.lowering.values import strings
from plc_sim.model import types

Mixer = Callable[[ir.Expr], None]

OPAQUE = (types.Pointer, types.Reference, types.Interface, types.OpenArray)
_MULTIPLIER = 0x9E3779B97F4A7C15


def start(cx: Context, earlier: ir.Expr) -> tuple[ir.Expr, Mixer]:
    """A digest that goes on from an earlier one, and the function that adds a value to it."""
    digest = cx.register(ir.U64)
    cx.emit(ir.Store(digest.address, build.binary("add", earlier, ir.Const(ir.U64, 1))))

    def mix(code: ir.Expr) -> None:
        joined = build.binary("xor", digest, build.convert(ir.U64, code))
        product = cx.spill(build.binary("mul", joined, ir.Const(ir.U64, _MULTIPLIER)))
        folded = build.binary("xor", product, build.binary("shr", product, ir.Const(ir.U64, 32)))
        cx.emit(ir.Store(digest.address, folded))

    return digest, mix


def followed_by(earlier: ir.Expr, digest: ir.Expr) -> ir.Expr:
    """The digest of a sequence. It is linear, so that many equal steps can be taken at once."""
    return build.binary("add", build.binary("mul", earlier, ir.Const(ir.U64, _MULTIPLIER)), digest)


def members_on(struct: types.Struct, section: str) -> list[types.Variable]:
    """Of an instance, only the pins on one side."""
    return [v for v in struct.layout.variables.values() if not isinstance(struct, types.Block) or v.section == section]


def observe(cx: Context, place: Place, mix: Mixer) -> None:
    """Mix in all that a place holds, but no address."""
    type_ = place.type
    if isinstance(type_, types.Array):
        initial.each_element(cx, place, 0, type_.count, lambda element: observe(cx, element, mix))
    elif isinstance(type_, types.Struct):
        for variable in members_on(type_, "VAR_OUTPUT"):
            holder = build.number(0) if variable.storage == "static" else place.address
            part = None if variable.bit is None else (ir.U8, variable.bit)
            observe(cx, Place(variable.type, build.add(holder, variable.offset), "any", part=part), mix)
    elif isinstance(type_, types.String):
        text, index = strings.whole(cx, place), cx.register(ir.ADDRESS)
        body = cx.block(lambda: mix(ir.Load(ir.U8, build.add(text.address, index), "any")))
        cx.code += build.counting(index, 0, build.times(text.length, text.unit), body)
        mix(text.length)
    elif isinstance(type_, types.Real):
        # Adding zero makes -0.0 into 0.0, and every NaN counts as the same one.
        value = cx.spill(build.convert(ir.F64, cx.load(place).code))
        cx.emit(ir.Store(build.number(ir.SCRATCH), ir.Operation(ir.F64, "add", value, build.zero(ir.F64)), "machine"))
        mix(build.select(build.compare("=", value, value), build.machine_word(ir.U64, ir.SCRATCH), ir.Const(ir.U64, 1)))
    elif not isinstance(type_, OPAQUE):
        mix(cx.load(place).code)
