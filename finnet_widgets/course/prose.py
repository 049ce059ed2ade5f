"""Tie the numbers in a lesson's prose to the model."""

from __future__ import annotations

from typing import Any

import numpy as np


def stated(values: Any, text: str) -> None:
    """Fail unless ``values`` round to the numbers in ``text``, such as "3.07" or "63% 83%".

    Cells tagged ``verify`` call this. They run in CI and are left out of the student's copy.
    """
    for value, printed in zip(np.ravel(values), text.split(), strict=True):
        decimals = len(printed.rstrip("%").partition(".")[2])
        computed = (
            f"{value + 0.0:{',' * (',' in printed)}.{decimals}{'%' if '%' in printed else 'f'}}"
        )
        if computed != printed:
            raise AssertionError(f"The prose says {printed}, but the model gives {computed}.")
