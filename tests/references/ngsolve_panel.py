"""A quarter field of an endless Reissner-Mindlin plate on rigid stays, on Netgen's curved triangles."""

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from references import Values
from references.peak import largest

ORDER = 10


def _mesh(half_x: float, half_y: float, thickness: float) -> ng.Mesh:
    """The stay has a radius of one. Cells shrink toward it, to the width of the plate's boundary layer."""
    shape = SplineGeometry()
    corners = [(1, 0), (half_x, 0), (half_x, half_y), (0, half_y), (0, 1), (1, 1)]
    points = [shape.AppendPoint(*corner) for corner in corners]
    for k, normal in enumerate("yxyx"):
        shape.Append(["line", points[k], points[k + 1]], bc=normal)
    # This rational spline is exactly a quarter circle.
    shape.Append(["spline3", points[4], points[5], points[0]], bc="stay", maxh=min(thickness / 3, 0.1))
    mesh = ng.Mesh(shape.GenerateMesh(maxh=0.8))
    mesh.Curve(ORDER)
    return mesh


def stayed_panel(
    pitch_x: float,
    pitch_y: float,
    thickness: float,
    stay_diameter: float,
    pressure: float,
    modulus: float,
    poisson: float,
) -> Values:
    """Solved for unit pressure, rigidity and radius of the stay, and then scaled."""
    radius = stay_diameter / 2
    half_x, half_y, depth = pitch_x / stay_diameter, pitch_y / stay_diameter, thickness / radius
    mesh = _mesh(half_x, half_y, depth)
    space = ng.H1(mesh, order=ORDER, dirichlet="stay") * ng.VectorH1(
        mesh, order=ORDER, dirichletx="stay|x", dirichlety="stay|y"
    )

    def moment(turn: ng.CF) -> ng.CF:
        return (1 - poisson) * ng.Sym(ng.Grad(turn)) + poisson * ng.div(turn) * ng.Id(2)

    (w, turn), (v, test) = space.TnT()
    shear = 5 * (1 - poisson) / depth**2 * (ng.grad(w) - turn) * (ng.grad(v) - test)  # shear factor 5/6
    work = ng.InnerProduct(moment(turn), ng.Grad(test)) + shear
    stiffness = ng.BilinearForm(work.Compile() * ng.dx, symmetric=True).Assemble()
    solution = ng.GridFunction(space)
    load = ng.LinearForm(v * ng.dx).Assemble()
    solution.vec.data = stiffness.mat.Inverse(space.FreeDofs(), "sparsecholesky") * load.vec
    sag, turns = solution.components

    m = moment(turns)
    principal = ng.Norm(m[0, 0] + m[1, 1]) / 2 + ng.sqrt((m[0, 0] - m[1, 1]) ** 2 / 4 + m[0, 1] ** 2)
    peak = largest(lambda angle: principal(mesh(np.cos(angle), np.sin(angle))).ravel(), 0, np.pi / 2)
    inside = principal(mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, ORDER), ng.VOL))
    assert inside.max() <= peak, "the peak is not on the stay's edge"
    rigidity = modulus * thickness**3 / (12 * (1 - poisson**2))
    return {
        ("deflection", "models", "plate"): sag(mesh(half_x, half_y)) * pressure * radius**4 / rigidity,
        ("peak_stress", "models", "plate"): 6 * peak * pressure / depth**2,
    }
