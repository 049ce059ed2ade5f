"""The exercises of 11_shares_and_debts, each with its homework question."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.inputs import Floats
from ...models import formation
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import TWO_DECIMALS, explain, numbers, pick
from ..topic import Topic
from .formulas import Cases, Formula, draw_percent
from .worked import FROM_THE_LESSON, Calculation

TOPIC = Topic(
    "11_shares_and_debts",
    "Shares and debts",
    imports=("from finnet_widgets.models import formation",),
    order="predict by_hand design prices function double_counting",
)


@TOPIC.exercise(
    "liquidation.predict",
    "Short by one",
    "predict",
    "Start with bank 2: what is left for its owners?",
    "Bank 1 is one of those owners. Add its part to its loans.",
)
def _predict(who: Any) -> str:
    second = "Bank 2 has more than it owes, and holds nothing that can lose value."
    wrong = {
        "bank 1": "Its loans fall short, but it has another asset. What is that worth?",
        "bank 2": second,
        "both": second,
    }
    pick(who, "nobody", wrong, also=["nobody defaults"])
    return "Bank 2's equity is 4, and bank 1's part of it, 1.6, more than fills its gap of 1."


_OWED = 10


def _mutual(percents: Any) -> Floats:
    """Holdings from what bank 1 holds of bank 2, and bank 2 of bank 1."""
    return np.fliplr(np.diag(percents)) / 100


def _draw_years(generator: Generator) -> dict[str, Any] | None:
    """A rescue, an infection, a rescue that falls short, and a loss that a creditor survives."""
    shares, debts = 10 * generator.integers(2, 7, (2, 2))
    loans = 1 + np.argwhere(np.ones((14, 14)))
    end = formation.liquidation_equilibrium(_mutual(shares), _mutual(debts), loans, _OWED)
    margin = np.abs(loans + end.from_shares + end.from_debt - _OWED)
    clear = margin.min(axis=1) > 0.25
    narrow = (margin < 1) & (end.defaulted != end.defaulted[:, ::-1])
    kinds = end.rescued, end.infected, narrow & end.defaulted, narrow & ~end.defaulted
    choices = [np.flatnonzero(clear & kind.any(axis=1)) for kind in kinds]
    if not all(map(len, choices)):
        return None
    years = [generator.choice(choice) for choice in choices]
    years.append(generator.choice(np.flatnonzero(clear)))
    if len(set(years)) < len(years):
        return None
    return {"shares": shares, "debts": debts, "loans": loans[generator.permutation(years)]}


_REGIMES = ("nobody", "bank 1", "bank 2", "both")


def _holdings_in_words(shares: list[int], debts: list[int]) -> str:
    return " ".join(
        f"Bank {1 + holder} holds {shares[holder]}% of bank {2 - holder}'s shares and "
        f"{debts[holder]}% of its debt."
        for holder in (0, 1)
    )


def _spelled_out(verdict: Any) -> str:
    """A verdict in the question's own spelling, if it is plainly one of them."""
    words = re.sub(r"(?i)banks?[ _]*", "", str(verdict)).strip()
    return "nobody" if words.lower() in ("none", "neither", "no one") else words


@TOPIC.question("Five years", _draw_years)
def _pose_years(shares: list[int], debts: list[int], loans: list[list[int]]) -> Task:
    def regimes(held: Floats, lent: Floats, assets: Any) -> list[str]:
        defaulted = formation.liquidation_equilibrium(held, lent, assets, _OWED).defaulted
        return [_REGIMES[first + 2 * second] for first, second in defaulted.tolist()]

    held, lent = _mutual(shares), _mutual(debts)
    right = regimes(held, lent, loans)
    slips = {
        "The debt that a bank holds is missing. It is an asset too.": regimes(
            held, 0 * lent, loans
        ),
        "A rescue is missed. Shares in a solvent bank are worth part of its equity.": (
            regimes(0 * held, lent, loans)
        ),
        "An infection is missed. A bank in default pays only what it has.": (
            regimes(held, 0 * lent, loans + _OWED * lent.sum(axis=1))
        ),
    }

    def judge(verdicts: Any) -> None:
        if not isinstance(verdicts, list) or len(verdicts) != len(right):
            raise NotYet(f"Give a list of {len(right)} verdicts, one for each year.")
        for year, verdict in enumerate(verdicts):
            wrong = dict.fromkeys(_REGIMES, "Find both surpluses, and use the rule for a border.")
            wrong |= {slip[year]: words for words, slip in slips.items()}
            advice = {key: f"On year {year + 1}'s loans: {words}" for key, words in wrong.items()}
            pick(_spelled_out(verdict), right[year], advice)

    rows = [[f"Loans of bank {bank + 1}", *row] for bank, row in enumerate(np.transpose(loans))]
    text = (
        f"Two banks have each promised {_OWED}. {_holdings_in_words(shares, debts)} Here are five "
        f"ways in which the year could end.{table(['Year', *range(1, len(loans) + 1)], rows)}"
        'Who defaults in each: `"nobody"`, `"bank 1"`, `"bank 2"` or `"both"`? Give a list of five '
        "verdicts. You need solve no equations: start from each bank's surplus."
    )
    return ask(text, judge, {"who_defaults": right})


def _rounds(*system: Floats, count: int = 300, least_equity: float = 0) -> Floats:
    """Total assets after so many rounds of equation (1)."""
    shares, debts, assets, nominal = system
    total = assets
    for _ in range(count):
        equity = np.maximum(total - nominal, least_equity)
        total = assets + shares @ equity + debts @ total.clip(max=nominal)
    return total


def _settled(*system: Floats) -> Floats:
    end = formation.liquidation_equilibrium(*system)
    return end.equity + end.debt


_ASSET_MISTAKES: dict[str, Any] = {
    "The holdings are transposed. What a bank holds is in its row.": (
        lambda s, d, a, n: _rounds(s.T, d.T, a, n)
    ),
    "That is one round only. The new values change what the holdings are worth.": (
        partial(_rounds, count=1)
    ),
    "The debt that a bank holds is missing. It is an asset too.": (
        lambda s, d, a, n: _settled(s, 0 * d, a, n)
    ),
    "Debt counts at its face value here. A bank in default pays only what it has.": (
        lambda s, d, a, n: _settled(s, 0 * d, a + d @ n, n)
    ),
    "Equity is negative here. Owners lose their shares, but never have to pay.": (
        partial(_rounds, least_equity=-np.inf)
    ),
}


@TOPIC.exercise(
    "liquidation.by_hand",
    "Two equities",
    "by hand",
    "Both are solvent, so bank 2's debt pays 10, and bank 1 gets a tenth of that.",
    "Write each bank's equity in terms of the other's. Put one equation into the other.",
)
def _by_hand(equity: Any) -> str:
    _equities(shares=[50, 20], debts=[10, 0], loans=[8, 14]).judge(equity)
    return "Once you know who is solvent, the equations are linear."


def _equities(shares: Any, debts: Any, loans: Any) -> Calculation:
    """The equities of two solvent banks."""
    system = _mutual(shares), _mutual(debts), np.array(loans, dtype=float), np.full(2, 1.0 * _OWED)
    right = _settled(*system) - _OWED
    slips = {words: (wrong(*system) - _OWED).clip(0) for words, wrong in _ASSET_MISTAKES.items()}
    surplus = loans + _OWED * system[1].sum(axis=1) - _OWED
    one_step = surplus + system[0] @ surplus.clip(0)
    # Mistakes about default do no harm where nobody defaults.
    mistakes = {words: slip for words, slip in slips.items() if not np.allclose(slip, right)} | {
        "Each bank's equity raises the other's, and so its own. Solve both at once.": one_step,
        "Those are total assets. Equity is what is left after the debt.": right + _OWED,
        "Give bank 1 first, and then bank 2.": right[::-1],
        FROM_THE_LESSON: [1.11, 4.22],
    }
    again = "One bank's stake raises its equity, and so the other's again. Solve both at once."
    otherwise = "Write equity as assets less debt, once for each bank, and solve both at once."
    two_steps = surplus + system[0] @ one_step
    return Calculation(right, mistakes, otherwise, unscreened={again: two_steps})


def _draw_equities(generator: Generator) -> dict[str, Any] | None:
    """One bank is solvent only thanks to its shares."""
    shares = generator.choice([10, 20, 25, 40, 50, 60], 2, replace=False)
    debts, loans = 10 * generator.choice([1, 2, 3], 2, replace=False), generator.integers(5, 18, 2)
    end = formation.liquidation_equilibrium(_mutual(shares), _mutual(debts), loans, _OWED)
    if end.equity.min() < 0.3 or not end.rescued.any():
        return None
    drawn = {"shares": shares, "debts": debts, "loans": loans}
    return drawn if _equities(**drawn).mistakes_told_apart() else None


@TOPIC.question("Two equities", _draw_equities)
def _pose_equities(shares: list[int], debts: list[int], loans: list[int]) -> Task:
    text = (
        f"Two banks each owe {_OWED}. Bank 1's loans are worth {loans[0]}, and bank 2's "
        f"{loans[1]}. {_holdings_in_words(shares, debts)} Both are solvent. Give their equities "
        "$[e_1, e_2]$ as a list, to two decimals."
    )
    # One equity may be rounded before it is put into the other's equation. With the lesson's
    # numbers that does no harm, but with these it can.
    tolerance = TWO_DECIMALS * (1 + max(shares) / 100)
    return replace(_equities(shares, debts, loans), tolerance=tolerance).ask(text, "equities")


@TOPIC.exercise(
    "liquidation.function",
    "Liquidate any network",
    "write a function",
    "Start from total = assets. np.maximum(total - nominal, 0) is equity, and "
    "np.minimum(total, nominal) is the debt paid.",
    "shares @ equity is what each bank's shares are worth. Repeat 1000 times.",
)
def _function(function: Any) -> str:
    generator = np.random.default_rng(0)
    two = _mutual([50, 20]), _mutual([10, 0])
    three = [[0, 0.5, 0.1], [0.2, 0, 0.3], [0, 0.1, 0]], [[0, 0.1, 0.3], [0.4, 0, 0], [0.1, 0.2, 0]]
    five = generator.uniform(0, 0.18, (2, 5, 5)), generator.uniform([[0], [6]], 12, (2, 5))
    systems: Cases = {
        "the two banks of exercise 2": (*two, [8, 14], [10, 10]),
        "three banks, one in default": (*three, [1, 9, 12], [10, 10, 10]),
        "three banks in a bad year": (*three, [2, 6.5, 3], [10, 10, 10]),
        "five banks": (*five[0], *five[1]),
        "two banks that hold 95% of each other and need many rounds": (
            (_mutual([95, 95]), _mutual([0, 0]), [11, 10.5], [10, 10])
        ),
    }
    _total_assets(kept=1).judge(function, systems, "liquidation_equilibrium")
    return "No need to guess who defaults: the rounds find out."


def _total_assets(kept: float) -> Formula:
    """Each bank's total assets, if a tax leaves it the part ``kept`` of what its shares pay."""

    def taxed(solve: Any) -> Any:
        return lambda shares, *rest: solve(kept * shares, *rest)

    def taxed_afterwards(*system: Floats) -> Floats:
        end = formation.liquidation_equilibrium(*system)
        return end.external_assets + kept * end.from_shares + end.from_debt

    return Formula(
        taxed(_settled),
        {
            "The tax is left out.": _settled,
            "The tax is taken once, at the end. It lowers equity, so it belongs in the loop.": (
                taxed_afterwards
            ),
            "Debt holdings are taxed too. Only shares are.": (
                lambda s, d, a, n: _settled(kept * s, kept * d, a, n)
            ),
            **{words: taxed(wrong) for words, wrong in _ASSET_MISTAKES.items()},
            "That is the equity. Return the total assets.": (
                taxed(lambda *system: formation.liquidation_equilibrium(*system).equity)
            ),
            "The loop stops too early. Go on until the values no longer move.": (
                taxed(partial(_rounds, count=20))
            ),
        },
        3e-4,
    )


_THREE = [[0, 0.4, 0.2], [0.3, 0, 0.5], [0.1, 0.2, 0]], [[0, 0.2, 0.1], [0.5, 0, 0], [0.2, 0.1, 0]]
_TAX_CASES: Cases = {
    "two solvent banks": (_mutual([50, 25]), _mutual([20, 0]), [7, 16], [10, 10]),
    "three banks, one in default": (*_THREE, [1, 8, 14], [12, 10, 9]),
    "three banks in a bad year": (*_THREE, [2, 5, 3], [12, 10, 9]),
    "two banks that hold 95% of each other's debt and need many rounds": (
        (_mutual([0, 0]), _mutual([95, 95]), [0.2, 0.4], [10, 10])
    ),
}


@TOPIC.question("A tax on shares", draw_percent(5, 40))
def _pose_tax(percent: float) -> Task:
    kept = 1 - percent / 100
    text = (
        f"In your country, the state takes {percent:g}% of whatever a bank gets from its shares in "
        "other banks. What it gets from loans and from other banks' debt is not taxed. Change "
        "equation (1) to fit, and return every bank's total assets $a$, after tax. The "
        "arguments are $A$, $\\Gamma$, $z$ and $\\ell$, as numpy arrays. Be right to five "
        "decimals, even if banks hold 95% of each other."
    )
    solution = f'''
        def assets_after_tax(shares, debts, assets, nominal):
            """shares[i, j] and debts[i, j] are i's fractions of j."""
            x = assets
            for _ in range(500):
                equity, paid = np.maximum(x - nominal, 0), np.minimum(x, nominal)
                x = assets + {kept:.10g} * shares @ equity + debts @ paid
            return x
    '''
    return _total_assets(kept).ask(text, solution, _TAX_CASES)


@TOPIC.exercise(
    "liquidation.design",
    "Luck at a distance",
    "design",
    "In the normal year A has no equity, so only debt can fill the gaps of B and C.",
    "Give B just enough of A's debt, and C just enough of B's. Any loss then topples them.",
    "In the mixed year C needs 2 more. A's large equity must reach it through B.",
)
def _design(shares: Any, debts: Any) -> str:
    _judge_holdings(shares, debts, LESSON_YEARS)
    return "A's luck reaches C both ways: good luck through shares, and bad luck through debt."


def _years(gaps: list[int], slump: int, boom: int, drop: int) -> dict[str, list[int]]:
    """The loans of A, B and C. ``gaps`` are what B and C lack in a normal year. In the mixed one,
    C lacks ``drop`` more."""
    middle, last = (_OWED - gap for gap in gaps)
    return {
        "normal": [_OWED, middle, last],
        "bad": [slump, middle, last],
        "mixed": [boom, middle, last - drop],
    }


LESSON_YEARS = _years(gaps=[1, 1], slump=2, boom=20, drop=2)
_YEAR_ADVICE = {
    "normal": "a bank defaults in the normal year. Which claim pays if equity is 0?",
    "bad": "a bank survives the bad year. Give it no more than a normal year needs.",
    "mixed": "a bank defaults in the mixed year. Which claim passes on good luck?",
}


def year_end(shares: Any, debts: Any, loans: Any) -> formation.Liquidation:
    return formation.liquidation_equilibrium(shares, debts, loans, _OWED, names="ABC")


def wrong_fates(year: str, defaulted: Any) -> Any:
    """The banks that spoil a year: all must default in the bad one, and none in the others."""
    return np.flatnonzero(defaulted != (year == "bad"))


def _judge_holdings(shares: Any, debts: Any, years: dict[str, list[int]]) -> float:
    """All must fall in the bad year, and nobody in the others. Return C's equity in the last."""
    held = np.array([numbers(shares, (3, 3), "my_shares"), numbers(debts, (3, 3), "my_debts")])
    if held.diagonal(axis1=1, axis2=2).any():
        raise NotYet("No bank may hold its own shares or debt: keep the diagonals at 0.")
    if held[:, 2, 0].any():
        raise NotYet("C holds a claim on A, in row C and column A. It must be reached through B.")
    for year, loans in years.items():
        end = year_end(held[0], held[1], loans)
        for bank in wrong_fates(year, end.defaulted):
            if held.any() and not np.tril(held).any():
                raise NotYet("The matrices look transposed. B's claim on A is in row B, column A.")
            found = f"{'ABC'[bank]} has assets of {end.equity[bank] + end.debt[bank]:.2f}"
            raise NotYet(f"On the {year} year's loans, {found}: {_YEAR_ADVICE[year]}")
    return end.equity[2]


def _draw_distance(generator: Generator) -> dict[str, Any] | None:
    gaps, drop = generator.integers(1, 5, 2), generator.integers(1, 4)
    boom, equity = generator.integers(18, 31), generator.integers(5, 50) / 10
    if gaps.max() == 1 or equity + drop > 0.6 * (boom - _OWED):
        return None
    slump = generator.integers(1, 6)
    return {"gaps": gaps, "slump": slump, "boom": boom, "drop": drop, "equity": equity}


@TOPIC.question("Luck at a distance", _draw_distance)
def _pose_distance(gaps: list[int], slump: int, boom: int, drop: int, equity: float) -> Task:
    years = _years(gaps, slump, boom, drop)

    def judge(shares: Any, debts: Any) -> None:
        if abs((reached := _judge_holdings(shares, debts, years)) - equity) > 0.0501:
            raise NotYet(
                f"On the mixed year's loans, C's equity is {reached:.2f}: that misses the target. "
                "What part of A's luck arrives?"
            )

    outcomes = (
        "nobody defaults",
        "all three default",
        f"nobody defaults, and C's equity is {equity:g}",
    )
    rows = [[year, *years[year], end] for year, end in zip(years, outcomes, strict=True)]
    text = (
        f"Banks A, B and C each owe {_OWED}. Choose their holdings of shares and of debt so "
        "that all three years end as shown, with C's equity right to within 0.05."
        f"{table(['Year', 'Loans of A', 'Loans of B', 'Loans of C', 'Outcome'], rows)}"
        "**C may hold no claim on A**, no bank may hold its own, and every column must sum to less "
        f"than 1. A bank with exactly {_OWED} is solvent. Give each matrix as three rows of "
        "fractions: the row holds, and the column issues. To try one year's `loans`, use "
        f"`formation.liquidation_equilibrium(my_shares, my_debts, loans, {_OWED})`."
    )
    # Debt just fills the gaps, and shares pass A's surplus on to C.
    passed_on = round((equity + drop) / (0.8 * (boom - _OWED)), 4)
    solution = {"my_shares": np.diag([0.8, passed_on], -1), "my_debts": np.diag(gaps, -1) / _OWED}
    return ask(text, judge, solution)


@TOPIC.exercise(
    "liquidation.prices",
    "Two outcomes",
    "by hand",
    "If the loans end at 6, who gets what? And if they end at 14?",
    "Average each claim's two payoffs.",
)
def _two_outcomes(values: Any) -> str:
    _prices(outcomes=[6, 14], percents=[50, 50], owed=9).judge(values)
    return "The two add up to 10, the mean of the loans, because the claims share out the loans."


def _prices(outcomes: Any, percents: Any, owed: int) -> Calculation:
    """The prices of a bank's shares and of its debt."""
    payoffs = np.array([np.maximum(np.subtract(outcomes, owed), 0), np.minimum(outcomes, owed)])
    right, mean = payoffs @ percents / 100, np.dot(outcomes, percents) / 100
    mistakes = {
        "You averaged the loans first. Find the payoffs in each outcome, then average.": (
            [max(mean - owed, 0), min(mean, owed)]
        ),
        "The shares are right. But are the creditors paid in full in every outcome?": (
            [right[0], owed]
        ),
        "The debt is right. But can a share be worth less than nothing?": [mean - owed, right[1]],
        "The outcomes are not equally likely. Weight each by its chance.": payoffs.mean(axis=1),
        "Give the shares first, and then the debt.": right[::-1],
        FROM_THE_LESSON: [2.5, 7.5],
    }
    return Calculation(right, mistakes, "Make a table of each claim in each outcome. Shares first.")


def _draw_prices(generator: Generator) -> dict[str, Any] | None:
    outcomes = np.sort(generator.choice(np.arange(3, 25), 3, replace=False))
    percents = 10 * (1 + generator.multinomial(7, [0.25, 0.45, 0.3]))
    owed = int(generator.integers(outcomes[0] + 1, outcomes[2]))
    drawn: dict[str, Any] = {"outcomes": outcomes, "percents": percents, "owed": owed}
    return drawn if _prices(**drawn).mistakes_told_apart() else None


@TOPIC.question("Three outcomes", _draw_prices)
def _pose_prices(outcomes: list[int], percents: list[int], owed: int) -> Task:
    chances = table(["Its loans are worth", *outcomes], [["Chance", *(f"{p}%" for p in percents)]])
    text = (
        f"A bank without links owes {owed}. Its year can end in three ways.{chances}"
        "A claim's price is its mean payoff. Give the price of all its shares and the price of all "
        "its debt, as a list, to two decimals."
    )
    return _prices(outcomes, percents, owed).ask(text, "prices")


@TOPIC.exercise(
    "liquidation.double_counting",
    "Equity from nothing",
    "open question",
    "By symmetry both banks have the same equity. Write one equation for it.",
    "Then count only the part of each bank that no bank holds.",
)
def _double_counting(verdict: Any, reason: Any) -> str:
    wrong = {
        "richer": "Total equity has risen. But what fraction of it do outsiders own now?",
        "poorer": "They own a smaller fraction. But work out the new equity of each bank.",
    }
    model = (
        "Each bank's equity solves e = 1 + e/2, so it doubles to 2, and outsiders own half of it. "
        "They have 2 in all, as before. The other 2 is the same money counted again. In any "
        "network, what outside owners and creditors get adds up to the external assets. So the "
        "sum of equity is no measure of wealth, and a regulator should not count shares in other "
        "banks as if they were a fresh cushion."
    )
    also = ["neither", "neither richer nor poorer"]
    return explain(verdict, reason, "the same", wrong, model, also=also)


def _draw_gift(generator: Generator) -> dict[str, Any]:
    return {"loans": generator.integers(11, 17, 2), "shares": 10 * generator.integers(2, 9, 2)}


@TOPIC.question("Equity from nothing", _draw_gift)
def _pose_gift(loans: list[int], shares: list[int]) -> Task:
    held = _mutual(shares)
    equity = formation.liquidation_equilibrium(held, 0 * held, loans, _OWED).equity
    outside = equity * (1 - held.sum(axis=0))
    text = (
        f"Two banks without links each owe {_OWED}. Bank 1's loans are worth {loans[0]}, and bank "
        f"2's {loans[1]}. For free, the owners now hand {shares[0]}% of bank 2's shares to bank "
        f"1, and {shares[1]}% of bank 1's to bank 2. Work out each bank's new equity, and what the "
        "outside owners have in all, before and after. Say in a few sentences what a regulator "
        "should make of the sum of all banks' equity."
    )
    model = (
        f"The equities rise from {loans[0] - _OWED} and {loans[1] - _OWED} to {equity[0]:.2f} and "
        f"{equity[1]:.2f}. Outsiders own {outside[0]:.2f} and {outside[1]:.2f} of that, so they "
        f"have {outside.sum():.0f} in all, as before. The other {(equity - outside).sum():.2f} is "
        "the same money counted again. The sum of equity overstates the loss that the system can "
        "absorb, so a regulator should not count shares in other banks as a fresh cushion."
    )
    return ask_open(text, model)
