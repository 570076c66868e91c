"""The terms that a factor is made of, and how it is written."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product
from typing import Literal, NamedTuple

import numpy as np
from numpy import ndarray

from compare.units import raised

Base = Literal["x", "1 - x", "1 + x", "log"]
Form = Literal["sum", "reciprocal", "exponential"]  # what is done to the sum of the terms
FORMS: tuple[Form, ...] = ("sum", "reciprocal", "exponential")
LETTERS = "xyz"
_MOST_COMPLEX = {1: 9, 2: 9, 3: 6.5}


class Power(NamedTuple):
    axis: int
    base: Base
    exponent: float

    @property
    def complexity(self) -> float:
        return (
            abs(self.exponent)
            + (self.exponent % 1 != 0)
            + 0.5 * (self.exponent < 0)
            + 0.5 * (self.base != "x")
        )

    def at(self, points: ndarray) -> ndarray:
        x = points[:, self.axis]
        return (
            np.log(x) if self.base == "log" else {"x": x, "1 - x": 1 - x, "1 + x": 1 + x}[self.base]
        ) ** self.exponent


Term = tuple[Power, ...]


def complexity(term: Term) -> float:
    return sum(power.complexity for power in term)


def columns(terms: Sequence[Term], points: ndarray) -> ndarray:
    """(points, terms)"""
    return np.array(
        [np.prod([np.ones(len(points)), *(each.at(points) for each in term)], axis=0) for term in terms]
    ).T


def _along(axis: int, low: float, high: float, is_ratio: bool) -> Iterator[Term]:
    """Only what is finite over the whole range."""
    exponents = [
        1,
        2,
        3,
        4,
        5,
        *[0.5, 1.5] * (low >= 0),
        *[-1, -2, -3] * (low * high > 0),
        *[-0.5] * (low > 0),
    ]
    yield from ((), *((Power(axis, "x", exponent),) for exponent in exponents))
    if low > 0:
        for exponent, logs in ((0, 1), (0, 2), (0, 3), (1, 1), (2, 1)):
            yield (Power(axis, "x", exponent),) * bool(exponent) + (Power(axis, "log", logs),)
    if is_ratio and 0.5 <= high < 1:
        yield from ((Power(axis, "1 - x", exponent),) for exponent in (-1, 0.5))
    if is_ratio and low >= 0 and high > 1:
        yield from ((Power(axis, "1 + x", exponent),) for exponent in (-1, -2, -3))


def library(ranges: Sequence[tuple[float, float]], ratios: Sequence[bool]) -> list[Term]:
    """Products of one simple function of each variable, the simplest first."""
    each = [
        _along(axis, *ends, is_ratio)
        for axis, (ends, is_ratio) in enumerate(zip(ranges, ratios, strict=True))
    ]
    terms = [tuple(sorted(chain(*parts), key=lambda power: power.base == "log")) for parts in product(*each)]
    return sorted((term for term in terms if complexity(term) <= _MOST_COMPLEX[len(ranges)]), key=complexity)


class Notation(NamedTuple):
    """Templates, and how a number and an exponent are written."""

    times: str
    minus: str
    power: Callable[[str, str], str]
    log: str
    root: str
    over: str
    forms: tuple[str, str]
    number: Callable[[float], str] = "{:.12g}".format


def _scientific(template: Callable[[str, str], str]) -> Callable[[float], str]:
    def number(value: float) -> str:
        digits, _, exponent = f"{value:.12g}".partition("e")
        return template(digits, str(int(exponent))) if exponent else digits

    return number


PYTHON = Notation("*", "-", "{}**{}".format, "log({})", "sqrt({})", "{}/{}", ("1/({})", "exp({})"))
SPREADSHEET = Notation("*", "-", "{}^{}".format, "LN({})", "SQRT({})", "{}/{}", ("1/({})", "EXP({})"))
PLAIN = Notation(
    " ",
    "−",
    lambda x, n: x + raised(n),
    "ln({})",
    "√{}",
    "{}/{}",
    ("1/({})", "exp({})"),
    _scientific(lambda x, n: f"{x}·10{raised(n)}"),
)
TEX = Notation(
    r"\,",
    "-",
    "{}^{{{}}}".format,
    r"\ln({})",
    r"\sqrt{{{}}}",
    "{}/{}",
    (r"1/({})", r"\exp({})"),
    _scientific(r"{}\cdot 10^{{{}}}".format),
)


class Factor(NamedTuple):
    form: Form
    terms: tuple[Term, ...]
    coefficients: tuple[float, ...]

    def at(self, points: ndarray) -> ndarray:
        total = columns(self.terms, points) @ self.coefficients
        with np.errstate(all="ignore"):
            return total if self.form == "sum" else 1 / total if self.form == "reciprocal" else np.exp(total)

    def written(self, notation: Notation, names: Sequence[str]) -> str:
        def power(each: Power) -> str:
            name, size = names[each.axis], abs(each.exponent)
            inner = {"x": name, "log": notation.log.format(name)}.get(each.base)
            inner = inner or f"({each.base.replace('-', notation.minus).replace('x', name)})"
            if size == 0.5:
                return notation.root.format(inner if notation is PLAIN else inner.strip("()"))
            return inner if size == 1 else notation.power(inner, f"{size:g}")

        text = ""
        for term, coefficient in zip(self.terms, self.coefficients, strict=True):
            above, below = ([power(each) for each in term if each.exponent * sign > 0] for sign in (1, -1))
            # A spreadsheet would take -x^2 for (-x)^2, so a leading -1 is written out.
            is_bare = above and abs(coefficient) == 1 and (text or coefficient > 0)
            words = notation.times.join([notation.number(abs(coefficient))] * (not is_bare) + above)
            if below:
                words = notation.over.format(
                    words, below[0] if len(below) == 1 else f"({notation.times.join(below)})"
                )
            sign = notation.minus if coefficient < 0 else "+"
            text += f" {sign} {words}" if text else notation.minus * (coefficient < 0) + words
        return text if self.form == "sum" else notation.forms[FORMS.index(self.form) - 1].format(text)
