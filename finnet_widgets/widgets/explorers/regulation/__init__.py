"""The scenes of Belhaj, Bourlès and Deroïan (2020)."""

from .cap import CapExplorer
from .hit import HitExplorer
from .projects import SharedProjectsExplorer
from .random_networks import RandomNetworksExplorer
from .stakes import StakesExplorer
from .target import TargetExplorer

__all__ = [
    "CapExplorer",
    "HitExplorer",
    "RandomNetworksExplorer",
    "SharedProjectsExplorer",
    "StakesExplorer",
    "TargetExplorer",
]
