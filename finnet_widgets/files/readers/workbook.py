"""The cells of an xlsx workbook. A formula gives the value that was saved with it."""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any
from xml.parsers import expat

from ...core.errors import InputError, listing
from ..cells import Number, tidy
from . import limits
from .limits import check_limit, check_xml, library_errors
from .options import Reading
from .table import Fits, Table, filled_rows, quote, without_margin

_MOST_ROWS = 2**20  # the format's own limit
_SMALL = 2**23  # bytes that are harmless however well they were packed


def read_workbook(content: bytes, reading: Reading, fits: Fits) -> Table:
    """The sheet that the options name, or else the only one that ``fits``."""
    with library_errors("xlsx workbook"):
        sheets = _sheets(content, reading.sheet)
    if not sheets:
        raise InputError("The workbook is empty.")
    titles = list(sheets)
    if reading.sheet is not None:
        reading.takes("sheet", reading.sheet, titles[0].casefold() == reading.sheet.casefold())
    if reading.preview and reading.sheet is None:
        reading.preview.sheets = titles
    if len(sheets) > 1:
        titles = [title for title in sheets if fits(sheets[title][0])] or titles
        if len(titles) > 1:
            raise InputError(
                f"The table could be on any of the sheets {listing(map(quote, titles), 20)}. "
                f'Choose one, as in sheet="{titles[0]}".'
            )
        reading.note(f"Read the sheet {quote(titles[0])}, one of {len(sheets)}.")
    table, formulas, counts = sheets[titles[0]]
    if counts["hidden row"] or counts["hidden col"]:
        reading.note(
            "Warning: the sheet has hidden or filtered rows or columns, and they were read too. "
            "To read only what shows, copy that to a new sheet."
        )
    _check_formulas(formulas, reading)
    return table


def _sheets(content: bytes, wanted: str | None) -> dict[str, tuple[Table, Any, Counter[str]]]:
    """Each sheet with cells in it, the saved value of each of its formulas, and its elements."""
    from openpyxl import load_workbook

    elements = _check_archive(content)

    def opened(values: bool) -> Any:
        file = io.BytesIO(content)
        return closing(load_workbook(file, read_only=True, data_only=values, keep_links=False))

    sheets, budget = {}, [limits.MOST_CELLS]
    with opened(True) as values, opened(False) as sources:
        for sheet in _chosen(values.worksheets, wanted):
            places, counts = set(), elements[sheet._worksheet_path]
            if counts["f"]:
                for _, cells in _cells(sources[sheet.title], budget.copy()):
                    places |= {(c.row, c.column) for c in cells if c.data_type == "f"}
            rows, formulas = [], {}
            for line, cells in _cells(sheet, budget):
                texts = [_text(cell) for cell in cells]
                for column, cell in enumerate(cells if places else (), 1):
                    if (line, column) in places:
                        formulas[cell.coordinate] = "" if cell.data_type == "str" else cell.value
                rows += [*filled_rows([(line, texts)])]
            if rows:
                sheets[sheet.title] = Table(without_margin(rows)), formulas, counts
    return sheets


def _check_archive(content: bytes) -> dict[str, Counter[str]]:
    """Refuse what would unpack to too much. Counts the XML elements of each part."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        check_limit(len(parts), limits.MOST_PARTS, "parts in a workbook")
        size = sum(part.file_size for part in parts)
        check_limit(size, limits.LARGEST_FILE, "bytes once unpacked")
        if size > _SMALL:
            check_limit(size // len(content), limits.HIGHEST_COMPRESSION, "to 1 in compression")
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(
                "This is a zip archive or an ods spreadsheet, not an xlsx workbook. "
                "Unpack it, or save the table as xlsx or CSV."
            )
        elements = {}
        for part in parts:
            with archive.open(part) as file:
                # Asking for the stated size keeps a part that lies about it from unpacking further.
                unpacked = file.read(part.file_size + 1)
            with suppress(expat.ExpatError):  # pictures and printer settings
                elements[part.filename] = check_xml(unpacked)
    return elements


def _chosen(sheets: list[Any], wanted: str | None) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if named := [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]:
        return named
    titles = listing((quote(sheet.title) for sheet in sheets), 20)
    raise InputError(f"There is no sheet named {wanted!r}. The workbook has {titles}.")


def _cells(sheet: Any, budget: list[int]) -> Iterator[tuple[int, Any]]:
    """Numbered rows. ``budget`` holds how many cells the workbook may still have."""
    sheet.reset_dimensions()  # the stated size is often wrong
    for line, cells in enumerate(sheet.iter_rows(), 1):
        budget[0] -= len(cells) + 1
        check_limit(line, _MOST_ROWS, "rows in a sheet")
        check_limit(limits.MOST_CELLS - budget[0], limits.MOST_CELLS, "cells")
        yield line, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return tidy(value if isinstance(value, str) else str(value).removesuffix(" 00:00:00"))
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):  # a quoted sign scales nothing
        return f"{100 * value:.15g}%"  # as it shows, and as in a CSV of the sheet
    return Number(repr(value).removesuffix(".0"))


def _check_formulas(formulas: dict[str, Any], reading: Reading) -> None:
    # Programs that do not calculate save no value with a formula, or zero with every one.
    all_zero = all(value == 0 for value in formulas.values())
    if unknown := [place for place, value in formulas.items() if value is None or all_zero]:
        problem = f"No result{' other than 0' * all_zero} was saved for the formulas in "
        problem += listing(unknown)
        if not reading.missing:
            raise InputError(
                f"{problem}, and formulas are never run. Open and save the workbook in a "
                'spreadsheet program, or use missing="zero" to count them as zero.'
            )
        reading.note(f"{problem}. They were counted as zero.")
    elif formulas:
        reading.note(f"Used the saved results of the formulas in {listing(formulas, 3)}.")
