"""Read a stress or a displacement at a point of a user's mesh, or at its peak along a boundary."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from fem.discretisation.quadrature import gauss_line, legendre_table
from fem.mechanics.elasticity import von_mises
from fem.post.maximise import maximise
from fem.solution import Location
from fem.user_mesh.solve import Deformation
from meshes.imported.boundary import Outline
from meshes.imported.corners import Corners
from meshes.imported.spots import Spot


def _principal(stress: ndarray, sign: int) -> ndarray:
    xx, yy, zz, xy = sign * stress
    return sign * np.maximum((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy), zz)


STRESSES: dict[str, Callable[[ndarray], ndarray]] = {
    "stress_xx": lambda stress: stress[0],
    "stress_yy": lambda stress: stress[1],
    "stress_zz": lambda stress: stress[2],
    "stress_xy": lambda stress: stress[3],
    "von_mises": von_mises,
    "max_principal": lambda stress: _principal(stress, 1),
    "min_principal": lambda stress: _principal(stress, -1),
}
DISPLACEMENTS: dict[str, Callable[[ndarray], ndarray]] = {
    "displacement_x": lambda movement: movement[0],
    "displacement_y": lambda movement: movement[1],
    "displacement": lambda movement: np.hypot(*movement),
}


@dataclass(frozen=True, eq=False)
class Probe:
    """A quantity at a spot, or else at its peak on some edges of the outline."""

    name: str
    quantity: str
    place: str
    site: Spot | ndarray


class Reading(NamedTuple):
    value: float
    point: tuple[float, ...]
    degree: int = -1  # of the fit along the edge, if there was one

    def location(self, place: str) -> Location:
        how = {0: ", mean over a facet", 2: ", fitted along the edge"}.get(self.degree, "")
        return Location(place + how, self.point)


def singular_vertex(probe: Probe, outline: Outline, corners: Corners) -> int | None:
    """A vertex at which the probe asks for a stress that does not exist."""
    if probe.quantity not in STRESSES:
        return None
    site = probe.site
    vertices = [site.vertex] if isinstance(site, Spot) else [*outline.start[site], *outline.end[site]]
    return next((int(vertex) for vertex in vertices if vertex in corners.singular), None)


class Gauge:
    """Reads probes on one solution."""

    def __init__(self, deformation: Deformation, corners: Corners, pressures: ndarray) -> None:
        self._deformation, self._corners, self._pressures = deformation, corners, pressures
        self._outline, self._solid = deformation.outline, deformation.solid

    def read(self, probe: Probe) -> Reading:
        if not isinstance(spot := probe.site, Spot):
            return self._peak(probe.quantity, spot)
        state = self._deformation.state_at(np.array([spot.cell]), spot.local[:, None, None])
        point = tuple(state.x.ravel().tolist())
        if probe.quantity in DISPLACEMENTS:
            return Reading(DISPLACEMENTS[probe.quantity](np.asarray(state.u)).item(), point)
        if spot.edge < 0:
            return Reading(STRESSES[probe.quantity](self._solid.stress(state)).item(), point)
        edges, along, degrees = self._edges_at(spot)
        stress = self._fitted_stress(edges, along[:, None], degrees).mean(axis=1)
        return Reading(STRESSES[probe.quantity](stress).item(), point, int(degrees.min()))

    def _edges_at(self, spot: Spot) -> tuple[ndarray, ndarray, ndarray]:
        """The edges whose stress is averaged at a spot, the fractions along them, and their fits' degrees."""
        corners = self._corners
        if spot.vertex < 0:
            return np.array([spot.edge]), np.array([spot.along]), corners.degree[[spot.edge]]
        both = [int(self._outline.previous[spot.edge]), spot.edge]
        free = [edge for edge in both if corners.kinds[edge] == "free"]
        edges = np.array(corners.facets.get(spot.vertex) or free or both)
        on_curve = spot.vertex in corners.facets or (corners.degree[edges] == 0).all()
        degrees = corners.degree[edges] if on_curve else np.full(len(edges), -1)
        return edges, (edges != spot.edge) * 1.0, degrees

    def _stress(self, edges: ndarray, along: ndarray) -> ndarray:
        """The stress on edges. On a free one the traction is known, so only the surface strain is used."""
        outline, solid = self._outline, self._solid
        local, _ = outline.mesh.side_points(outline.cells[edges], outline.sides[edges], along)
        stress = solid.stress(self._deformation.state_at(outline.cells[edges], local))
        tangent = outline.along(edges, along)[1]
        c, s = tangent / np.hypot(*tangent)
        xx, yy, zz, xy = stress
        normal = -self._pressures[edges, None]
        excess = normal - (xx * s * s + yy * c * c - 2 * xy * c * s)
        thin = solid.idealisation == "plane-stress"
        carried = excess * solid.poisson / (1 if thin else 1 - solid.poisson)
        lengthwise = xx * c * c + yy * s * s + 2 * xy * c * s + carried
        surface = [
            lengthwise * c * c + normal * s * s,
            lengthwise * s * s + normal * c * c,
            zz if thin else zz + carried,
            (lengthwise - normal) * c * s,
        ]
        return np.where((self._corners.kinds[edges] == "free")[:, None], surface, stress)

    def _fitted_stress(self, edges: ndarray, along: ndarray, degrees: ndarray) -> ndarray:
        """The stress on edges, fitted by least squares on those beside a kink that only the mesh has."""
        stress = self._stress(edges, along)
        if (fitted := degrees >= 0).any():
            rim, terms = self._deformation.mesh.rim, np.arange(degrees.max() + 1)
            parts = np.flatnonzero(np.isin(rim.parent, edges[fitted]))
            low, high = rim.span[:, parts, None]
            points, weights = gauss_line(self._deformation.body.basis.elem.maxdeg + 2)
            points = low + (high - low) * points
            weighted = self._stress(rim.parent[parts], points) * (high - low) * weights
            moments = np.zeros((len(self._pressures), 4, len(terms)))
            np.add.at(moments, rim.parent[parts], weighted.swapaxes(0, 1) @ legendre_table(points, terms[-1]))
            moments = (
                moments[edges[fitted]].swapaxes(0, 1) * (2 * terms + 1) * (terms <= degrees[fitted, None])
            )
            stress[:, fitted] = np.einsum("sek,eqk->seq", moments, legendre_table(along[fitted], terms[-1]))
        return stress

    def _peak(self, quantity: str, edges: ndarray) -> Reading:
        """The value of greatest size, with its sign."""
        outline, degrees = self._outline, self._corners.degree

        def search(sign: int) -> tuple[float, tuple[float, ...]]:
            def evaluate(chosen: ndarray, along: ndarray) -> tuple[ndarray, ndarray]:
                mine = edges[chosen]
                along = np.broadcast_to(along, (1, len(mine), along.shape[-1]))
                x = outline.along(mine, along[0])[0]
                if quantity in STRESSES:
                    x = np.where(degrees[mine, None] == 0, outline.x[:, mine, 1:2], x)
                    return sign * STRESSES[quantity](self._fitted_stress(mine, along[0], degrees[mine])), x
                local, _ = outline.mesh.side_points(outline.cells[mine], outline.sides[mine], along[0])
                state = self._deformation.state_at(outline.cells[mine], local)
                return sign * DISPLACEMENTS[quantity](np.asarray(state.u)), x

            return maximise(evaluate, len(edges), 1)

        (high, at_high), (low, at_low) = search(1), search(-1)
        # In pure bending the two tie, and the sign must not change from one order to the next.
        value, point = (-low, at_low) if low > high * (1 + 1e-6) else (high, at_high)
        nearest = edges[np.hypot(*(outline.x[:, edges, 1].T - point).T).argmin()]
        return Reading(value, point, int(degrees[nearest]) if quantity in STRESSES else -1)
