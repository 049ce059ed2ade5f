"""The six-country case of Elliott, Golub and Jackson (2014), "Financial Networks and Contagion"."""

from __future__ import annotations

from ..core.network import Network
from ..core.system import ASSUMED_CAPITAL_RATIO, BankingSystem
from .demange import six_countries as network

__all__ = ["GDP_2008", "GDP_2011", "banking_system", "network"]

# With Portugal's GDP in 2011 as 1. The article prints 2011 alone, to one decimal, which is too
# coarse for its waves of failure. These figures are from P. Veeraraghavan's replication (2017).
GDP_2011 = {
    "France": 11.61506276,
    "Germany": 14.88284519,
    "Greece": 1.267782427,
    "Italy": 9.20083682,
    "Portugal": 1.0,
    "Spain": 6.251046025,
}
GDP_2008 = {
    "France": 11.98745,
    "Germany": 15.27615,
    "Greece": 1.468619,
    "Italy": 9.65272,
    "Portugal": 1.058577,
    "Spain": 6.698745,
}


def banking_system(capital_ratio: float = ASSUMED_CAPITAL_RATIO) -> BankingSystem:
    """Each country as one bank, in billions of dollars. The balance sheets are assumed."""
    claims = network()
    note = "BIS claims, end of 2011, in $ billion, from Elliott, Golub and Jackson (2014)."
    in_billions = Network(claims.liabilities / 1000, claims.names, notes=[note])
    return BankingSystem.assumed(in_billions, capital_ratio)
