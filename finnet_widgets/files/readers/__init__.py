"""Read networks and balance sheets from files as people have them.

A file passes through three steps: its format gives a `Table` of text cells (``formats`` picks
``delimited``, ``workbook``, ``json_shapes`` or ``graphs``), a layout finds the banks and amounts
in it (``matrix``, ``edge_list``, ``balance_sheets``), and ``debts`` checks those and builds the
`Network`. One `Reading` goes along, with the caller's options and the notes so far.
"""

from .balance_sheets import read_balance_sheets
from .holdings import read_holdings
from .network import read_network

__all__ = ["read_balance_sheets", "read_holdings", "read_network"]
