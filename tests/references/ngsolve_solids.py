"""The barrel, the roof, the crank and the rod's eye as solids by NGSolve, in kgf and cm. See `ngsolve_stays`."""

import ngsolve as ng
import numpy as np
from netgen.occ import Box, Cylinder, Glue, X, Z
from ngsolve.meshes import MakeStructured3DMesh

from references.ngsolve_stays import edge_stresses, hooke, meshed, name_faces, pushed, solve


def barrel(a, b, thickness, length, pressure, modulus, tie_area, counts, order):
    """An eighth, of St Venant-Kirchhoff material, under a pressure that follows the wall."""
    mesh = MakeStructured3DMesh(hexes=True, nx=1, ny=counts[0], nz=counts[1])
    angle, offset = np.pi / 2 * (1 - (1 - ng.y) ** 1.3), (ng.x - 0.5) * thickness
    reach = offset / ng.sqrt((b * ng.cos(angle)) ** 2 + (a * ng.sin(angle)) ** 2)
    place = ng.CF(
        ((a + b * reach) * ng.cos(angle), (b + a * reach) * ng.sin(angle), length / 2 * (1 - (1 - ng.z) ** 2))
    )
    shape = ng.GridFunction(ng.VectorH1(mesh, order=order + 1))
    shape.Set(place - ng.CF((ng.x, ng.y, ng.z)), dual=True)
    mesh.SetDeformation(shape)
    space = ng.VectorH1(mesh, order=order, dirichletx="right|top", dirichlety="left|top", dirichletz="bottom")
    u, n, identity = space.TrialFunction(), ng.specialcf.normal(3), ng.Id(3)

    def piola(gradient):
        strain = (gradient + gradient.trans + gradient.trans * gradient) / 2
        return strain, modulus / 1.3 * (strain + 0.75 * ng.Trace(strain) * identity)

    on_wet = ng.ds("back", bonus_intorder=4)
    bore = ng.Integrate(-n[0] * ng.x * on_wet, mesh) / (length / 2)
    pull = bore / ng.Integrate(ng.CF(1) * ng.ds("top"), mesh)
    v, deformed = space.TestFunction(), identity + ng.Grad(u)
    form = ng.BilinearForm(space)
    form += ng.InnerProduct(deformed * piola(ng.Grad(u))[1], ng.Grad(v)).Compile() * ng.dx
    form += (pressure * (ng.Cof(identity + ng.Grad(u).Trace()) * n) * v).Compile() * on_wet
    form += -pressure * pull * v[2] * ng.ds("top")
    spread = 1.5 / thickness * (1 - (2 * (ng.y - b) / thickness) ** 2)
    form += modulus * tie_area / (2 * b) * spread * u[1] * v[1] * ng.ds("right")
    found = ng.GridFunction(space)
    ng.solvers.Newton(form, found, inverse="sparsecholesky", printing=False, maxerr=1e-6)
    deformation = identity + ng.Grad(found)
    cauchy = deformation * piola(ng.Grad(found))[1] * deformation.trans / ng.Det(deformation)
    mesh.UnsetDeformation()
    around = np.linspace(0, 1, 201)
    faces, middle = [mesh(side + 0 * around, around, 0 * around) for side in (0.0, 1.0)], mesh(0.5, 1.0, 0.0)
    mesh.SetDeformation(shape)
    stresses = np.concatenate([cauchy(points).reshape(-1, 3, 3) for points in faces])
    if tie_area:
        return {"tie_stress": modulus * found(middle)[1] / b}
    return {
        "peak_stress": np.abs(np.linalg.eigvalsh(stresses[:, :2, :2])).max(),
        "axial_stress": np.abs(stresses[:, 2, 2]).max(),
        "minor_axis_change": found(middle)[1],
    }


def roof(span, spacing, thickness, width, depth, bolts, radius, gap, pressure, modulus, root, order):
    """A quarter of one bar with its bonded bolts and sheet, from mid-span."""
    places = np.arange(bolts - 1, -1, -2) * span / (2 * (bolts + 1))
    sheet = Box((0, 0, -thickness), (span / 2, spacing / 2, 0))
    plugs = [(Cylinder((x, 0, -thickness), Z, r=radius, h=thickness) * sheet).mat("plug") for x in places]
    for plug in plugs:
        sheet -= plug
    space = Box((0, 0, 0), (span / 2, spacing / 2, gap))
    shanks = [(Cylinder((x, 0, 0), Z, r=radius, h=gap) * space).mat(f"bolt{k}") for k, x in enumerate(places)]
    shape = Glue(
        [sheet.mat("sheet"), *plugs, Box((0, 0, gap), (span / 2, width / 2, gap + depth)).mat("bar"), *shanks]
    )
    planes = {"x0": (0, 0), "y0": (1, 0), "x1": (0, span / 2), "y1": (1, spacing / 2)}
    name_faces(
        shape,
        planes,
        lambda face: (
            face.center[2] < -1e-6
            or (face.mass < 2 * radius**2 and min(abs(face.center[2] - z) for z in (0, gap)) < 1e-6)
        ),
    )
    for edge in shape.edges:
        if (
            min(abs(edge.center[2] - z) for z in (0, gap)) < 1e-6
            and np.hypot(edge.center[0] - places, edge.center[1]).min() < radius
        ):
            edge.maxh = root
    mesh = meshed(shape, 2.5 * thickness, order)
    (u,) = solve(mesh, order, modulus, 0.3, ("x0", "y0|y1", "x1"), [pushed(pressure)])
    stress, area, found = hooke(u, modulus, 0.3), np.pi * radius**2, []
    for k, x in enumerate(places):
        if x:
            terms = ng.CF((stress[2, 2], stress[0, 2], stress[2, 2] * (ng.x - x)))
            pull, shear, moment = (
                2
                / gap
                * np.array(ng.Integrate(terms, mesh, definedon=mesh.Materials(f"bolt{k}"), order=2 * order))
            )
            found.append(abs(pull) / area + 4 * (abs(moment) + abs(shear) * gap / 2) / (area * radius))
    edge = max(
        edge_stresses(mesh, stress, (x, 0), radius, thickness, (1, 179) if x else (1,))[1] for x in places
    )
    return {"bolt_stress": max(found), "sheet_stress": edge, "deflection": -u(mesh(0, 0, gap + depth / 2))[2]}


def eye(bore, outer, blend, height, thickness, pull, order):
    """Radii; a half cosine presses on the far half of the bore."""
    start = np.sqrt((outer + blend) ** 2 - (height / 2 + blend) ** 2)
    tangent = np.array([start, height / 2 + blend]) * outer / (outer + blend)

    def disc(x, y, radius):
        return Cylinder((x, y, -1), Z, r=radius, h=thickness + 2)

    corner = Box((0, 0, 0), (start, tangent[1], thickness)) - disc(start, height / 2 + blend, blend)
    end = start + outer + height
    shape = (
        disc(0, 0, outer) + corner + Box((0, 0, 0), (end, height / 2, thickness)) - disc(0, 0, bore)
    ) * Box((-2 * outer, 0, 0), (end, 2 * outer, thickness / 2))
    name_faces(
        shape,
        {"x1": (0, end), "y0": (1, 0), "z0": (2, 0)},
        lambda face: np.hypot(*list(face.center)[:2]) > bore or abs(face.center[2] - thickness / 2) < 1e-6,
    )
    mesh = meshed(shape, (outer - bore) / 4, order)
    pressure = 2 * pull / (np.pi * bore * thickness) * ng.IfPos(-ng.x, -ng.x / bore, 0)
    (u,) = solve(mesh, order, 1.0, 0.3, ("x1", "y0", "z0"), [pushed(pressure)])
    angles = np.linspace(0.01, 3.13, 400)
    points = mesh(1.0001 * bore * np.cos(angles), 1.0001 * bore * np.sin(angles), 0 * angles)
    return {"eye_stress": np.linalg.eigvalsh(hooke(u, 1.0, 0.3)(points).reshape(-1, 3, 3)).max()}


def crank(radii, fillet, throw, pin_length, thickness, width, loads, order):
    """One whole crank, with `radii` of neck, pin and middle; the middle's end is held.

    `loads` (instants, 8) are the force and moment on the neck, referred to the axis under the pin's middle, and the
    pin's force along y and z. Gives the largest von Mises stress in each member's fillets.
    """
    face, far = pin_length / 2, pin_length / 2 + thickness
    end = far + fillet + 2 * max(radii)
    shape = Cylinder((-face, throw, 0), X, r=radii[1], h=pin_length)
    for start in (-far, face):
        shape += Box((start, 0, -width / 2), (start + thickness, throw, width / 2))
        for y in (0, throw):
            shape += Cylinder((start, y, 0), X, r=width / 2, h=thickness)
    shape += Cylinder((-end, 0, 0), X, r=radii[0], h=end - far) + Cylinder(
        (far, 0, 0), X, r=radii[2], h=end - far
    )
    roots = {
        "shoulder": [(-far, 0, radii[0], -1)],
        "pin": [(-face, throw, radii[1], 1), (face, throw, radii[1], -1)],
        "middle": [(far, 0, radii[2], 1)],
    }
    circles = [circle for each in roots.values() for circle in each]
    shape = shape.MakeFillet(
        [
            edge
            for edge in shape.edges
            for x, y, r, _ in circles
            if abs(edge.center[0] - x) + abs(edge.center[1] - y) < 1e-6
            and abs(edge.mass - 2 * np.pi * r) < 1e-4
        ],
        fillet,
    )
    for each in shape.faces:
        x, y, _ = each.center
        each.name = (
            "load" if x < 1e-6 - end else "held" if x > end - 1e-6 else "pin" if abs(x) < 1e-6 else "free"
        )
        if any(1e-6 < (x - at) * way < fillet and abs(y - centre) < 1e-3 for at, centre, _, way in circles):
            each.maxh = 1.3 * fillet
    mesh = meshed(shape, width / 3, order)
    area, inertia, y, z = np.pi * radii[0] ** 2, np.pi * radii[0] ** 4 / 4, ng.y, ng.z
    fade = 1 - (ng.x / (face - fillet)) ** 2
    fade /= ng.Integrate(fade * ng.ds("pin"), mesh)
    on_end = [
        (0, 1 / area, 0),
        (0, 0, 1 / area),
        (0, -z / (2 * inertia), y / (2 * inertia)),
        (z / inertia, 0, 0),
        (-y / inertia, 0, 0),
    ]
    forces = [(force, "load") for force in on_end] + [((0, fade, 0), "pin"), ((0, 0, fade), "pin")]
    units = solve(
        mesh,
        order,
        1.0,
        0.3,
        ("held",) * 3,
        [lambda v, f=f, on=on: ng.CF(f) * v * ng.ds(on) for f, on in forces],
    )
    moments = loads[:, 3:6] + np.cross([end, 0, 0], loads[:, :3])
    amounts, found = np.column_stack([loads[:, 1:3], moments, loads[:, 6:]]), {}
    arc, turn = (
        grid.ravel()
        for grid in np.meshgrid(np.radians(np.arange(10, 81, 2.5)), np.radians(np.arange(0, 360, 4)))
    )
    for name, each in roots.items():
        for x, centre, radius, way in each:
            inside = 1.002 * fillet
            rho = radius + fillet - inside * np.sin(arc)
            points = mesh(
                x + way * (fillet - inside * np.cos(arc)), centre + rho * np.cos(turn), rho * np.sin(turn)
            )
            deviators = np.array([ng.Deviator(hooke(u, 1.0, 0.3))(points) for u in units])
            squares = np.einsum("apk,bpk,ta,tb->tp", deviators, deviators, amounts, amounts, optimize=True)
            found[f"{name}_stress"] = max(found.get(f"{name}_stress", 0.0), np.sqrt(1.5 * squares.max()))
    return found
