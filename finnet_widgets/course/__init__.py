"""Exercise checks, the results ledger, and building and handing out lessons."""

from .checking import check, progress
from .reports import other_results
from .work import my_work

__all__ = ["check", "my_work", "other_results", "progress"]
