"""The tables of a case file that describe a user's mesh, checked before the mesh is read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from compare.errors import InputError, quoted, unknown
from compare.inputs.parameters import LARGEST, SMALLEST
from compare.inputs.values import Convention, read_value

IDEALISATIONS = ("plane-stress", "plane-strain", "axisymmetric")
HELD = ("x", "y", "xy", "normal")
MAX_NAMES = 200  # in each table
QUANTITIES = {
    "stress_xx": ("stress", "stress σxx"),
    "stress_yy": ("stress", "stress σyy"),
    "stress_zz": ("stress", "stress σzz, across the plane or round the axis"),
    "stress_xy": ("stress", "shear stress σxy"),
    "von_mises": ("stress", "von Mises stress"),
    "max_principal": ("stress", "greatest principal stress"),
    "min_principal": ("stress", "least principal stress"),
    "displacement_x": ("length", "displacement in x"),
    "displacement_y": ("length", "displacement in y"),
    "displacement": ("length", "size of the displacement"),
}
_SITES = ("at", "point", "peak_on")


@dataclass(frozen=True)
class ProbeTable:
    """One probe. Exactly one of `at`, `point` and `peak_on` is not empty."""

    quantity: str
    hand: float | None
    at: tuple[str, ...] = ()
    point: tuple[float, ...] = ()
    peak_on: tuple[str, ...] = ()


@dataclass(frozen=True)
class MeshTables:
    file: str
    unit: float
    idealisation: str
    supports: Mapping[str, str]
    pressures: Mapping[str, float]
    probes: Mapping[str, ProbeTable]


def read_tables(case: Mapping[str, Any], convention: Convention) -> MeshTables:
    _refuse_unknown("key in a mesh case:", case, ("format", "inputs", "options", "decimal", *_TABLES))
    mesh, supports, pressures, probes = (_table(name, case.get(name, {})) for name in _TABLES)
    _refuse_unknown("key in [mesh]:", mesh, _MESH_KEYS)
    for key, example in _MESH_KEYS.items():
        if not isinstance(mesh.get(key), str) or not mesh[key].strip():
            raise InputError(f"[mesh] needs {key}, as text. Add a line such as {key} = {example}.")
    if not pressures:
        raise InputError('the mesh has no load. Add [pressures] with a line such as inner = "1 MPa".')
    if not probes:
        raise InputError(f"the mesh has no probe. Add one, as in {_PROBE_EXAMPLE}.")
    return MeshTables(
        mesh["file"],
        _unit(mesh["unit"]),
        _choice("mesh.idealisation", mesh["idealisation"], IDEALISATIONS),
        {name: _choice(f"direction for supports.{name}:", held, HELD) for name, held in supports.items()},
        {
            name: _value(f"pressures.{name}", given, "pressure", convention)
            for name, given in pressures.items()
        },
        {name: _probe(f"probes.{name}", table, convention) for name, table in probes.items()},
    )


_TABLES = ("mesh", "supports", "pressures", "probes")
_MESH_KEYS = {
    "file": '"part.msh"',
    "unit": '"mm" (a mesh file carries none)',
    "idealisation": '"plane-stress"',
}
_PROBE_EXAMPLE = '[probes.A] with peak_on = "inner" and quantity = "von_mises"'


def _table(name: str, given: object) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must be a table, not {quoted(given)}. Write [{name}] with its keys below.")
    if len(given) > MAX_NAMES:
        raise InputError(f"[{name}] has more than {MAX_NAMES} entries, which is the limit. Use fewer.")
    for key, value in given.items():
        if not key.strip() or not key.isprintable():
            raise InputError(f"[{name}] has the name {quoted(key)}. Use a printable one.")
        if name in ("supports", "pressures") and isinstance(value, Mapping):
            raise InputError(f'{name}.{key} needs one value. Put a name with a dot in quotes: "Part-1.left".')
    return given


def _refuse_unknown(kind: str, table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise unknown(kind, key, known)


def _choice(kind: str, given: object, choices: Collection[str]) -> str:
    if (choice := str(given).strip().lower()) not in choices:
        raise unknown(kind, given, choices)
    return choice


def _unit(text: str) -> float:
    try:
        if text.strip()[0].isalpha():
            return read_value("mesh.unit", f"1 {text}", "length")
    except InputError:
        pass
    raise InputError(
        f'mesh.unit must be a unit of length, not {quoted(text)}. Write "m", "mm", "cm" or "in".'
    )


def _value(name: str, given: object, dimension: str, convention: Convention) -> float:
    value = float(read_value(name, given, dimension, "", convention))
    if abs(value) > LARGEST or (dimension != "length" and 0 < abs(value) < SMALLEST):
        raise InputError(f"{name}: no real part has {quoted(given)}. Check the value and its unit.")
    return value


def _names(name: str, given: object) -> tuple[str, ...]:
    items = given if isinstance(given, list) else [given]
    if not 0 < len(items) <= MAX_NAMES or not all(type(item) in (str, int) for item in items):
        raise InputError(
            f'{name} needs names from the mesh, not {quoted(given)}. Write "inner" or ["a", "b"].'
        )
    return tuple(map(str, items))


def _probe(name: str, given: object, convention: Convention) -> ProbeTable:
    table = _table(name, given)
    _refuse_unknown(f"key in [{name}]:", table, (*_SITES, "quantity", "hand"))
    if sum(key in table for key in _SITES) != 1:
        raise InputError(f"[{name}] needs exactly one of at, point and peak_on, as in {_PROBE_EXAMPLE}.")
    if "quantity" not in table:
        raise InputError(f"[{name}] needs a quantity. Choose from: {', '.join(QUANTITIES)}.")
    quantity = _choice(f"{name}.quantity", table["quantity"], QUANTITIES)
    hand = (
        _value(f"{name}.hand", table["hand"], QUANTITIES[quantity][0], convention)
        if "hand" in table
        else None
    )
    if "at" in table:
        return ProbeTable(quantity, hand, at=_names(f"{name}.at", table["at"]))
    if "peak_on" in table:
        return ProbeTable(quantity, hand, peak_on=_names(f"{name}.peak_on", table["peak_on"]))
    if not isinstance(point := table["point"], list) or len(point) != 2:
        raise InputError(f'{name}.point needs x and y, not {quoted(point)}. Write it as ["2 m", "0 m"].')
    return ProbeTable(
        quantity, hand, point=tuple(_value(f"{name}.point", x, "length", convention) for x in point)
    )
