"""Compiling sources for the vendor that they imply, or that the user names."""

from collections.abc import Collection, Mapping, Sequence

from plc_sim.errors import PlcError
from plc_sim.link.hooks import STANDARD, joined
from plc_sim.link.program import Program
from plc_sim.text.source import Source
from plc_sim.vendors.registry import vendor_named, vendors


def compile_program(
    sources: Sequence[Source],
    dialect: str | None = None,
    aliases: Mapping[str, str] | None = None,
    only: Collection[Source] | None = None,
) -> Program:
    """`aliases` are further names for namespaces. See `Program` for `only`."""
    vendor = vendor_named(dialect or implied_dialect(sources))
    hooks = joined([STANDARD, vendor.hooks, *(each.shared_hooks for each in vendors())])
    return Program(sources, vendor.adapted(vendor.dialect, sources), hooks, aliases or {}, only)


def implied_dialect(sources: Sequence[Source]) -> str:
    """Test code has no say: the program must behave alike with and without it."""
    own = [source for source in sources if source.role != "test"] or sources
    implied = sorted({source.dialect for source in own} - {"iec"})
    if len(implied) > 1:
        raise PlcError(f"error: these files come from different vendors ({', '.join(implied)}); choose with --dialect")
    return implied[0] if implied else "iec"
