"""How financial networks fail and how to protect them: models, widgets and lessons."""

from __future__ import annotations

from typing import IO, TYPE_CHECKING, Any

from .core import generators, measures
from .core.clearing import Clearing, clear
from .core.errors import ConvergenceError, InputError
from .core.market import CapitalRule, ExponentialImpact, LinearImpact, Market, SellOnFailure
from .core.network import Network
from .core.posterior import sample_networks
from .core.progress import ProgressLine
from .core.reconstruction import reconstruct
from .core.system import BankingSystem
from .files.readers import read_balance_sheets, read_holdings, read_network
from .files.sheets import system_from_sheets
from .files.writers import write_balance_sheets, write_network

if TYPE_CHECKING:
    from os import PathLike

    from .core.conversion import SystemLike
    from .core.inputs import NetworkLike, PerBank, Table
    from .widgets import Workbench

__all__ = [
    "BankingSystem",
    "CapitalRule",
    "Clearing",
    "ConvergenceError",
    "ExponentialImpact",
    "InputError",
    "LinearImpact",
    "Market",
    "Network",
    "ProgressLine",
    "SellOnFailure",
    "clear",
    "explore",
    "generators",
    "measures",
    "read_balance_sheets",
    "read_holdings",
    "read_network",
    "reconstruct",
    "sample_networks",
    "system_from_sheets",
    "write_balance_sheets",
    "write_network",
]


def explore(
    network: NetworkLike | SystemLike | None = None,
    balance_sheets: Table | PerBank | PathLike[str] | IO[bytes] | None = None,
    **parameters: Any,
) -> Workbench:
    """The workbench: shock any network, split the losses, rank the banks and spend a budget.

    ``network`` is a `BankingSystem`, a paper's own system, a `stress.StressTest`, a `Network` or a
    matrix whose rows owe its columns.
    ``balance_sheets`` is a file, a table as `read_balance_sheets` gives it, or just the cash
    flows. Without it the widget assumes balance sheets, says how, and offers sliders.

    With balance sheets alone, the network is reconstructed from their ``lending`` and
    ``borrowing``; ``method``, ``rescale`` and ``seed`` are then those of `reconstruct`. If the
    table has only one of the two, ``assume="symmetric"`` lets it stand for both. With no
    argument the widget opens on an example, ready for an upload.

    ``holdings`` is a file or a table as `read_holdings` gives it, and needs no network.
    ``source`` is a name for the data, which the widget and its figures then show.

    ``columns``, ``where``, ``exclude`` and the other options of those two readers apply to the
    file that is read. If both are read, ``columns`` goes to the balance sheets, ``missing`` to
    both, and the rest to the holdings. To choose otherwise, read the balance sheets first and pass
    the table.

    Other keywords set the widget's parameters, such as ``shocks={"US": 0.3}``, ``shares=True``
    or ``showing="losses"``.
    """
    # Imported here so that the mathematics loads without any widget library.
    from .widgets.explorers.stress.opening import open_workbench

    return open_workbench(network, balance_sheets, **parameters)
