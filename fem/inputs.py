"""Hand a study's inputs on by name, so that a model need not list them at every step."""

from collections.abc import Callable, Mapping
from functools import cache
from inspect import signature
from typing import Any, TypeVar

Result = TypeVar("Result")


@cache
def _names(function: Any) -> set[str]:
    return {"**" if p.kind is p.VAR_KEYWORD else name for name, p in signature(function).parameters.items()}


def from_inputs(function: Callable[..., Result], inputs: Mapping[str, Any], **others: Any) -> Result:
    """Call a function or a class with the inputs that it names. `others` come first."""
    names = _names(function)
    named = {name: value for name, value in inputs.items() if name in names or "**" in names}
    return function(**named | others)


def simplified(model: Callable[..., Result], **fixed: Any) -> Callable[..., Result]:
    """A model with some of its inputs fixed, whatever the study's are."""
    return lambda **inputs: from_inputs(model, inputs | fixed)
