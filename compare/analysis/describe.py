"""Look up a study's declaration, and extend a copy of it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from compare.declaration.study import Formula, Study
from compare.errors import InputError
from compare.inputs.case_file import Subject, open_case


def describe(study: Subject) -> Study:
    """A study's declaration: its parameters, quantities, formulas and models."""
    return open_case(study).study


def add_formula(study: str | Study, name: str, **functions: Callable[..., Any]) -> Study:
    """A copy of the study with one more formula, given as a function for each of its quantities.

    A function names the parameters that it needs, and takes and returns SI floats.
    """
    study = describe(study)
    if not functions or not all(map(callable, functions.values())):
        raise InputError(f"formula {name} needs a function, as in {study.quantities[0].name}=my_function.")
    return replace(study, formulas=(*study.formulas, Formula(name, functions)))
