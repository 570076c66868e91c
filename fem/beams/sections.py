"""The sections of a space rod: their stiffness and stress, and the tube that draws the rod."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from fem.beams.spatial import RodState
from fem.discretisation.assembly import cached_solve
from fem.mechanics.torsion import twist_section
from fem.solution import Resolution
from meshes.field import Field, grid_field
from meshes.sections import Round, Section, area_and_inertias, outline


class Torsion(NamedTuple):
    """The numbers of a `Twist`, without its mesh."""

    constant: float
    peak_shear: float
    place: str


@cached_solve(1024)
def torsion(section: Section, resolution: Resolution, coil_radius: float = inf) -> Torsion:
    """Kept, as the models of a ladder and the points of a sweep share their sections."""
    twist = twist_section(section, resolution, coil_radius)
    return Torsion(twist.constant, twist.peak_shear, twist.location.place)


def peak_normal_stress(section: Section, loads: ndarray) -> ndarray:
    """The largest size of the stress along a straight bar, under section loads (..., 6)."""
    area, first, second = area_and_inertias(section)
    tension, about_first, about_second = (np.abs(loads[..., k]) for k in (0, 4, 5))
    if isinstance(section, Round):
        return tension / area + np.hypot(about_first, about_second) * section.radius / first
    return tension / area + (about_first * section.height / first + about_second * section.width / second) / 2


def outline_stress(section: Section, loads: ndarray) -> ndarray:
    """The stress along the bar (points, outline), under section loads (points, 6)."""
    area, first, second = area_and_inertias(section)
    x, y = outline(section).T
    return loads[:, [0]] / area + loads[:, [4]] * y / first - loads[:, [5]] * x / second


def tube_field(
    state: RodState, section: Section, s: ndarray, cells: ndarray, stress: ndarray, stress_name: str
) -> Field:
    """The rod's surface between the parameters `s`, in its first load case; `stress` is (points, outline or 1)."""
    stations, movement = state.rod.curve(s, cells), state.movement(s, cells)[:, None]
    offsets = outline(section) @ stations.axes[:, 1:]
    points = stations.position[:, None] + offsets
    displacement = movement[..., :3] + np.cross(movement[..., 3:], offsets)
    stress = np.broadcast_to(stress, points.shape[:2])
    return grid_field(np.moveaxis(points, -1, 0), np.moveaxis(displacement, -1, 0), stress, stress_name)
