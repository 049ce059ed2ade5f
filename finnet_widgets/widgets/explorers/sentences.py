"""Clearings and threat indices in words."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core.clearing import Clearing
from ...core.errors import listing
from ...core.inputs import Floats, Mask, Names
from ...models.threat import ThreatAnalysis
from ..components import theme
from ..components.money import with_unit

MOST_NAMED_SHOCKS = 2


def bank_words(*names: str) -> str:
    """Names as a sentence needs them: "B", "A and B", "bank 2", "banks 2 and 3"."""
    if all(name.isdigit() for name in names):
        return f"bank{'s' * (len(names) > 1)} {listing(names, 7)}"
    return listing(names, 5)


def bank_labels(names: Names) -> list[str]:
    return [f"Bank {name}" if name.isdigit() else name for name in names]


def failing(names: Names) -> str:
    """Such as "bank 2 defaults" or "banks 1 and 3 default"."""
    return f"{bank_words(*names)} default{'s' * (len(names) == 1)}"


def count_defaults(fallen: int, banks: int) -> str:
    return f"{fallen:,} of {theme.counted(banks, 'bank')} default{'s' * (fallen == 1)}"


def chosen(names: Names, mask: Mask) -> Names:
    return tuple(names[bank] for bank in np.flatnonzero(mask))


def leaders(names: Names, values: Floats) -> Names:
    """Every bank that ties for the largest value."""
    return chosen(names, values >= values.max() - 1e-9 * abs(values.max()))


def money(value: float, unit: str = "") -> str:
    return with_unit(theme.amount(value), unit)


def cents(value: float) -> str:
    """Euros to the cent, such as "€1.50"."""
    return theme.euros(value, 2)


def describe_shocks(banks: Mapping[str, float], assets: Mapping[str, float] | None = None) -> str:
    """The shocks in force, or "". Beyond two of a kind, they are counted."""
    hit, falls = ({k: x for k, x in each.items() if x} for each in (banks, assets or {}))
    parts = [f"{bank_words(n)} loses {theme.percent(x)} of its cash flow" for n, x in hit.items()]
    if len(hit) > MOST_NAMED_SHOCKS:
        parts = [f"{len(hit):,} banks lose {_shares(hit)} of their cash flows"]
    if len(falls) > MOST_NAMED_SHOCKS:
        parts.append(f"the prices of {len(falls):,} assets fall by {_shares(falls)}")
    else:
        parts += [f"the price of “{n}” falls by {theme.percent(x)}" for n, x in falls.items()]
    said = listing(parts) if parts else ""
    is_ours = said.startswith(("bank ", "the price"))  # a bank's own name keeps its case
    return said and f"{said[0].upper() if is_ours else said[0]}{said[1:]}."


def _shares(shares: Mapping[str, float]) -> str:
    return " to ".join(dict.fromkeys(theme.percent(end(shares.values())) for end in (min, max)))


def describe_cascade(clearing: Clearing, step: int | None = None, unit: str = "") -> str:
    """The whole cascade, or what happens in round ``step`` of it."""
    names, last = clearing.names, len(clearing.rounds) - 1
    if not clearing.defaulted.any():
        return "Every bank pays in full."
    if step is None or step >= last:
        fallen = chosen(names, clearing.defaulted)
        who = bank_words(*fallen)
        if last > 1 and (first := clearing.default_round == 1).sum() not in (0, len(fallen)):
            waves = (bank_words(*chosen(names, w)) for w in (first, clearing.defaulted & ~first))
            who = "first {}, then by contagion {}".format(*waves)
        return (
            f"{count_defaults(len(fallen), len(names))}: {who.removesuffix('.')}. "
            f"Debts of {money((clearing.unpaid + clearing.senior_unpaid).sum(), unit)} go unpaid."
        )
    falling, next_to_fall = (chosen(names, clearing.default_round == r) for r in (step, step + 1))
    if step == 0 and next_to_fall:
        return (
            f"Round 0 of {last}: suppose that every bank pays in full. Even then there is not "
            f"enough money for {bank_words(*next_to_fall)}."
        )
    now = failing(falling) if falling else "losses grow"
    then = f" The loss leaves too little for {bank_words(*next_to_fall)}." if next_to_fall else ""
    return f"Round {step} of {last}: {now}.{then}"


def describe_target(analysis: ThreatAnalysis) -> str:
    """Where a rescue does most good, and whether that is the weakest bank."""
    clearing, index = analysis.clearing, analysis.threat_index
    if not index.any():
        return (
            "A little extra cash would reach senior creditors only."
            if clearing.senior_unpaid.any()
            else "A little extra cash would raise no repayment."
        )
    best, weakest = leaders(clearing.names, index), leaders(clearing.names, 1 - clearing.ratios)
    sentence = f"Rescuing {bank_words(*best)} repays {index.max():.2f} per unit of cash"
    if set(best) & set(weakest):
        return f"{sentence}."
    verb = "is" if len(weakest) == 1 else "are"
    return f"{sentence}, though {bank_words(*weakest)} {verb} the weakest."
