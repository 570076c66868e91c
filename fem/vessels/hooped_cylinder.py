"""A long tube inside a hoop, as two axisymmetric solids that slide on each other without friction."""

from functools import partial
from typing import Any

from fem import converge, rising_orders
from fem.inputs import simplified
from fem.mechanics.interference_fit import Fitted, PressFit, metals
from fem.solution import Location, Resolution, Sample, Solution
from meshes.vessels.fits import fitted_slice


def solid(
    inner_radius: float, thickness: float, interference: float, pressure: float, ends: str, **rest: Any
) -> Solution:
    """A slice far from the ends. Closed ends pull on the tube alone."""
    fit_radius, (tube, hoop) = inner_radius + thickness, metals(rest, "tube", "hoop")
    end_stress = inner_radius**2 / (thickness * (inner_radius + fit_radius)) if ends == "closed" else 0.0

    def sample(at: Resolution) -> Sample:
        mesh = fitted_slice(inner_radius, fit_radius, rest["hoop_thickness"], at.level)
        fit = PressFit(mesh, at.order, fit_radius, tube, hoop)
        unit_load = tube.pressure_load(fit.basis.face("bore"), 1.0) + tube.pressure_load(
            fit.basis.face("top"), -end_stress
        )
        by_overlap, by_pressure = _results(fit.solve(1.0)), _results(fit.solve(0.0, unit_load))
        # Both cases press the face, so they may be added.
        overlap = interference / 2
        values = {name: overlap * by_overlap[name] + pressure * by_pressure[name] for name in by_overlap}
        scales = {
            name: abs(overlap * by_overlap[name]) + abs(pressure * by_pressure[name]) for name in values
        }
        # The overlap, per unit of pressure, that leaves tube and hoop with the same stress.
        balance = (by_pressure["bore_stress"] - by_pressure["hoop_stress"]) / (
            by_overlap["hoop_stress"] - by_overlap["bore_stress"]
        )
        balanced = by_pressure["hoop_stress"] + balance * by_overlap["hoop_stress"]
        values |= {
            "fit_pressure": overlap * by_overlap["contact_pressure"],
            "fit_bore_stress": overlap * by_overlap["bore_stress"],
            "balanced_ratio": 1 / balanced,
            "balanced_stress": pressure * balanced,
            "balanced_interference": 2 * pressure * balance,
        }
        scales["balanced_interference"] = 2 * fit_radius * pressure * balanced / hoop.modulus
        locations = {
            "bore_stress": Location("at the tube's bore", (inner_radius, 0.0)),
            "hoop_stress": Location("at the hoop's bore", (fit_radius, 0.0)),
        }
        loaded = partial(fit.solve, overlap, pressure * unit_load)
        return Sample(
            values, fit.basis.N, lambda: loaded().field(), locations, scales, bodies=lambda: loaded().bodies()
        )

    return converge(sample, rest["tolerance"], rising_orders(first=6))


def _results(fitted: Fitted) -> dict[str, float]:
    bore, hoop, seat = (fitted.stress(face)[2, 0] for face in ("bore", "fit", "seat"))
    stresses = {"bore_stress": bore, "hoop_stress": hoop, "tube_outer_stress": seat}
    return stresses | {"contact_pressure": fitted.mean_pressure}


# With the text's law, that a strain is its stress over E, the ends do not matter.
no_poisson = simplified(solid, ends="open", tube_poisson=0.0, hoop_poisson=0.0)
