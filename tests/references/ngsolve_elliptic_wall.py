"""A quarter of an elliptic wall in plane strain: linear, and St Venant-Kirchhoff under a following pressure."""

import ngsolve as ng
import numpy as np
from ngsolve.meshes import MakeStructured2DMesh
from ngsolve.solvers import Newton

from references import Values

ORDER, ACROSS, AROUND = 7, 2, 24


def _chart(a: float, b: float) -> tuple[ng.CF, ng.CF]:
    """The wall of unit thickness as an image of the unit square, x outward and y around; and its tangent."""
    cos, sin = ng.cos(np.pi / 2 * ng.y), ng.sin(np.pi / 2 * ng.y)
    normal = ng.CF((b * cos, a * sin)) / ng.sqrt((b * cos) ** 2 + (a * sin) ** 2)
    return ng.CF((a * cos, b * sin)) + (ng.x - 0.5) * normal, ng.CF((-normal[1], normal[0]))


def _solve(a: float, b: float, pressure: float, poisson: float, large: bool) -> tuple[float, float, float]:
    """Δa, Δb and the largest hoop stress on a face, for unit thickness and modulus."""
    mesh = MakeStructured2DMesh(quads=True, nx=ACROSS, ny=AROUND)
    # Points are found on the square, where that is exact, and stay with their cells when these are bent.
    major, minor, around = mesh(0.5, 0), mesh(0.5, 1), np.linspace(0, 1, 1001)
    faces = mesh(np.repeat([0.0, 1.0], around.size), np.tile(around, 2))
    place, tangent = _chart(a, b)
    along = tangent(faces)
    shift = ng.GridFunction(ng.VectorH1(mesh, order=ORDER))
    shift.Set(place - ng.CF((ng.x, ng.y)), dual=True)
    mesh.SetDeformation(shift)

    def stretch(u: ng.CF) -> ng.CF:
        return ng.Id(2) + ng.Grad(u) if large else ng.Id(2)

    def stress(u: ng.CF) -> ng.CF:
        """The second Piola-Kirchhoff stress."""
        strain = ng.Sym(ng.Grad(u))
        if large:
            strain = strain + ng.Grad(u).trans * ng.Grad(u) / 2
        return (strain + poisson / (1 - 2 * poisson) * ng.Trace(strain) * ng.Id(2)) / (1 + poisson)

    space = ng.VectorH1(mesh, order=ORDER, dirichletx="top", dirichlety="bottom")
    u, v = space.TnT()
    normal = ng.specialcf.normal(2)
    if large:
        normal = ng.Cof(ng.Id(2) + ng.Grad(u).Trace()) * normal  # Nanson's formula
    share, balance = ng.Parameter(1), ng.BilinearForm(space)
    balance += ng.InnerProduct(stretch(u) * stress(u), ng.Grad(v)).Compile() * ng.dx
    balance += share * pressure * normal * v * ng.ds("left")
    moved = ng.GridFunction(space)
    for step in (0.25, 0.5, 1) if large else (1,):
        share.Set(step)
        failed, _ = Newton(balance, moved, maxerr=1e-11, inverse="sparsecholesky", printing=False)
        assert not failed, "Newton's method did not converge"

    f = stretch(moved)
    cauchy = (f * stress(moved) * f.trans / ng.Det(f))(faces).reshape(-1, 2, 2)
    fibre = np.einsum("nij,nj->ni", f(faces).reshape(-1, 2, 2), along)
    hoop = np.einsum("ni,nij,nj->n", fibre, cauchy, fibre) / np.sum(fibre**2, axis=1)
    return moved(major)[0], moved(minor)[1], np.abs(hoop).max()


def elliptic_shell(
    semi_major: float, semi_minor: float, thickness: float, pressure: float, modulus: float, poisson: float
) -> Values:
    values = {}
    for model, large in (("solid", False), ("nonlinear", True)):
        a, b = semi_major / thickness, semi_minor / thickness
        major, minor, hoop = _solve(a, b, pressure / modulus, poisson, large)
        values["major_axis_change", "models", model] = major * thickness
        values["minor_axis_change", "models", model] = minor * thickness
        values["peak_stress", "models", model] = hoop * modulus
    return values
