"""The exercises of 08_interbank_market, each with its homework question."""

from __future__ import annotations

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import root

from ...core.errors import listing
from ...core.inputs import Floats, Mask
from ...core.reconstruction import reconstruct
from ...models import interbank
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic, draw_from
from .formulas import Formula
from .word_lists import chosen_words
from .worked import Calculation

TOPIC = Topic(
    "08_interbank_market", "The interbank market", order="portfolio rate sparse hidden jump ras"
)


@TOPIC.exercise(
    "interbank.jump",
    "A slightly better return",
    "predict",
    "Look at the right-hand chart in the widget below. How many peaks has the curve?",
    "A better return lifts the right end most. What if it passes the other peak?",
)
def _predict(answer: Any) -> str:
    wrong = {
        "a little more": "That would be so if its utility had one peak. Try it in the widget.",
        "less": "A better return never makes this bank hold less. Try it in the widget.",
    }
    pick(answer, "far more", wrong, also=["much more", "a lot more", "hold far more"])
    return "A tenth of a percentage point turns a large lender into a borrower."


_CHANGES = 6


def _holdings(deposits: float, equity: float, rate: float, returns: Any) -> Floats:
    """The bank's risky assets at each of these returns. All rates are in per cent."""
    banks = interbank.Banks(deposits, equity, np.ravel(returns) / 100)
    return interbank.choose(banks, rate / 100).non_liquid.reshape(np.shape(returns))


def _jump_return(deposits: float, equity: float, rate: float) -> float:
    returns = rate + np.arange(100, 400) / 100
    return float(returns[np.diff(_holdings(deposits, equity, rate, returns)).argmax()])


_MOVES = ("far less", "a little less", "the same", "a little more", "far more")


def _moves(growth: Floats) -> list[str]:
    return [_MOVES[move] for move in np.digitize(growth, [0.5, 1 - 1e-9, 1 + 1e-9, 2])]


def _draw_jump(generator: Generator) -> dict[str, Any] | None:
    """The size of a change is no guide: some change that jumps is smaller than one that doesn't."""
    deposits, equity = 10 * int(generator.integers(30, 50)), int(generator.integers(40, 70))
    rate = generator.integers(20, 41) / 10
    jump = _jump_return(deposits, equity, rate)
    tenths = round(10 * jump) + generator.integers(-4, 5, (_CHANGES, 1))
    steps = generator.choice([-3, -2, -1, 1, 2, 3], _CHANGES)
    changes = (tenths + np.outer(steps, [0, 1])) / 10
    before, after = _holdings(deposits, equity, rate, changes).T
    factor = np.maximum(after / before, before / after)
    far, moves = factor > 2, _moves(after / before)
    if np.abs(changes - jump).min() < 0.025 or ((factor > 1.6) & (factor < 2.4)).any():
        return None
    if len(set(moves)) < 4 or "the same" not in moves or len(np.unique(changes, axis=0)) < _CHANGES:
        return None
    if np.abs(steps[far]).min() >= np.abs(steps[~far]).max():
        return None
    return {"deposits": deposits, "equity": equity, "rate": rate, "changes": changes}


_ADVICE = {
    "far": "when the return passes the tie, either way, the other peak wins.",
    "the same": "at the second peak the equity rule sets the holding, not the return.",
    "a little": "while the first peak stays the higher one, it only shifts with the return.",
}


@TOPIC.question("Which changes jump?", _draw_jump)
def _pose_jump(deposits: float, equity: float, rate: float, changes: list[list[float]]) -> Task:
    before, after = _holdings(deposits, equity, rate, changes).T
    right = _moves(after / before)

    def judge(answer: Any) -> None:
        given = chosen_words(answer, _MOVES)
        if len(given) != len(right):
            raise NotYet("Give one verdict for each row of the table.")
        for kind, advice in _ADVICE.items():
            for case, (said, true) in enumerate(zip(given, right, strict=True), 1):
                if said != true and true.startswith(kind):
                    raise NotYet(f"On case {case}: {advice}")

    rows = [[case, *(f"{each:.1f}%" for each in pair)] for case, pair in enumerate(changes, 1)]
    text = (
        f"A risk-averse bank has deposits of {deposits:g} and equity of {equity:g}, and the "
        f"interbank rate is {rate:g}%. As in the lesson, its utility has two peaks. They are "
        "equally high when its return on risky assets is about "
        f"{_jump_return(deposits, equity, rate):.2f}%. Here are some separate changes in it."
        f"{table(['Case', 'Return before', 'Return after'], rows)}"
        'After each, will it hold `"far less"`, `"a little less"`, `"the same"`, '
        '`"a little more"` or `"far more"` of risky assets? “Far” means over twice '
        "as much, or under half. Give a list with one verdict for each case. You need no formula."
    )
    return ask(text, judge, {"verdicts": right})


@TOPIC.exercise(
    "interbank.portfolio",
    "A bank at both limits",
    "by hand",
    "Cash earns nothing, so it holds the least that the liquidity rule allows.",
    "It lends nothing, so the equity rule reads e = (γ + τ) y.",
    "Cash plus y must equal deposits plus borrowing plus equity.",
)
def _by_hand(plan: Any) -> str:
    _plan(deposits=200, equity=27, alpha=10, gamma=8, tau=1).judge(plan)
    return "The two rules fix the assets, and borrowing fills the gap."


def _plan(deposits: float, equity: float, alpha: float, gamma: float, tau: float) -> Calculation:
    """Cash, risky assets and borrowing. The rules are in per cent."""

    def plan(cash: float, held: float) -> list[float]:
        return [cash, held, cash + held - deposits - equity]

    cash, held, borrowed = right = plan(alpha * deposits / 100, 100 * equity / (gamma + tau))
    mistakes = {
        "The bank keeps its own buffer too: the ratio to meet is γ + τ.": (
            plan(cash, 100 * equity / gamma)
        ),
        "The cash must be funded as well. Do the two sides of your sheet add up?": (
            [cash, held, borrowed - cash]
        ),
        "Equity is a source of funds too, so it need not borrow that much.": (
            [cash, held, borrowed + equity]
        ),
        "The liquidity rule is a share of deposits alone.": plan(cash + alpha * equity / 100, held),
        "Its return is far above the rate, so it does not stop at its own funds.": (
            plan(cash, held - borrowed)
        ),
    }
    return Calculation(right, mistakes, "Make both rules hold exactly, then balance the sheet.")


def _draw_limits(generator: Generator) -> dict[str, Any] | None:
    gamma, tau = generator.integers(6, 12), generator.integers(1, 4)
    drawn: dict[str, Any] = {
        "deposits": 20 * generator.integers(8, 35),
        "equity": generator.integers(3, 10) * (gamma + tau),
        "alpha": 5 * generator.integers(1, 6),
        "gamma": gamma,
        "tau": tau,
    }
    plan = _plan(**drawn)
    return drawn if 30 <= plan.right[2] <= drawn["deposits"] and plan.no_mistake_passes() else None


@TOPIC.question("At both limits", _draw_limits)
def _pose_limits(deposits: float, equity: float, alpha: float, gamma: float, tau: float) -> Task:
    text = (
        f"A bank has deposits of {deposits:g} and equity of {equity:g}. The liquidity requirement "
        f"is α = {alpha:g}%, the equity requirement is γ = {gamma:g}%, and its own buffer is "
        f"τ = {tau:g}%. Its return is so good that it holds as many risky assets as it may. "
        "Give its cash, its risky assets and its borrowing, as a list of three exact numbers."
    )
    return _plan(deposits, equity, alpha, gamma, tau).ask(text, "plan")


@TOPIC.exercise(
    "interbank.rate",
    "Be the auctioneer",
    "write a function",
    "Excess demand at a rate r is limits[returns > r].sum() - funds.sum().",
    "Start with low = 0 and high = returns.max(). Try the middle. If excess demand "
    "is positive the middle becomes low, and otherwise high.",
    "Forty halvings are plenty. Do not wait for excess demand to reach 0.",
)
def _rate(function: Any) -> str:
    cases, generator = {"three banks": _THREE_BANKS}, np.random.default_rng(0)
    for count in (5, 20):
        funds = generator.uniform(50, 500, count)
        limits = funds * generator.uniform(1.2, 2.5, count)
        cases[f"{count} banks"] = generator.uniform(0, 0.15, count), funds, limits
    _auction(inflow=0).judge(function, cases)
    return "The rate settles on one bank's return, where excess demand jumps over zero."


_THREE_BANKS: Any = [0.02, 0.06, 0.1], [100, 100, 100], [180, 180, 180]


def _auction(inflow: float) -> Formula:
    """The rate, if savers abroad offer ``inflow`` for each percentage point of it."""

    def rate(returns: Floats, funds: Floats, limits: Floats, slope: float, fixed: float = 0) -> Any:
        """The best k banks outbid the supply up to the lowest of their returns, or until the
        money from abroad fills their gap. The rate is the highest such point."""
        order = np.argsort(-returns)
        gaps = limits[order].cumsum() - funds.sum() - fixed
        filled_at = gaps / slope if slope else np.where(gaps > 0, np.inf, 0)
        return np.minimum(returns[order], filled_at).max()

    which_way = "Which way must excess demand move the rate?"
    return Formula(
        partial(rate, slope=100 * inflow),
        {
            "the offer from abroad is left out, or far too small. Turn the rate "
            "into points first.": (partial(rate, slope=0)),
            f"the search ran to an end of its range. {which_way}": lambda returns, *_: (
                returns.max()
            ),
            f"the search ran down to 0. {which_way}": lambda *_: 0.0,
            "the offer from abroad is fixed here, but it grows with the rate.": (
                partial(rate, slope=0, fixed=2 * inflow)
            ),
            "that is the first guess. Keep halving.": lambda returns, *_: returns.max() / 2,
        },
        1e-5,
    )


@TOPIC.question("Savers abroad", draw_from(inflow=np.arange(110, 290) / 10))
def _pose_savers(inflow: float) -> Task:
    text = (
        "As in the lesson, each bank ignores risk and pays no premium. It invests its whole limit "
        "if its return is above the rate, and otherwise nothing. But your market is open: savers "
        f"abroad offer {inflow:g} for each percentage point of the rate, so {2 * inflow:g} at 2%. "
        "Excess demand is what all banks want to invest, less all their `funds`, less that offer. "
        "Return the rate at which it changes sign, to six decimals. The arguments are arrays with "
        "one entry for each bank. Returns and the rate are fractions, so 2% is `0.02`."
    )
    solution = f'''
        def open_market_rate(returns, funds, limits):
            """The rate lies between 0 and the highest return."""
            low, high = 0, returns.max()
            for _ in range(40):
                rate = (low + high) / 2
                if limits[returns > rate].sum() > funds.sum() + {inflow:g} * 100 * rate:
                    low = rate
                else:
                    high = rate
            return rate
    '''
    cases = {
        "three banks": _THREE_BANKS,
        "a market whose excess demand jumps": (*_THREE_BANKS[:2], [180, 300, 180]),
    }
    generator = np.random.default_rng(0)
    for count in (5, 20):
        own = generator.uniform(20, 200, count)
        market = generator.uniform(0, 0.15, count), own, own * generator.uniform(1.5, 2.5, count)
        cases[f"{count} banks"] = market
    return _auction(inflow).ask(text, solution, cases)


@TOPIC.exercise(
    "interbank.ras",
    "Spread the loans evenly",
    "write a function",
    "Start from np.outer(borrowing, lending), and use np.fill_diagonal.",
    "To scale rows, multiply by (borrowing / debts.sum(axis=1))[:, None].",
    "Scale the columns to lending in the same way. Repeat both 200 times.",
)
def _even(function: Any) -> str:
    generator = np.random.default_rng(1)
    cases: dict[str, Any] = {"three banks": ([5, 3, 4], [2, 6, 4])}
    for count in (5, 12):
        lending = generator.uniform(1, 5, count)
        cases[f"{count} banks"] = lending, np.roll(lending, 1)
    _even_spread(bias=1).judge(function, cases, "reconstruct")
    return "Cells that start at 0 stay there, which is how a forbidden pair is kept apart too."


def _fitted(start: Floats, lending: Floats, borrowing: Floats) -> Floats:
    """``start`` with its rows and columns scaled to the totals, by solving for the factors."""

    def debts(logs: Floats) -> Floats:
        scaled = start * np.exp(np.append(0, logs))
        return scaled * (borrowing / scaled.sum(axis=1))[:, None]

    guess = np.zeros(len(start) - 1)
    return debts(root(lambda logs: (debts(logs).sum(axis=0) - lending)[1:], guess, tol=1e-11).x)


def _even_spread(bias: float) -> Formula:
    """The maximum-entropy debts, if the start is ``bias`` times as large within a country."""

    def start(lending: Floats, borrowing: Floats, country: Any = 0, diagonal: float = 0) -> Floats:
        debts = np.outer(borrowing, lending) * np.where(np.equal.outer(country, country), bias, 1)
        debts[np.diag_indices(len(debts))] *= diagonal
        return debts

    def reference(lending: Floats, borrowing: Floats, country: Any = 0, **slip: float) -> Floats:
        return _fitted(start(lending, borrowing, country, **slip), lending, borrowing)

    def one_pass(lending: Floats, borrowing: Floats, country: Any = 0) -> Floats:
        debts = start(lending, borrowing, country)
        debts *= (borrowing / debts.sum(axis=1))[:, None]
        return debts * lending / debts.sum(axis=0)

    return Formula(
        reference,
        {
            "the preference for home is left out.": lambda lent, owed, *_: reference(lent, owed),
            "the matrix is transposed. Rows owe, so row sums are borrowing.": (
                lambda *totals: reference(*totals).T
            ),
            "banks lend to themselves. Set the diagonal to 0 before you rescale.": (
                partial(reference, diagonal=1)
            ),
            "scaling the columns has spoilt the rows again. Repeat both steps.": one_pass,
        },
        1e-4,
    )


@TOPIC.question("Partners at home", draw_from(bias=np.arange(150, 600) / 100))
def _pose_bias(bias: float) -> Task:
    text = (
        "Banks prefer partners at home. So change the start of the maximum-entropy guess: take "
        "what $i$ borrows times what $j$ lends, with 0 on the diagonal, and multiply it by "
        f"{bias:g} wherever $i$ and $j$ are in the same country. Then rescale rows and columns in "
        "turn, until the totals are right to six decimals. Return the matrix, whose rows owe its "
        "columns. `lending` and `borrowing` are arrays of positive numbers, and `country` is an "
        "array with the number of each bank's country."
    )
    solution = f'''
        def home_debts(lending, borrowing, country):
            """debts[i, j] is what i owes j."""
            at_home = country[:, None] == country
            debts = np.outer(borrowing, lending) * np.where(at_home, {bias:g}, 1)
            np.fill_diagonal(debts, 0)
            for _ in range(200):
                debts = debts * (borrowing / debts.sum(axis=1))[:, None]
                debts = debts * lending / debts.sum(axis=0)
            return debts
    '''
    cases: dict[str, Any] = {"four banks": ([5, 3, 4, 6], [2, 6, 7, 3], np.array([0, 0, 1, 1]))}
    generator = np.random.default_rng(1)
    for count in (6, 12):
        lent = generator.uniform(2, 8, count)
        cases[f"{count} banks"] = lent, np.roll(lent, 1), np.arange(count) % 3
    return _even_spread(bias).ask(text, solution, cases)


@TOPIC.exercise(
    "interbank.sparse",
    "Four links",
    "design",
    "A's 5 matches D's 5, but then B and C are left with each other, and do not fit.",
    "Let B and C stand in the middle: each borrows from one bank and lends to another.",
)
def _sparse(answer: Any) -> str:
    debts = getattr(answer, "liabilities", answer)
    _judge_links(debts, FOUR_TOTALS, FEWEST_LINKS, _TOTALS_RTOL, "Must A lend to D directly?")
    return "Closest matching needs five here. It is a quick rule of thumb, and no guarantee."


_TOTALS_RTOL = 1e-5
FOUR_TOTALS, FEWEST_LINKS = [[5, 3, 2, 0], [0, 3, 2, 5]], 4


def totals_met(debts: Floats, totals: list[list[int]], rtol: float = _TOTALS_RTOL) -> Mask:
    """Whether each bank lends its total, and in a second row whether it borrows its total."""
    return np.isclose([debts.sum(axis=0), debts.sum(axis=1)], totals, rtol, atol=0.011)


def _judge_links(answer: Any, totals: list[list[int]], most: int, rtol: float, advice: str) -> None:
    """``totals`` are lending and borrowing, and ``advice`` is for a matrix with too many links."""
    debts = numbers(answer, (len(totals[0]),) * 2)
    if debts.min() < 0 or debts.diagonal().any():
        raise NotYet("No debt may be negative, and no bank may owe itself.")
    sums = [debts.sum(axis=0), debts.sum(axis=1)]
    if not totals_met(debts, totals, rtol).all():
        if totals_met(debts.T, totals, rtol).all():
            raise NotYet("The matrix is transposed: a row must add up to what that bank borrows.")
        lent, owed = (listing(f"{total:g}" for total in side.round(2)) for side in sums)
        raise NotYet(
            f"On your matrix, banks lend {lent}, and borrow {owed}: the totals are wrong. Add up "
            "each row, and each column."
        )
    if (links := np.count_nonzero(debts)) > most:
        raise NotYet(f"On your {links} links: the totals are right, with too many links. {advice}")


_BANKS = 5


def _within(lending: list[int], borrowing: list[int], links: int) -> Floats | None:
    """Debts with these whole totals and at most so many links, or None.

    A sparsest network has no loop, so one of its loans uses up a lender or a borrower.
    """
    debtors, creditors = ([k for k, x in enumerate(side) if x] for side in (borrowing, lending))
    if not debtors:
        return np.zeros((len(lending), len(lending)))
    if max(len(debtors), len(creditors)) > links:
        return None
    for debtor, creditor in product(debtors, creditors):
        lent, owed, loan = list(lending), list(borrowing), min(lending[creditor], borrowing[debtor])
        lent[creditor] -= loan
        owed[debtor] -= loan
        if debtor != creditor and (debts := _within(lent, owed, links - 1)) is not None:
            debts[debtor, creditor] = loan
            return debts
    return None


def _draw_totals(generator: Generator) -> dict[str, Any] | None:
    """Five links are the fewest that will do, and closest matching misses them."""
    debts = np.zeros((_BANKS, _BANKS), dtype=int)
    cells = generator.choice(np.flatnonzero(1 - np.eye(_BANKS)), _BANKS, replace=False)
    debts.flat[cells] = generator.integers(1, 10, _BANKS)
    lending, borrowing = debts.sum(axis=0).tolist(), debts.sum(axis=1).tolist()
    if len(reconstruct(lending, borrowing, "cma").edges()) <= _BANKS:
        return None
    if _within(lending, borrowing, _BANKS - 1) is not None:
        return None
    return {"lending": lending, "borrowing": borrowing, "links": _BANKS, "rtol": _TOTALS_RTOL}


@TOPIC.question("Five links", _draw_totals)
def _pose_totals(lending: list[int], borrowing: list[int], links: int, rtol: float = 0) -> Task:
    """The default is for keys that store no relative tolerance."""
    advice = "Look for groups of lenders and borrowers whose amounts cancel."
    judge = partial(_judge_links, totals=[lending, borrowing], most=links, rtol=rtol, advice=advice)
    totals = table(["Bank", *"ABCDE"], [["Lends", *lending], ["Borrows", *borrowing]])
    closest = len(reconstruct(lending, borrowing, "cma").edges())
    text = (
        f"These are the totals of five banks.{totals}Closest matching needs {closest} links for "
        f"them. Find a network with at most {links}, in which no bank owes itself. Give it as a "
        "list of five rows of five numbers, for A to E. Each row owes the columns."
    )
    return ask(text, judge, {"few_links": _within(lending, borrowing, links)})


@TOPIC.exercise(
    "interbank.hidden",
    "What the even guess hides",
    "open question",
    "A bank lends 60 in all. What is its largest loan with two borrowers, and with twelve?",
    "A lender's total is the same either way. Over how many borrowers is it spread?",
)
def _hidden(verdict: Any, reason: Any) -> str:
    wrong = {
        "too high": "The even guess spreads the same total wider. Is each loan larger or smaller?",
        "about right": "The totals are right. Is a lender's loan to any one bank pinned down?",
    }
    model = (
        "Maximum entropy spreads each lender's money over every borrower, so no single failure "
        "costs it much. A real lender has few partners, and may lose a large loan at once. The "
        "estimate therefore hides concentration. It does not follow that it always understates "
        "systemic risk: with more links, a large loss also reaches more banks. A careful "
        "regulator tests both a dense and a sparse network with the same totals."
    )
    also = ["low", "lower", "too small", "an underestimate", "underestimate"]
    return explain(verdict, reason, "too low", wrong, model, also=also)


def _draw_exposure(generator: Generator) -> dict[str, Any] | None:
    """The lender survives any one failure in the even network, but not in a sparse one."""
    borrowing, lent = 10 * generator.integers(3, 16, 5), 10 * generator.integers(4, 13)
    even, worst = lent * borrowing.max() / borrowing.sum(), min(lent, borrowing.max())
    equity = generator.integers(15, 80)
    if not 1.2 * even < equity < 0.8 * worst:
        return None
    return {"lent": lent, "equity": equity, "borrowing": borrowing}


@TOPIC.question("The largest loan", _draw_exposure)
def _pose_exposure(lent: float, equity: float, borrowing: list[float]) -> Task:
    largest, total = max(borrowing), sum(borrowing)
    text = (
        f"Five banks borrow {listing(f'{amount:g}' for amount in borrowing)}, and lend nothing. "
        f"Bank X has equity of {equity:g}, borrows nothing, and lends them {lent:g} in all. "
        "Other banks lend the rest. A supervisor knows only these totals. She uses maximum "
        "entropy, and reports that X would survive if any one borrower repaid nothing. How large "
        "is X's largest loan in her estimate, and how large could it really be? Should she trust "
        "her report, and what else should she do?"
    )
    model = (
        f"Maximum entropy splits X's loans in proportion to borrowing, so the largest is {lent:g} "
        f"× {largest:g} / {total:g} = {lent * largest / total:.1f}, below its equity of "
        f"{equity:g}. The same totals allow one loan of {min(lent, largest):g}, whose loss would "
        "sink X. Real lenders have few partners, so her estimate tends to be too low. She should "
        "test a sparse network too, or ask the banks for their largest loans."
    )
    return ask_open(text, model)
