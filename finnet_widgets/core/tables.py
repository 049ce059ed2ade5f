"""Results that show as labelled tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .inputs import Names

if TYPE_CHECKING:
    import pandas as pd


class Tabular:
    """A result that has `to_frame`, and shows as that table in a notebook or a terminal."""

    def to_frame(self) -> pd.DataFrame:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self.to_frame())

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(max_rows=60, max_cols=20)


def bank_frame(names: Names, columns: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each bank, or for each scenario and bank if a column has two dimensions."""
    # Imported here because a browser's Python may lack pandas, and only tables need it.
    import pandas as pd

    arrays = np.broadcast_arrays(*columns.values())
    index = pd.Index(names, name="bank")
    if arrays[0].ndim == 2:
        index = pd.MultiIndex.from_product([pd.RangeIndex(len(arrays[0]), name="scenario"), index])
    return pd.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True)), index=index)
