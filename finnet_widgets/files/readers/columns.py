"""The columns of a long table, without a Python string for each cell that repeats another."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..cells import tidy
from .table import Lines

Codes: TypeAlias = NDArray[np.intp]
Named: TypeAlias = tuple[list[str], Codes]
"""Distinct values, and the position of each cell among them."""

_MOST_BYTES = 2**31


def split_long(text: str, separator: str, longest: Sequence[int], is_tidy: bool) -> Lines | None:
    """The cells, by line number. ``longest`` is a guess of each column's longest cell."""
    import pandas as pd

    content, sizes = text.encode(errors="replace"), 8 * (np.array(longest) // 6 + 1)
    while sizes.sum() * max(map(content.count, b"\r\n")) < _MOST_BYTES:
        plain: Any = {"na_filter": False, "skip_blank_lines": False, "skipinitialspace": True}
        plain["dtype"] = {i: f"S{size}" for i, size in enumerate(sizes)}
        try:
            lines = pd.read_csv(
                io.BytesIO(content), sep=separator, names=range(len(sizes)), **plain
            )
        except pd.errors.ParserError:
            return None
        if not isinstance(lines.index, pd.RangeIndex):
            return None
        cells = [np.ascontiguousarray(lines[i], f"S{size}") for i, size in enumerate(sizes)]
        is_cut = np.array([c.view(np.uint8)[c.itemsize - 1 :: c.itemsize].any() for c in cells])
        if not is_cut.any():
            index = lines.index + 1
            del lines, content
            columns = {i: _decoded(cells.pop(0), is_tidy, index) for i in range(len(sizes))}
            return pd.DataFrame(columns, copy=False)
        sizes = np.where(is_cut, 4 * sizes, sizes)
    return None


def distinct(*columns: Any) -> Named:
    """The values in the order in which they first appear, line by line."""
    import pandas as pd

    if all(hasattr(column, "cat") for column in columns):
        known = [column.cat.categories.to_numpy() for column in columns]
        values, merged = distinct(np.concatenate(known))
        parts = np.split(merged, np.cumsum([len(each) for each in known]))
        cells = [part[c.cat.codes.to_numpy()] for part, c in zip(parts, columns, strict=False)]
        codes, order = pd.factorize(np.column_stack(cells).ravel())
        return [values[i] for i in order.tolist()], codes
    # With None among them, pandas compares Python's strings, and does not stop at a zero byte.
    objects = np.column_stack([np.asarray(column, object) for column in columns])
    codes, found = pd.factorize(np.append(objects, [None]))
    return found.tolist(), codes[:-1]


def _decoded(cells: NDArray[np.bytes_], is_tidy: bool, index: Any) -> Any:
    import pandas as pd

    def texts(some: NDArray[np.bytes_]) -> list[str]:
        decoded = b"\0".join(some.tolist()).decode().split("\0")
        return decoded if is_tidy else [*map(tidy, decoded)]

    # Eight bytes at a time are a number, and numbers are quick to tell apart.
    first, *others = cells.view(np.uint64).reshape(len(cells), -1).T
    sample = cells[:: len(cells) // 2000 + 1]
    if b"." in sample[-1] and len(set(sample.tolist())) > 0.9 * len(sample):  # amounts
        return pd.Series(texts(cells), index, dtype=object)
    codes = pd.factorize(first)[0]
    for word in filter(np.any, others):
        codes = pd.factorize(codes * len(cells) + pd.factorize(word)[0])[0]
    examples = np.empty(codes.max() + 1, cells.dtype)
    examples[codes] = cells
    values, merged = (texts(examples), None) if is_tidy else distinct(texts(examples))
    codes = codes if merged is None else merged[codes]
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(values, dtype=object)), index)
