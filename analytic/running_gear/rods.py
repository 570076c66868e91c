"""Driving and coupling rods by the locomotive handbook, section III, "Berechnung der Stangenschäfte".

It has no equation numbers: A is the driving rod, B the coupling rod; α is thrust, β buckling, γ whip.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from analytic.steps import step

# The handbook weighs the shank alone, in three pieces. Its heads take up to 14% of the length each.
LONGEST_HEAD = 0.15
FEWEST_PIECES = 3


@dataclass(frozen=True)
class Section:
    """An "i-section" or a "rectangle" of any height H, or a "round" bar of diameter H."""

    shape: str
    width: float = 0.0
    web_height: float = 0.0
    web_thickness: float = 0.0

    def area(self, height: ndarray | float) -> ndarray | float:
        """F = (H − h) B + h t. B, α."""
        if self.shape == "round":
            return np.pi * height**2 / 4
        return (height - self.web_height) * self.width + self.web_height * self.web_thickness

    def vertical_inertia(self, height: ndarray | float) -> ndarray | float:
        """Jx = (B H³ − b h³)/12, with b = B − t. A, β."""
        if self.shape == "round":
            return np.pi * height**4 / 64
        return (self.width * height**3 - (self.width - self.web_thickness) * self.web_height**3) / 12

    def lateral_inertia(self, height: ndarray | float) -> ndarray | float:
        """Jy = ((H − h) B³ + t³ h)/12. A, β."""
        if self.shape == "round":
            return self.vertical_inertia(height)
        return ((height - self.web_height) * self.width**3 + self.web_thickness**3 * self.web_height) / 12

    def section_modulus(self, height: ndarray | float) -> ndarray | float:
        """W = Jx/(H/2). A, γ."""
        return 2 * step("second moment", self.vertical_inertia(height)) / height


class Pieces(NamedTuple):
    """The pieces of a shank: each one's volume, middle, and height there.

    The handbook calls the middles centroids, but its section moduli and moments are those of the middles.
    """

    volumes: ndarray
    middles: ndarray
    heights: ndarray


def shank_pieces(section: Section, stations: tuple[float, ...], heights: tuple[float, ...]) -> Pieces:
    """The segments between stations, less the heads: short end segments of one height. A, γ.

    A shank of one segment is cut into three equal pieces, and one of two into four. A station where the outline
    runs straight on is no part of the rod, and so cuts nothing.
    """
    stations, heights = tuple(map(float, stations)), tuple(map(float, heights))
    turns = np.abs(np.diff(np.diff(heights) / np.diff(stations))) > 1e-7 * max(heights) / stations[-1]
    stations, heights = (tuple(np.array(each)[[True, *turns, True]]) for each in (stations, heights))
    is_head = (np.diff(stations) <= LONGEST_HEAD * stations[-1]) & np.isclose(
        heights[:-1], heights[1:], atol=0
    )
    shank = stations[int(is_head[0]) : len(stations) - int(is_head[-1])]
    segments = len(shank) - 1
    count = segments * int(np.ceil(FEWEST_PIECES / segments))
    cuts = np.interp(np.linspace(0, segments, count + 1), np.arange(segments + 1), shank)
    x = np.array([cuts[:-1], (cuts[:-1] + cuts[1:]) / 2, cuts[1:]])
    height = np.interp(x, stations, heights)
    # Simpson's rule is exact for these areas.
    parts = np.array([[1], [4], [1]]) / 6 * np.diff(cuts) * section.area(height)
    return Pieces(
        step("piece volume", parts.sum(axis=0)), step("piece middle", x[1]), step("piece height", height[1])
    )


def wheel_speed(road_speed: float, wheel_diameter: float) -> float:
    """ω = 2v/D, for a wheel that does not slip. III, opening table."""
    return 2 * road_speed / wheel_diameter


def driving_thrust(piston_force: float, crank_radius: float, length: float) -> float:
    """S = P/√(1 − λ²), with λ = r/l. A, β."""
    return piston_force / float(np.sqrt(1 - (crank_radius / length) ** 2))


def coupling_thrust(axle_load: float, friction: float, wheel_diameter: float, crank_radius: float) -> float:
    """The force at the crank that slips one axle. B; the lever D/2r is inferred from its figures."""
    return axle_load * friction * wheel_diameter / (2 * crank_radius)


def throws(driving: bool, crank_radius: float, length: float, x: ndarray) -> ndarray:
    """ϱ = r x/l on a driving rod, x from the crosshead (A, γ), and r on a coupling rod (B, γ)."""
    return crank_radius * (x / length if driving else np.ones_like(x))


def whip_forces(masses: ndarray, throw: ndarray, speed: float) -> ndarray:
    """C = m ϱ ω². A, γ."""
    return masses * throw * speed**2


def moments_under(forces: ndarray, x: ndarray, length: float) -> ndarray:
    """The moment under each force on a pinned beam, which the handbook draws as a funicular polygon. A, γ."""
    return np.minimum.outer(x, x) * (length - np.maximum.outer(x, x)) / length @ forces


def whip_moments(
    driving: bool, pieces: Pieces, length: float, crank_radius: float, speed: float, density: float
) -> ndarray:
    """The moments at the pieces' middles, at the largest throw. A and B, γ."""
    throw = throws(driving, crank_radius, length, pieces.middles)
    forces = step("whip force", whip_forces(density * pieces.volumes, throw, speed))
    return step("moment", moments_under(forces, pieces.middles, length))


def bending_stresses(section: Section, heights: ndarray, moments: ndarray) -> ndarray:
    """k_b = M/W, with W at each piece's middle. A, γ."""
    return step("whip stress", moments / step("section modulus", section.section_modulus(heights)))


def combined_stress(section: Section, heights: ndarray, moments: ndarray, thrust: float) -> float:
    """The largest k_b, plus k_z = S/F of the same section. A, γ."""
    bending = bending_stresses(section, heights, moments)
    # Where pieces tie, as all do at rest, the smallest section governs.
    return (bending + thrust / step("area", section.area(heights)))[bending == bending.max()].max()


def euler_load(modulus: float, inertia: Any, length: float) -> float:
    """P = π² E J/l², between pins. A, β."""
    return np.pi**2 * modulus * inertia / length**2


def safety(capacity: float, demand: float) -> float | None:
    """A safety factor, or None where nothing is demanded. A, α and β."""
    return capacity / demand if demand else None


def uniform_frequency(
    section: Section, height: float, length: float, modulus: float, density: float
) -> float:
    """ω = (π/l)² √(EJ/ρF) of a uniform pinned bar. Not in the handbook."""
    stiffness = modulus * section.vertical_inertia(height)
    return float((np.pi / length) ** 2 * np.sqrt(stiffness / (density * section.area(height))))
