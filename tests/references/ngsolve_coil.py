"""The wire of a coil of no pitch, by its stress function, on Netgen's curved triangles.

The product solves for the warping instead. For a unit G and an advance of one per radian,
div(∇φ/r³) = −2/r³ with φ = 0 on the surface. The shear is |∇φ|/r², and the load 2∫φ/r³ dA.
"""

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from references import Values

ORDER = 10


def helical_spring(
    coil_radius: float,
    load: float,
    shear_modulus: float,
    turns: float,
    wire_radius: float = 0.0,
    wire_width: float = 0.0,
    wire_height: float = 0.0,
) -> Values:
    """Lengths are in units of the wire's radial half-width, about the wire's centre."""
    unit, shape = wire_radius or wire_width / 2, SplineGeometry()
    if wire_radius:
        shape.AddCircle((0, 0), 1, bc="surface")
    else:
        half = wire_height / wire_width
        points = [shape.AppendPoint(x, y * half, hpref=1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        for k in range(4):
            shape.Append(["line", points[k - 1], points[k]], bc="surface")
    mesh = ng.Mesh(shape.GenerateMesh(maxh=0.25))
    if wire_radius:
        mesh.Curve(ORDER)
    else:
        mesh.RefineHP(3, factor=0.25)

    space, r = ng.H1(mesh, order=ORDER, dirichlet="surface"), ng.x + coil_radius / unit
    u, v = space.TnT()
    area = ng.dx(bonus_intorder=4)
    stiffness = ng.BilinearForm(ng.grad(u) * ng.grad(v) / r**3 * area, symmetric=True).Assemble()
    source, phi = ng.LinearForm(2 * v / r**3 * area).Assemble().vec, ng.GridFunction(space)
    phi.vec.data = stiffness.mat.Inverse(space.FreeDofs(), "sparsecholesky") * source
    force, shear = ng.InnerProduct(source, phi.vec), ng.Norm(ng.grad(phi)) / r**2

    peak = shear(mesh(-1, 0))
    inside = shear(mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, ORDER), ng.VOL))
    assert inside.max() <= peak, "the peak is not on the inside of the coil"
    return {
        ("deflection", "models", "section"): 2 * np.pi * turns * load / (force * shear_modulus * unit),
        ("peak_shear", "models", "section"): peak * load / (force * unit**2),
    }
