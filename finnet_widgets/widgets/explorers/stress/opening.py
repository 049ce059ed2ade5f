"""The work of `finnet_widgets.explore`: from whatever the user has to an open workbench."""

from __future__ import annotations

import os
from dataclasses import fields
from typing import Any

from ....core.errors import InputError, warn
from ....core.network import Network
from ....core.system import BankingSystem
from ....data import demange
from ....files.readers import read_balance_sheets
from ....files.stress_inputs import has_totals, securities_of, system_from_totals
from ....models.stress import StressTest, opening_shock
from ....models.stress.assumptions import share_of
from .. import sources
from ..network import with_sheets
from .data import file_name, is_file, with_holdings
from .workbench import Workbench

_OF_SHEETS = ("columns", "where", "exclude", "missing", "decimal", "totals", "sheet", "encoding")
_OF_HOLDINGS = (*_OF_SHEETS, "rows", "negative")
_ASSUMING = ("capital_ratio", "interbank_share")
_RECONSTRUCTING = ("method", "rescale", "assume", "seed")


def open_workbench(network: Any, balance_sheets: Any, **parameters: Any) -> Workbench:
    workbench = _opened(network, balance_sheets, **parameters)
    if balance_sheets is not None and not isinstance(workbench.system, Network):
        for key in filter(parameters.__contains__, _ASSUMING):
            warn(f"{key} shapes assumed balance sheets, and has no effect on those that you gave.")
    return workbench


def _opened(network: Any, balance_sheets: Any, **parameters: Any) -> Workbench:
    if isinstance(network, str | os.PathLike):
        raise InputError(
            "explore needs a network, not a file name. Read it with read_network, or for a file "
            "of totals, pass balance_sheets=."
        )
    if isinstance(network, StressTest):
        network, parameters = network.system, _settings_of(network) | parameters
    source = parameters.pop("source", "")
    is_read = is_file(held := parameters.get("holdings")) or _needs_reading(held)
    if is_file(balance_sheets):
        options = _take(parameters, ("columns",) if is_read else _OF_SHEETS)
        options |= {"missing": parameters["missing"]} if "missing" in parameters else {}
        balance_sheets = _read(balance_sheets, options)
    picks = _take(parameters, _OF_HOLDINGS) if is_read else {}
    _refuse_reading_options(parameters)
    if totals := _take(parameters, _RECONSTRUCTING):
        _check_reconstructed(network, balance_sheets, min(totals))
    if _is_of_other_banks(network, balance_sheets, held):
        network, parameters["holdings"] = with_holdings(None, held, balance_sheets, **picks)
        network = sources.with_source(network, "holdings", source) if source else network
        return Workbench(network, **parameters)
    if network is None and balance_sheets is None:
        workbench = Workbench(**parameters)
        workbench.inputs.toggles["Your data"].value = True
        return workbench
    table = balance_sheets
    if table is None and has_totals(network):
        network, table = None, network
    if network is None:
        if not hasattr(table, "keys"):
            raise InputError("Cash flows need a network. Pass one, or a table of totals.")
        system = system_from_totals(table, **totals)
    else:
        system = Workbench.system.check(network)
        if table is not None:
            system = with_sheets(getattr(system, "network", system), table)
    system = sources.with_source(system, "network", source) if source else system
    if name := getattr(table, "attrs", {}).get("source"):
        system = sources.with_source(system, "balance sheets", name)
    if is_read or getattr(held, "attrs", None):
        system, parameters["holdings"] = with_holdings(system, held, **picks)
    if held := securities_of(table, system.names):
        parameters = {"holdings": held, "fire_sales": "holdings" in parameters, **parameters}
    # Assumed or published balance sheets are solvent, so without a shock there is nothing to see.
    is_shocked = parameters.keys() & {"shocks", "asset_shock", "other_asset_shocks"}
    if (network is None or isinstance(system, Network)) and not is_shocked:
        given = (key for key in _ASSUMING if key in parameters)
        given = (key for key in given if not hasattr(parameters[key], "items"))
        assumption = {key: getattr(Workbench, key).check(parameters[key]) for key in given}
        sheets = system
        if isinstance(sheets, Network):
            sheets = BankingSystem.assumed(sheets, **assumption)
        parameters["shocks"] = opening_shock(sheets)
    shocks = Workbench.shocks.check(parameters.get("shocks", {}))
    return Workbench(system, **{"selected": next(iter(shocks), ""), **parameters})


def _take(parameters: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: parameters.pop(key) for key in keys if key in parameters}


def _refuse_reading_options(parameters: dict[str, Any]) -> None:
    """Those that are left over have no file to act on."""
    for key in filter(parameters.__contains__, _OF_HOLDINGS):
        what = "balance sheets or holdings" if key in _OF_SHEETS else "holdings"
        raise InputError(
            f"{key}= says how to read a file of {what}, and explore was given none. Pass the "
            "file, or give the option to the function that reads your data."
        )


def _check_reconstructed(network: Any, sheets: Any, option: str) -> None:
    table = network if sheets is None else sheets
    if not has_totals(table) or (network is not None and sheets is not None):
        raise InputError(
            f"{option}= says how to reconstruct a network. Leave it out, or pass balance sheets "
            "with the columns lending and borrowing, and no network."
        )


def _read(sheets: Any, options: dict[str, Any]) -> Any:
    table = read_balance_sheets(sheets, **options)
    table.attrs["source"] = file_name(sheets)
    return table


def _needs_reading(table: Any) -> bool:
    """Whether this is a DataFrame with words or gaps, and so no plain grid of amounts."""
    if not hasattr(table, "columns"):
        return False
    return not table.select_dtypes(exclude="number").empty or table.isna().any(axis=None)


def _is_of_other_banks(network: Any, sheets: Any, holdings: Any) -> bool:
    """Whether holdings come with no debts, and are not meant for the example either."""
    if network is not None or not (is_file(holdings) or hasattr(holdings, "columns")):
        return False
    if sheets is None:
        return is_file(holdings) or {*holdings.index}.isdisjoint(demange.six_countries().names)
    return not has_totals(sheets)


def _settings_of(test: StressTest) -> dict[str, Any]:
    settings = {field.name: getattr(test, field.name) for field in fields(test)[1:]}
    settings["shocks"] = {n: s for n, s in zip(test.names, test.shock_sizes, strict=True) if s}
    if not settings["shocks"] and test.direct_hit.any():
        settings["selected"] = test.names[share_of(test.direct_hit, test.size).argmax()]
    return settings
