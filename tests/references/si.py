"""Read the inputs of references.toml, without the product's reader of units."""

import re

CM, KGF = 0.01, 9.80665
UNITS = {
    "": 1.0,
    "cm": CM,
    "kgf": KGF,
    "kgf*cm": KGF * CM,
    "kgf/cm": KGF / CM,
    "kgf/cm^2": KGF / CM**2,
    "kg/m^3": 1.0,
    "rad/s": 1.0,
}


def to_si(text: str) -> float | list[float] | str:
    """A number with its unit, or several between commas. A word, such as a kind of edge, passes through."""
    if text.isalpha():
        return text
    found = re.findall(r"(-?[\d.]+)([^,]*)", text)
    numbers = [float(number) * UNITS[unit] for number, unit in found]
    return numbers if len(numbers) > 1 else numbers[0]
