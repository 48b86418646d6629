"""Skipping the scans of a long wait in which only clocks and counts move. `__SKIP` of the runner comes here."""

import struct
from collections.abc import Mapping

from plc_sim.ir import nodes as ir
from plc_sim.ir.foresight import RepeatedCall

#: The runner's `__Wait`: the scans left, those left at the next try, the pause before it, and the scan's arguments.
_WAIT = struct.Struct("<3Q4I")
#: A try takes about as long as so many scans in machine code. None is made with fewer than four times as many left.
_TRY_COST = 50_000
#: After a jump, the event that ended it gets so many scans to settle.
_SETTLING = 16
_LEAST_JUMP = 1000


class IdleScans:
    #: For a caller that counts work, in simple statements.
    work = 3_000_000

    def __init__(self, bodies: Mapping[ir.Routine, list[ir.Stmt]], scan: ir.Routine) -> None:
        self._bodies, self._scan = bodies, scan

    def __call__(self, memory: bytearray, wait: int, frame: int) -> None:
        """A try that gains little is followed by a pause four times as long as the last."""
        left, _, pause, *arguments = _WAIT.unpack_from(memory, wait)
        skipped = RepeatedCall(self._bodies, self._scan, [*arguments, 0], frame).skip(memory, _LEAST_JUMP, left - 1)
        pause = _SETTLING if skipped >= _TRY_COST else 4 * pause if pause > 4 * _SETTLING else pause + _TRY_COST // 8
        left -= skipped
        _WAIT.pack_into(memory, wait, left, left - pause if left - pause >= 4 * _TRY_COST else 0, pause, *arguments)
