"""A user's mesh at one order: its basis, its held unknowns and its load."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy import ndarray
from skfem.assembly import Dofs
from skfem.refdom import RefHex, RefQuad, RefTet, RefTri

from fem.discretisation.assembly import assemble
from fem.discretisation.basis import Basis, BoundaryBasis
from fem.discretisation.elements import ElementQuadOriented, ElementTriP, ElementVectorRotated, element_of
from fem.discretisation.quadrature import gauss_in, gauss_line
from fem.discretisation.solid_elements import EdgeBasis, ElementHexOriented, ElementTetP, SideBasis
from fem.mechanics.elasticity import traction
from fem.user_mesh.physics import Physics, SurfaceLoads
from meshes.imported.boundary import Boundary, Region
from meshes.imported.pieces import Pieces
from meshes.imported.solid.surface import Surface
from meshes.imported.supports import Held, Supports, projectors
from meshes.mapping import ExactMapping

_ELEMENTS = {
    RefTri: ElementTriP,
    RefQuad: ElementQuadOriented,
    RefTet: ElementTetP,
    RefHex: ElementHexOriented,
}


def _rule(refdom: Any, order: int) -> tuple[ndarray, ndarray]:
    """A plane cell has a point more each way than a straight one needs. A solid has enough for a uniform stress."""
    if refdom is RefTet:
        return gauss_in(refdom, max(order, min(order + 1, 4)))
    return gauss_in(refdom, order + (1 if refdom is RefHex else 2))


class Discretisation:
    """`axes` (functions, axes, axes) are the directions of each function's unknowns, which follow oblique supports."""

    def __init__(
        self, physics: Physics, supports: Supports, boundary: Boundary, pieces: Pieces, order: int
    ) -> None:
        self.physics, self.supports, self.boundary, self.pieces = physics, supports, boundary, pieces
        topology, width = pieces.topology, boundary.mesh.dimension
        element = element_of(_ELEMENTS[topology.refdom], order, width)
        self.scalar, dofs = element.elem, Dofs(topology, element)
        if isinstance(self.scalar, ElementHexOriented):
            self.scalar.orient(dofs)
        self.functions, self._count = dofs.element_dofs[::width].T // width, dofs.N // width
        held = self.held_by(supports.each)
        sizes, self.axes = np.einsum("fii->fi", held).copy(), np.tile(np.eye(width), (len(held), 1, 1))
        if (oblique := np.abs(np.triu(held, 1)).max(axis=(1, 2)) > 1e-14).any():
            sizes[oblique], self.axes[oblique] = np.linalg.eigh(held[oblique])
            element = ElementVectorRotated(self.scalar, self.axes[self.functions])
        self.basis = Basis(
            topology, element, ExactMapping(pieces), quadrature=_rule(topology.refdom, order), dofs=dofs
        )
        self.fixed, self.solid = np.flatnonzero(sizes > 0.5), physics.solid(pieces.parent)
        self.surface_loads = SurfaceLoads(physics, boundary)

    def held_by(self, supports: Iterable[Held]) -> ndarray:
        """Projectors onto the directions in which these hold each function."""
        rim, refdom = self.pieces.rim, self.pieces.topology.refdom
        sums = np.zeros((self._count, refdom.dim(), refdom.dim()))
        for support in supports:
            own = np.zeros((len(self.boundary.cells), *sums.shape[1:]))
            own[support.region.facets] = support.on_facets
            parts = np.flatnonzero(np.isin(rim.parent, support.region.facets))
            np.add.at(
                sums,
                self._on(refdom.facets, rim.cells[parts], rim.sides[parts]),
                own[rim.parent[parts], None],
            )
            if len(support.region.lines):
                sums[self._on(refdom.edges, *self._edges(support.region))] += support.elsewhere
            sums[support.region.points] += support.elsewhere
        return projectors(sums)

    def _on(self, entities: list[list[int]], cells: ndarray, which: ndarray) -> ndarray:
        """The functions (cells, n) that do not vanish on one of each cell's sides or edges."""
        weights = element_of(_ELEMENTS[self.scalar.refdom], 1).tabulate(self.scalar.doflocs.T)[0]
        own = np.array([np.flatnonzero(weights[:, ends].sum(axis=1) > 1 - 1e-9) for ends in entities])
        return self.functions[cells[:, None], own[which]]

    def _edges(self, region: Region) -> tuple[ndarray, ndarray]:
        surface = cast(Surface, self.boundary)
        rims = surface.rim_of_line[region.lines]
        return surface.cells[surface.face[rims]], surface.edges.ravel()[rims]

    def unknowns(self, vectors: ndarray) -> ndarray:
        """From the weights (functions, axes) of the first functions, which are the vertices'."""
        found = self.basis.zeros()
        found[: vectors.size] = np.einsum("fij,fi->fj", self.axes[: len(vectors)], vectors).ravel()
        return found

    def at_vertices(self, unknowns: ndarray) -> ndarray:
        nodal = unknowns[self.basis.nodal_dofs]
        return np.einsum("vij,jv->vi", self.axes[: nodal.shape[1]], nodal)

    def facet_bases(self, facets: ndarray) -> Iterator[tuple[ndarray, Any]]:
        """Bases that together cover some facets, each with the facet that each of its own lies on."""
        rim = self.pieces.rim
        parts = np.flatnonzero(np.isin(rim.parent, facets))
        if len(parts) and self.boundary.mesh.dimension == 2:
            rule = gauss_line(self.scalar.maxdeg + 3)
            yield rim.parent[parts], BoundaryBasis(self.basis, rim.cells[parts], rim.sides[parts], *rule)
            return
        for side in np.unique(rim.sides[parts]).tolist():
            mine = parts[rim.sides[parts] == side]
            yield rim.parent[mine], SideBasis(self.basis, rim.cells[mine], side)

    @cached_property
    def prescribed(self) -> ndarray:
        return self.unknowns(self.supports.prescribed(self.physics.loading.displacements))

    @cached_property
    def load(self) -> ndarray:
        physics, basis, cells = self.physics, self.basis, self.pieces.parent
        loading, load = physics.loading, basis.zeros()
        regions = [
            each[0] for loads in (loading.pressures, loading.tractions, loading.forces) for each in loads
        ]
        for facets, side in self.facet_bases(
            np.concatenate([np.zeros(0, int), *(each.facets for each in regions)])
        ):
            force = self.surface_loads.traction(facets, side.x, np.asarray(side.normals))
            load += assemble(traction, side, force=force * self.solid.measure(side.x))
        for region, total in (each for each in loading.forces if not len(each[0].facets)):
            load += self._concentrated(region, np.array(total) / physics.sweep)
        if any(loading.gravity) or loading.rotation:
            load += assemble(
                traction, basis, force=physics.body_force(cells, basis.x) * self.solid.measure(basis.x)
            )
        if loading.temperature:
            load += self.solid.expansion_load(basis, physics.thermal_stress(cells, basis.x))
        return load

    def _concentrated(self, region: Region, force: ndarray) -> ndarray:
        if not len(region.lines):
            shares = np.zeros((self.boundary.mesh.vertex_count, 1))
            shares[region.points] = 1 / len(region.points)
            return self.unknowns(shares * force)
        cells, edges = self._edges(region)
        bases = [EdgeBasis(self.basis, cells[edges == edge], edge) for edge in np.unique(edges).tolist()]
        even = force[:, None, None] / sum(each.dx.sum() for each in bases)
        return np.sum(
            [assemble(traction, each, force=even * np.ones(each.dx.shape)) for each in bases], axis=0
        )
