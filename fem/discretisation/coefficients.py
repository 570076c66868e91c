"""Read a scikit-fem form's coefficients off its integrand.

The integrand is linear in each argument's value and derivatives. So it is called once, with unit values and unit
derivatives laid along two extra axes, and returns its own coefficient tensor (test, trial, cells, points).
The last two axes have length one where the coefficients are the same everywhere.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

import numpy as np
from numpy import ndarray
from skfem.assembly.form.form import FormExtraParams
from skfem.element import DiscreteField

from fem.discretisation.shape_functions import ShapeFunctions, Shapes, as_field

# Each field's components, its terms' shapes, and if it is a vector.
Layout = tuple[tuple[int, Shapes, bool], ...]
Named = Mapping[str, Any]


def layout_of(functions: ShapeFunctions) -> Layout:
    return tuple((part.dofs.shape[2], part.shapes, part.is_vector) for part in functions.parts)


@cache
def spans(layout: Layout) -> list[slice]:
    """Where each field's components and terms lie along the test or the trial axis."""
    ends = np.cumsum([0] + [n * sum(prod(s) for s in shapes if s is not None) for n, shapes, _ in layout])
    return list(map(slice, ends[:-1].tolist(), ends[1:].tolist()))


def _fields(layout: Layout, terms: ndarray) -> list[DiscreteField]:
    return [
        as_field(terms[span].reshape(components, -1, *terms.shape[1:]), shapes, is_vector)
        for span, (components, shapes, is_vector) in zip(spans(layout), layout, strict=True)
    ]


@cache
def _unit_fields(layout: Layout, arguments: int) -> list[DiscreteField]:
    units = np.eye(spans(layout)[-1].stop)
    units.flags.writeable = False
    test = _fields(layout, units[:, :, None, None, None])
    return test if arguments == 1 else _fields(layout, units[:, None, :, None, None]) + test


def _with_extra_axes(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_with_extra_axes, value))
    if isinstance(value, DiscreteField) and value.grad is not None:
        return DiscreteField(*map(_with_extra_axes, value.astuple))
    return np.asarray(value)[..., None, None, :, :] if isinstance(value, ndarray) else value


def coefficient_tensor(
    integrand: Any, arguments: int, layout: Layout, parameters: Named, **cases: ndarray
) -> ndarray:
    """For a linear form `arguments` is 1, and the trial axis holds its `cases`: parameters (cases, cells, points)."""

    def at_once() -> ndarray:
        w = FormExtraParams({name: _with_extra_axes(value) for name, value in parameters.items()} | cases)
        tensor = np.asarray(integrand(*_unit_fields(layout, arguments), w))
        count = spans(layout)[-1].stop
        whole = tensor.ndim == 4 and len(tensor) == count and (arguments == 1 or tensor.shape[1] == count)
        return tensor if whole else tensor * np.ones((count, count ** (arguments - 1), 1, 1))

    if getattr(integrand, "__module__", "").startswith("fem."):  # the tests hold these to stock assembly
        return at_once()
    return _checked(at_once, integrand, arguments, layout, FormExtraParams(parameters))


def _checked(
    at_once: Callable[[], ndarray], integrand: Callable[..., Any], arguments: int, layout: Layout, w: Any
) -> ndarray:
    """A user's integrand may count on its arrays' shapes. If it does, it is called for one pair of terms at a time."""
    count, shape = spans(layout)[-1].stop, w.x.shape[1:]

    def as_scikit_fem_calls_it(test: ndarray, trial: ndarray) -> ndarray:
        terms: Sequence[ndarray] = (trial, test)[-arguments:]
        fields = [
            field for each in terms for field in _fields(layout, np.multiply.outer(each, np.ones(shape)))
        ]
        return integrand(*fields, w) * np.ones(shape)

    test, trial = np.random.default_rng(0).uniform(-1, 1, (2, count))
    expected, trial = as_scikit_fem_calls_it(test, trial), trial if arguments == 2 else np.ones(1)

    def agrees(tensor: ndarray) -> bool:
        if tensor.shape[:-2] != (count, len(trial)) or np.broadcast_shapes(tensor.shape[2:], shape) != shape:
            return False
        found = np.einsum("abcq,a,b->cq", tensor, test, trial)
        return not (np.abs(found - expected) > 1e-11 * np.abs(tensor).sum(axis=(0, 1))).any()

    try:
        if agrees(tensor := at_once()):
            return tensor
    except (ValueError, IndexError, AttributeError, NotImplementedError):
        pass
    units = np.eye(count)
    tensor = np.array([[as_scikit_fem_calls_it(a, b) for b in units[: len(trial)]] for a in units])
    if not agrees(tensor):
        raise ValueError("the form is not linear in its trial and test functions; put known fields in w")
    return tensor
