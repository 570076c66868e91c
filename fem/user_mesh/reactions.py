"""What a support exerts on the body, as the work of its nodal forces in a rigid motion."""

import numpy as np
from numpy import ndarray

from fem.discretisation.assembly import assemble
from fem.discretisation.quadrature import gauss_in
from fem.discretisation.shape_functions import function_scales
from fem.mechanics.elasticity import traction
from fem.user_mesh.deformation import Deformation
from fem.user_mesh.discretisation import Discretisation
from fem.user_mesh.physics import facet_weights
from fem.user_mesh.probes import Reading
from meshes.imported.supports import Held, projectors


def _centre(model: Discretisation, own: list[Held]) -> ndarray:
    """The centroid of a support's facets, or else of its vertices."""
    boundary, facets = model.boundary, np.unique(np.concatenate([each.region.facets for each in own]))
    if not len(facets):
        return boundary.mesh.position(own[0].region.vertices).mean(axis=0)
    x, weights = facet_weights(boundary, facets)
    return (x * weights).sum(axis=(1, 2)) / weights.sum()


def _rigid_motion(model: Discretisation, quantity: str, centre: ndarray, wanted: ndarray) -> ndarray:
    """The `wanted` functions' weights (functions, axes) in a unit shift, or a unit turn about the centre."""
    axis, width, mesh = np.eye(3)["xyz".index(quantity[-1])], len(centre), model.basis.mesh
    weights = np.zeros((len(wanted), width))
    if "moment" not in quantity:
        weights[: mesh.nvertices] = axis[:width]
        return weights
    cells = np.flatnonzero(wanted[model.functions].any(axis=1))
    points = gauss_in(mesh.refdom, model.scalar.maxdeg + 1)[0]
    arm = np.moveaxis(model.basis.mapping.F(points, cells), 0, -1) - centre
    turn = np.cross(axis, np.pad(arm, [(0, 0), (0, 0), (0, 3 - width)]))[..., :width]
    scales = function_scales(model.scalar, mesh)
    fitted = np.linalg.pinv(model.scalar.tabulate(points)[0]) @ turn
    weights[model.functions[cells]] = fitted if scales is None else fitted * scales[cells, :, None]
    return weights


def reaction(deformation: Deformation, name: str, quantity: str) -> Reading:
    """Where two supports share vertices, the other's part of the nodal forces is taken off by its stresses."""
    model, boundary = deformation.model, deformation.model.boundary
    own = [each for each in model.supports.each if each.name == name]
    held, centre = model.held_by(own), _centre(model, own)
    motion = _rigid_motion(model, quantity, centre, np.einsum("fii->f", held) > 0.5)
    forces, mine = deformation.reactions.copy(), np.zeros(model.supports.facets.shape)
    for each in own:
        mine[each.region.facets] += each.on_facets
    theirs = model.supports.facets - projectors(mine)
    touching = np.isin(boundary.vertices, np.concatenate([each.region.vertices for each in own])).any(axis=1)
    for facets, side in model.facet_bases(np.flatnonzero(touching & (np.einsum("fii->f", theirs) > 0.5))):
        width, normal = len(centre), np.asarray(side.normals)
        stress = model.physics.stress(boundary.cells[facets], side.state(deformation.solution))[
            :width, :width
        ]
        borne = (stress * normal).sum(axis=1) - model.surface_loads.traction(facets, side.x, normal)
        force = np.einsum("fij,jfq->ifq", theirs[facets], borne) * model.solid.measure(side.x)
        forces -= assemble(traction, side, force=force)
    work = forces @ model.unknowns(np.einsum("fij,fj->fi", held, motion))
    return Reading(float(work) * model.physics.sweep, tuple(centre.tolist()))
