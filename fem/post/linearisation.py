"""The stress linearised on a straight cut through a wall, along x or y."""

import numpy as np
from numpy import ndarray

from fem.discretisation.basis import Basis


def linearised(
    basis: Basis, reactions: ndarray, cut: str, along: int, moved: ndarray | None = None
) -> tuple[float, float]:
    """Mean and bending stress on a cut, from its reactions, which converge far faster than stresses do.

    The cut runs along the axis `along`, and the body lies on its positive side; on the other side both
    signs turn. The bending stress is that at the cut's upper end. `moved` displaces the cut first.
    In axisymmetry the reactions are per radian, so divide by the cut's radius.
    """
    vertices = np.unique(basis.mesh.facets[:, basis.mesh.boundaries[cut]])
    nodal = basis.nodal_dofs[along, vertices]
    position = basis.zeros() if moved is None else moved.copy()
    position[nodal] += basis.mesh.p[along, vertices]
    depth = np.ptp(position[nodal])
    position[nodal] -= position[nodal].min() + depth / 2
    force = reactions[basis.nodal_dofs[1 - along, vertices]].sum()
    moment = reactions[basis.dofs_on(cut, 1 - along)] @ position[basis.dofs_on(cut, along)]
    return -force / depth, -6 * moment / depth**2
