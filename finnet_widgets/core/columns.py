"""Per-bank inputs that come without a network to name their banks."""

from __future__ import annotations

from typing import Any

from .errors import InputError
from .inputs import Floats, Names, as_floats, bank_values, check_names, names_or_positions
from .matrices import frozen


def bank_columns(names: Any, **columns: Any) -> tuple[Names, list[Floats]]:
    """The banks' names, and a checked, read-only copy of each column in their order.

    Without ``names``, the first labelled column names the banks, and otherwise their positions do.
    """
    if names is None:
        names = next((given.keys() for given in columns.values() if hasattr(given, "keys")), None)
    if names is None:
        shapes = [as_floats(given, what).shape for what, given in columns.items()]
        names = names_or_positions(None, next((shape[0] for shape in shapes if shape), 1))
    names = check_names(names)
    if not names:
        raise InputError(f"{next(iter(columns))} is empty. Give an amount for at least one bank.")
    return names, [frozen(bank_values(given, what, names)) for what, given in columns.items()]
