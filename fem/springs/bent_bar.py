"""A straight bar, loaded until its bending stress peaks at a given value. Down is positive."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from skfem.element import DiscreteField

from fem import Field, converge, peak_in_cells
from fem.beams import straight
from fem.discretisation.basis import continuous_basis, hermite_basis
from fem.inputs import from_inputs
from fem.solution import Location, Resolution, Sample, Solution
from fem.solvers.linear import LinearSystem
from meshes.field import level_beam_field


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


def euler_bernoulli(stress: float, modulus: float, tolerance: float, **shape: Any) -> Solution:
    """A bar that is rigid in shear."""
    return converge(partial(_sample, from_inputs(Bar, shape), stress, modulus, np.inf), tolerance)


def timoshenko(stress: float, modulus: float, poisson: float, tolerance: float, **shape: Any) -> Solution:
    """A bar that also gives in shear."""
    bar, shear_modulus = from_inputs(Bar, shape), modulus / (2 + 2 * poisson)
    return converge(partial(_sample, bar, stress, modulus, shear_modulus), tolerance)


def _sample(bar: Bar, stress: float, modulus: float, shear_modulus: float, resolution: Resolution) -> Sample:
    clamped, shears, rigidity = bar.loading == "cantilever", shear_modulus < np.inf, modulus * bar.inertia
    breaks = bar.length * np.array([0.0, 0.5 if clamped else bar.station, 1.0])
    if shears:
        basis = continuous_basis(breaks, resolution.order, 2)
        form = straight.timoshenko(rigidity, shear_modulus * bar.shear_area)
    else:
        basis, form = hermite_basis(breaks, resolution.order), straight.euler_bernoulli(rigidity)

    def shape(u: DiscreteField) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Deflection, rotation and curvature."""
        return (u[0], u[1], straight.slope(u)[1]) if shears else (u, straight.slope(u), straight.curvature(u))

    sags, turns = basis.nodal_dofs
    station, load = sags[-1 if clamped else 1], basis.zeros()
    if bar.loading == "uniform":
        load[turns[[0, -1]]] = 1.0, -1.0
    else:
        load[station] = 1.0
    system = LinearSystem(form, basis, [sags[0], turns[0] if clamped else sags[-1]])
    unit = system.solve(load)
    scale = 2 * stress / (modulus * bar.depth) / peak_in_cells(unit, lambda at: np.abs(shape(at.u)[2])).value
    bent = system.body(scale * unit.solution, scale * load)

    def draw() -> Field:
        x = np.concatenate(
            [np.linspace(0, breaks[1], 40, endpoint=False), np.linspace(breaks[1], breaks[2], 41)]
        )
        sag, turn, bend = shape(basis.at(bent.solution, x))
        bottom = -modulus * bar.depth / 2 * bend
        return level_beam_field(x, bar.depth, -sag, -turn, (bottom, -bottom), "bending stress")

    values = {"energy": bent.load @ bent.solution / 2, "deflection": bent.solution[station]}
    place = "at the middle" if bar.loading == "uniform" else "under the load"
    locations = {"deflection": Location(place, (bar.station * bar.length, 0.0))}
    return Sample(values, basis.N, draw, locations, bodies=[bent])
