"""Arithmetic that a user writes. simpleeval evaluates it, and pint checks its dimensions."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, cast

import numpy as np

from compare.errors import InputError, quoted
from compare.units import DIMENSIONS, registry

LONGEST, LARGEST_EXPONENT, _MOST_NODES = 500, 50, 400


def _number(value: Any) -> Any:
    """Python's own integers would grow without bound."""
    return np.float64(value) if isinstance(value, int | float) else value


def _on_floats(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments: function(*map(_number, arguments))


def _power(base: Any, exponent: Any) -> Any:
    if np.any(np.abs(getattr(exponent, "magnitude", exponent)) > LARGEST_EXPONENT):
        raise ValueError(f"an exponent is beyond ±{LARGEST_EXPONENT}")
    return base**exponent


_SIGNS: dict[Any, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_OPERATORS: dict[Any, Any] = {**_SIGNS, ast.Pow: _power, ast.USub: operator.neg, ast.UAdd: operator.pos}
_OF_ONE = {
    name: getattr(np, name)
    for name in ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs")
}
_OF_ONE |= {"ln": np.log, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan}
_OF_MANY = {"min": lambda *each: reduce(np.minimum, each), "max": lambda *each: reduce(np.maximum, each)}
_FUNCTIONS = _OF_ONE | _OF_MANY
_FLOAT_OPERATORS = {node: _on_floats(function) for node, function in _OPERATORS.items()}
_FLOAT_FUNCTIONS = {name: _on_floats(function) for name, function in _FUNCTIONS.items()}


def _allowed(node: ast.AST) -> bool:
    if isinstance(node, ast.Call):
        name = getattr(node.func, "id", "")
        return not node.keywords and (
            len(node.args) == 1 if name in _OF_ONE else name in _OF_MANY and len(node.args) > 1
        )
    if isinstance(node, ast.Constant):
        return type(node.value) in (int, float) and abs(cast(float, node.value)) < 1e300
    return isinstance(node, (ast.BinOp, ast.UnaryOp, ast.Name, ast.Load, *_OPERATORS))


@lru_cache(maxsize=512)
def _parsed(text: str) -> ast.expr | None:
    try:
        plain = " ".join(text.replace("^", "**").replace("−", "-").split())
        return ast.parse(plain, mode="eval").body if len(text) <= LONGEST else None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


@dataclass(frozen=True)
class Expression:
    text: str

    @property
    def names(self) -> frozenset[str]:
        """Empty if the text is no expression."""
        nodes = list(ast.walk(tree)) if (tree := _parsed(self.text)) else []
        called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
        return frozenset(node.id for node in nodes if isinstance(node, ast.Name) and id(node) not in called)

    def __call__(self, values: Mapping[str, Any]) -> Any:
        """Of floats, arrays or pint quantities."""
        from simpleeval import SimpleEval

        with np.errstate(all="ignore"):
            return SimpleEval(_FLOAT_OPERATORS, _FLOAT_FUNCTIONS, {"pi": math.pi, **values}).eval(
                self.text, _parsed(self.text)
            )

    def measured(self, key: str, samples: Mapping[str, Any]) -> Any:
        """As a pint quantity, from `samples` of its names. Raises InputError unless it is sound arithmetic."""
        from pint import PintError

        tree = _parsed(self.text)
        nodes = list(ast.walk(tree)) if tree else []
        if not 0 < len(nodes) <= _MOST_NODES or not all(map(_allowed, nodes)):
            raise InputError(
                f"{key}: {quoted(self.text)} is not plain arithmetic of at most {LONGEST} characters. "
                f"Write it with + - * / **, brackets, pi, and {', '.join(_FUNCTIONS)}."
            )
        try:
            return registry().Quantity(1.0) * self(samples)
        except PintError:
            fault = "adds unlike dimensions, or has a dimension where a pure number is needed"
        except (ValueError, ArithmeticError, RecursionError) as error:
            fault = f"cannot be worked out: {error}"
        raise InputError(
            f"{key}: {quoted(self.text)} {fault}. Correct it; a number with a unit goes under [constants]."
        )


def sample(dimension: str, number: int) -> Any:
    """A value of this dimension that is like no other, so that nothing cancels by chance."""
    return registry().Quantity(np.float64(1 + 1 / (number + math.e)), DIMENSIONS[dimension].stored)


def dimension_words(value: Any) -> str:
    for name, dimension in DIMENSIONS.items():
        if name not in ("pressure", "temperature") and value.is_compatible_with(
            dimension.stored or "dimensionless"
        ):
            return f"{'an' if name[0] in 'ae' else 'a'} {name}"
    return f"{value.to_base_units().units:~P}"
