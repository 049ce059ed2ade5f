"""One loop for every rule: value the debts, add up the claims, and repeat."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...core.clearing import Clearing, clear, clearing_at
from ...core.conversion import SystemLike, as_system
from ...core.errors import ConvergenceError, InputError
from ...core.inputs import Floats, Mask, PerBank, bank_values, describe_cell
from ...core.system import BankingSystem
from .own_rule import OwnRule
from .rules import Books, Rule, StandardRule

MOST_ROUNDS = 200_000
_SETTLED = 1e-13
_THIN_EVERY, _BLOCK_CELLS = 8, 32_000


def revalue(
    system: SystemLike, rule: Rule, shock: PerBank = 0.0, *, keep_rounds: bool = False
) -> Clearing:
    """The greatest values of the debts that agree with each other under a rule.

    Args:
        system: a `BankingSystem`. Its common assets count among the outside assets
        rule: such as ``Furfine(0.4)``, or your own function from `Books` to a share from 0 to 1,
            which must not rise as a bank gets poorer
        shock: the amount that each bank loses from its outside assets: (banks,), (scenarios,
            banks), or a dict of some banks
        keep_rounds: also keep the state after each round, for one scenario

    With V_j the value of a unit of j's debt, net worth is E_i = x_i + sum_j V_j L[j, i] - D_i,
    and the rule turns that into V_i. In the result, ``ratios`` is V. A stake in a bank is worth
    its share of max(0, E).

    >>> from finnet_widgets import BankingSystem
    >>> def half_if_short(books):
    ...     return 1 if books.net_worth >= 0 else 0.5
    >>> revalue(BankingSystem([[0, 4], [0, 0]], [5, 1]), half_if_short, [2, 0]).net_worth.tolist()
    [-1.0, 3.0]
    """
    system = as_system(system).only("debts", "shares")
    outside = system.cash_flows - checked_shock(shock, system)
    return value_at(system, rule, outside.clip(0, out=outside), keep_rounds)


def checked_shock(shock: PerBank, system: BankingSystem) -> Floats:
    names, outside = system.names, system.cash_flows
    given: Any = np.full(len(names), shock) if np.isscalar(shock) else shock
    amounts = bank_values(given, "shock", names, len(names), scenarios=True, partial=True)
    if (is_over := amounts > outside * (1 + 1e-12)).any():
        cell = np.argwhere(is_over)[0]
        raise InputError(
            f"The shock to {describe_cell(cell, names)} is {amounts[tuple(cell)]:g}, but its "
            f"outside assets are only {outside[cell[-1]]:g}. A shock is an amount lost from those."
        )
    return amounts


def value_at(system: BankingSystem, rule: Rule, outside: Floats, keep_rounds: bool) -> Clearing:
    """`revalue`, given the outside assets after the shock."""
    if isinstance(rule, type) or not callable(rule):
        raise InputError(
            f"rule is {rule!r}. Pass a rule such as Furfine(0.4), with its brackets, or a function."
        )
    if keep_rounds and outside.ndim > 1:
        raise InputError("keep_rounds needs one scenario. Pass one row of shocks.")
    network, worth = system.network, system.net_worth
    debts = network.debts + system.outside_debt + system.senior_debt
    claims = network.claims if system.share_holdings is None else worth + debts - system.cash_flows
    books = Books(system.cash_flows, claims, debts, system.senior_debt, worth)
    if isinstance(rule, StandardRule):
        rule = rule.for_banks(system.names)
        if (cost := rule.default_cost()) is not None:
            return clear(system, outside, default_cost=cost, keep_rounds=keep_rounds)
        if rule.prices_risk and system.share_holdings is not None:
            raise InputError(
                f"{rule.label}'s rule prices the risk in debts, but gives no price for shares, and "
                "these banks own some. Switch shares off, or pass system.only('debts')."
            )
    else:
        (rule := OwnRule(rule, system.names)).probe(books)
    scenarios = np.atleast_2d(outside)
    trace: list[tuple[Floats, Floats]] | None = [] if keep_rounds else None
    assets, values = np.empty((2, *scenarios.shape))
    height, rounds = max(1, _BLOCK_CELLS // len(debts)), 0
    for start in range(0, len(scenarios), height):
        block = slice(start, start + height)
        # With each bank's scenarios side by side in memory, numpy's inner loops are long.
        shocked = replace(books, outside_assets=np.asfortranarray(scenarios[block]))
        rounds = max(rounds, _settle(system, rule, shocked, assets[block], values[block], trace))
    states = tuple(clearing_at(system, *state) for state in trace or ())
    final = clearing_at(system, assets.reshape(outside.shape), values.reshape(outside.shape))
    return replace(final, rounds=states and (*states, final), method="iteration", iterations=rounds)


def _settle(
    system: BankingSystem,
    rule: Any,
    books: Books,
    final_assets: Floats,
    final_values: Floats,
    trace: list[tuple[Floats, Floats]] | None,
) -> int:
    """Iterate down from face value. A scenario leaves the block once it has settled."""
    liabilities, stakes = system.network.liabilities, system.share_holdings
    outside, rows = books.outside_assets, np.arange(len(final_values))
    is_idle = np.flatnonzero(books.debts <= books.senior_debt)
    # The first round is the same in every scenario, so one row serves them all.
    values, equity = np.ones((1, len(books.debts))), np.zeros((1, len(books.debts)))
    if stakes is not None:  # an upper bound, even if a bank has been given cash
        richest = np.maximum(system.cash_flows, outside.max(axis=0))
        equity += system.replace(cash_flows=richest).net_worth.clip(0)
    before = None
    for number in range(1, MOST_ROUNDS):
        claims = (liabilities.T @ values.T).T
        claims = claims if stakes is None else claims + (stakes @ equity.T).T
        now = Books(outside, claims, books.debts, books.senior_debt, books.book_equity)
        last_values, last_equity, values = values, equity, rule(now)
        values[:, is_idle] = 1
        if isinstance(rule, OwnRule):
            rule.compare(before or now, last_values, before := now, values)
        equity = equity if stakes is None else now.net_worth.clip(0)
        may_thin = number % _THIN_EVERY == 0  # that costs a round or two, so it is done seldom
        if trace is None and not may_thin and (last_values[0] - values[0]).max() > _SETTLED:
            continue  # one scenario is enough to show that the block has not settled
        is_settled = (last_values - values).max(axis=1) <= _SETTLED
        if stakes is not None:
            is_settled &= (last_equity - equity <= _SETTLED * now.assets).all(axis=1)
        if trace is not None and not (is_settled.all() and trace):
            trace.append((now.assets[0], last_values[0]))
        if is_settled.all():
            where = rows if len(rows) < len(final_values) else slice(None)
            final_assets[where], final_values[where] = now.assets, values
            return number
        if may_thin and 4 * is_settled.sum() >= len(rows):
            final_assets[rows], final_values[rows] = now.assets, values
            rows, outside, values, claims = (
                _rest(a, is_settled) for a in (rows, outside, values, claims)
            )
            equity = equity if stakes is None else _rest(equity, is_settled)
            before = replace(now, outside_assets=outside, claims=claims)
    raise ConvergenceError(
        f"Values were still falling after {MOST_ROUNDS:,} rounds: the system is at the very edge "
        "of a spiral. Change the shock or the rule slightly."
    )


def _rest(rows: Any, is_settled: Mask) -> Any:
    """``rows[~is_settled]``, still with each column side by side in memory."""
    return rows.T.compress(~is_settled, axis=-1).T
