"""The explorers. Each paper's are in a module of its own, such as ``widgets.threat``."""

from .explorers import threat
from .explorers.network import NetworkExplorer

__all__ = ["NetworkExplorer", "threat"]
