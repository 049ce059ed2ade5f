"""Limits without a linear solve: for small stakes (Remark 2), and in Appendix A."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.conversion import converting
from ...core.errors import InputError
from ...core.inputs import Floats
from ...core.tables import DataFrame, Tabular, one_row
from .risk_limits import explosive
from .system import StakeSystem


@dataclass(frozen=True, eq=False, repr=False)
class StronglyRegular(Tabular):
    """M = alpha_bar G + theta_bar J + gamma_bar I, where J is all ones.

    Every bank has the centrality ``ratio`` R and the uncapped limit ``investment``.
    """

    alpha_bar: float
    theta_bar: float
    gamma_bar: float
    ratio: float
    investment: float

    def to_frame(self) -> DataFrame:
        return one_row(vars(self))


@converting(StakeSystem)
def small_stake_limits(system: StakeSystem) -> Floats:
    """The uncapped limits to first order in the stakes, and never below 0.

    For equal banks this is equation (20) under fixed participation and (21) under fixed investment.
    """
    alone = system.buffer - system.net_inflow
    shared = (1 + system.epsilon) * system.stakes @ (alone / system.equity)
    return np.maximum(system.buffer + shared, 0) / (1 - system.stress_return)


@converting(StakeSystem)
def strongly_regular(system: StakeSystem) -> StronglyRegular:
    """Appendix A, corrected, for equal banks with equal stakes on a strongly regular network.

    That is a G with the same degree everywhere and G^2 = alpha G + theta J + gamma I.
    """
    links, count = (system.stakes > 0).astype(float), len(system)
    basis = np.column_stack([links.ravel(), np.ones(count**2), np.eye(count).ravel()])
    square = (links @ links).ravel()
    alpha, theta, gamma = fit = np.linalg.lstsq(basis, square)[0]
    degrees = np.append(links.sum(axis=0), links.sum(axis=1))
    if not (np.allclose(basis @ fit, square) and (degrees == degrees[0]).all()):
        raise InputError("The network is not strongly regular. Use limits, which takes any.")
    weight, buffer = system.shares.max(), system.buffer.max()
    if not np.allclose(system.shares, weight * links) or np.ptp(system.buffer) > 1e-9 * abs(buffer):
        raise InputError("Appendix A needs equal banks and equal stakes. Use limits instead.")
    if buffer <= 0 or explosive(system):
        raise InputError("Appendix A needs a positive buffer and feedback below 1. Use limits.")
    alpha_bar = weight / (1 - weight * alpha - weight**2 * gamma)
    theta_bar = weight * theta * alpha_bar / (1 - weight * degrees[0])
    gamma_bar = 1 + weight * gamma * alpha_bar
    ratio = (count * theta_bar + degrees[0] * alpha_bar + gamma_bar) / (theta_bar + gamma_bar)
    limit = buffer * ratio / ((1 - system.stress_return) * (1 - system.epsilon * (ratio - 1)))
    return StronglyRegular(*map(float, (alpha_bar, theta_bar, gamma_bar, ratio, limit)))
