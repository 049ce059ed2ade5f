"""The scenes of Caiazzo and Zazzaro (2023)."""

from .cash import CashExplorer
from .fruit import FruitExplorer
from .last_resort import LastResortExplorer
from .more_banks import MoreBanksExplorer
from .region import RegionExplorer
from .rewiring import RewiringExplorer
from .spread import SpreadExplorer
from .window import WindowExplorer

__all__ = [
    "CashExplorer",
    "FruitExplorer",
    "LastResortExplorer",
    "MoreBanksExplorer",
    "RegionExplorer",
    "RewiringExplorer",
    "SpreadExplorer",
    "WindowExplorer",
]
