"""The loads at which one pitch of an endless riveted seam collapses. The plate is solved in hole radii."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fem import Field, converge
from fem.discretisation.assembly import cached_solve
from fem.discretisation.basis import Basis, quad_basis
from fem.inputs import from_inputs
from fem.mechanics.elasticity import Solid
from fem.mechanics.limit_analysis import Collapse, FrictionlessSupport, collapse
from fem.solution import Location, Resolution, Sample, Solution
from meshes.plates.rivet_seam import collapse_strip
from meshes.structured.mapped import Block, MappedMesh, identity

# Slip lines cross the cells, so the error falls about as the order to the power −1.6. Past order 7 one
# more order would cut it by too little for the estimate to hold.
_SCHEDULE = [[Resolution(level, order) for order in range(3, 8)] for level in range(2)]
# Every order crushes the hole exactly, so changes cannot show a weaker mechanism that none resolves yet.
HIDDEN_ERROR = 4e-3
_PLATE_GAP = 2e-4
_SHEAR_STRENGTH = 1 / np.sqrt(3)  # von Mises


def _pull(basis: Basis, boundary: str) -> np.ndarray:
    return Solid(1.0, 0.0, "plane-stress").pressure_load(basis.face(boundary), -1.0)


@cached_solve(8)
def uniform_collapse(order: int, across: float) -> Collapse:
    """A square under unit tension one way and `across` the other: −1 makes pure shear on its diagonals."""
    sides = {"u0": "left", "u1": "right", "v0": "bottom", "v1": "top"}
    basis = quad_basis(MappedMesh([Block(identity, [0, 1], [0, 1], sides)]), order, 2)
    supports = [FrictionlessSupport(side, unilateral=False) for side in ("left", "bottom")]
    return collapse(basis, _pull(basis, "right") + across * _pull(basis, "top"), supports, gap=1e-7)


@dataclass(frozen=True)
class _Seam:
    rivet_diameter: float
    thickness: float
    pitch: float
    margin: float
    yield_stress: float
    rivet_yield_stress: float

    @property
    def rivet_strength(self) -> float:
        return _SHEAR_STRENGTH * self.rivet_yield_stress * np.pi * self.rivet_diameter**2 / 4

    @property
    def unpierced(self) -> float:
        return self.yield_stress * self.thickness * self.pitch

    def sample(self, plate: float, mode: Location, solved: Collapse, draw: Callable[[], Field]) -> Sample:
        """From the plate's strength, and the way in which it fails."""
        rivet, seam = self.rivet_strength, min(self.rivet_strength, plate)
        weakest = Location("rivet shear", (0.0, 0.0)) if rivet <= plate * (1 + 1e-12) else mode
        values = {"efficiency": seam / self.unpierced, "seam_strength": seam}
        values |= {"plate_strength": plate, "rivet_strength": rivet}
        modes = {"efficiency": weakest, "seam_strength": weakest, "plate_strength": mode}
        return Sample(values, solved.mechanism.basis.N, draw, modes, bodies=[solved.mechanism])


def cuts(tolerance: float, **inputs: Any) -> Solution:
    """The three straight cuts of the hand calculation, each in uniform tension or shear at its limit.

    All values are statics. What is solved, and drawn, is the mechanism of a layer in uniform shear.
    """
    seam = from_inputs(_Seam, inputs)
    widths = np.array([seam.pitch - seam.rivet_diameter, _SHEAR_STRENGTH * 2 * seam.margin])
    net, tear_out = seam.yield_stress * seam.thickness * widths
    mode = Location("net section", (0.0, seam.pitch / 2))
    if tear_out < net:
        mode = Location("tear-out", (seam.rivet_diameter / 2 + seam.margin, 0.0))

    def sample(at: Resolution) -> Sample:
        shear = uniform_collapse(at.order, -1.0)
        draw = partial(shear.field, seam.rivet_diameter, seam.rivet_yield_stress)
        found = seam.sample(min(net, tear_out), mode, shear, draw)
        values = {**found.values, "strengths": np.array([seam.rivet_strength, net, tear_out])}
        return replace(found, values=values, statics=tuple(values))

    return converge(sample, tolerance)


@cached_solve(16)
def strip_collapse(half_pitch: float, edge: float, at: Resolution) -> Collapse:
    """The plate on a pin of radius one. Its factor is the mean bearing pressure over the yield stress."""
    basis = quad_basis(collapse_strip(half_pitch, edge, at.level), at.order, 2)
    supports = [FrictionlessSupport(side, unilateral=side == "hole") for side in ("hole", "axis", "midway")]
    return collapse(basis, _pull(basis, "far") / half_pitch, supports, gap=_PLATE_GAP)


def _mode(found: Collapse, half_pitch: float, edge: float, radius: float) -> Location:
    """Mechanisms mix, so this names the one with the largest part."""
    if found.shares["hole"] > 0.5:
        return Location("bearing", (radius, 0.0))
    # The far end moves by one. The edge between two rivets follows it unless the net section parts.
    if -found.mechanism.solution[found.mechanism.basis.vertex_dofs((edge, half_pitch))[0]] < 0.5:
        return Location("net section", (0.0, radius * half_pitch))
    return Location("tear-out", (radius * edge, 0.0))


def plastic(tolerance: float, **inputs: Any) -> Solution:
    """The plate finds its own mechanism round a rigid, frictionless pin; the rivet shears as in `cuts`."""
    seam, radius = from_inputs(_Seam, inputs), inputs["rivet_diameter"] / 2
    # Rounded, so that seams of one shape share their solves.
    half_pitch, edge = round(seam.pitch / seam.rivet_diameter, 10), round(1 + seam.margin / radius, 10)

    def sample(at: Resolution) -> Sample:
        found = strip_collapse(half_pitch, edge, at)
        plate = found.factor * seam.yield_stress * seam.thickness * seam.rivet_diameter
        mode = _mode(found, half_pitch, edge, radius)
        solved = seam.sample(plate, mode, found, lambda: found.field(radius, seam.yield_stress).mirrored(1))
        hidden = {"plate_strength": HIDDEN_ERROR * plate}
        return replace(solved, statics=("rivet_strength",), least_errors=hidden)

    return _with_weakest(converge(sample, tolerance, _SCHEDULE), seam.unpierced)


def _with_weakest(solution: Solution, unpierced: float) -> Solution:
    """The seam is as doubtful as its plate, unless the rivet is weaker beyond that doubt: then it is statics."""
    plate, estimates, finest = solution.estimates["plate_strength"], dict(solution.estimates), solution.finest
    doubt = max(float(solution["seam_strength"] - (plate.value - plate.error)), 0.0)
    for name, scale in (("seam_strength", 1.0), ("efficiency", unpierced)):
        error = max(float(estimates[name].error), doubt / scale) if doubt else 0.0
        estimates[name] = replace(estimates[name], error=error)
    statics = finest.statics + ("seam_strength", "efficiency") * (not doubt)
    return replace(solution, estimates=estimates, finest=replace(finest, statics=statics))
