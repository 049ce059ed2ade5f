"""The exercises of 04_ring_or_complete, each with its homework question."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.errors import listing
from ...core.inputs import Floats
from ...data import caiazzo
from ...models import diversity
from ...models.diversity.resilience import thresholds
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, meant, numbers, pick
from ..topic import Topic
from .bank_runs import Run, random_run
from .formulas import Formula, draw_percent
from .worked import Calculation

TOPIC = Topic(
    "04_ring_or_complete",
    "Ring or complete",
    order="predict window design exposure_limit price_losses",
)
TIGHT = caiazzo.four_banks().replace(cosines=(0.25, 0.3, 0.1))


@TOPIC.exercise(
    "diversity.predict",
    "Apples and oranges",
    "predict",
    "Each bank can lose in two ways: on its fruit, and on its loan to bank 0.",
    "Write down the total loss of banks 1, 2 and 3 in each network.",
)
def _predict(network: Any) -> str:
    bank_2 = "Add up both of bank 2's losses in the complete network."
    wrong = {
        "complete": bank_2,
        "both": bank_2,
        "neither": "In the ring, does any one bank suffer both kinds of loss?",
    }
    pick(network, "ring", wrong, also=["in the ring", "the ring survives"])
    return "The ring keeps the two losses apart: bank 1 bears the loan, and bank 2 the apples."


_CRISES = 5
_HOLDERS = ([1], [2], [3], [1, 2], [1, 3], [2, 3], [1, 2, 3])
_VERDICTS = ("neither", "ring", "complete", "both")


def _verdict(debt: int, holders: list[int], loss: int) -> str:
    fruits = ["apples" if bank in (0, *holders) else "oranges" for bank in range(4)]
    economy = caiazzo.fruit(fruits, loss).replace(interbank=debt / caiazzo.FRUIT_SCALE)
    ring, complete = (diversity.first_round(economy, pi).resilient for pi in (0, 1))
    return _VERDICTS[ring + 2 * complete]


def _draw_crises(generator: Generator) -> dict[str, Any] | None:
    """Each network is the only safe one in some crisis, and no bank is left with exactly 0."""
    debt = 3 * int(generator.integers(7, 14))
    possible = np.setdiff1d(range(62, 105), [100 - debt, 100 - debt // 3, 100])
    losses = generator.choice(possible, _CRISES, replace=False).tolist()
    holders = [_HOLDERS[each] for each in generator.choice(len(_HOLDERS), _CRISES, replace=False)]
    found = {_verdict(debt, *crisis) for crisis in zip(holders, losses, strict=True)}
    shown = found > {"ring", "complete"}
    return {"debt": debt, "holders": holders, "losses": losses} if shown else None


def _advice(right: str, given: str) -> str:
    if right in ("ring", "neither") and given in ("complete", "both"):
        return "The complete network is not safe. Add up both losses of a bank with apples."
    if right in ("complete", "both") and given in ("ring", "neither"):
        return "The complete network is safe. Each bank bears only a third of the unpaid debt."
    ring = "safe" if right in ("ring", "both") else "not safe"
    return f"The ring is {ring}. Bank 1 bears the whole unpaid debt, and the others none of it."


@TOPIC.question("Five crises", _draw_crises)
def _pose_crises(debt: int, holders: list[list[int]], losses: list[int]) -> Task:
    crises = list(zip(holders, losses, strict=True))
    right = [_verdict(debt, *crisis) for crisis in crises]

    def judge(verdicts: Any) -> None:
        if not isinstance(verdicts, list) or len(verdicts) != len(right):
            raise NotYet(f"Give a list of {len(right)} words, one for each crisis.")
        for number, (given, wanted) in enumerate(zip(verdicts, right, strict=True), 1):
            wrong = {v: f"Crisis {number}: {_advice(wanted, v)}" for v in _VERDICTS}
            pick(str(given).lower().removesuffix(" network"), wanted, wrong)

    # A bare "2" would read as a count of banks.
    rows = [
        [number, f"{'banks' if banks[1:] else 'bank'} {listing(banks)}", loss]
        for number, (banks, loss) in enumerate(crises, 1)
    ]
    text = (
        f"Banks 0 to 3 each have equity of 100. Bank 0 defaults, and repays none of the {debt} "
        "that it owes. In the ring it owes it all to bank 1, and in the complete network a third "
        "to each other bank. It also dumps its apples, so every bank with apples suffers a price "
        "loss. The rest hold oranges, whose price does not move. Here are five separate crises."
        f"{table(['Crisis', 'Other banks with apples', 'Price loss of each'], rows)}"
        "For each crisis, in which network does no second bank default? Give a list of five words, "
        'each of them `"ring"`, `"complete"`, `"both"` or `"neither"`.'
    )
    return ask(text, judge, {"safe_networks": right})


def _losses(weights: Floats, units: float, value: float, liquidity: float, sold: float) -> Floats:
    """Bank 0 sells everything, and bank 1 the share ``sold`` of its portfolio."""
    return value * units**2 / liquidity * weights @ (weights[0] + sold * weights[1])


def _loss_formula(sold: float) -> Formula:
    right = partial(_losses, sold=sold)
    mistakes: dict[str, Any] = {
        "Here only bank 0 sells. Add bank 1's sale.": partial(_losses, sold=0),
        "Bank 1 sells everything.": partial(_losses, sold=1),
        "Bank 1 sells the share that it should keep.": partial(_losses, sold=1 - sold),
        f"Every bank sells here. Only {'banks 0 and 1' if sold else 'bank 0'} should.": (
            lambda w, u, v, lam: v * u**2 / lam * w @ w.sum(axis=0)
        ),
        "The size of a portfolio enters twice: in what is sold, and in what a bank holds.": (
            lambda w, u, v, lam: right(w, u, v, lam) / u
        ),
        "That is what each portfolio is still worth. Return what it has lost.": (
            lambda w, u, v, lam: u * v - right(w, u, v, lam)
        ),
        "Prices fall from p₀ (value), not from 1.": lambda w, u, v, lam: right(w, u, 1, lam),
        "B times the overlap is right only if all portfolios are equally concentrated.": (
            lambda w, *market: right(w, *market)[0] * np.append(1, diversity.commonality(w))
        ),
    }
    return Formula(right, mistakes)


@TOPIC.exercise(
    "diversity.price_losses",
    "Who pays for a fire sale",
    "write a function",
    "Bank 0 sells units * weights[0]. By how much does each price fall?",
    "The banks hold units * weights. Multiply that matrix by the falls, with @.",
)
def _function(function: Any) -> str:
    one_apart = [[0.7, 0.3, 0], [0, 0, 1], [0.4, 0, 0.6]]
    cases = {
        "three banks with two assets": ([[0.5, 0.5], [1, 0], [0.2, 0.8]], 0.8, 1.05, 1.2),
        "a bank with nothing in common": (one_apart, 0.6, 1.2, 2),
        "five random portfolios": (np.random.default_rng(0).dirichlet([1] * 4, 5), 0.9, 1.1, 1.5),
    }
    _loss_formula(sold=0).judge(function, cases)
    return "A bank needs no loan to bank 0 to be hurt by it: one shared asset is enough."


@TOPIC.question("A second seller", draw_percent(10, 60))
def _pose_panic(percent: float) -> Task:
    share = percent / 100
    text = (
        f"Bank 0 sells its whole portfolio. Bank 1 takes fright, and sells {percent:g}% of each "
        "of its own holdings at the same time. Prices follow the lesson's equation (1), with both "
        "sales counted. Return the fall in the value of the portfolio that each bank held before "
        "any sale, as an array, from bank 0 on.\n\n"
        "`weights` is a numpy array, and `weights[j, k]` is the share of bank $j$'s portfolio in "
        "asset $k$. `units` is $1-c$, `value` is $p_0$ and `liquidity` is $\\lambda$."
    )
    solution = f'''
        def losses_with_panic(weights, units, value, liquidity):
            """One loss for each row of weights."""
            sold = units * (weights[0] + {share:.10g} * weights[1])
            return units * weights @ (value * sold / liquidity)
    '''
    apart_from_0 = [[1, 0, 0], [0, 0.5, 0.5], [0, 0, 1], [0.3, 0.7, 0]]
    cases = {
        "three banks with two assets": ([[0.6, 0.4], [0.1, 0.9], [1, 0]], 0.8, 1.1, 2),
        "banks that share assets with bank 1 alone": (apart_from_0, 0.7, 1.25, 1.6),
        "six random portfolios": (np.random.default_rng(1).dirichlet([1] * 4, 6), 0.9, 1.05, 3),
    }
    return _loss_formula(share).ask(text, solution, cases)


def _window(run: Run) -> Calculation:
    banks, unpaid = len(run.overlaps) + 1, run.shortfall
    main, least = run.buffers[0], run.buffers.min()
    low, high = right = np.array(thresholds(banks, main, least, unpaid))
    mistakes = {
        "Bank 0 can repay part of its debt here. Work out Z first.": (
            thresholds(banks, main, least, run.debt)
        ),
        "Bank 1 also holds its part of the debt that is spread evenly.": [1 - main / unpaid, high],
        "The debt is spread over the creditors, and bank 0 is not one of them.": (
            thresholds(banks + 1, main, least, unpaid)
        ),
        "The upper end is not 1. Try the lookalike in the complete network.": [low, 1],
        "Give the lower end first.": [high, low],
    }
    otherwise = "Find Z and the buffers. Then ask when each bank's share of Z fits its buffer."
    return Calculation(right, mistakes, otherwise)


@TOPIC.exercise(
    "diversity.window",
    "Find the window",
    "by hand",
    "Z is the smaller of ℓ and B − e. Each buffer is e − B times the overlap.",
    "With three creditors, bank 1 holds the share 1 − 2π/3, and each other π/3.",
    "Bank 1 gives the lower end, and the smallest of the other buffers the upper.",
)
def _by_hand(window: Any) -> str:
    _window(Run(equity=10, loss=16, debt=8, overlaps=[0.375, 0.55, 0])).judge(window)
    return "Bank 1 sets the lower end and bank 2 the upper. Bank 3 is never in danger."


def _draw_window(generator: Generator) -> dict[str, Any] | None:
    """Bank 0 repays a part. Both the ring and the complete network default. Buffers are whole."""
    creditors, unpaid = generator.integers(3, 5), generator.choice([20, 24, 25, 30, 36, 40, 45])
    equity = 100 - unpaid
    least = generator.integers(2, unpaid // creditors)
    buffers = generator.permutation([least, *generator.integers(least + 1, equity, creditors - 2)])
    buffers = np.append(generator.integers(least + 1, unpaid), buffers)
    run = Run(int(equity), 100, int(unpaid + generator.integers(3, 15)), (equity - buffers) / 100)
    window = _window(run)
    low, high = window.right
    shown = 0.1 < low < high - 0.12 and high < 0.88 and window.no_mistake_passes()
    return asdict(run) if shown else None


@TOPIC.question("Find the window", _draw_window)
def _pose_window(**drawn: Any) -> Task:
    run = Run(**drawn)
    text = (
        f"{run.text}Bank 1 is the main creditor. For which connectivities $\\pi$ does no second "
        "bank default? Give this safe window as `[low, high]`, to two decimals."
    )
    return _window(run).ask(text, "window")


def _judge_network(answer: Any, economy: diversity.Economy, debt: float, rounding: float) -> None:
    """Each bank owes and is owed ``debt``, in the answer's unit of money, up to ``rounding``."""
    matrix = numbers(answer, (economy.banks, economy.banks), "The matrix of debts")
    if matrix.min() < 0 or matrix.diagonal().any():
        raise NotYet("No debt may be negative, and no bank may owe itself.")
    for axis, line, verb in ((1, "row", "owes"), (0, "column", "is owed")):
        totals = matrix.sum(axis=axis)
        if (gaps := np.abs(totals - debt)).max() > rounding:
            raise NotYet(
                f"Bank {gaps.argmax()} {verb} {totals[gaps.argmax()]:.4g}. Every {line} must add "
                f"up to {debt:g}."
            )
    by_row, by_column = (diversity.FirstRound(economy, m[0, 1:] / debt) for m in (matrix, matrix.T))
    if not by_row.resilient:
        short = (by_row.loan_losses - economy.buffers) * debt / economy.interbank
        bank = short.argmax() + 1
        # A network between the ring and the complete one is no slip, even if its reverse is safe.
        transposed = by_column.resilient and np.ptp(matrix[0, 2:]) > 0
        advice = "Is yours the wrong way round?" if transposed else "Who has room for more?"
        raise NotYet(
            f"Bank {bank} defaults: it is short by {short.max():.2g}, with a loan of "
            f"{matrix[0, bank]:.3g} to bank 0. Row 0 says whom bank 0 owes. {advice}"
        )


@TOPIC.exercise(
    "diversity.design",
    "Beat both",
    "design",
    "The solid part of each bar is the price loss. No network can change it.",
    "Bank 0 repays nothing here, so no loan to it may exceed the lender's buffer.",
    "Bank 1 must hand on almost half of the debt. Which bank has the most room for it?",
)
def _design(network: Any) -> str:
    rounding = 0.000201  # three debts, each rounded to four decimals
    _judge_network(getattr(network, "liabilities", network), TIGHT, TIGHT.interbank, rounding)
    return (
        "Only bank 0 defaults. Any network works that keeps each creditor's share of bank 0's "
        "debt within its buffer, whether or not it lies between the ring and the complete one."
    )


def _draw_tight(generator: Generator) -> dict[str, Any] | None:
    """The buffers cover the debt, with little to spare. No connectivity is safe."""
    run = random_run(generator, 4, room=(1.05, 1.25))
    main, least = run.buffers[0], run.buffers.min()
    tight = run.debt + 2 <= run.buffers.sum() <= 1.3 * run.debt
    return asdict(run) if tight and main + 3 * least < run.debt else None


@TOPIC.question("Beat them all", _draw_tight)
def _pose_tight(**drawn: Any) -> Task:
    run = Run(**drawn)
    banks = len(run.overlaps) + 1
    text = (
        f"{run.text}The ring, the complete network and all those in between let a second bank "
        "default. Design a network in which only bank 0 defaults. A bank left with exactly nothing "
        f"survives.\n\nGive the debts as a list of {banks} rows of {banks} numbers, where the row "
        f"owes the column. Each bank must owe the others {run.debt:g} in all, and be owed "
        f"{run.debt:g}, to within 0.02."
    )
    # Rounding the running total keeps the row's sum exact.
    running = (run.debt * run.buffers.cumsum() / run.buffers.sum()).round(2)
    row = np.diff([0, 0, *running]).round(2)
    judge = partial(_judge_network, economy=run.economy, debt=run.debt, rounding=0.0201)
    return ask(text, judge, {"my_debts": [np.roll(row, bank) for bank in range(banks)]})


@TOPIC.exercise(
    "diversity.exposure_limit",
    "A limit on large loans",
    "open question",
    "Find Z, and then the three buffers in each country.",
    "Today bank 1 bears all of Z. Under the limit it bears half, and the others a quarter each.",
    "Cross out the countries that are unsafe today. Then test the others under the limit.",
)
def _exposure_limit(verdict: Any, reason: Any) -> str:
    right = "south"
    wrong = {
        "north": "Is North safe today? Compare bank 1's buffer with Z.",
        "east": "East is unsafe under the limit. But is it safe today?",
        "west": "West is safe today. Under the limit, does any loan loss exceed a buffer?",
    }
    # Notebooks already handed out ask whether such a limit helps.
    earlier = {
        "always helps": 'In the safe window, press "In between" and raise π. What happens?',
        "never helps": 'In the safe window, press "Ring" and raise π to 0.5. What happens?',
    }
    if meant(verdict, dict.fromkeys(["it depends", *earlier], ())):
        right, wrong = "it depends", earlier
    model = (
        "The limit moves unpaid debt from the main creditor to the other banks. In South, bank 1 "
        "could bear all of that debt, while the fire sale leaves bank 2 too little for even a "
        "quarter. So the limit does harm in the country with the lowest average overlap, and "
        "rescues North, whose banks are much alike. The regulator needs the portfolios as well as "
        "the loans. A better limit would be tighter between banks that hold the same assets."
    )
    return explain(verdict, reason, right, wrong, model)


@TOPIC.question("Two limits", _draw_window)
def _pose_limits(**drawn: Any) -> Task:
    run = Run(**drawn)
    low, high = _window(run).right
    banks = len(run.overlaps) + 1
    mild, strict = (
        round(100 * diversity.debt_shares(banks, pi)[0])
        for pi in ((low + high) / 2, (high + 1) / 2)
    )
    least_pi = [(1 - limit / 100) * (banks - 1) / (banks - 2) for limit in (mild, strict)]
    text = (
        f"{run.text}Today the banks form a ring, in which bank 1 is bank 0's only creditor. A "
        "supervisor will limit the share of a bank's interbank loans that may go to one borrower, "
        f"either to {mild}% or to {strict}%. Banks will then move to the lowest connectivity "
        "$\\pi$ that obeys the limit. What does each limit do for safety? Is a stricter limit "
        "always safer, and what should the supervisor look at first?"
    )
    model = (
        f"Z is {run.shortfall:g}, and the safe window runs from {low:.2f} to {high:.2f}, so in the "
        f"ring bank 1 defaults. The limit of {mild}% raises π to {least_pi[0]:.2f}, which is safe. "
        f"The limit of {strict}% raises it to {least_pi[1]:.2f}, and sinks the lookalike, bank "
        f"{run.buffers.argmin() + 1}, whose buffer is only {run.buffers.min():g}. A stricter limit "
        "is sure to help only if the main creditor is also the lookalike. So the supervisor needs "
        "the portfolios as well as the loans."
    )
    return ask_open(text, model)
