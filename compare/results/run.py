"""Frozen results, in SI. They describe themselves, and their fields are the keys of the JSON."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Any, ClassVar, Literal, NoReturn, TypeVar

from compare.results.kinds import Kind

GENERATOR = "fe-crosscheck"
SCHEMA = 1

Status = Literal["converged", "unconverged", "singular", "buckled", "failed", "omitted"]
Side = Literal["safe", "unsafe", "unresolved"]
SIDES = {"safe": "conservative", "unsafe": "unconservative", "unresolved": "unresolved"}  # as they are spoken
V = TypeVar("V")


class FrozenDict(dict[str, V]):
    """A dict that cannot be changed, yet pickles and prints as one."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("results are frozen; copy one with dict() to change it")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, V]]]:
        return FrozenDict, (dict(self),)


@cache
def versions() -> Mapping[str, str]:
    """The releases that a result was computed with."""
    return FrozenDict({name: version(name) for name in (GENERATOR, "scikit-fem", "numpy", "scipy")})


class Record:
    """A result whose mappings freeze with it. One that a command returns has a KIND."""

    KIND: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if type(value) is dict:
                object.__setattr__(self, name, FrozenDict(value))

    def to_dict(self) -> dict[str, Any]:
        """The result as its JSON holds it."""
        return ({"generator": GENERATOR, "kind": self.KIND} if self.KIND else {}) | dict(_plain(self))

    def _repr_html_(self) -> str | None:
        """For Jupyter. The presentation lies above the results, so it is looked up only when a notebook asks."""
        return resolve_name("compare.presentation.notebook:as_html")(self) if self.KIND else None

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        """The screen in place of a repr of many pages."""
        return (
            {"text/plain": resolve_name("compare.presentation.notebook:as_text")(self)} if self.KIND else {}
        )


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {item.name: _plain(getattr(value, item.name)) for item in fields(value) if item.compare}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value


@dataclass(frozen=True)
class Input(Record):
    """An input as it was used; `given` is false for a default or a value that follows from others."""

    value: float | str | tuple[float, ...]
    unit: str
    dimension: str
    given: bool
    note: str = ""  # where the value comes from, if it is not simply as typed
    meaning: str = ""


@dataclass(frozen=True)
class Place(Record):
    """Where a peak lies: in words, and in the coordinates of the model's field."""

    place: str
    point: tuple[float, ...]


@dataclass(frozen=True)
class ModelValue(Record):
    """An FE value with its absolute error estimate; both are None where the model has no answer.

    With `statics` it is no FE value, but follows from equilibrium in closed form, and its error is zero.
    """

    value: float | None
    error: float | None
    status: Status
    location: Place | None = None
    statics: bool = False


@dataclass(frozen=True)
class FormulaValue(Record):
    """A formula's value, its divergence (formula − reference)/|reference|, and each model's share of it.

    `side` says only which way it lies. That is a verdict if what it `claims` is `comparable` with the reference.
    """

    value: float | None
    divergence: float | None = None
    side: Side = "unresolved"
    causes: Mapping[str, float] = field(default_factory=dict)
    first_step: str = ""  # what is peculiar to this formula in the first of the causes
    claims: Kind | None = None
    comparable: bool = True


@dataclass(frozen=True)
class QuantityResult(Record):
    """One quantity by every model and formula.

    `reference` is the last model that converged; `fallback` is true if a later one did not.
    """

    unit: str
    dimension: str
    meaning: str
    unsafe: Literal["low", "high"]
    reference: str | None
    fallback: bool
    models: Mapping[str, ModelValue]
    formulas: Mapping[str, FormulaValue]
    kind: Kind | None = None  # of the reference

    @property
    def value(self) -> float | None:
        """The reference model's value."""
        return self.models[self.reference].value if self.reference else None

    @property
    def error(self) -> float | None:
        """The reference model's absolute error estimate."""
        return self.models[self.reference].error if self.reference else None

    @property
    def statics(self) -> bool:
        """Whether the reference is a closed form, and no FE value."""
        return self.reference is not None and self.models[self.reference].statics


@dataclass(frozen=True)
class ProfileValues(Record):
    values: tuple[float, ...]
    errors: tuple[float, ...]
    status: Status
    statics: bool = False


@dataclass(frozen=True)
class ProfileResult(Record):
    """A list of values (one a leaf, say) by every model and formula."""

    unit: str
    dimension: str
    meaning: str
    index: str
    labels: tuple[str, ...]
    models: Mapping[str, ProfileValues]
    formulas: Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Solve(Record):
    """One solve on a model's way to convergence."""

    level: int
    order: int
    unknowns: int
    values: Mapping[str, float]


@dataclass(frozen=True)
class ModelRun(Record):
    """A model of the ladder: what its step explains, how it ended, and its solves."""

    assumption: str
    status: Status
    message: str = ""
    solves: tuple[Solve, ...] = ()


@dataclass(frozen=True)
class LeftOut(Record):
    """What the real part has and the reference lacks, its effect, and the input that brings it in."""

    what: str
    effect: str
    input: str | None = None
    minor: bool = False


class Drawing:
    """A model's name and its field, which unpack as a pair. The field is sampled only when it is asked for."""

    def __init__(self, model: str, draw: Callable[[], Any], earlier: "Drawing | None" = None) -> None:
        self.model, self._draw, self.earlier = model, draw, earlier

    @cached_property
    def field(self) -> Any:
        return self._draw()

    def __getitem__(self, index: int) -> Any:
        return (self.model, self.field)[index]

    def __reduce__(self) -> tuple[type, tuple[tuple[str, Any]]]:
        return tuple, ((self.model, self.field),)


@dataclass(frozen=True)
class RunResult(Record):
    """One part, cross-checked. In a sweep or a table, `error` says why an impossible part has no results."""

    KIND: ClassVar[str] = "run"

    study: str
    title: str
    tolerance: float
    inputs: Mapping[str, Input]
    quantities: Mapping[str, QuantityResult] = field(default_factory=dict)
    profiles: Mapping[str, ProfileResult] = field(default_factory=dict)
    ladder: Mapping[str, ModelRun] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: str | None = None
    row: int | None = None  # in a table: its row's number, and its other columns
    columns: Mapping[str, str] = field(default_factory=dict)
    schema: int = SCHEMA
    versions: Mapping[str, str] = field(default_factory=versions)
    # The last solved model's name and field as a pair, for plots and export; or None.
    drawing: Any = field(default=None, compare=False, repr=False)
    omissions: tuple[LeftOut, ...] = ()
    assumed: tuple[str, ...] = ()  # the inputs that bear on it, and that the user did not give

    @property
    def ok(self) -> bool:
        """Whether the part was possible and every model reached the tolerance."""
        return self.error is None and all(
            model_run.status == "converged" for model_run in self.ladder.values()
        )

    def reasons(self, quantity: str, formula: str) -> dict[str, str]:
        """In words, what each of a formula's `causes` stands for."""
        value = self.quantities[quantity].formulas[formula]
        reasons = {model: self.ladder[model].assumption for model in value.causes}
        if reasons and value.first_step:
            first = next(iter(reasons))
            reasons[first] = f"{value.first_step}; {reasons[first]}"
        return reasons

    def checked(self, quantity: str, formula: str) -> tuple[float, float] | None:
        """The divergence from the last model and its uncertainty, or None if either is unknown."""
        result = self.quantities.get(quantity)
        if result is None or result.fallback or not result.value or formula not in result.formulas:
            return None
        if (divergence := result.formulas[formula].divergence) is None:
            return None
        error = result.error or 0.0
        ratio = abs(result.formulas[formula].value or 0.0) / abs(result.value)
        return divergence, ratio * error / (abs(result.value) - error)
