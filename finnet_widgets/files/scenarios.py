"""The stored form of a widget's settings: versioned JSON. docs/widgets.md describes it."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from ..core.errors import InputError, version_error
from ..core.network import Network
from ..core.system import BankingSystem
from .writers import write_file

FORMAT = "finnet-scenario"
VERSION = 1


class DamagedScenario(InputError):
    """A file is cut short, or was never a scenario."""


def to_text(widget: str, parameters: dict[str, Any]) -> str:
    scenario = {"format": FORMAT, "version": VERSION, "widget": widget, "parameters": parameters}
    return json.dumps(scenario, ensure_ascii=False, allow_nan=False) + "\n"


def from_text(text: str | bytes, widget: str) -> dict[str, Any]:
    """The parameters of a scenario that ``widget`` saved."""
    try:
        scenario = json.loads(text)
    except (ValueError, RecursionError):
        scenario = None
    if not (
        isinstance(scenario, dict)
        and scenario.get("format") == FORMAT
        and isinstance(scenario.get("parameters"), dict)
    ):
        raise DamagedScenario(
            "This is not a whole scenario file. Pick a .json file that a widget saved."
        )
    if scenario.get("version") != VERSION:
        raise version_error("This scenario", scenario.get("version"), VERSION)
    if scenario.get("widget") != widget:
        raise InputError(
            f"This scenario belongs to the widget {scenario.get('widget')!r}, not {widget!r}. "
            "Load it there."
        )
    return scenario["parameters"]


def system_to_json(system: Network | BankingSystem) -> dict[str, Any]:
    if isinstance(system, Network):
        return {"names": system.names, "debts": system.edges(), "notes": system.notes}
    sheets = {heading: column.tolist() for heading, column in system.to_table().items()}
    return {**system_to_json(system.network), "balance_sheets": sheets}


def system_from_json(stored: dict[str, Any]) -> Network | BankingSystem:
    try:
        notes = [str(note) for note in stored.get("notes", ())]
        network = Network.from_edges(stored["debts"], stored["names"], notes=notes)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "The stored network is damaged: it needs 'names', and 'debts' as a list of "
            "[debtor, creditor, amount]."
        ) from None
    if "balance_sheets" in stored:
        return BankingSystem.from_table(network, stored["balance_sheets"])
    return network


def write_text(path: str | os.PathLike[str], text: str, *, overwrite: bool) -> Path:
    """Write a whole file or none of it, and replace an existing one only if told to."""
    return write_file(path, text.encode(), overwrite=overwrite)
