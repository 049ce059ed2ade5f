"""Tell totals from banks by their amounts, whatever their label."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

import numpy as np
from scipy import sparse

from ...core.errors import InputError
from ...core.inputs import Floats
from .options import Reading
from .table import quote

TOLERANCE = 0.01
"""Published totals are often summed before rounding."""


def adds_up(total: Floats, parts: Floats) -> bool:
    """Whether a row is the sum of other rows, in the cells that it fills."""
    given = total != 0
    with np.errstate(all="ignore"):
        close = np.isclose(total, parts.sum(axis=0), rtol=TOLERANCE, atol=0)
    # The grand total is often left empty.
    return bool(given.any() and close[given].all() and (~close).sum() <= 1)


def sums_others(lines: Floats, i: int, totals: Collection[int]) -> bool:
    """Whether line i is the sum of the lines that are not totals: all of them, those before it,
    or those since the last total."""
    since = max((total + 1 for total in totals if total < i), default=0)
    others = [line for line in range(len(lines)) if line != i and line not in totals]
    runs = [[line for line in others if start <= line < i] for start in (0, since)]
    return adds_up(lines[i], lines[others]) or any(
        len(run) > 1 and adds_up(lines[i], lines[run]) for run in runs
    )


def aggregates(matrix: Any) -> list[int]:
    """A column, such as "World", that has more than all other columns together in nearly every
    row that has others. With several aggregates that cannot be, so if it has no row of its own
    and five rows show it, it need only be the largest."""
    cells = sparse.coo_array(matrix)
    is_shared = np.bincount(cells.row, minlength=cells.shape[0]) > 1
    reach, rows = np.bincount(cells.col, is_shared[cells.row], cells.shape[1]), is_shared.sum()
    if rows < 2 or reach.max() < 0.9 * rows:
        return []
    shared = sparse.csr_array(matrix)[is_shared]
    column = int(np.argmax(shared.sum(axis=0)))
    own = shared[:, [column]].toarray()[:, 0] * (1 + TOLERANCE)
    is_one_sided = column not in cells.row
    is_most = np.mean(2 * own >= shared.sum(axis=1)) >= 0.9 and rows > 2 - is_one_sided
    is_largest = np.mean(own >= shared.max(axis=1).toarray().ravel()) >= 0.9
    return [column] if is_most or (is_largest and is_one_sided and rows >= 5) else []


def drops_aggregate(name: str, reading: Reading) -> bool:
    """``totals="drop"`` can only mean this name if it has found nothing else to leave out."""
    if reading.totals == "drop" and not re.search(r"total|the sum", "\n".join(reading.notes)):
        reading.note(f"Left out {quote(name)}, which looks like an aggregate of the others.")
        return True
    if reading.totals != "keep":
        reading.note(
            f"Warning: the amounts of {quote(name)} are so large that it looks like an aggregate "
            f'of the others. If it is one, leave it out with exclude=["{name}"].'
        )
    return False


def drops_doubtful(place: str, reading: Reading) -> bool:
    """Whether to leave out what adds up as totals do, but is named as a bank might be."""
    if not reading.totals:
        raise InputError(
            f"{place} holds the sums of other amounts, so it looks like totals. "
            'Use totals="drop" to leave it out, or totals="keep" if it is a bank.'
        )
    return reading.totals == "drop"


def note_doubtful(place: str, reading: Reading) -> bool:
    """As `drops_doubtful`, where so few amounts add up that it may well be chance."""
    if not reading.totals:
        reading.note(
            f"{place} was read as a bank, though it holds the sums of other amounts. "
            'Use totals="drop" if these are totals.'
        )
    return reading.totals == "drop"
