"""The resilience set and the most resilient network (sections 3 and 4)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....data import caiazzo
from ....models import diversity
from ...entry import Entries, Finding
from ...trials import at_most, close, repaired_theorem, shown, tally, theorem
from .cases import NUDGE, Case, random_cases

_PANEL_A = caiazzo.four_banks()
_SHAPE = "We did not see the image, so we check the shape that the text describes."

ENTRIES = Entries("04_ring_or_complete")


def _mixed_cases() -> list[Case]:
    return random_cases(lambda case: case.has_buffers and case.is_mixed)


def _nudged(case: Case, name: str, bank: Any = None) -> diversity.Resilience:
    """The analysis with a little more of one parameter, or of one bank's cosine."""
    value = getattr(case.economy, name)
    step = NUDGE if bank is None else NUDGE * (np.arange(len(value)) == bank)
    return case.replace(**{name: value + step}).analysis


@ENTRIES.recomputes(
    id="diversity.def3",
    claim="The networks that stop a second failure lie between two thresholds on π.",
    paper="Inequalities (15) and (16) are necessary and sufficient",
    main=True,
    note="Checked by clearing, also a millionth either side of each threshold.",
)
def thresholds_describe_the_set() -> Finding:
    return theorem(tally(Case.window_is_right, random_cases(lambda case: case.has_buffers)))


@ENTRIES.recomputes(
    id="diversity.eq13",
    claim="How a bank's buffer H moves with market liquidity.",
    paper="The text after (13) says that it falls",
    note="It rises, as (D.4) says.",
    severity="wording",
)
def buffers_and_liquidity() -> Finding:
    cases = random_cases()
    rises = [_nudged(c, "market_liquidity").economy.buffers - c.economy.buffers for c in cases]
    return repaired_theorem(
        printed=tally(lambda rise: rise.max() < 0, rises),
        repair=tally(lambda rise: rise.min() > 0, rises),
    )


@ENTRIES.recomputes(
    id="diversity.prop1",
    claim="A bank whose overlap with the failed one passes a critical cosine fails in any network.",
    paper="The critical cosine is A / B, equation (11)",
    main=True,
)
def too_much_in_common() -> Finding:
    def claim(case: Case) -> bool:
        no_debts = np.zeros((case.economy.banks,) * 2)
        return not (case.analysis.window or any(map(case.survives, (0, case.pi, 1, no_debts))))

    return theorem(
        tally(claim, random_cases(lambda c: c.economy.cosines.max() > c.economy.critical_cosine))
    )


@ENTRIES.recomputes(
    id="diversity.lemma1",
    claim="How the resilience set moves.",
    paper="It widens with liquidity, and narrows with commonality and concentration",
    note="A threshold stays put if bank i repays nothing and its bank's cosine is 0.",
)
def comparative_statics() -> Finding:
    def claim(case: Case) -> bool:
        before, lookalike = case.analysis, case.economy.cosines.argmax()
        liquid, concentrated = (_nudged(case, n) for n in ("market_liquidity", "norm_squared"))
        main, most = (_nudged(case, "cosines", bank) for bank in (0, lookalike))
        signs = [
            np.sign(np.subtract(after.thresholds, before.thresholds)).tolist()
            for after in (liquid, concentrated, main, most)
        ]
        narrower = [concentrated.width, main.width, most.width]
        return (
            signs == [[-1, 1], [1, -1], [1, 0], [0, -1]]
            and at_most(before.width, liquid.width)
            and at_most(narrower, before.width)
        )

    return theorem(tally(claim, _mixed_cases()))


@ENTRIES.recomputes(
    id="diversity.prop3",
    claim="If the main creditor is the bank most like the failed one, complete is best.",
    paper="A set that is not empty contains π = 1",
    main=True,
)
def complete_is_best() -> Finding:
    def claim(case: Case) -> bool:
        analysis = case.analysis
        last = close(analysis.critical_liquidity, analysis.complete_liquidity)
        return last and analysis.last_standing == 1 and case.survives(1)

    return theorem(tally(claim, random_cases(lambda c: c.analysis.window and not c.is_mixed)))


@ENTRIES.recomputes(
    id="diversity.prop4",
    claim="Otherwise the most resilient network is incomplete, and the complete one may fail "
    "alone.",
    paper="π* of (19) is below 1; the set contains 1 only up to a cosine, (18)",
    main=True,
    note="The lower end of (18) must be clipped at 0. The last network to fall is (19) at the "
    "critical liquidity.",
)
def incomplete_is_best() -> Finding:
    def claim(case: Case) -> bool:
        economy, analysis = case.economy, case.analysis
        spare = economy.equity - economy.shortfall / (economy.banks - 1)
        complete_bears_it = economy.price_losses.max() <= spare
        best = analysis.last_standing
        above, below = (
            case.replace(market_liquidity=analysis.critical_liquidity * (1 + side * NUDGE))
            for side in (1, -1)
        )
        return (
            case.survives(1) == complete_bears_it
            and case.survives(analysis.most_resilient) == bool(analysis.window)
            and above.survives(best)
            and not (above.survives(1) or below.survives(best) or below.analysis.window)
        )

    def premise(case: Case) -> bool:
        allowed = case.analysis.critical_liquidity > 1.01 * (1 - case.economy.cash)
        return case.has_buffers and case.is_mixed and allowed

    return theorem(tally(claim, random_cases(premise)))


@ENTRIES.recomputes(
    id="diversity.prop5",
    claim="How the most resilient network moves.",
    paper="π* rises with liquidity and the main creditor's overlap, and falls with the largest",
    main=True,
)
def best_network_moves() -> Finding:
    def claim(case: Case) -> bool:
        moved = (
            _nudged(case, "cosines", 0),
            _nudged(case, "market_liquidity"),
            _nudged(case, "cosines", case.economy.cosines.argmax()),
        )
        before, *after = np.array([a.most_resilient for a in (case.analysis, *moved)])
        return np.sign(np.subtract(after, before)).tolist() == [1, 1, -1]

    return theorem(tally(claim, _mixed_cases()))


def _windows(cosines: Any, liquidities: Any) -> list[Any]:
    economies = (_PANEL_A.replace(cosines=cosines, market_liquidity=one) for one in liquidities)
    return [diversity.analyse(economy).window for economy in economies]


def _tip(cosines: Any) -> tuple[float, float]:
    analysis = diversity.analyse(_PANEL_A.replace(cosines=cosines))
    return analysis.critical_liquidity, analysis.last_standing


@ENTRIES.recomputes(
    id="diversity.fig3a",
    claim="With mixed portfolios, the set shrinks to a point as liquidity falls.",
    paper="The complete network fails while incomplete ones still survive",
    main=True,
    note=_SHAPE,
)
def panel_a() -> Finding:
    windows = _windows(caiazzo.PANELS["a"], (1.4, 1.25, 1.15, 1.05))
    ends = [w and (w[0] == 0, w[1] == 1) for w in windows]
    words = "; ".join(f"[{shown(w, 3)}]" if w else "empty" for w in windows)
    return Finding(
        f"at λ = 1.4, 1.25, 1.15, 1.05: {words}",
        ends == [(True, True), (False, True), (False, False), None],
    )


@ENTRIES.recomputes(
    id="diversity.fig3b",
    claim="More overlap shrinks the region and moves its tip.",
    paper="Up if the main creditor is more alike, down if the most similar bank is",
    main=True,
    note=_SHAPE,
)
def panel_b() -> Finding:
    first, second, third = caiazzo.PANELS["a"]
    more_first, more_second, _ = caiazzo.PANELS["b"]
    pairs = [(first, second), (more_first, second), (first, more_second), (more_first, more_second)]
    liquidity, pi = np.transpose([_tip((*pair, third)) for pair in pairs])
    return Finding(
        "the tip in panel a, then with bank 1, bank 2 and both more alike: "
        f"λ = {shown(liquidity, 3)}; π = {shown(pi, 3)}",
        bool(pi[2] < pi[0] < pi[1] and liquidity[0] < liquidity[1:].min()),
    )


@ENTRIES.recomputes(
    id="diversity.fig3c",
    claim="With equal overlaps, only the lower threshold matters.",
    paper="The complete network is the last to fall",
    main=True,
    note=_SHAPE,
)
def panel_c() -> Finding:
    tip, windows = _tip(caiazzo.PANELS["c"]), _windows(caiazzo.PANELS["c"], np.arange(1, 2.5, 0.05))
    return Finding(
        f"the tip is at λ, π = {shown(tip, 4)}",
        tip[1] == 1 and {window and window[1] for window in windows} == {None, 1},
    )


@ENTRIES.recomputes(
    id="diversity.fig3d",
    claim="A bank at the critical cosine can bear no unpaid loan.",
    paper="Only the ring can survive",
    main=True,
    note=_SHAPE,
)
def panel_d() -> Finding:
    first, _, third = caiazzo.PANELS["a"]
    windows = []
    for liquidity in (1.2, 1.3, 1.4, 1.6):
        limit = _PANEL_A.replace(market_liquidity=liquidity).critical_cosine
        windows += _windows((first, limit, third), [liquidity])
    words = "; ".join(f"[{shown(w, 0)}]" if w else "empty" for w in windows)
    return Finding(f"at λ = 1.2, 1.3, 1.4, 1.6: {words}", windows == [None, None, (0, 0), (0, 0)])
