"""A round plate as an axisymmetric solid whose whole rim face is fixed, on Netgen's triangles."""

import ngsolve as ng
from netgen.geom2d import SplineGeometry

from references import Values

ORDER, LAYERS = 8, 10


def _mesh(radius: float) -> ng.Mesh:
    """The section of unit thickness, with nested layers of cells at the rim's two singular corners."""
    shape = SplineGeometry()
    corners = [(0, -0.5), (radius, -0.5), (radius, 0.5), (0, 0.5)]
    points = [shape.AppendPoint(r, z, hpref=float(r > 0), maxh=0.2 if r else 0.5) for r, z in corners]
    for k, name in enumerate(("free", "rim", "loaded", "axis")):
        shape.Append(["line", points[k], points[(k + 1) % 4]], bc=name)
    mesh = ng.Mesh(shape.GenerateMesh(maxh=1))
    mesh.RefineHP(LAYERS, factor=0.25)
    return mesh


def round_plate(
    radius: float, thickness: float, pressure: float, modulus: float, poisson: float, edge: str
) -> Values:
    """Solved for unit pressure, modulus and thickness, and then scaled."""
    assert edge == "clamped"
    mesh = _mesh(radius / thickness)
    space = ng.VectorH1(mesh, order=ORDER, dirichletx="rim|axis", dirichlety="rim")

    def stress(strain: ng.CF, hoop: ng.CF) -> tuple[ng.CF, ng.CF]:
        """In the section, and around the axis."""
        swelling = poisson / (1 - 2 * poisson) * (ng.Trace(strain) + hoop)
        return (strain + swelling * ng.Id(2)) / (1 + poisson), (hoop + swelling) / (1 + poisson)

    u, v = space.TnT()
    section, around = stress(ng.Sym(ng.Grad(u)), u[0] / ng.x)
    work = ng.InnerProduct(section, ng.Grad(v)) * ng.x + around * v[0]
    stiffness = ng.BilinearForm(work.Compile() * ng.dx(bonus_intorder=4), symmetric=True).Assemble()
    load = ng.LinearForm(-v[1] * ng.x * ng.ds("loaded", bonus_intorder=2)).Assemble()
    moved = ng.GridFunction(space)
    moved.vec.data = stiffness.mat.Inverse(space.FreeDofs(), "sparsecholesky") * load.vec
    # On the axis u/r is 0/0, and its limit is the radial strain.
    _, centre = stress(ng.Sym(ng.Grad(moved)), ng.Grad(moved)[0, 0])
    return {
        ("deflection", "models", "solid"): -moved(mesh(0, 0))[1] * pressure * thickness / modulus,
        ("centre_stress", "models", "solid"): centre(mesh(0, -0.5)) * pressure,
    }
