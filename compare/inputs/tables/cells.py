"""The cells of a CSV, TSV or xlsx file, as they stand."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from compare.errors import InputError, quoted, unknown
from compare.inputs.text_files import MEGABYTE, decoded, read_bytes

LARGEST_TABLE = 20 * MEGABYTE
LARGEST_UNPACKED = 200 * MEGABYTE
MOST_ROWS = 100_000
MOST_COLUMNS = 500
ROWS_ABOVE_HEADER = 50
DELIMITERS = ("\t", ";", ",", "|")


@dataclass(frozen=True)
class Spoilt:
    """A cell that cannot be read as a value: what it shows, and why."""

    text: str
    cause: str

    def __str__(self) -> str:
        return self.text


Cell = str | float | Spoilt
Rows = list[tuple[int, list[Cell]]]  # each row that is not empty, with its number in a spreadsheet


def read_table(path: Path) -> bytes | str:
    """A workbook's bytes, or a text file's text."""
    content = read_bytes(path, "table", LARGEST_TABLE)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{quoted(path)} is an old or encrypted Excel file. Save it as .xlsx or .csv.")
    return content if content.startswith(b"PK\x03\x04") else decoded(content, path)


def _numbered(rows: Iterable[list[Cell]], limit: int | None = None) -> Rows:
    kept: Rows = []
    for number, cells in enumerate(rows, start=1):
        if any(cell != "" for cell in cells[MOST_COLUMNS:]):
            raise InputError(f"row {number} has more than {MOST_COLUMNS} columns, the limit. Delete some.")
        if any(cell != "" for cell in cells):
            kept.append((number, cells[:MOST_COLUMNS]))
        if len(kept) == limit:
            break
        if len(kept) > MOST_ROWS + ROWS_ABOVE_HEADER:
            raise too_many_rows()
    return kept


def too_many_rows() -> InputError:
    return InputError(f"the table has more than {MOST_ROWS} rows, the limit. Split it.")


def text_rows(text: str, delimiter: str, limit: int | None = None) -> Rows:
    """The rows of delimited text. With a `limit`, a quick and forgiving look at the first ones."""
    text = re.sub(r"\Asep=.\n", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = _numbered(([cell.strip() for cell in row] for row in reader), limit)
    except csv.Error as error:
        raise InputError(
            f"line {reader.line_num} of the table cannot be read: {error}. Check its quotes."
        ) from None
    if limit is None and '"' in text:
        _refuse_unclosed_quotes(rows, delimiter)
    return rows


def _refuse_unclosed_quotes(rows: Rows, delimiter: str) -> None:
    """An unclosed quote swallows the rows after it, which would vanish without a word."""
    width = max(len(cells) for _, cells in rows[:ROWS_ABOVE_HEADER])
    for number, cells in rows:
        later_lines = (line for cell in cells for line in str(cell).split("\n")[1:])
        if any(line.count(delimiter) >= width - 1 and re.search(r"\d", line) for line in later_lines):
            raise InputError(
                f"row {number} has a quote that is not closed, so it runs on into the next rows. Close it."
            )


def workbook_rows(content: bytes, path: Path, sheet: str | None) -> dict[str, Rows]:
    """The rows of the named sheet, or of every visible one."""
    import openpyxl

    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist()) > LARGEST_UNPACKED:
            raise InputError(
                f"{quoted(path)} unpacks to more than {LARGEST_UNPACKED // MEGABYTE} MB, the limit. Split it."
            )
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            if sheet is not None and sheet not in values.sheetnames:
                raise unknown("sheet", sheet, values.sheetnames)
            names = (
                [sheet]
                if sheet
                else [each.title for each in values.worksheets if each.sheet_state == "visible"]
            )
            return {name: _sheet_rows(values[name], formulas[name]) for name in names}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"{quoted(path)} is not a readable xlsx workbook ({type(error).__name__}). Save it again."
        ) from None


def _sheet_rows(values: Any, formulas: Any) -> Rows:
    # Some programs record a wrong extent, which would cut the sheet short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    pairs = zip(values.iter_rows(values_only=True), formulas.iter_rows(values_only=True), strict=True)
    return _numbered([_cell(*both) for both in zip(*row, strict=True)] for row in pairs)


def _cell(value: object, formula: object) -> Cell:
    if value is None:
        cause = "is a formula with no saved result. Open the workbook in a spreadsheet and save it"
        return "" if formula is None else Spoilt(str(formula), cause)
    if isinstance(value, datetime.date | datetime.time):
        cause = "is a date: spreadsheets turn a fraction such as 3/8 into one. Type it as 0.375 or 3/8 in"
        return Spoilt(value.isoformat().removesuffix("T00:00:00"), cause)
    return value if isinstance(value, int | float) and not isinstance(value, bool) else str(value).strip()
