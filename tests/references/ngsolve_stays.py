"""Stayed sheets as solids, by NGSolve on Netgen's curved tetrahedra, in kgf and cm. It shares nothing with the product.

The sheet's wet face is z = 0. Cells shrink toward the stays' roots.
"""

import ngsolve as ng
import numpy as np
from netgen.occ import Box, Cylinder, Glue, OCCGeometry, Z


def hooke(u, modulus, poisson):
    strain = ng.Sym(ng.Grad(u))
    return modulus / (1 + poisson) * (strain + poisson / (1 - 2 * poisson) * ng.Trace(strain) * ng.Id(3))


def meshed(shape, size, order):
    mesh = ng.Mesh(OCCGeometry(shape).GenerateMesh(maxh=size, curvaturesafety=1.2, grading=0.8))
    return mesh.Curve(order)


def solve(mesh, order, modulus, poisson, held, tractions):
    """`held` names the faces fixed along x, y and z. Gives one solution for each of the tractions' linear forms."""
    space = ng.VectorH1(
        mesh, order=order, **{f"dirichlet{k}": names for k, names in zip("xyz", held, strict=True)}
    )
    u, v = space.TnT()
    form = ng.BilinearForm(ng.InnerProduct(hooke(u, modulus, poisson), ng.Grad(v)) * ng.dx, symmetric=True)
    inverse = form.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    solutions = [ng.GridFunction(space) for _ in tractions]
    for solution, traction in zip(solutions, tractions, strict=True):
        solution.vec.data = inverse * ng.LinearForm(traction(v)).Assemble().vec
    return solutions


def pushed(pressure):
    return lambda v: -pressure * ng.specialcf.normal(3) * v * ng.ds("wet")


def name_faces(shape, planes, dry):
    for face in shape.faces:
        middle = face.center
        on = [name for name, (axis, at) in planes.items() if abs(middle[axis] - at) < 1e-6]
        face.name = on[0] if on else "dry" if dry(face) else "wet"


def _stayed(size, thickness, radius, length, centres, root):
    box = Box((0, 0, -thickness), (*size, length / 2))
    sheet, stays = Box((0, 0, -thickness), (*size, 0)), []
    for centre in centres:
        stay = Cylinder((*centre, -thickness), Z, r=radius, h=thickness + length / 2)
        sheet, stays = sheet - stay, [*stays, (stay * box).mat("stay")]
    shape = Glue([sheet.mat("sheet"), *stays])
    planes = {"x0": (0, 0), "y0": (1, 0), "x1": (0, size[0]), "y1": (1, size[1]), "end": (2, length / 2)}
    name_faces(shape, planes, lambda face: face.center[2] < -1e-6)
    for edge in shape.edges:
        if (
            abs(edge.center[2]) < 1e-6
            and min(np.hypot(edge.center[0] - x, edge.center[1] - y) for x, y in centres) < radius
        ):
            edge.maxh = root
    return shape


def edge_stresses(mesh, stress, centre, radius, thickness, angles):
    """The largest principal stress at a stay's edge, from bending alone and with the membrane stress."""
    along, weights = np.polynomial.legendre.leggauss(40)
    z, weights = -thickness * ((along + 1) / 2) ** 2, weights * (along + 1) / 2  # crowded at the root
    found = []
    for angle in np.radians(angles):
        values = np.zeros((len(z), 2, 2))
        for beyond in (3e-2, 3e-3, 3e-4, 3e-5):  # the nearest point that the search puts in the sheet
            x, y = np.add(centre, (1 + beyond) * radius * np.array([np.cos(angle), np.sin(angle)]))
            points = mesh(x + 0 * z, y + 0 * z, z)
            in_sheet = mesh.MaterialCF({"sheet": 1.0}, default=0.0)(points)[:, 0] > 0
            values[in_sheet] = stress(points).reshape(-1, 3, 3)[in_sheet, :2, :2]
        mean, bending = (np.tensordot(weights * w, values, 1) for w in (1, 3 + 6 * z / thickness))
        sizes = [np.abs(np.linalg.eigvalsh(each)).max() for each in (bending, mean + bending, mean - bending)]
        found.append([sizes[0], max(sizes[1:])])
    return np.max(found, axis=0)


def panel(pitches, thickness, radius, length, pressure, moduli, root, order):
    """A bonded stay in an endless sheet, whose edges are held in its plane."""
    half = tuple(pitch / 2 for pitch in pitches)
    mesh = meshed(_stayed(half, thickness, radius, length, [(0, 0)], root), 1.5 * thickness, order)
    modulus = mesh.MaterialCF(dict(zip(("sheet", "stay"), moduli, strict=True)))
    (u,) = solve(mesh, order, modulus, 0.3, ("x0|x1", "y0|y1", "end"), [pushed(pressure)])
    peak, joint = edge_stresses(mesh, hooke(u, moduli[0], 0.3), (0, 0), radius, thickness, range(1, 90, 11))
    sag = u(mesh(0, 0, -thickness / 2))[2] - u(mesh(*half, -thickness / 2))[2]
    return {"peak_stress": peak, "joint_stress": joint, "deflection": sag}


def wall(counts, pitches, thickness, radius, length, pressure, moduli, root, order):
    """A quarter of a clamped wall on bonded stays, from its middle."""
    size = tuple((count + 1) / 2 * pitch for count, pitch in zip(counts, pitches, strict=True))
    xs, ys = (np.arange(count - 1, -1, -2) / 2 * pitch for count, pitch in zip(counts, pitches, strict=True))
    centres = [(x, y) for x in xs for y in ys]
    mesh = meshed(_stayed(size, thickness, radius, length, centres, root), 2.5 * thickness, order)
    modulus = mesh.MaterialCF(dict(zip(("sheet", "stay"), moduli, strict=True)))
    (u,) = solve(mesh, order, modulus, 0.3, ("x0|x1|y1", "y0|x1|y1", "end|x1|y1"), [pushed(pressure)])
    x, y = (grid.ravel() for grid in np.meshgrid(*(np.linspace(0, 0.999 * each, 121) for each in size)))
    pulls = []
    for cx, cy in centres:
        near = ng.IfPos(1.5 * radius - ng.sqrt((ng.x - cx) ** 2 + (ng.y - cy) ** 2), 1, 0)
        pulls.append(
            ng.Integrate(ng.BoundaryFromVolumeCF(hooke(u, moduli[1], 0.3)[2, 2]) * near * ng.ds("end"), mesh)
            / ng.Integrate(near * ng.ds("end"), mesh)
        )
    stress = hooke(u, moduli[0], 0.3)
    peak, joint = np.max(
        [
            edge_stresses(mesh, stress, at, radius, thickness, range(1, 90 if 0 in at else 360, 11))
            for at in centres
        ],
        axis=0,
    )
    return {
        "peak_stress": peak,
        "joint_stress": joint,
        "stay_stress": max(pulls),
        "deflection": np.abs(u(mesh(x, y, 0 * x - thickness / 2))[:, 2]).max(),
    }
