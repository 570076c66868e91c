"""What a column's header means: a parameter with perhaps a unit, or something to carry through."""

import re
from difflib import get_close_matches
from typing import NamedTuple

from compare.declaration.study import Study
from compare.inputs.values import is_unit


class Header(NamedTuple):
    text: str
    parameter: str | None
    unit: str


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.lower())


def _names(study: Study) -> dict[str, str]:
    return {
        _key(name): name for name in [*(p.name for p in study.parameters), *(r.name for r in study.ratios)]
    }


def _split(text: str) -> tuple[str, str]:
    """A header's name, and the unit in brackets after it."""
    match = re.fullmatch(r"([^\[({]*)[\[({](.*)[\])}]\W*", text)
    return (match[1], match[2].strip().removeprefix("in ")) if match else (text, "")


def read_header(study: Study, cell: object) -> Header:
    """Reads `thickness [mm]`, `Thickness (in)`, `thickness_mm`, `thickness / mm` and the like."""
    text, names = " ".join(str(cell).split()), _names(study)
    name, unit = _split(text[:200])
    for whole, rest in ((text[:200], ""), (name, unit)):
        if _key(whole) in names:
            return Header(text, names[_key(whole)], rest)
    for gap in reversed(list(re.finditer(r"[ _,/:]+", text[:200]))):
        name, unit = text[: gap.start()], text[gap.end() : 200].removeprefix("in ")
        if _key(name) in names and is_unit(unit):
            return Header(text, names[_key(name)], unit)
    return Header(text, None, "")


def resembles(study: Study, header: Header) -> list[str]:
    """The parameters that a header which names none may have been meant for."""
    name = _split(header.text[:200])[0]
    words = [word for word in re.split(r"[\W_]+", name.lower()) if word]
    if len(words) > 1 and is_unit(words[-1]):
        words.pop()
    key, names = "".join(words), _names(study)
    alike = get_close_matches(key, names, n=len(names), cutoff=0.75)
    for known in names:
        shortened = len(key) >= 4 and known.startswith(key)
        in_parts = sorted(words) == sorted(names[known].split("_")) or (len(key) >= 5 and known.endswith(key))
        wordy = get_close_matches(known, words, cutoff=0.8) or (len(known) >= 6 and known in key)
        if shortened or in_parts or wordy:
            alike.append(known)
    return [names[known] for known in dict.fromkeys(alike)]


def has_unit(header: Header) -> bool:
    return is_unit(_split(header.text[:200])[1])
