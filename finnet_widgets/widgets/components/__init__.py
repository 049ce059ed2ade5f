"""Parts of explorers. None knows a paper, and none holds mathematics."""

from .axes import Axis
from .balance_sheet import BalanceSheetBars, Item
from .curve import Curve, Points, Series
from .heat_map import HeatMap
from .network_view import NetworkPicture, NetworkView
from .parameters import BankSliders, Choice, ParameterPanel, Slider, Step, Switch
from .player import CascadePlayer
from .ranking import RankingBars
from .region_map import Region, RegionMap

__all__ = [
    "Axis",
    "BalanceSheetBars",
    "BankSliders",
    "CascadePlayer",
    "Choice",
    "Curve",
    "HeatMap",
    "Item",
    "NetworkPicture",
    "NetworkView",
    "ParameterPanel",
    "Points",
    "RankingBars",
    "Region",
    "RegionMap",
    "Series",
    "Slider",
    "Step",
    "Switch",
]
