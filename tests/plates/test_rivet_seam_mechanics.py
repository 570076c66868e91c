"""The limit-load and rim-stress machinery against exact and published solutions."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fem.discretisation.basis import quad_basis
from fem.mechanics.elasticity import Solid
from fem.mechanics.limit_analysis import FrictionlessSupport, collapse
from fem.mechanics.pin_contact import PinContactSolution
from fem.solvers.linear import solve_linear
from meshes.plates.rivet_seam import seam_strip
from meshes.structured.mapped import Block, MappedMesh

SHEET = Solid(1.0, 0.3, "plane-stress")
AXIS, MIDWAY = FrictionlessSupport("axis", unilateral=False), FrictionlessSupport("midway", unilateral=False)


def pulled(basis):
    """Unit tension on both ends, and one unknown that stops the strip from sliding."""
    load = SHEET.pressure_load(basis.face("far"), -1.0) + SHEET.pressure_load(basis.face("edge"), -1.0)
    return load, basis.dofs_on("far", 0)[:1]


def radial_stress(start, end):
    """σr at `end` in a fully plastic ring that is free at `start`: radial equilibrium on the yield ellipse."""

    def slope(r, radial):
        return (np.sqrt(1 - 0.75 * radial**2) - radial / 2) / r

    return solve_ivp(slope, (start, end), [0.0], rtol=1e-10, atol=1e-12).y[0, -1]


def ring(outer):
    sides = {"u0": "bore", "v0": "axis", "v1": "midway"}
    block = Block(
        lambda r, t: (r * np.cos(t), r * np.sin(t)), np.geomspace(1, outer, 4), [0, 0.8, np.pi / 2], sides
    )
    return quad_basis(MappedMesh([block]), 6, 2)


@pytest.mark.parametrize("outer", [1.1, 2.0, 2.6])
def test_a_thick_ring_under_pressure(outer):
    # Nadai's solution in plane stress, integrated here.
    basis = ring(outer)
    found = collapse(basis, SHEET.pressure_load(basis.face("bore"), 1.0), [AXIS, MIDWAY], gap=1e-5)
    assert found.factor == pytest.approx(-radial_stress(outer, 1.0), rel=2e-5)
    assert found.usage == pytest.approx(1.0, abs=1e-2) and found.usage.max() <= 1


def test_a_square_plate_with_a_hole():
    # Gaydon and McCrum 1954: 0.8 for d/L = 0.2 in uniaxial tension.
    basis = quad_basis(seam_strip(5, 5, 5, 1, widest=0.3, rings=(0, 0.3, 0.6, 0.8, 1)), 4, 2)
    load, held = pulled(basis)
    found = collapse(basis, load, [AXIS], [held], gap=1e-4).factor
    assert 0.8 <= found <= 0.8 * 1.004


@pytest.mark.parametrize("half_pitch", [1.3, 1.8])
def test_a_strip_between_round_notches(half_pitch):
    # Hill 1952: the field round each notch is that of a ring, so the ligament carries r σr.
    angles = np.pi / 2 + (half_pitch - 1) * np.linspace(-0.8, 0.8, 9)
    basis = quad_basis(seam_strip(half_pitch, 4, 4, 0, widest=1, rings=(0, 0.3, 0.6, 1), angles=angles), 6, 2)
    load, held = pulled(basis)
    found = collapse(basis, load, [AXIS, MIDWAY], [held], gap=1e-4).factor
    assert 1 <= found / radial_stress(1.0, half_pitch) <= 1.004


@pytest.mark.parametrize(("half_width", "factor"), [(200, 3.0), (2, 4.348)], ids=["Kirsch", "Howland"])
def test_the_rim_stress_of_an_open_hole(half_width, factor):
    # Howland's strip with d/w = 0.5, by later solutions: his own short series gives 4.32.
    mesh = seam_strip(half_width, 4 * half_width, 4 * half_width, 0, widest=0.8, rings=np.linspace(0, 1, 7))
    basis = quad_basis(mesh, 6, 2)
    load, held = pulled(basis)
    sheet = solve_linear(SHEET.stiffness, basis, load, [held, basis.dofs_on("axis", 1)])
    hoop = PinContactSolution(sheet, 1.0, np.zeros(1), 0.0).hoop_stress(SHEET, 12)
    assert hoop(np.array(np.pi / 2)) == pytest.approx(factor, abs=0.001)
