"""Parts of explorers. None knows a paper, and none holds mathematics."""

from .axes import Axis
from .balance_sheet import BalanceSheetBars, Item
from .curve import Band, Curve, Points, Series
from .heat_map import HeatMap
from .network_view import NetworkPicture, NetworkView
from .parameters import BankSliders, Choice, ParameterPanel, Slider, Step, Switch
from .player import CascadePlayer
from .ranking import RankingBars
from .region_map import Region, RegionMap
from .stacked import Part, StackedBars

__all__ = [
    "Axis",
    "BalanceSheetBars",
    "Band",
    "BankSliders",
    "CascadePlayer",
    "Choice",
    "Curve",
    "HeatMap",
    "Item",
    "NetworkPicture",
    "NetworkView",
    "ParameterPanel",
    "Part",
    "Points",
    "RankingBars",
    "Region",
    "RegionMap",
    "Series",
    "Slider",
    "StackedBars",
    "Step",
    "Switch",
]
