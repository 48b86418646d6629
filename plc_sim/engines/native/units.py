"""An image as units of LLVM assembly, each of which is compiled and kept on its own."""

import zlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from plc_sim.engines.native.llvm_text import RoutineText, RoutineWriter, declaration_of
from plc_sim.engines.native.runtime import runtime_text
from plc_sim.ir import nodes as ir
from plc_sim.link.linker import Image

# Sizes are in instructions.
#: An image up to this size is one unit, so that LLVM can follow addresses from one routine into the next.
_ONE_UNIT = 6_000
#: A unit ends before it grows past this size, and at about one routine in so many.
_USUAL_UNIT, _ROUTINES_IN_A_UNIT = 3_000, 12
#: The time to optimise a routine grows faster than its size.
_LARGEST_OPTIMISED = 20_000


@dataclass(frozen=True, eq=False)
class Unit:
    text: str
    is_optimised: bool
    size: int


class ImageText:
    """`run(memory, host)` runs the script. `host(status, first, second)` calls a routine's function in Python."""

    def __init__(self, image: Image) -> None:
        self._image = image
        self.routines = {routine: RoutineText(number) for routine, number in _numbered(image.bodies)}
        for routine in image.bodies:
            RoutineWriter(image, self.routines, routine).write()

    def units(self, hot: Collection[ir.Routine]) -> list[Unit]:
        """The `hot` routines are optimised."""
        texts, runner = self.routines, self._image.runner
        if sum(text.size for text in texts.values()) <= _ONE_UNIT and len(hot) in (0, len(texts)):
            return [self._unit([], list(texts), bool(hot), self._entry())]
        optimised = {routine for routine in hot if routine in texts and texts[routine].size <= _LARGEST_OPTIMISED}
        needed, pending = {runner}, [runner]
        while pending:
            routine = pending.pop()
            copied = self._with_inlined([routine]) if routine in optimised else []
            called = {callee for each in copied for callee in texts[each].called}
            new = (called if copied else {*texts[routine].called, *texts[routine].inlined}) - needed
            needed |= new
            pending += new
        units = [self._unit([], [], False, self._entry())]
        for is_optimised in (True, False):
            chosen = [routine for routine in texts if routine in needed and (routine in optimised) == is_optimised]
            for group in self._groups(sorted(chosen, key=lambda routine: (routine.name, texts[routine].number))):
                copies = self._with_inlined(group)[len(group) :] if is_optimised else []
                units.append(self._unit(group, copies, is_optimised))
        return units

    def _with_inlined(self, routines: Sequence[ir.Routine]) -> list[ir.Routine]:
        found = list(routines)
        for routine in found:
            found += (callee for callee in self.routines[routine].inlined if callee not in found)
        return found

    def _groups(self, routines: Iterable[ir.Routine]) -> Iterator[list[ir.Routine]]:
        """Most cuts depend only on a name, so that an edit of one routine moves no others to another unit."""
        group: list[ir.Routine] = []
        size = 0
        for routine in routines:
            text = self.routines[routine]
            if group and (size + text.size > _USUAL_UNIT or text.number % _ROUTINES_IN_A_UNIT == 0):
                yield group
                group, size = [], 0
            group.append(routine)
            size += text.size
        yield from [group] if group else []

    def _entry(self) -> str:
        image = self._image
        return (
            f"define i64 @run(ptr %m, ptr %host) {{\n %kept = getelementptr i8, ptr %m, i64 {image.host_address}\n"
            " store ptr %host, ptr %kept, align 1\n"
            f" %r = call i64 @r{self.routines[image.runner].number}(ptr %m, i64 {image.stack_address}, "
            f"i32 {image.script_address}, i32 {ir.DIGEST})\n ret i64 %r\n}}"
        )

    def _unit(
        self, shared: Sequence[ir.Routine], private: Sequence[ir.Routine], is_optimised: bool, entry: str = ""
    ) -> Unit:
        """Other units can call the `shared` routines."""
        defined = {routine: self.routines[routine] for routine in (*shared, *private)}
        parts = [entry]
        for position, (routine, text) in enumerate(defined.items()):
            # Not `internal`: the loader would let that name hide the same one in another unit.
            linkage = "private " * (position >= len(shared))
            parts.append(f"define {linkage}{declaration_of(routine, text.number)} {{\n{text.body}\n}}")
        callees = [callee for text in defined.values() for callee in (*text.called, *text.inlined)]
        for callee in dict.fromkeys([*callees, *[self._image.runner] * bool(entry)]):
            if callee not in defined:
                parts.append(f"declare {declaration_of(callee, self.routines[callee].number)}")
        for name, content in {name: data for text in defined.values() for name, data in text.data.items()}.items():
            escaped = "\\" + content.hex("\\") if content else ""
            parts.append(f'{name} = private unnamed_addr constant [{len(content)} x i8] c"{escaped}"')
        parts.append(runtime_text({bits for text in defined.values() for bits in text.text_widths}))
        return Unit("\n".join(parts), is_optimised, sum(text.size for text in defined.values()))


def _numbered(routines: Iterable[ir.Routine]) -> Iterator[tuple[ir.Routine, int]]:
    """A number comes from the name, and so stays when other routines come or go. None is 0."""
    taken, namesakes = {0}, Counter[str]()
    for routine in routines:
        namesakes[routine.name] += 1
        number = zlib.crc32(f"{routine.name} {namesakes[routine.name]}".encode(errors="replace")) >> 1
        while number in taken:
            number = (number + 1) % 2**31
        taken.add(number)
        yield routine, number
