"""Exercise checks, the results ledger, and building and handing out lessons."""

from .checking import check, progress
from .reports import other_results

__all__ = ["check", "other_results", "progress"]
