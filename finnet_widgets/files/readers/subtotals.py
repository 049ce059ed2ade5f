"""Lines of an edge list that repeat the sum of one bank's other lines."""

from __future__ import annotations

from collections.abc import Container

import numpy as np

from ...core.errors import InputError
from ...core.inputs import Floats, Mask
from ..cells import Literal
from .debts import Links
from .headings import is_total, mentioning_total, words
from .options import Reading
from .table import quote
from .totals import TOLERANCE, drops_doubtful, note_doubtful


def subtotal_lines(links: Links, banks: Container[str], reading: Reading) -> Mask:
    """Which lines are subtotals. Names among ``banks`` are known not to label any."""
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
        if proofs[i] > 1:
            dropped[i] = hinted[i] or drops_doubtful(place, reading)
        elif hinted[i]:
            dropped[i] = drops_doubtful(place, reading)
        else:
            dropped[i] = note_doubtful(place, reading)
    return dropped[links.first] | dropped[links.second]


def _close(one: Floats, other: Floats) -> Mask:
    return np.isclose(one, other, rtol=TOLERANCE, atol=0)
