"""Tell totals from banks by their amounts, whatever their label."""

from __future__ import annotations

from collections.abc import Collection, Container
from typing import Any

import numpy as np
from scipy import sparse

from ...core.errors import InputError
from ...core.inputs import Floats, Mask
from ..cells import Literal
from .headings import is_total, mentioning_total, words
from .options import Reading
from .table import Links, quote

_TOLERANCE = 0.01
"""Published totals are often summed before rounding."""


def adds_up(total: Floats, parts: Floats) -> bool:
    """Whether a row is the sum of other rows, in the cells that it fills."""
    given = total != 0
    with np.errstate(all="ignore"):
        close = _close(total, parts.sum(axis=0))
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
    own = shared[:, [column]].toarray()[:, 0] * (1 + _TOLERANCE)
    is_one_sided = column not in cells.row
    is_most = np.mean(2 * own >= shared.sum(axis=1)) >= 0.9 and rows > 2 - is_one_sided
    is_largest = np.mean(own >= shared.max(axis=1).toarray().ravel()) >= 0.9
    return [column] if is_most or (is_largest and is_one_sided and rows >= 5) else []


def drops_aggregate(name: str, reading: Reading) -> bool:
    """``totals="drop"`` can only mean this name if it has found nothing else to leave out."""
    if reading.totals == "drop" and not reading.has_dropped_totals:
        reading.note(f"Left out {quote(name)}, which looks like an aggregate of the others.")
        return True
    if reading.totals != "keep":
        reading.note(
            f"Warning: the amounts of {quote(name)} are so large that it looks like an aggregate "
            f'of the others. If it is one, leave it out with exclude=["{name}"].'
        )
    return False


def drops_doubtful(place: str, reading: Reading, *, is_weak: bool = False) -> bool:
    """Whether to leave out what adds up as totals do, but is named as a bank might be.
    The sign ``is_weak`` where so few amounts add up that it may well be chance."""
    if not (reading.totals or is_weak):
        raise InputError(
            f"{place} holds the sums of other amounts, so it looks like totals. "
            'Use totals="drop" to leave it out, or totals="keep" if it is a bank.'
        )
    if not reading.totals:
        reading.note(
            f"{place} was read as a bank, though it holds the sums of other amounts. "
            'Use totals="drop" if these are totals.'
        )
    return reading.totals == "drop"


def subtotal_lines(links: Links, banks: Container[str], reading: Reading) -> Mask:
    """Which lines of an edge list repeat the sum of one bank's other lines. Names among
    ``banks`` are known not to label any."""
    if reading.totals == "keep":
        return np.zeros(len(links.amounts), bool)
    free = np.array([name not in banks and not isinstance(name, Literal) for name in links.names])
    totals = mentioning_total(links.names)
    hinted = free & [name in totals for name in links.names]
    amounts = np.nan_to_num(links.amounts)
    labelled = _labelled_lines(links, hinted, amounts, reading)
    return labelled | _summing_lines(links, free, hinted, amounts * ~labelled, reading)


def _labelled_lines(links: Links, hinted: Mask, amounts: Floats, reading: Reading) -> Mask:
    """Lines such as "A, Total" and "A, A subtotal", whose label can hardly be a bank."""
    names, found = links.names, np.zeros(len(amounts), bool)
    partners = {}
    for i in np.flatnonzero(hinted[links.first] | hinted[links.second]).tolist():
        for label, bank in ((links.first[i], links.second[i]), (links.second[i], links.first[i])):
            beyond = [word for word in words(names[label]) if word not in words(names[bank])]
            if names[label].casefold() != "all" and is_total(" ".join(beyond)):  # ALL is a ticker
                found[i], partners[i] = True, bank
    if partners and not reading.totals:
        sums = [
            np.bincount(end, amounts * ~found, len(names)) for end in (links.first, links.second)
        ]
        for i, bank in partners.items():
            if amounts[i] and not any(_close(amounts[i], side[bank]) for side in sums):
                raise InputError(
                    f"Line {links.lines[i]} ({names[links.first[i]]}, {names[links.second[i]]}) is "
                    f"labelled as a total, but is not the sum of the lines of {names[bank]}. Use "
                    'totals="drop" to leave such lines out, or totals="keep" if that is a bank.'
                )
    return found


def _summing_lines(
    links: Links, free: Mask, hinted: Mask, amounts: Floats, reading: Reading
) -> Mask:
    """The lines of any name, such as "World", that only ever has the sum of its partner's lines."""
    count = len(links.names)
    used = (amounts != 0) & (links.first != links.second)
    first, second, amounts = links.first[used], links.second[used], amounts[used]
    misses, proofs, widespread = np.zeros(count), np.zeros(count), np.zeros(count, bool)
    for bank, label in ((first, second), (second, first)):
        lines = np.bincount(bank, minlength=count)
        with np.errstate(all="ignore"):
            is_sum = _close(amounts, np.bincount(bank, amounts, count)[bank] - amounts)
        misses += np.bincount(label, ~is_sum, count)
        # Being equal to a single other line proves nothing.
        proof = np.bincount(label, is_sum & (lines[bank] > 2), count)
        proofs += proof
        widespread |= (proof > 0) & (2 * proof >= np.count_nonzero(lines > 2))
    dropped = np.zeros(count, bool)
    for i in np.flatnonzero(free & (misses == 0) & (proofs > 0) & (hinted | widespread)).tolist():
        place = f"The name {quote(links.names[i])}"
        signs = (proofs[i] > 1, hinted[i])
        dropped[i] = all(signs) or drops_doubtful(place, reading, is_weak=not any(signs))
    return dropped[links.first] | dropped[links.second]


def _close(one: Floats, other: Floats) -> Mask:
    return np.isclose(one, other, rtol=_TOLERANCE, atol=0)
