"""Numbers that remember their arithmetic as text."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from compare.units import figures

DIGITS = 6
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LONGEST_KEPT = 2000  # characters; a loop could double a text at every turn
_SIGNS: dict[str, tuple[Callable[[Any, Any], Any], int]] = {
    " + ": (operator.add, _SUM),
    " - ": (operator.sub, _SUM),
    " * ": (operator.mul, _PRODUCT),
    " / ": (operator.truediv, _PRODUCT),
    "**": (operator.pow, _POWER),
}
_WITH_PI = {math.pi: "pi", 2 * math.pi: "(2 * pi)", math.pi**2: "(pi**2)"}
_UFUNC_SIGNS = dict(zip(("add", "subtract", "multiply", "divide", "power"), _SIGNS, strict=True))
_FUNCTIONS = {name: name for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
_FUNCTIONS |= {"minimum": "min", "maximum": "max"}


class Traced(float):
    """`texts` give it in names and in numbers, `rank` says how tightly they bind, and it `uses` these names."""

    texts: tuple[str, ...]
    rank: int
    uses: tuple[str, ...]
    applied: dict[str, tuple[Any, ...]]

    def __array_ufunc__(self, function: Any, method: str, *arguments: Any, **options: Any) -> Any:
        name = function.__name__
        if name in _UFUNC_SIGNS and any(
            getattr(each, "dtype", None) == np.dtype(object) for each in arguments
        ):
            return getattr(function, method)(*(np.array(each, object) for each in arguments), **options)
        plain = [float(each) if isinstance(each, Traced) else each for each in arguments]
        value = getattr(function, method)(*plain, **options)
        if not isinstance(value, float) or options or any(np.ndim(each) for each in arguments):
            return value
        if name in _UFUNC_SIGNS:
            return _binary(_UFUNC_SIGNS[name], *arguments)
        if name == "hypot":
            return np.sqrt(arguments[0] ** 2 + arguments[1] ** 2)
        if name == "absolute":
            return abs(self)
        if name not in _FUNCTIONS:
            return value
        # The least of three is found as the least of two, twice.
        operands = (*getattr(arguments[0], "applied", {}).get(name, arguments[:1]), *arguments[1:])
        texts = zip(*(_texts(each, _SUM) for each in operands), strict=True)
        found = _traced(value, [f"{_FUNCTIONS[name]}({', '.join(each)})" for each in texts], _ATOM, *operands)
        found.applied = {name: operands} if len(operands) > 1 else {}
        return found

    def __neg__(self) -> Any:
        return _traced(-float(self), [f"-{text}" for text in _texts(self, _PRODUCT)], _SUM, self)

    def __abs__(self) -> Any:
        return self if self >= 0 else _traced(-float(self), [f"abs({t})" for t in self.texts], _ATOM, self)


def named(name: str, value: float) -> Traced:
    number = figures(value, DIGITS)
    traced = _traced(value, (name, number if value >= 0 else f"({number})"), _ATOM)
    traced.uses = (name,)
    return traced


def is_named(value: Traced) -> bool:
    return value.uses == value.texts[:1]


def _traced(value: float, texts: Any, rank: int, *operands: Any) -> Traced:
    traced = Traced(value)
    traced.texts, traced.rank = tuple(text[:_LONGEST_KEPT] for text in texts), rank
    traced.uses = tuple(dict.fromkeys(name for each in operands for name in getattr(each, "uses", ())))
    return traced


def _constant(value: float) -> str:
    ratio = Fraction(value).limit_denominator(50) if math.isfinite(value) else Fraction(0)
    if float(figures(value, DIGITS)) != value and math.isclose(ratio, value, rel_tol=1e-14):
        return f"({ratio})"
    return _WITH_PI.get(value) or figures(value, DIGITS)


def _texts(value: float, least_rank: int) -> list[str]:
    if isinstance(value, Traced):
        return [text if value.rank >= least_rank else f"({text})" for text in value.texts]
    text = _constant(value)
    return [text if value >= 0 else f"({text})"] * 2


def _binary(sign: str, left: Any, right: Any) -> Any:
    if not isinstance(left, int | float) or not isinstance(right, int | float):
        return NotImplemented
    function, rank = _SIGNS[sign]
    value = function(float(left), float(right))
    if not isinstance(value, float) or not value:  # what comes to nothing is left out
        return value
    for kept, other in ((left, right), (right, left))[: 1 + (sign in (" + ", " * "))]:
        if not isinstance(other, Traced) and other == (rank != _SUM):
            return kept
    # x - (y - z), x / (y * z) and (x**y)**z keep their brackets.
    first, second = _texts(left, rank + (rank == _POWER)), _texts(right, rank + (sign not in (" + ", " * ")))
    return _traced(value, [a + sign + b for a, b in zip(first, second, strict=True)], rank, left, right)


for _sign, (_function, _) in _SIGNS.items():
    setattr(Traced, f"__{_function.__name__}__", lambda own, other, sign=_sign: _binary(sign, own, other))
    setattr(Traced, f"__r{_function.__name__}__", lambda own, other, sign=_sign: _binary(sign, other, own))
