"""The strains of a thin curved beam that is rigid in shear, in terms of its Cartesian displacements."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from fem.discretisation.line_element import Line


@dataclass(frozen=True)
class CurvedBeam:
    """A plane mid-line: `position(parameter, derivative)` gives its points (2, ...) or a derivative of them."""

    position: Callable[[ndarray, int], ndarray]

    def strains(self, along: ndarray, first: ndarray, second: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """Stretch, rotation and rotation per length, from the displacement's two derivatives (2, ...)."""
        velocity, acceleration = self.position(along, 1), self.position(along, 2)
        speed_squared = (velocity**2).sum(axis=0)
        rotation = cross(velocity, first) / speed_squared
        turning = (cross(acceleration, first) + cross(velocity, second)) / speed_squared
        turning -= 2 * rotation * (velocity * acceleration).sum(axis=0) / speed_squared
        return (velocity * first).sum(axis=0) / speed_squared, rotation, turning / np.sqrt(speed_squared)


def ellipse(semi_x: float, semi_y: float, centre_y: float = 0.0) -> CurvedBeam:
    """An ellipse or circle, running anticlockwise with the angle of its parametric form."""

    def position(angle: ndarray, derivative: int) -> ndarray:
        turned = angle + derivative * np.pi / 2
        return np.array([semi_x * np.cos(turned), semi_y * np.sin(turned) + (0 if derivative else centre_y)])

    return CurvedBeam(position)


def cross(left: ndarray, right: ndarray) -> ndarray:
    return left[0] * right[1] - left[1] * right[0]


def vector_operator(line: Line, derivative: int, x: ndarray | None = None) -> ndarray:
    """`Line.operator` (2, points, unknowns) for a displacement whose y unknowns follow its x unknowns."""
    operator = line.operator(derivative, x)
    return np.array([np.kron(unit, operator) for unit in np.eye(2)])


def vector_values(
    line: Line, solution: ndarray, x: ndarray, derivative: int = 0, cells: ndarray | None = None
) -> ndarray:
    """`Line.evaluate` (2, ...) for such a displacement."""
    return np.array([line.evaluate(part, x, derivative, cells) for part in solution.reshape(2, -1)])
