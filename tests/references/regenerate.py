"""Compute every value of references.toml again, and print it beside the stored one.

Exits with 1 if one differs by more than its stated accuracy, or if no script gives it.
Values that need NGSolve are skipped where it is not installed. Nothing is written.
"""

import sys
import tomllib
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

TESTS = Path(__file__).resolve().parents[1]
if __name__ == "__main__":
    sys.path[0] = str(TESTS)  # as pytest has it, so that the scripts import each other alike

from references.si import to_si  # noqa: E402

Entry = dict[str, Any]


class Row(NamedTuple):
    label: str
    stored: float
    accuracy: float
    found: float | None
    skipped: bool

    @property
    def difference(self) -> float:
        return abs(self.found / self.stored - 1)

    @property
    def verdict(self) -> str:
        if self.found is None:
            return "skipped" if self.skipped else "MISSING"
        return "ok" if self.difference <= self.accuracy else "DIFFERS"


def entries() -> list[Entry]:
    stored = tomllib.loads((TESTS / "references.toml").read_text(encoding="utf-8"))
    return stored["case"] + stored["quoted"]


def name_of(entry: Entry) -> str:
    return entry.get("study") or entry["name"]


def needs_ngsolve(script: str) -> bool:
    return script.startswith("ngsolve_")


def regenerate(entry: Entry, with_ngsolve: bool) -> Iterator[Row]:
    inputs = {name: to_si(text) for name, text in entry["inputs"].items()}
    scripts = [script for script in entry["scripts"] if with_ngsolve or not needs_ngsolve(script)]
    found = {}
    for script in scripts:
        module = import_module(f"references.{Path(script).stem}")
        found |= getattr(module, name_of(entry).replace("-", "_"))(**inputs)
    for *label, stored, accuracy in entry["expected"]:
        yield Row(" ".join(label), stored, accuracy, found.get(tuple(label)), scripts != entry["scripts"])


def main() -> int:
    with_ngsolve, verdicts = find_spec("ngsolve") is not None, []
    print(f"{'':44}{'stored':>15}{'regenerated':>17}{'difference':>12}{'accuracy':>10}")
    for entry in entries():
        print(f"{name_of(entry)}: {', '.join(entry['scripts'])}", flush=True)
        for row in regenerate(entry, with_ngsolve):
            found = "" if row.found is None else f"{row.found:.9e}{row.difference:12.1e}"
            print(f"  {row.label:42}{row.stored:15.7e}{found:>29}{row.accuracy:10.1e}  {row.verdict}")
            verdicts.append(row.verdict)
    print(", ".join(f"{verdicts.count(verdict)} {verdict}" for verdict in sorted(set(verdicts))))
    if not with_ngsolve:
        print('NGSolve is not installed. For the skipped values: pip install ".[peers]"')
    return int(not set(verdicts) <= {"ok", "skipped"})


if __name__ == "__main__":
    sys.exit(main())
