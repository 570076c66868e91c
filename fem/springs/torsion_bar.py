"""A straight bar in uniform torsion, its sections free to warp."""

from typing import Any

from fem import converge, rising_orders
from fem.mechanics.torsion import twist_section
from fem.solution import Resolution, Sample, Solution
from meshes.sections import section_of


def warping(length: float, torque: float, shear_modulus: float, tolerance: float, **sizes: Any) -> Solution:
    """Saint-Venant's problem on the cross-section."""
    section = section_of(*(sizes[name] for name in ("radius", "bore_radius", "width", "height")))

    def sample(resolution: Resolution) -> Sample:
        solved = twist_section(section, resolution)
        twist = torque * length / (shear_modulus * solved.constant)
        area = 2 * float(solved.warping.basis.dx.sum())
        values = {
            "peak_shear": torque * solved.peak_shear,
            "twist": twist,
            "energy": torque * twist / 2,
            "energy_factor": 1 / (2 * solved.constant * area * solved.peak_shear**2),
        }
        return solved.sample(values, torque, shear_modulus)

    # A rectangle needs order 7 or more, so the lowest orders would be wasted.
    return converge(sample, tolerance, rising_orders(first=6))
