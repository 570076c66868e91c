"""A table as parts: find its header, then read each row's inputs."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from compare.declaration.study import Study
from compare.errors import InputError, quoted, unknown
from compare.inputs.parameters import read_parameter, variable
from compare.inputs.tables import cells as sheets
from compare.inputs.tables.cells import Cell, Rows, Spoilt
from compare.inputs.tables.headers import Header, has_unit, read_header, resembles
from compare.inputs.values import Convention, is_unit


@dataclass(frozen=True)
class Part:
    """One row: its inputs in SI, the parameters that it leaves blank, its other columns, or what is wrong."""

    row: int
    given: dict[str, Any]
    blank: tuple[str, ...]
    columns: dict[str, str]
    error: str | None


@dataclass(frozen=True)
class Table:
    """`headers` gives each parameter's column as it is written; `notes` are for the user."""

    parts: tuple[Part, ...]
    headers: dict[str, str]
    notes: tuple[str, ...]


def read_parts(
    study: Study, path: Path, supplied: Collection[str], keep: Collection[str], sheet: str | None
) -> Table:
    """Read a table. `supplied` parameters come from elsewhere; `keep` columns are carried whatever they look like."""
    rows, delimiter = _rows(study, path, sheet)
    start = _header_row(study, rows)[1]
    headers = _headers(study, rows[start][1], keep)
    body = rows[start + 1 :]
    for index, cell in enumerate(rows[start][1]):
        if cell == "" and not any(row[index : index + 1] not in ([], [""]) for _, row in body):
            headers[index] = Header("", None, "")  # a margin, not a column
    if body and _is_unit_row(study, headers, body[0][1]):
        units = [str(cell).strip("[]()") for cell in body[0][1]] + [""] * len(headers)
        headers = [
            h._replace(unit=h.unit or unit) if h.parameter else h
            for h, unit in zip(headers, units, strict=False)
        ]
        body = body[1:]
    if not body:
        raise InputError(f"{quoted(path)} has a header but no parts. Add a row for each part.")
    if len(body) > sheets.MOST_ROWS:
        raise sheets.too_many_rows()
    notes = _check_columns(study, headers, supplied, keep)
    single = [i for i, h in enumerate(headers) if h.parameter and not variable(study, h.parameter).many]
    texts = (row[i] for _, row in body for i in single if i < len(row))
    convention = Convention.of((text for text in texts if isinstance(text, str)), semicolons=delimiter == ";")
    parts = tuple(_part(study, headers, number, row, convention, delimiter) for number, row in body)
    return Table(parts, {h.parameter: h.text for h in headers if h.parameter}, notes)


def _rows(study: Study, path: Path, sheet: str | None) -> tuple[Rows, str | None]:
    content = sheets.read_table(path)
    if isinstance(content, str):
        if sheet is not None:
            raise InputError(f"sheet: {quoted(path)} is text and has no sheets. Leave the option out.")
        looks = {d: sheets.text_rows(content, d, sheets.ROWS_ABOVE_HEADER) for d in sheets.DELIMITERS}
        delimiter = max(looks, key=lambda each: _header_row(study, looks[each])[0])
        if (found := _header_row(study, looks[delimiter]))[0][0]:
            # With one column there is no delimiter to learn a convention from.
            return sheets.text_rows(content, delimiter), delimiter if found[0][2] > 1 else "\t"
    else:
        books = sheets.workbook_rows(content, path, sheet)
        usable = {name: rows for name, rows in books.items() if _header_row(study, rows)[0][0]}
        if len(usable) > 1:
            raise InputError(
                f"several sheets hold parts: {', '.join(map(quoted, usable))}. Choose one with --sheet."
            )
        if usable:
            return next(iter(usable.values())), None
        looks = books
    for rows in looks.values():
        for cell in (cell for _, row in rows[:5] for cell in row[:50]):
            if len(str(cell)) < 40 and (alike := resembles(study, read_header(study, cell))):
                raise _misspelt(str(cell), alike)
    names = ", ".join(parameter.name for parameter in study.parameters)
    raise InputError(
        f"{quoted(path)} has no header that names a parameter of {study.name}. Use some of: {names}."
    )


def _is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"[-+]?[.,]?[\d¼-¾⅐-⅞]", cell))


def _header_row(study: Study, rows: Rows) -> tuple[tuple[int, bool, int], int]:
    """How well the best of the first rows serves as a header, and its index."""
    scores = [
        (
            sum(read_header(study, cell).parameter is not None for cell in row),
            not any(map(_is_numeric, row)),
            sum(cell != "" for cell in row),
        )
        for _, row in rows[: sheets.ROWS_ABOVE_HEADER]
    ]
    best = max(scores, default=(0, False, 0))
    return best, scores.index(best) if scores else 0


def _headers(study: Study, row: Sequence[Cell], keep: Collection[str]) -> list[Header]:
    headers = [read_header(study, cell) for cell in row]
    for name in keep:
        if name not in [header.text for header in headers]:
            raise unknown("column to keep:", name, (quoted(header.text) for header in headers if header.text))
    seen: dict[str, int] = {}
    for index, header in enumerate(headers):
        text = header.text or f"column {index + 1}"
        seen[text] = seen.get(text, 0) + 1
        headers[index] = header._replace(
            text=text if seen[text] == 1 else f"{text} ({seen[text]})",
            parameter=None if text in keep else header.parameter,
        )
    return headers


def _is_unit_row(study: Study, headers: Sequence[Header], row: Sequence[Cell]) -> bool:
    pairs = [
        (variable(study, h.parameter), cell) for h, cell in zip(headers, row, strict=False) if h.parameter
    ]
    units = [str(cell).strip("[]()") for _, cell in pairs if cell not in ("", "-", "[-]")]
    return bool(units) and all(map(is_unit, units))


def _misspelt(text: str, alike: Sequence[str]) -> InputError:
    return InputError(
        f"column {quoted(text)} is no parameter, but looks like {' or '.join(alike[:2])}. "
        f"Rename it, or carry it through with --keep {quoted(text)}."
    )


def _check_columns(
    study: Study, headers: Sequence[Header], supplied: Collection[str], keep: Collection[str]
) -> tuple[str, ...]:
    columns: dict[str, str] = {}
    for header in headers:
        if header.parameter in columns:
            raise InputError(
                f"columns {quoted(columns[header.parameter])} and {quoted(header.text)} both give "
                f"{header.parameter}. Delete one, or carry it through with --keep."
            )
        if header.parameter:
            columns[header.parameter] = header.text
    notes = []
    for header in headers:
        if header.parameter or not header.text or header.text in keep:
            continue
        alike = resembles(study, header)
        # A likeness is harmless only if the nearest parameter has a value from somewhere else.
        if alike and alike[0] not in columns and alike[0] not in supplied:
            raise _misspelt(header.text, alike)
        if alike or has_unit(header):
            notes.append(
                f"column {quoted(header.text)} is no parameter of {study.name}; it is only carried through."
            )
    return tuple(notes)


def _part(
    study: Study,
    headers: Sequence[Header],
    number: int,
    row: list[Cell],
    convention: Convention,
    delimiter: str | None,
) -> Part:
    given: dict[str, Any] = {}
    blank, columns, problems = [], {}, []
    extra = row[len(headers) :]
    # An unquoted decimal comma shifts the cells, even where the last one is empty.
    shifted = delimiter == "," and extra and re.search(r"(^|,)\d+,\d", ",".join(map(str, row)))
    if shifted or (delimiter and any(extra)):
        problems.append(
            f"row {number} has {len(row)} cells but the header has {len(headers)}. "
            "Put quotes round a value that holds a comma, or give every column a header."
        )
    for header, cell in zip(headers, [*row, *[""] * len(headers)], strict=False):
        if header.parameter is None:
            if header.text:
                columns[header.text] = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        elif cell == "":
            blank.append(header.parameter)
        elif not problems or len(row) <= len(headers):
            try:
                given |= _read_cell(study, header, cell, convention)
            except InputError as error:
                problems.append(f"row {number}, column {quoted(header.text)}: {error}")
    return Part(number, given, tuple(blank), columns, " ".join(problems) or None)


def _read_cell(study: Study, header: Header, cell: Cell, convention: Convention) -> dict[str, Any]:
    if isinstance(cell, Spoilt):
        raise InputError(f"{quoted(cell)} {cell.cause}.")
    if str(cell).lower() == "default" or header.parameter is None:
        return {}
    return {
        header.parameter: read_parameter(variable(study, header.parameter), cell, header.unit, convention)
    }
