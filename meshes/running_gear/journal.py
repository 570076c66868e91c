"""A journal beside its shoulder, in journal diameters. Distances run from the shoulder, negative on the journal."""

from dataclasses import dataclass

from meshes.running_gear.stepped_shaft import Shoulder, stepped_shaft
from meshes.structured.grading import graded
from meshes.structured.mapped import MappedMesh

# Diameters of plain shaft past the last load, in which its disturbance dies away.
_RUN_ON = 3.0
SHORT_BEARING = 0.5  # diameters; under a shorter one the pressure itself may make the peak


@dataclass(frozen=True)
class Journal:
    layout: str
    shoulder: Shoulder
    journal: float
    wheel: float

    @property
    def bearing(self) -> float:
        """The length that the bearing presses on: the journal's, less the fillet's at both ends."""
        return self.journal - 2 * self.shoulder.width

    @property
    def below(self) -> float:
        """How far the thin part reaches."""
        return self.journal + (_RUN_ON if self.layout == "inside" else 0.0)

    @property
    def above(self) -> list[float]:
        """Where the wheel's seat ends, and the thick part."""
        run_on = _RUN_ON * 2 * self.shoulder.thick
        seat = 2 * self.wheel
        return {"outside": [seat, seat + run_on], "inside": [seat], "pin": [run_on]}[self.layout]


def journal_mesh(part: Journal, level: int) -> MappedMesh:
    """Cells end where the loads do, and are fine under a bearing where the peak may lie there."""
    end, span = part.journal - part.shoulder.width, part.bearing
    may_peak = part.layout == "inside" or span < SHORT_BEARING
    below = [end]
    if may_peak:
        short = min(span, 1.0)
        below = [*(end - graded(short / 10 / 2**level, 0.6 * span, 2.5)[::-1])]
        below += [end + min(short / 4, (part.below - end) / 2)]
    above = part.above if part.layout == "outside" else [part.above[0] / 2, part.above[0]]
    return stepped_shaft(part.shoulder, [*below, part.below], above, level, skin=may_peak or level > 1)
