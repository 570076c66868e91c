"""Materials by name: typical values at room temperature, each with its origin. None is an allowable stress."""

from typing import NamedTuple


class Property(NamedTuple):
    value: str
    origin: str


_VESSEL_TEXT = "the vessel text, §19"
_REDTENBACHER = "Redtenbacher 1855, after Wertheim and Phillips"
_TABLE = "Missouri S&T, Mechanics of Materials, Example Properties"
_MIDDLE, _LOW_END = f"{_TABLE}, middle of the range", f"{_TABLE}, low end of the range"
_A36 = "eCourses, Mechanics, Material Properties, ASTM A36"

MATERIALS = {
    "wrought-iron": {
        "modulus": Property("20000 kgf/mm^2", _VESSEL_TEXT),
        "poisson": Property("0.3", "assumed to be steel's"),
        "yield_stress": Property("15 kgf/mm^2", f"{_VESSEL_TEXT}, elastic limit"),
        "density": Property("490 lb/ft^3", "assumed to be steel's"),
    },
    "cast-iron": {
        "modulus": Property("10000 kgf/mm^2", _VESSEL_TEXT),
        "poisson": Property("0.25", _MIDDLE),
        "yield_stress": Property("7.5 kgf/mm^2", f"{_VESSEL_TEXT}, elastic limit in tension; it is brittle"),
        "density": Property("448 lb/ft^3", _MIDDLE),
    },
    "copper": {
        "modulus": Property("17000 ksi", _MIDDLE),
        "poisson": Property("0.345", _MIDDLE),
        "yield_stress": Property("8 ksi", f"{_LOW_END}; freshly annealed copper may yield sooner"),
        "density": Property("556 lb/ft^3", _TABLE),
    },
    "spring-steel": {
        "modulus": Property("2000000 kgf/cm^2", _REDTENBACHER),
        "poisson": Property("0.3", f"{_TABLE}, top of the range for steel"),
        "yield_stress": Property("8000 kgf/cm^2", f"{_REDTENBACHER}, elastic limit"),
        "density": Property("490 lb/ft^3", _TABLE),
    },
    "mild-steel": {
        "modulus": Property("29000 ksi", _A36),
        "poisson": Property("0.29", _A36),
        "yield_stress": Property("36 ksi", _A36),
        "density": Property("490 lb/ft^3", _TABLE),
    },
    "bronze": {
        "modulus": Property("15500 ksi", _MIDDLE),
        "poisson": Property("0.34", _TABLE),
        "yield_stress": Property("12 ksi", _LOW_END),
        "density": Property("530 lb/ft^3", _MIDDLE),
    },
}
