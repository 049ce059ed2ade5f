"""The exercises of 09_fire_sales, each with its homework question."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core import shapley
from ...core.clearing import Clearing
from ...core.inputs import Floats, Mask
from ...models import interbank
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic, draw_from
from .formulas import Cases, Formula
from .word_lists import chosen_words, random_letters
from .worked import Calculation

TOPIC = Topic(
    "09_fire_sales",
    "Fire sales",
    imports=("from finnet_widgets.models import interbank",),
    order="sale spiral bystander shapley price relax",
)


@TOPIC.exercise(
    "interbank.spiral",
    "A few per cent off the price",
    "predict",
    "For each 100 of risky assets, add up the two losses, and compare with the table.",
    "The shock takes 7% of those assets, and the price nearly 4% of the rest.",
)
def _predict(answer: Any) -> str:
    wrong = {
        "none": "Every bank holds the same asset. Add the fall in its price to the shock.",
        "one or two": "Most of these banks have equity of about a tenth of that asset. Add the "
        "fall in the price to the shock.",
        "all": "Some banks hold few risky assets, and a lot of equity.",
    }
    also = ["half default", "10", "about 10", "50%", "about 50%", "1/2"]
    pick(answer, "about half", wrong, also=also)
    return "Eleven fail, and the shock alone would have felled none of them."


_EQUITY_RULE = 0.08


def _outcome(sheets: Any, shock: Any, impact: float, gamma: float = _EQUITY_RULE) -> Clearing:
    """The end of the spiral, for rows of cash, units and deposits, with no loans between banks."""
    system = interbank.System(np.zeros((len(sheets), len(sheets))), *np.transpose(sheets))
    rules = interbank.Calibration(equity_requirement=gamma, price_impact=impact)
    return interbank.after_shock(system, shock, rules)


def _without_cash(units: Any, equity: Any) -> Floats:
    return np.column_stack([np.zeros(len(units)), units, np.subtract(units, equity)])


_BANKS = 8


def _draw_victims(generator: Generator) -> dict[str, Any] | None:
    """The shock alone fells nobody. Some sellers survive, and the amount of equity is no guide."""
    units = 100 * generator.integers(1, 9, _BANKS)
    percent = generator.integers(8, 19, _BANKS)
    equity, shock = units * percent // 100, generator.integers(4, 8)
    impact = generator.integers(15, 40) / 1e6
    after = _outcome(_without_cash(units, equity), shock / 100, impact)
    fallen, fall = after.defaulted, 100 * (1 - after.prices[0])
    # Adding the two percentages, as a student may, must give the same banks.
    close = (percent > shock + fall * (1 - shock / 100) - 0.3) & (percent < shock + fall + 0.3)
    if not 3 <= fallen.sum() <= 5 or close.any() or fall > 8 or not after.sold[~fallen].any():
        return None
    if equity[fallen].max() <= equity[~fallen].min():
        return None
    names = random_letters(generator, _BANKS)
    return {"names": names, "units": units, "equity": equity, "shock": shock, "impact": impact}


@TOPIC.question("Who falls?", _draw_victims)
def _pose_victims(
    names: list[str], units: list[float], equity: list[float], shock: float, impact: float
) -> Task:
    after = _outcome(_without_cash(units, equity), shock / 100, impact)
    right = {name for name, down in zip(names, after.defaulted, strict=True) if down}

    def judge(answer: Any) -> None:
        given = set(chosen_words(answer, names))
        if given == right:
            return
        if given < right:
            raise NotYet("More banks default. Add the fall in the price to the shock.")
        if given > right:
            raise NotYet(
                "Fewer banks default. One that must sell survives if it keeps some equity."
            )
        raise NotYet("Compare each bank's equity with its own holdings, not with other banks'.")

    rows = [["Risky assets", *units], ["Equity", *equity]]
    text = (
        "These banks have no loans to each other. The table shows them before the shock, at a "
        f"price of 1.{table(['Bank', *names], rows)}Each loses {shock:g}% of its risky "
        "assets. They sell to meet the equity requirement of 8%, and the price comes to rest at "
        f"{after.prices[0]:.3f}. Which banks default? Give a list of their letters, in quotes."
    )
    return ask(text, judge, {"defaulters": right})


@TOPIC.exercise(
    "interbank.sale",
    "A forced sale",
    "by hand",
    "Its equity is cash, plus units times the price, less deposits.",
    "Selling leaves equity as it is. Solve equity = γ p (units kept).",
)
def _by_hand(sold: Any) -> str:
    _sale(cash=10, units=100, deposits=100, price=0.96, gamma=8).judge(sold)
    return "It lacks only 1.68 of equity, yet must sell 21 in money: 1 / γ times as much."


def _sale(cash: float, units: float, deposits: float, price: float, gamma: float) -> Calculation:
    equity, ratio = cash + price * units - deposits, gamma / 100
    sold = units - equity / (ratio * price)
    mistakes = {
        "What it keeps counts at the market price, as its equity does.": units - equity / ratio,
        "That is what it may keep. How much must go?": units - sold,
        "That is the equity that it lacks. Each unit sold frees only γ p of equity.": (
            sold * ratio * price
        ),
        "That is the money that the sale brings in. Give the number of units.": sold * price,
    }
    otherwise = "Find its equity, then the units that this can back."
    return Calculation(sold, mistakes, otherwise, tolerance=0.0251)


def _draw_sale(generator: Generator) -> dict[str, Any] | None:
    cash, units = generator.integers(5, 30), 100 * generator.integers(1, 5)
    cents, equity = generator.integers(88, 99), generator.integers(3, 30)
    drawn: dict[str, Any] = {
        "cash": cash,
        "units": units,
        "deposits": cash + cents * units // 100 - equity,
        "price": cents / 100,
        "gamma": generator.choice([5, 6, 8, 10]),
    }
    sale = _sale(**drawn)
    return drawn if 0.1 < sale.right / units < 0.8 and sale.no_mistake_passes(0.3) else None


@TOPIC.question("A forced sale", _draw_sale)
def _pose_sale(cash: float, units: float, deposits: float, price: float, gamma: float) -> Task:
    text = (
        f"A bank holds {units:g} units of the asset and cash of {cash:g}. It has deposits of "
        f"{deposits:g}, and no loans to or from banks. The price has fallen to {price:g}, and the "
        f"equity requirement is γ = {gamma:g}%. How many units must it sell at that price? Give "
        "two decimals."
    )
    return _sale(cash, units, deposits, price, gamma).ask(text, "units_sold")


@TOPIC.exercise(
    "interbank.price",
    "Run the spiral",
    "write a function",
    "Start at price = 1. Equity is cash + price * units - deposits.",
    "Sales are np.clip(units - equity / (0.08 * price), 0, units). That is the total "
    "so far: do not add it to the last round's, and do not reduce units.",
    "Set price = np.exp(-impact * sales.sum()), and repeat 300 times.",
)
def _function(function: Any) -> str:
    cases = "a mild spiral", "a spiral with a default", "three healthy banks"
    _final_price(fund=0).judge(function, {words: _SPIRALS[words] for words in cases})
    return "Starting from 1, the price only falls, so the loop ends at the highest one that fits."


_CASH, _UNITS = [10, 8, 6], [100, 90, 80]
_SPIRALS: Cases = {
    "a mild spiral": (_CASH, _UNITS, [104, 90, 70], 2e-4),
    "two sellers": (_CASH, _UNITS, [104, 93, 70], 2e-4),
    "a spiral with a default": (_CASH, _UNITS, [111, 90, 76], 4e-4),
    "sales that the fund can absorb": (_CASH, _UNITS, [102.1, 80, 70], 4e-4),
    "three healthy banks": (_CASH, _UNITS, [90, 80, 70], 4e-4),
}


def _final_price(fund: float) -> Formula:
    """The price at which the spiral rests, if a fund buys the first units that are sold."""

    def beyond_fund(sales: Floats) -> float:
        return max(sales.sum() - fund, 0) if fund else sales.sum()

    def final(
        *case: Any, rounds: int = 300, clip: Any = np.clip, on_market: Any = beyond_fund
    ) -> float:
        cash, units, deposits, impact = case
        price = 1.0
        for _ in range(rounds):
            kept = (cash + price * units - deposits) / (_EQUITY_RULE * price)
            price = max(np.exp(-impact * on_market(clip(units - kept, 0, units))), 1e-9)
        return price

    return Formula(
        final,
        {
            "the fund is left out.": partial(final, on_market=np.sum),
            "that is the price after one round. It forces more sales.": partial(final, rounds=1),
            "the fund buys that much from each bank here, but it is its total.": (
                partial(final, on_market=lambda sales: (sales - fund).clip(0).sum())
            ),
            "the price rises above 1. The fund buys no more than the banks sell.": (
                partial(final, on_market=lambda sales: sales.sum() - fund)
            ),
            "a healthy bank sells a negative amount. Nobody buys: clip each bank's sales at 0.": (
                partial(final, clip=lambda sales, _, units: sales.clip(max=units))
            ),
            "a bank in default sells more than it has. Clip sales at its units.": (
                partial(final, clip=lambda sales, *_: sales.clip(0))
            ),
            **{
                f"the price is still falling after {rounds} rounds.": partial(final, rounds=rounds)
                for rounds in (2, 3, 5, 10, 20)
            },
        },
        1e-5,
    )


@TOPIC.question("A public fund", draw_from(fund=np.arange(30, 200) / 10))
def _pose_fund(fund: float) -> Task:
    text = (
        f"A public fund buys the first {fund:g} units that banks sell, in total, and pays the "
        "market price. So only the sales beyond that, if there are any, enter equation (2) of the "
        "lesson. The equity requirement is 8%, and the banks have no loans to each other. "
        "`cash`, `units` and `deposits` are arrays, as they are after the shock, and `impact` is "
        "β. Start from a price of 1, and return the final price, to six decimals."
    )
    solution = f'''
        def price_with_fund(cash, units, deposits, impact):
            """The price at which the spiral comes to rest."""
            price = 1.0
            for _ in range(300):
                equity = cash + price * units - deposits
                sales = np.clip(units - equity / (0.08 * price), 0, units)
                price = np.exp(-impact * max(sales.sum() - {fund:g}, 0))
            return price
    '''
    return _final_price(fund).ask(text, solution, _SPIRALS)


@TOPIC.exercise(
    "interbank.bystander",
    "The bystander",
    "design",
    "Give both banks no cash, and just enough equity to meet the rule.",
    "B's equity is then gone once the price is below 0.92. That takes sales of 167.",
)
def _bystander(sheets: Any) -> str:
    if too_many_units(given := numbers(sheets, (2, 3))):
        units = given[:, 1].sum()
        raise NotYet(f"The banks hold {units:g} units together, and may hold at most {MOST_UNITS}.")
    price = _judge_bystander(sheets, **BYSTANDER)
    return f"The price falls to {price:.3f}. B had no shock and no loan, and it fails."


BYSTANDER, MOST_UNITS = {"gamma": 8, "shock": 5, "impact": 5e-4}, 200


def too_many_units(sheets: Floats) -> bool:
    return bool(sheets[:, 1].sum() > MOST_UNITS + 1e-9)


def short_of_rule(sheets: Floats, gamma: float) -> Mask:
    """Which rows of cash, units and deposits miss a requirement of ``gamma`` per cent."""
    cash, units, deposits = sheets.T
    return cash + units - deposits < gamma / 100 * units - 1e-9


def _judge_bystander(answer: Any, gamma: float, shock: float, impact: float) -> float:
    """Judge two banks, of which B must fall when A is hit, and return the final price."""
    sheets = numbers(answer, (2, 3))
    if sheets.min() < 0:
        raise NotYet("No amount may be negative.")
    for bank in np.flatnonzero(short_of_rule(sheets, gamma)):
        raise NotYet(
            f"Bank {'AB'[bank]} misses the equity rule before any shock. Cut its deposits."
        )
    after = _outcome(sheets, [shock / 100, 0], impact, gamma / 100)
    if not after.defaulted[1]:
        raise NotYet(
            f"On your banks, the price ends at {after.prices[0]:.4f} and B's equity at "
            f"{after.equity[1]:.2f}: the bystander survives. How far must the price fall, and "
            "is there enough to sell for that?"
        )
    return after.prices[0]


def _both_at_the_rule(
    held: float, gamma: float, shock: float, impact: float, target: float
) -> Floats:
    """A and B, so large that the price ends at the target if both sell everything."""
    units = np.array([round((-np.log(target) / impact - held) / (1 - shock / 100), 1), held])
    return _without_cash(units, np.ceil(gamma * units + 1) / 100).round(2)


def _draw_bystander(generator: Generator) -> dict[str, Any] | None:
    gamma = generator.integers(5, 11)
    drawn: dict[str, Any] = {
        "held": 5 * generator.integers(6, 21),
        "gamma": gamma,
        "shock": generator.integers(2, 6),
        "impact": generator.integers(3, 9) / 1e4,
        "target": (1000 - 10 * gamma - generator.integers(10, 60)) / 1000,
    }
    # B's own sales must be too few to sink it.
    if np.exp(-drawn["impact"] * drawn["held"]) < 1.02 - gamma / 100:
        return None
    sheets = _both_at_the_rule(**drawn)
    after = _outcome(sheets, [drawn["shock"] / 100, 0], drawn["impact"], gamma / 100)
    return drawn if after.defaulted.all() else None


_PRICE_BAND = 0.001


@TOPIC.question("The bystander", _draw_bystander)
def _pose_bystander(held: float, gamma: float, shock: float, impact: float, target: float) -> Task:
    def judge(answer: Any) -> None:
        if abs(numbers(answer, (2, 3))[1, 1] - held) > 1e-6:
            raise NotYet("B, in the second row, must hold just the units that the question gives.")
        price = _judge_bystander(answer, gamma, shock, impact)
        if abs(price - target) > _PRICE_BAND + 1e-9:
            raise NotYet(
                f"On your banks, the price ends at {price:.4f}: the price misses the target. What "
                "sales does the target take? Units that the shock destroys cannot be sold."
            )

    text = (
        f"Build two banks, A and B, with no loans between them. B holds {held:g} units of the "
        f"asset. At a price of 1, both must meet an equity requirement of {gamma:g}%. Then A alone "
        f"loses {shock:g}% of its units, and the price impact is β = {impact:g}. Make B default, "
        f"and the price end at {target:g}, to within {_PRICE_BAND:g}. Give "
        "`[cash, units, deposits]` before the shock for A and for B, as a list of two lists. "
        "Test it before you hand it in:\n\n```python\n"
        "system = interbank.System(np.zeros((2, 2)), *np.transpose(two_banks))\n"
        f"rules = interbank.Calibration(equity_requirement={gamma / 100:g}, "
        f"price_impact={impact:g})\n"
        f"rounds = interbank.spiral(system, [{shock / 100:g}, 0], rules)\n"
        "rounds.price[-1], rounds.defaulted[-1]\n```"
    )
    return ask(text, judge, {"two_banks": _both_at_the_rule(held, gamma, shock, impact, target)})


@TOPIC.exercise(
    "interbank.shapley",
    "Six orders",
    "by hand",
    "In the order A, B, C, bank A adds 6, B adds 18 - 6, and C adds 36 - 18.",
    "Do the same for the other five orders, and take each bank's mean.",
)
def _shapley(values: Any) -> str:
    _blame([0, 6, 0, 18, 12, 18, 18, 36]).judge(values)
    return "B is harmless alone, and still gets a quarter of the blame."


# The coalitions, and the place of each when its members are the binary digits of a number.
_COALITIONS = {"nobody": 0, "A": 1, "B": 2, "C": 4, "A, B": 3, "A, C": 5, "B, C": 6, "all": 7}
_BITS = np.array([1, 2, 4])


def _blame(risks: Any) -> Calculation:
    """The Shapley values, from each coalition's risk at its place in `_COALITIONS`."""
    worth = np.asarray(risks)
    right = shapley.exact(lambda members: worth[members @ _BITS], 3).values
    every = np.arange(8)[:, None]
    mistakes = {
        "Those are the risks of each bank alone. Average over all six orders.": worth[_BITS],
        "That is what each adds when it comes last. Average over all six orders.": (
            worth[7] - worth[7 - _BITS]
        ),
        "That is a single order. There are six.": np.diff(worth[[0, 1, 3, 7]]),
        "That averages over sets. A bank comes first in two orders, and last in two.": (
            (worth[every | _BITS] - worth[every & ~_BITS]).mean(axis=0)
        ),
        "Give the values in per cent, as in the table.": right / 100,
    }
    otherwise = "List the six orders. In each, the three additions must sum to the risk of all."
    return Calculation(right, mistakes, otherwise)


def _draw_orders(generator: Generator) -> dict[str, Any] | None:
    """One bank is harmless alone, and still gets blame. More hits never do less harm."""
    risks, harmless = np.zeros(8, dtype=int), generator.choice(_BITS)
    for hit in range(1, 8):
        fewer = risks[hit & ~_BITS].max()
        risks[hit] = (hit != harmless) * (fewer + 6 * generator.integers(hit in _BITS, 5))
    blame = _blame(risks)
    return {"risks": risks} if blame.right.min() >= 3 and blame.no_mistake_passes() else None


@TOPIC.question("Six orders", _draw_orders)
def _pose_orders(risks: list[float]) -> Task:
    row = [r"$\Phi$", *(risks[place] for place in _COALITIONS.values())]
    text = (
        r"Here $\Phi$ is systemic risk, in per cent, when a shock hits only some of three banks."
        f"{table(['Hit', *_COALITIONS], [row])}"
        "Give the Shapley values of A, B and C in per cent, as a list of three whole numbers."
    )
    return _blame(risks).ask(text, "blame")


@TOPIC.exercise(
    "interbank.relax",
    "The rule in a crisis",
    "open question",
    "Look at equation (1), for sales. What does a smaller γ do to them?",
    "Try interbank.spiral(aldasoro.table4().matched(), 0.03, interbank.Calibration("
    "equity_requirement=0.08, price_impact=2e-5)).risk, with other requirements too.",
)
def _relax(verdict: Any, reason: Any) -> str:
    wrong = {
        "raise it": "Equity cannot be raised overnight. How would a bank meet a higher ratio?",
        "leave it": "What forces the first sales? Could the regulator remove that?",
    }
    model = (
        "Banks can restore their ratio only by selling, and sales are what does the damage. With a "
        "lower requirement nobody has to sell after this small shock, so the price holds and "
        "nobody fails. But this works only if banks hold equity that they can be allowed to use: "
        "the requirement must be high in good times. If banks expect relief they may also take "
        "more risk beforehand, and after a large shock the relief comes too late."
    )
    also = ["relax it", "cut it", "ease it"]
    also += ["lower the requirement", "lower the equity requirement"]
    return explain(verdict, reason, "lower it", wrong, model, also=also)


def _draw_crisis(generator: Generator) -> dict[str, Any] | None:
    """The banks bear the shock, but not the spiral that the rule then starts."""
    units, percent = 1000 * generator.integers(2, 10), generator.integers(8, 11)
    equity, shock = units * percent // 100, generator.integers(3, 6)
    impact = generator.integers(10, 40) / 1e6
    after = _outcome(_without_cash([units], [equity]), shock / 100, impact)
    if percent - shock > 7 or not after.defaulted[0] or after.prices[0] < 0.85:
        return None
    return {"units": units, "equity": equity, "shock": shock, "impact": impact}


@TOPIC.question("The rule in a crisis", _draw_crisis)
def _pose_crisis(units: float, equity: float, shock: float, impact: float) -> Task:
    lost = units * shock / 100
    left, kept = units - lost, equity - lost
    sales = left - kept / _EQUITY_RULE
    price = _outcome(_without_cash([units], [equity]), shock / 100, impact).prices[0]
    text = (
        f"A country's banks are all alike, and have no loans to each other. Together they held "
        f"{units:g} units of the asset at a price of 1, with equity of {equity:g}. A shock has "
        f"just destroyed {shock:g}% of the units, and nobody has sold yet. The equity requirement "
        f"is 8%, and β = {impact:.6f}. What happens if the regulator leaves the rule as it is? To "
        "what level would you move it today, and why? What must have been true before the crisis "
        "for that to work, and what could go wrong?"
    )
    model = (
        f"Equity is now {kept:g} against {left:g} units, or {kept / left:.2%}. The rule forces "
        f"sales of {sales:.0f} at once, which take the price to {np.exp(-impact * sales):.3f} and "
        f"force more. In the end all banks default, at a price of {price:.3f}. With a requirement "
        f"just below {kept / left:.2%} nobody sells, so the price holds and nobody fails. That "
        "works only because the rule was high before, so that equity could absorb the shock. Banks "
        "that expect relief may take more risk, and they meet the next shock with less equity."
    )
    return ask_open(text, model)
