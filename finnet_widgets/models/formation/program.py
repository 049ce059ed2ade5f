"""One bank's program P' (section 4), given what it sees of the other banks.

The variables are the parts of its capital that each asset uses: external assets first, then each
issuer's shares, then each issuer's debt. The position is linear in them, and has no unit.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...core.inputs import Floats, check_count
from ...core.simulation import Seed, generator_from
from .banks import Bank, Rules
from .concave import maximise
from .preferences import utility_and_slope
from .quadrature import FEWEST_NODES, joint_rule
from .returns import Returns, default_shock, payoffs, prices

_NOTHING = 1e-9  # as a part of the bank's capital


@dataclass(frozen=True)
class Issuer:
    """Another bank, seen as if it held external assets alone (section 3.1).

    ``on_offer`` is the fraction of its shares, and of its debt, that can still be bought.
    """

    returns: Returns
    assets: float
    debt_due: float
    on_offer: tuple[float, float]


def common_draws(correlation: Floats, nodes: int, draws: int | None, seed: Seed) -> Floats | None:
    """Draws of the shocks Z for the paper's Monte Carlo method, or None for quadrature."""
    check_count(nodes, "nodes", FEWEST_NODES)
    if draws is None:
        return None
    generator, factor = generator_from(seed), np.linalg.cholesky(correlation)
    return generator.standard_normal((check_count(draws, "draws", 2), len(factor))) @ factor.T


@lru_cache(maxsize=16)
def _constraints(
    k_assets: float | None, rules: Rules, issuers: int
) -> tuple[Floats, Floats, Floats]:
    """Each asset's k, and the constraints as room + slopes @ parts >= 0.

    They are solvency, debt that is not negative, and the limit on the claims on each issuer.
    """
    k = np.repeat([k_assets or rules.k_assets, rules.k_shares, rules.k_debt], [1, issuers, issuers])
    exposures = np.hstack([np.zeros((issuers, 1)), np.eye(issuers), np.eye(issuers)])
    limits = [] if rules.exposure_limit is None else [rules.exposure_limit] * issuers
    slopes = np.vstack([-np.ones(len(k)), 1 / k, -exposures[: len(limits)]])
    return k, slopes, np.array([1.0, -1, *limits])


class Program:
    """``correlation`` and the columns of ``sample``, if there is one, list the issuers and then
    the bank. ``sample`` holds draws of Z; without it, means are taken by quadrature.

    Attributes:
        unit_prices: the price of one unit of external assets, then of each whole claim
        charges: the part of the bank's capital that each of those would use
    """

    def __init__(
        self,
        bank: Bank,
        rules: Rules,
        issuers: Sequence[Issuer],
        correlation: Floats,
        nodes: int,
        sample: Floats | None = None,
        *,
        discount: float = 0.0,
        risk_neutral: bool = False,
    ) -> None:
        self.bank, self.risk_neutral = bank, risk_neutral
        count, factor = len(issuers), np.linalg.cholesky(correlation).astype(float)
        if sample is None:
            kinks = [default_shock(j.assets, j.debt_due, j.returns) for j in issuers]
            independent, self.weights = joint_rule(factor, kinks, nodes)
            self._shocks = independent @ factor.T
        else:
            self._shocks, self.weights = sample, np.full(len(sample), 1 / len(sample))
        self._factor = factor

        fair = [prices(j.assets, j.debt_due, j.returns) for j in issuers]
        means = np.array([bank.returns.mean, *(p.equity for p in fair), *(p.debt for p in fair)])
        paid = np.empty((len(means), len(self.weights)))
        paid[0] = bank.returns.at(self._shocks[:, -1])
        for row, issuer in enumerate(issuers):
            assets = issuer.assets * issuer.returns.at(self._shocks[:, row])
            paid[1 + row], paid[1 + count + row] = payoffs(assets, issuer.debt_due)
        if sample is None:
            # Debt needs so little capital that an error in its mean would look like a bargain.
            paid += (means - paid @ self.weights)[:, None]

        self._k, self._slopes, self._room = _constraints(bank.k_assets, rules, count)
        self.unit_prices = means * (1 - discount)
        self.unit_prices[0] = 1
        self.charges = self._k * self.unit_prices / bank.capital
        priced = self.charges >= _NOTHING
        priced[0] = True
        self._per_part = priced / np.where(priced, self.charges, 1)
        funding = (1 + bank.funding_rate) * self.unit_prices
        self._gains = (paid - funding[:, None]) * (self._per_part / bank.capital)[:, None]
        offered = [1, *(j.on_offer[claim] for claim in (0, 1) for j in issuers)]
        limit = 1 if rules.exposure_limit is None else rules.exposure_limit
        self._caps = np.minimum(offered * self.charges, limit) * priced
        self._caps[0] = 1

    def solve(self, start: Floats | None = None) -> Floats:
        """The amounts (Ax, each pi, each gamma) that maximise expected utility.

        ``start`` is a guess at the money in each asset. Unlike the fractions, that uses the same
        capital whatever has happened to prices.
        """
        first = np.eye(len(self._k))[0] if start is None else start * self._k / self.bank.capital
        if len(first) > 1 and not first[1:].any():
            # Open the most promising holding a little, so that Newton's method is free to move it.
            gradient = self._objective(first)[1]
            best = 1 + int(gradient[1:].argmax())
            if gradient[best] > gradient[0]:
                first[best] = min(0.01 * first[0], self._caps[best] / 2)
                first[0] -= first[best]
        parts = maximise(
            self._objective,
            first,
            (np.zeros(len(first)), self._caps),
            lambda trial: self._room + self._slopes @ trial,
            lambda _: self._slopes,
        )
        return np.where(parts < _NOTHING, 0, parts * self._per_part)

    def evaluate(self, amounts: Floats) -> tuple[float, Floats]:
        """Expected utility, and its rise per unit of capital put into each asset."""
        return self._objective(amounts * self.charges)

    def positions(self, amounts: Floats) -> Floats:
        """P at each point of the rule, in money."""
        return self.bank.capital * self._positions(amounts * self.charges)

    def own_shock_needed(self, amounts: Floats, position: Floats) -> tuple[Floats, Floats]:
        """The bank's own return that gives ``position`` at each point, and how unusual it is.

        The second array is in standard deviations, given the other banks' shocks, and the first
        is the rise in it per unit of ``position``. The bank must hold external assets.
        """
        returns, spread = self.bank.returns, self._factor[-1, -1]
        own = self._shocks[:, -1]
        expected = own - spread * self._shocks @ np.linalg.inv(self._factor)[-1]
        gross = returns.at(own) + (position[..., None] - self.positions(amounts)) / amounts[0]
        slope = 1 / (amounts[0] * np.maximum(gross, 1e-100) * returns.sigma * spread)
        return slope, (returns.shock_for(gross) - expected) / spread

    def _positions(self, parts: Floats) -> Floats:
        return 1 + self.bank.funding_rate + parts @ self._gains

    def _objective(self, parts: Floats) -> tuple[float, Floats]:
        positions = self._positions(parts)
        values, slopes = (positions, 1.0) if self.risk_neutral else utility_and_slope(positions)
        return float(values @ self.weights), self._gains @ (slopes * self.weights)
