"""The loads at which one pitch of an endless riveted seam collapses. The plate is solved in hole radii."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from fem.convergence import converge
from fem.discretisation.space import Space
from fem.mechanics.limit_analysis import Collapse, FrictionlessSupport, collapse
from fem.post.field import Field
from fem.solution import Estimate, Location, Resolution, Sample, Solution
from meshes.plates.rivet_seam import seam_strip
from meshes.structured.mapped import Block, MappedMesh, identity

# Slip lines cross the cells, so the error falls about as the order to the power −1.6. Past order 7 one
# more order would cut it by too little for the estimate to hold.
_SCHEDULE = [[Resolution(level, order) for order in range(3, 8)] for level in range(2)]
# Every order crushes the hole exactly, so changes cannot show a weaker mechanism that none resolves yet.
HIDDEN_ERROR = 4e-3
_PLATE_GAP = 2e-4
_CUT_GAP = 1e-7


def _pull(space: Space, boundary: str) -> np.ndarray:
    face = space.boundary(boundary)
    return space.boundary_vector(face, face.outward)


@cache
def _uniform(order: int, across: float) -> Collapse:
    """A square under unit tension one way and `across` the other: −1 makes pure shear on its diagonals."""
    sides = {"u0": "left", "u1": "right", "v0": "bottom", "v1": "top"}
    space = Space(MappedMesh([Block(identity, [0, 1], [0, 1], sides)]), order, 2)
    load = _pull(space, "right") + across * _pull(space, "top")
    return collapse(
        space,
        load,
        [FrictionlessSupport("left", unilateral=False), FrictionlessSupport("bottom", unilateral=False)],
        gap=_CUT_GAP,
    )


def _rivet_strength(diameter: float, yield_stress: float, order: int) -> float:
    return _uniform(order, -1.0).factor * yield_stress * np.pi * diameter**2 / 4


def _capacities(rivet: float, plate: float, unpierced: float) -> dict[str, float]:
    seam = min(rivet, plate)
    return {
        "efficiency": seam / unpierced,
        "seam_strength": seam,
        "plate_strength": plate,
        "rivet_strength": rivet,
    }


def _modes(rivet: float, plate: float, in_plate: Location) -> dict[str, Location]:
    weakest = Location("rivet shear", (0.0, 0.0)) if rivet <= plate else in_plate
    return {"efficiency": weakest, "seam_strength": weakest, "plate_strength": in_plate}


def _with_least_errors(solution: Solution, least: dict[str, float]) -> Solution:
    def raised(name: str, estimate: Estimate) -> Estimate:
        return replace(estimate, error=max(float(estimate.error), least[name])) if name in least else estimate

    return replace(solution, estimates={name: raised(name, e) for name, e in solution.estimates.items()})


def cuts(
    rivet_diameter: float,
    thickness: float,
    pitch: float,
    margin: float,
    yield_stress: float,
    rivet_yield_stress: float,
    tolerance: float,
) -> Solution:
    """The three straight cuts of the hand calculation, each a layer in uniform tension or shear at its limit."""
    radius, per_width = rivet_diameter / 2, yield_stress * thickness

    def sample(at: Resolution) -> Sample:
        tension, shear = _uniform(at.order, 0.0), _uniform(at.order, -1.0)
        rivet = _rivet_strength(rivet_diameter, rivet_yield_stress, at.order)
        net, tear_out = tension.factor * (pitch - rivet_diameter), shear.factor * 2 * margin
        mode = (
            Location("net section", (0.0, pitch / 2))
            if net <= tear_out
            else Location("tear-out", (radius + margin, 0.0))
        )
        plate = per_width * min(net, tear_out)
        return Sample(
            {
                **_capacities(rivet, plate, per_width * pitch),
                "strengths": np.array([rivet, per_width * net, per_width * tear_out]),
            },
            shear.space.size,
            lambda: shear.field(rivet_diameter, rivet_yield_stress),
            _modes(rivet, plate, mode),
        )

    return converge(sample, tolerance)


@lru_cache(maxsize=16)
def strip_collapse(half_pitch: float, edge: float, at: Resolution) -> Collapse:
    """The plate on a pin of radius one. Its factor is the mean bearing pressure over the yield stress."""
    # Slip lines start where the contact ends, and keep closer to that place if the ligament is narrow.
    beside = np.pi / 2 + min((half_pitch - 1) / 0.6, 1.0) * np.array([-0.4, -0.2, -0.07, 0.07, 0.3])
    mesh = seam_strip(
        half_pitch,
        edge,
        1 + 1.5 * half_pitch,
        at.level,
        widest=1.6,
        rings=(0.0, 0.35, 1.0),
        angles=(0.3, 0.6, 0.9, *beside),
    )
    space = Space(mesh, at.order, 2)
    walls = [
        FrictionlessSupport("hole", unilateral=True),
        FrictionlessSupport("axis", unilateral=False),
        FrictionlessSupport("midway", unilateral=False),
    ]
    return collapse(space, _pull(space, "far") / half_pitch, walls, gap=_PLATE_GAP)


def _mode(found: Collapse, half_pitch: float, edge: float, radius: float) -> Location:
    """Mechanisms mix, so this names the one with the largest part."""
    if found.shares["hole"] > 0.5:
        return Location("bearing", (radius, 0.0))
    # The far end moves by one. The edge between two rivets follows it unless the net section parts.
    if -found.space.vertex_values(found.velocity, (edge, half_pitch))[0] < 0.5:
        return Location("net section", (0.0, radius * half_pitch))
    return Location("tear-out", (radius * edge, 0.0))


def plastic(
    rivet_diameter: float,
    thickness: float,
    pitch: float,
    margin: float,
    yield_stress: float,
    rivet_yield_stress: float,
    tolerance: float,
) -> Solution:
    """The plate finds its own mechanism round a rigid, frictionless pin; the rivet shears as in `cuts`."""
    radius, unpierced = rivet_diameter / 2, yield_stress * thickness * pitch
    # Rounded, so that seams of one shape share their solves.
    half_pitch, edge = round(pitch / rivet_diameter, 10), round(1 + margin / radius, 10)

    def sample(at: Resolution) -> Sample:
        found = strip_collapse(half_pitch, edge, at)
        rivet = _rivet_strength(rivet_diameter, rivet_yield_stress, at.order)
        plate = found.factor * yield_stress * thickness * rivet_diameter

        def draw() -> Field:
            return found.field(radius, yield_stress).mirrored(1)

        modes = _modes(rivet, plate, _mode(found, half_pitch, edge, radius))
        return Sample(_capacities(rivet, plate, unpierced), found.space.size, draw, modes)

    solution = converge(sample, tolerance, _SCHEDULE)
    plate, seam = float(solution["plate_strength"]), float(solution["seam_strength"])
    doubt = max(float(solution.estimates["plate_strength"].error), HIDDEN_ERROR * plate)
    of_seam = seam - (plate - doubt)
    least = {"plate_strength": doubt, "seam_strength": of_seam, "efficiency": of_seam / unpierced}
    return _with_least_errors(solution, least)
