"""The workbench: a stress test of any network, with every channel of contagion."""

from .workbench import Workbench

__all__ = ["Workbench"]
