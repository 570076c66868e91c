"""A straight bar, loaded until its bending stress peaks at a given value.

The bar is statically determinate, so its deflection is the sum of a smooth part from bending and a part from
shear, each with its own weak form. Neither can lock. Both are solved on a bar of unit length and rigidity.
"""

from dataclasses import dataclass

import numpy as np

from fem.convergence import converge
from fem.discretisation.line_element import Line, solve_definite
from fem.post.field import Field, beam_field
from fem.solution import Location, Resolution, Sample, Solution


@dataclass(frozen=True)
class Bar:
    section: str
    loading: str
    length: float
    depth: float
    width: float
    load_position: float

    @property
    def area(self) -> float:
        return self.width * self.depth * (1 if self.section == "rectangle" else np.pi / 4)

    @property
    def inertia(self) -> float:
        return self.area * self.depth**2 / (12 if self.section == "rectangle" else 16)

    @property
    def shear_area(self) -> float:
        """The area that, evenly sheared, stores the energy of Saint-Venant's flexure stresses at ν = 0."""
        if self.section == "rectangle":
            return 5 / 6 * self.area
        flatness = (self.width / self.depth) ** 2
        return self.area * (9 + 3 * flatness) / (10 + 4 * flatness)

    @property
    def station(self) -> float:
        """Where the deflection is taken, as a share of the length."""
        return {"uniform": 0.5, "cantilever": 1.0, "supported": self.load_position}[self.loading]


def euler_bernoulli(
    section: str,
    loading: str,
    length: float,
    depth: float,
    width: float,
    load_position: float,
    stress: float,
    modulus: float,
    tolerance: float,
) -> Solution:
    """A bar that is rigid in shear."""
    bar = Bar(section, loading, length, depth, width, load_position)
    return converge(lambda resolution: _sample(bar, stress, modulus, np.inf, resolution), tolerance)


def timoshenko(
    section: str,
    loading: str,
    length: float,
    depth: float,
    width: float,
    load_position: float,
    stress: float,
    modulus: float,
    poisson: float,
    tolerance: float,
) -> Solution:
    """A bar that also gives in shear."""
    bar, shear_modulus = (
        Bar(section, loading, length, depth, width, load_position),
        modulus / (2 + 2 * poisson),
    )
    return converge(lambda resolution: _sample(bar, stress, modulus, shear_modulus, resolution), tolerance)


def _sample(bar: Bar, stress: float, modulus: float, shear_modulus: float, resolution: Resolution) -> Sample:
    clamped = bar.loading == "cantilever"
    breaks = [0.0, 0.5 if clamped else bar.station, 1.0]
    bent, sheared = (Line(breaks, resolution.order, smooth) for smooth in (True, False))
    curvature, slip = bent.operator(2), sheared.operator(1)
    if bar.loading == "uniform":
        bending_load, shear_load = np.array([1, -1]) @ bent.operator(1, [0.0, 1.0]), np.zeros(sheared.size)
    else:
        bending_load, shear_load = (line.operator(0, [bar.station])[0] for line in (bent, sheared))
    held = [0] if clamped else [0, -1]
    fixed = bent.node_dofs[:, 0] if clamped else bent.node_dofs[0, held]
    bending = solve_definite(bent.integral(1.0, curvature, curvature), bending_load, fixed)
    shear = solve_definite(sheared.integral(1.0, slip, slip), shear_load, sheared.node_dofs[0, held])

    rigidity = modulus * bar.inertia
    softness = rigidity / (shear_modulus * bar.shear_area * bar.length**2)
    peak = bent.peak(lambda x, cells: np.abs(bent.evaluate(bending, x, 2, cells)))
    peak_curvature = 2 * stress / (modulus * bar.depth)
    scale = peak_curvature / peak.value
    stored = (curvature @ bending) ** 2 @ bent.dx + softness * (slip @ shear) ** 2 @ sheared.dx

    def sag(x: np.ndarray) -> np.ndarray:
        return scale * bar.length**2 * (bent.evaluate(bending, x) + softness * sheared.evaluate(shear, x))

    def draw() -> Field:
        x = np.concatenate([np.linspace(0, breaks[1], 40, endpoint=False), np.linspace(breaks[1], 1, 41)])
        bottom = -stress * bent.evaluate(bending, x, 2) / peak.value
        turned = -scale * bar.length * bent.evaluate(bending, x, 1)
        axis, moved = np.array([bar.length * x, 0 * x]), np.array([0 * x, -sag(x)])
        return beam_field(axis, bar.depth, moved, turned, (bottom, -bottom), "bending stress")

    values = {
        "energy": rigidity * scale**2 * bar.length * stored / 2,
        "deflection": float(sag(np.array(bar.station))),
    }
    place = "at the middle" if bar.loading == "uniform" else "under the load"
    locations = {"deflection": Location(place, (bar.station * bar.length, 0.0))}
    return Sample(values, bent.size + sheared.size * bool(softness), draw, locations)
