"""Straight cuts through a wall, along x or y: the stress linearised on one, and a force spread over one."""

import numpy as np
from numpy import ndarray

from fem.discretisation.space import Space


def linearised(
    space: Space, reactions: ndarray, cut: str, along: int, moved: ndarray | None = None
) -> tuple[float, float]:
    """Mean and bending stress on a cut, from its reactions, which converge far faster than stresses do.

    The cut runs along the axis `along`, and the body lies on its positive side; on the other side both
    signs turn. The bending stress is that at the cut's upper end. `moved` displaces the cut first.
    In axisymmetry the reactions are per radian, so divide by the cut's radius.
    """
    topology = space.mesh.topology
    vertices = np.unique(topology.facets[:, topology.boundaries[cut]])
    nodal = space.numbering.nodal_dofs[0, vertices]
    forces = -reactions.reshape(2, -1)[1 - along]
    position = np.zeros(space.scalar_size) if moved is None else moved.reshape(2, -1)[along].copy()
    position[nodal] += topology.p[along, vertices]
    depth = np.ptp(position[nodal])
    position[nodal] -= position[nodal].min() + depth / 2
    on_cut = space.dofs(cut, 0)
    return forces[nodal].sum() / depth, 6 * forces[on_cut] @ position[on_cut] / depth**2


def unit_shear(space: Space, cut: str, depth: float, middle: float = 0.0) -> ndarray:
    """A unit force along y, spread as a beam's shear is over a cut of this depth, centred on y = `middle`.

    Unlike a point force it leaves stress and deflection finite. Times a solution, it is the cut's mean rise.
    """
    face = space.boundary(cut)
    share = (1 - (2 * (face.x[1] - middle) / depth) ** 2) * face.length
    return space.boundary_vector(face, np.array([0 * share, share / share.sum()]))
