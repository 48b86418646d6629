"""An entry wired up for the search: episodes go in, and a digest of the outputs comes out."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir, operations
from plc_sim.link import entries, linker
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from plc_sim.link.schemata import Probing
from plc_sim.testing import script, tracing
from plc_sim.testing.boundary import entry_io, hmi
from plc_sim.testing.machine import Machine
from plc_sim.testing.script import Opcode
from plc_sim.testing.signals import Reading, Signal, StructText, as_text, find_signal
from plc_sim.testing.test_program import TestProgram
from seeder.screening.sequences.episodes import Episode, SearchStep, cut


class Ending(NamedTuple):
    digest: int
    trap: ir.Trap | None
    scans: int


def digest_in(machine: Machine) -> int:
    return int(operations.unpack(ir.U64, machine.memory, ir.DIGEST))


class SearchHarness:
    def __init__(
        self, program: Program, entry: str, cycle: int | None, like: SearchHarness | None = None, alone: bool = False
    ) -> None:
        """`like` is the original's harness, for a program that was rebuilt with a fault."""
        self.tested = TestProgram(program)
        self.entry = self.tested.entry(entries.find_entry(program, entry), cycle)
        self._io: entry_io.EntryIo = like._io if like else entry_io.io_of(program, self.entry, alone)
        self.is_complete, self.is_stateless = self._io.is_complete, self._io.is_stateless
        self.inputs, self.outputs = self._io.inputs, self._io.outputs
        self.influences = self._io.influences
        #: So many inputs, at the end of the list, have a value of the program's own that only an HMI can change.
        self.presets = self._io.presets
        #: The entry is a POU that the tests call when they like, and not the start of each scan.
        self.is_alone: bool = like.is_alone if like else alone
        #: The inputs that a fault has taken away, as by making an array shorter.
        self._gone: set[int] = set()
        if like is not None:
            self.inputs = [self._same_input(index, like) for index in range(len(like.inputs))]
            self.outputs = [self._same(signal) for signal in like.outputs]
        observed = entry_io.digesting_scan(self.entry, self.outputs)
        scan = self.tested.number(observed)
        self.tested.number(self.entry.named)
        self._start = script.step(Opcode.START, scan=scan)
        self._resume = script.step(Opcode.RESUME, scan=scan)
        #: The outputs' scalars and strings.
        self.leaves = [leaf for output in self.outputs for leaf in entry_io.visible(output)]
        self._samples: dict[int, list[tracing.Sample]] = {}
        watched = tracing.watching(self.entry.scan, self.leaves, lambda m, sample: self._samples[id(m)].append(sample))
        self._watched_start = script.step(Opcode.START, scan=self.tested.number(watched))
        self._held = {index for index, signal in enumerate(self.inputs) if self.tested.must_hold(self.entry, signal)}
        self._routines = [observed, self.entry.named, watched]
        self._writes: dict[tuple[int, Reading], list[bytes]] = {}
        self._runs: dict[SearchStep, bytes] = {}

    @cached_property
    def settable(self) -> list[Signal]:
        """The inputs, and after them the values that the outside can set although the program writes them."""
        return [*self.inputs, *hmi.shared_values(self.influences, self._io.inputs)]

    @cached_property
    def readable(self) -> list[Signal]:
        """What may have a wrong start value: the outputs, and all global and located values."""
        others = (*filter(hmi.is_shared, self.inputs), *entry_io.global_values(self.tested.program))
        known = {(leaf.address, leaf.shift) for leaf in self.leaves}
        return [*self.leaves, *(signal for signal in others if (signal.address, signal.shift) not in known)]

    def signal(self, index: int) -> Signal:
        """The one that a step means by this position in `settable`."""
        return self.inputs[index] if index < len(self.inputs) else self.settable[index]

    def can_set(self, index: int) -> bool:
        """Whether a test can do what a step does. A global that a local variable hides has no name there."""
        signal = self.signal(index)
        if index < len(self.inputs):
            return True
        try:
            return self._same(signal).address == signal.address and not self.tested.must_hold(self.entry, signal)
        except PlcError:
            return False

    def _same(self, signal: Signal) -> Signal:
        found = find_signal(self.entry, signal.path)
        return as_text(found) if isinstance(signal, StructText) else found

    def _same_input(self, index: int, like: SearchHarness) -> Signal:
        try:
            return self._same(like.inputs[index])
        except PlcError:
            like._same(like.inputs[index])  # raises if it is the name that is at fault
            self._gone.add(index)
            return like.inputs[index]

    def link(self, patches: Mapping[int, FaultPatch] | None = None, probing: Probing = "none") -> linker.Image:
        return linker.link(self.tested.program, self._routines, patches or {}, probing)

    def steps(self, episode: Episode) -> list[bytes]:
        """The script of each step. The first starts with the cold start."""
        parts = self._parts(episode, {})
        return [self._start + b"".join(parts[:1]), *parts[1:]]

    def resumed(self, steps: Episode, inputs: Mapping[int, Reading]) -> bytes:
        """The script of steps that go on from the memory as it is. `inputs` are those that have been set so far."""
        if not self._held:
            return self._resume + b"".join(self._parts(steps, {}))
        held = {index: self._written((index, inputs[index])) for index in self._held if index in inputs}
        return b"".join([self._resume, _keeping(held) if held else b"", *self._parts(steps, held)])

    def _parts(self, steps: Episode, held: dict[int, list[bytes]]) -> list[bytes]:
        parts = []
        for step in steps:
            changes, scans = step
            if (part := self._runs.get(step)) is None:
                part = script.step(Opcode.RUN, scans, [write for change in changes for write in self._written(change)])
                if len(changes) < 3:
                    self._runs[step] = part
            if self._held and (kept := {each[0]: self._written(each) for each in changes if each[0] in self._held}):
                held |= kept
                part = _keeping(held) + part
            parts.append(part)
        return parts

    def _written(self, change: tuple[int, Reading]) -> list[bytes]:
        if change[0] in self._gone:
            return []
        if change not in self._writes:
            self._writes[change] = script.writes(self.signal(change[0]), change[1])
        return self._writes[change]

    def run(self, machine: Machine, episode: Episode, mutant: int = 0) -> Ending:
        run = machine.run(b"".join([*self.steps(episode), script.END]), mutant=mutant)
        return Ending(digest_in(machine), run.trap, run.scans)

    def resume(self, machine: Machine, memory: bytes, done: Episode, steps: Episode, mutant: int) -> Ending:
        """Go on from the memory as it was after the episode `done`."""
        body = self.resumed(steps, dict(change for step in done for change in step.changes)) + script.END
        machine.make_room(len(body))
        machine.memory[: len(memory)] = memory
        run = machine.run(body, mutant=mutant)
        return Ending(digest_in(machine), run.trap, run.scans)

    def watch(self, machine: Machine, episode: Episode, mutant: int) -> list[tracing.Sample]:
        """The outputs after each scan that ends."""
        body = b"".join([*self.steps(episode), script.END]).replace(self._start, self._watched_start, 1)
        machine.make_room(len(body))
        samples = self._samples[id(machine.memory)] = []
        try:
            machine.run(body, mutant=mutant)
        finally:
            del self._samples[id(machine.memory)]
        return samples

    def record(self, machine: Machine, episode: Episode) -> tuple[Episode, bytes]:
        """The episode up to where the original stops, if it does, and its script with the original's digests."""
        while True:
            body = b"".join([*self.steps(episode), script.END])
            run = machine.run(body, mode=script.Mode.RECORD_DIGESTS)
            if run.trap is None or not episode:
                return episode, machine.script_after(len(body) - len(script.END))
            machine.take_probes()
            episode = cut(episode, run.scans - 1)


def _keeping(held: Mapping[int, list[bytes]]) -> bytes:
    return script.step(Opcode.KEEP, writes=[write for each in held.values() for write in each])
