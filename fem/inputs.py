"""Hand a study's inputs on by name, so that a model need not list them at every step."""

from collections.abc import Callable, Mapping
from functools import cache
from inspect import signature
from typing import Any, TypeVar

Result = TypeVar("Result")

_names = cache(lambda function: tuple(signature(function).parameters))


def from_inputs(function: Callable[..., Result], inputs: Mapping[str, Any], **others: Any) -> Result:
    """Call a function or a class with the inputs that it names. `others` come first."""
    return function(**{name: inputs[name] for name in _names(function) if name in inputs} | others)


def simplified(model: Callable[..., Result], **fixed: Any) -> Callable[..., Result]:
    """A model with some of its inputs fixed, whatever the study's are."""
    return lambda **inputs: from_inputs(model, inputs, **fixed)
