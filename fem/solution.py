"""What a model hands back: one sample per discretisation, and the converged solution."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from numpy import ndarray

from fem.post.field import Field


class Buckled(Exception):
    """The load is past the model's stability limit, so it has no equilibrium to report."""


class NoEquilibrium(Exception):
    """An iteration found no solution; the message says why, for the user."""


class Resolution(NamedTuple):
    """One discretisation: how often the cells are halved, and the elements' order."""

    level: int
    order: int


class Location(NamedTuple):
    """Where a peak lies: in words, and in the coordinates of the model's field."""

    place: str
    point: tuple[float, ...]


@dataclass(frozen=True)
class Sample:
    """A model's answers on one discretisation.

    A value is a float, or an array for a profile (one entry a leaf, say). `scales` gives the natural
    size of values that can pass through zero. `singular` names stresses that grow without bound.
    """

    values: Mapping[str, float | ndarray]
    unknowns: int
    draw: Callable[[], Field] | None = None
    locations: Mapping[str, Location] = field(default_factory=dict)
    scales: Mapping[str, float] = field(default_factory=dict)
    singular: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """A value with a bound on its absolute discretisation error."""

    value: float | ndarray
    error: float | ndarray
    status: Literal["converged", "unconverged"]


class Step(NamedTuple):
    """One solve on the way to convergence."""

    resolution: Resolution
    unknowns: int
    values: Mapping[str, float | ndarray]


@dataclass(frozen=True)
class Solution:
    """The estimates, the finest sample they rest on, and the solves that led there."""

    estimates: Mapping[str, Estimate]
    finest: Sample
    history: tuple[Step, ...]

    def __getitem__(self, name: str) -> float | ndarray:
        return self.estimates[name].value
