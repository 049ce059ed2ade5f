"""The exercises of 12_why_banks_link, each with its homework question."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import brentq

from ...models import formation
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import TWO_DECIMALS, explain, numbers, pick
from ..topic import Topic
from .formulas import Formula
from .word_lists import compare_order
from .worked import FROM_THE_LESSON, THREE_DECIMALS, Calculation

TOPIC = Topic(
    "12_why_banks_link",
    "Why banks link up",
    imports=("from finnet_widgets.models import formation",),
    order="capital_rule predict costless_default design function one_year",
)


@TOPIC.exercise(
    "linking.predict",
    "Which rival?",
    "predict",
    "All three stakes have the same mean payoff, so only risk can decide.",
    "Think of a bad year for the bank's own loans. Which stake helps then?",
)
def _predict(luck: Any) -> str:
    wrong = {
        "the same": "Those shares fall just when its own loans do. Does that steady the bank?",
        "unrelated": "Those shares only add risk. Which would cancel the bank's own?",
    }
    pick(luck, "opposite", wrong, also=["opposite luck", "negatively correlated"])
    return "Those shares pay most just when the bank's own loans go wrong, like insurance."


_RIVALS = "ABCDEF"


def _draw_rivals(generator: Generator) -> dict[str, Any]:
    """Good hedges, one too weak to be worth its capital, and rivals that share the bank's luck."""
    hedges = generator.choice(np.arange(-95, -45, 5), generator.integers(2, 5), replace=False)
    weak = generator.choice([-15, -10, -5])
    alike = generator.choice(np.arange(5, 100, 5), len(_RIVALS) - len(hedges) - 1, replace=False)
    return {"correlations": generator.permutation([*hedges, weak, *alike]) / 100}


_MILD = formation.Rules(k_assets=0.08)


@TOPIC.question("Which rivals?", _draw_rivals)
def _pose_rivals(correlations: list[float]) -> Task:
    luck = dict(zip(_RIVALS, correlations, strict=True))
    stakes = {
        name: formation.best_response(rho, _MILD).share_fraction for name, rho in luck.items()
    }
    ranked = sorted(_RIVALS, key=lambda name: (-stakes[name], luck[name]))
    right = [name for name in ranked if stakes[name] > 0]
    slips = {
        "A stake pushes out loans, so a weak hedge is not worth its capital.": (
            [name for name in ranked if luck[name] < 0]
        ),
        "The order is right, but leave out the rivals in which it buys nothing.": ranked,
        "The order is reversed. Which shares pay most in the bank's bad years?": right[::-1],
        "Those shares fall just when the bank's own loans do. Does that steady it?": (
            [name for name in ranked[::-1] if luck[name] > 0]
        ),
    }
    otherwise = "A stake is a hedge with a cost. Look at where the lesson's bank stops buying."
    text = (
        "A bank's owners dislike risk, as in the lesson. The charges are 8% for loans and "
        "23.2% for shares. It could be offered the shares of any one of six rivals. Each lends "
        "10 and owes 9, and they differ only in the correlation of their luck with the bank's."
        f"{table(['Rival', *_RIVALS], [['Correlation', *correlations]])}"
        "Take each offer on its own. In which rivals would the bank buy a stake? Give a list of "
        "just their letters, each in quotes, from the largest stake to the smallest."
    )
    return ask(
        text, lambda x: compare_order(x, _RIVALS, right, slips, otherwise), {"rivals": right}
    )


@TOPIC.exercise(
    "linking.capital_rule",
    "What a stake costs",
    "by hand",
    "The stake costs half of 1.2, and needs 23.2% of that as capital.",
    "The rest of the capital backs loans at 8%. Debt is all assets less capital.",
)
def _capital_rule(amounts: Any) -> str:
    _balance_sheet(k_assets=8, k_shares=23.2, percent=50, price=1.2).judge(amounts)
    return "A stake worth 0.6 has pushed out loans of 1.74, and the profit on them."


def _balance_sheet(k_assets: float, k_shares: float, percent: float, price: float) -> Calculation:
    """Loans and debt. The charges are in per cent."""

    def sheet(stake: float, charge: float = k_shares) -> list[float]:
        loans = (100 - charge * stake) / k_assets
        return [loans, loans + stake - 1]

    loans, debt = right = sheet(percent / 100 * price)
    mistakes = {
        "The charge applies to the money in shares, not to the fraction.": sheet(percent / 100),
        "The bank buys only part of the rival's shares.": sheet(price),
        "Shares need capital too, which leaves less for loans.": sheet(percent / 100 * price, 0),
        "The loans are right. But the shares must be paid for as well.": [loans, loans - 1],
        "The loans are right. But capital pays for part of the assets.": [loans, debt + 1],
        FROM_THE_LESSON: [10.76, 10.36],
    }
    return Calculation(right, mistakes, "First find the capital that the stake uses.")


def _draw_sheet(generator: Generator) -> dict[str, Any] | None:
    drawn: dict[str, Any] = {
        "k_assets": generator.choice([4, 5, 8, 10]),
        "k_shares": generator.choice([16, 20, 24, 25, 30, 32, 40]),
        "percent": 10 * generator.integers(2, 9),
        "price": generator.integers(11, 21) / 10,
    }
    return drawn if _balance_sheet(**drawn).mistakes_told_apart() else None


@TOPIC.question("What a stake costs", _draw_sheet)
def _pose_sheet(k_assets: int, k_shares: int, percent: int, price: float) -> Task:
    text = (
        f"A bank has capital of 1. The charges are {k_assets}% for loans and {k_shares}% for "
        f"shares. It buys {percent}% of a rival whose shares cost {price:g} in all, and then lends "
        "as much as rule (1) allows. It holds nothing else. Give its loans and its own debt as a "
        "list, to two decimals."
    )
    return _balance_sheet(k_assets, k_shares, percent, price).ask(text, "loans_and_debt")


@TOPIC.exercise(
    "linking.function",
    "Play the game yourself",
    "write a function",
    "The first bank is alone: it lends 1 / k_assets and owes 1 less than that.",
    "In a loop of 30 turns, call formation.best_response(correlation, rules, "
    "other_assets=assets, other_debt=debt).",
    "Its external_assets and nominal_debt are the next turn's assets and debt.",
)
def _function(function: Any) -> str:
    cases = {**_GAMES, "a correlation of 0.3 and a charge of 6%": (0.3, 0.06)}
    _settled_stake(seen=0, turns=30, tolerance=2e-3).judge(function, cases)
    return "You have rebuilt Table 5: a fixed point of best responses."


_GAMES = {
    "a correlation of -0.9 and a charge of 6%": (-0.9, 0.06),
    "a correlation of -0.6 and a charge of 8%": (-0.6, 0.08),
}


@lru_cache(maxsize=1024)
def _stake(
    rho: float, k_assets: float, *, seen: float, turns: int, in_euros: bool, true_debt: bool
) -> float:
    rules, assets, debt = formation.Rules(k_assets), 1 / k_assets, 1 / k_assets - 1
    for _ in range(turns):
        best = formation.best_response(rho, rules, other_assets=assets, other_debt=debt)
        stake = best.spending[1] if in_euros else best.share_fraction
        assets = best.external_assets + seen * stake
        debt = best.nominal_debt if true_debt else best.external_assets - 1
    return best.share_fraction


def _settled_stake(seen: float, turns: int, tolerance: float) -> Formula:
    """The last stake, if a bank counts the part ``seen`` of its rival's stake as loans."""
    stake = partial(_stake, seen=seen, turns=turns, in_euros=True, true_debt=True)
    of_disclosure: dict[str, Any] = {
        "Nothing is disclosed here. Add the disclosed money to other_assets.": (
            partial(stake, seen=0)
        ),
        "The whole stake is disclosed here, but only part of it should be.": partial(stake, seen=1),
        "That adds the part that stays hidden. Add the part that is disclosed.": (
            partial(stake, seen=1 - seen)
        ),
        "That discloses part of share_fraction. Disclose part of the money that the stake cost.": (
            partial(stake, in_euros=False)
        ),
    }
    return Formula(
        stake,
        (of_disclosure if seen else {})
        | {
            "The rival never changes. Pass each choice on as other_assets and other_debt.": (
                lambda rho, k: formation.best_response(rho, formation.Rules(k)).share_fraction
            ),
            "Every answer is to the first balance sheet. Pass each new choice on "
            "to the next turn.": (partial(stake, seen=0, turns=1)),
            "That is the overshoot of the second answer. Go on until the stake stops moving.": (
                partial(stake, turns=2)
            ),
            "The rival also borrows to pay for its stake. Pass on its nominal_debt.": (
                partial(stake, true_debt=False)
            ),
            "The charge on loans is always the same here. Use k_assets.": (
                lambda rho, _: stake(rho, 0.06)
            ),
        },
        tolerance,
    )


def _draw_disclosure(generator: Generator) -> dict[str, Any] | None:
    """At one half, the part seen could be mixed up with the part hidden, and nobody would know."""
    percent = generator.integers(20, 181) / 2
    return None if percent == 50 else {"percent": percent}


_TURNS = 15


@TOPIC.question("The game with disclosure", _draw_disclosure)
def _pose_disclosure(percent: float) -> Task:
    seen = percent / 100
    text = (
        f"In your country, banks must disclose {percent:g}% of the money that they have put into "
        "stakes. A bank sees all its rival's loans and debt, and counts the disclosed money as if "
        "it were more loans. Return the fraction of its rival's shares that each bank holds when "
        "the game has settled, to four decimals or more.\n\n"
        "`formation.best_response(correlation, rules, other_assets=..., other_debt=...)` gives a "
        "choice with `external_assets` (its loans), `nominal_debt` and `share_fraction`. Here "
        "`rules` is `formation.Rules(k_assets=k_assets)`. A bank's debt and its capital of 1 pay "
        "for its loans and its stake, and nothing else. Start from a rival without links, whose "
        f"capital all backs loans, and play {_TURNS} turns or more."
    )
    solution = f'''
        from finnet_widgets.models import formation


        def stake_with_disclosure(correlation, k_assets):
            """k_assets is the charge on loans, such as 0.08."""
            rules = formation.Rules(k_assets=k_assets)
            assets, debt = 1 / k_assets, 1 / k_assets - 1
            for _ in range({_TURNS}):
                best = formation.best_response(
                    correlation, rules, other_assets=assets, other_debt=debt
                )
                debt = best.nominal_debt
                stake = debt + 1 - best.external_assets
                assets = best.external_assets + {seen:.10g} * stake
            return best.share_fraction
    '''
    # Disclosure moves the stake only a little, so this asks for more decimals than the lesson.
    return _settled_stake(seen, _TURNS, tolerance=2e-4).ask(text, solution, _GAMES)


@TOPIC.exercise(
    "linking.one_year",
    "Welfare in one year",
    "by hand",
    "The first bank pays in full. The second has 7 and owes 9.",
    "Add up the loans at the end, take off δ times what is unpaid, and divide by 20.",
)
def _one_year(values: Any) -> str:
    _welfares([10, 10], [9, 9], [12, 7], cost=0.5, tolerance=TWO_DECIMALS).judge(values)
    return "Who owes what entered only the second number."


def _welfares(
    lent: Any, owed: Any, worth: Any, cost: float, tolerance: float = THREE_DECIMALS
) -> Calculation:
    """W without the cost and with it."""
    paid = np.minimum(owed, worth)
    right = np.array([formation.welfare(lent, worth, owed, paid, c) for c in (0, cost)])
    failed = paid < owed

    def charged(amounts: Any) -> list[float]:
        return [right[0], right[0] - cost * np.sum(amounts) / np.sum(lent)]

    mistakes = {
        "The cost applies to what goes unpaid, not to all that is owed.": charged(failed * owed),
        "Creditors lose less than the fall in the loans: the owners lose first.": (
            charged(np.subtract(lent, worth).clip(0))
        ),
        "Each unpaid euro costs only δ, not a whole euro.": charged((owed - paid) / cost),
        "One bank's surplus does not pay another's debt.": charged(np.subtract(owed, worth)),
        "Divide by what was lent at the start.": right * np.sum(lent),
        "Give W as a ratio, not in per cent.": 100 * right,
        FROM_THE_LESSON: [0.95, 0.9],
    }
    left_out = "The loans of the bank in default still count, at what they are worth."
    unscreened = {left_out: right - np.sum(failed * worth) / np.sum(lent)}
    otherwise = "Find how much of each bank's debt goes unpaid."
    return Calculation(right, mistakes, otherwise, tolerance, unscreened)


def _draw_year(generator: Generator) -> dict[str, Any] | None:
    """One bank gains, one loses but pays in full, and one defaults."""
    lent = 8 + generator.multinomial(generator.choice([40, 50]) - 24, [1 / 3] * 3)
    owed = lent - generator.integers(2, 5, 3)
    worth = [lent[0] + generator.integers(1, 6), lent[1] - 1, owed[2] - generator.integers(1, 5)]
    lent, owed, worth = generator.permutation(np.array([lent, owed, worth]), axis=1)
    cost = generator.integers(2, 9) / 10
    drawn: dict[str, Any] = {"lent": lent, "owed": owed, "worth": worth, "cost": cost}
    return drawn if _welfares(**drawn).mistakes_told_apart() else None


@TOPIC.question("Welfare in one year", _draw_year)
def _pose_year(lent: list[int], owed: list[int], worth: list[int], cost: float) -> Task:
    rows = list(zip("ABC", lent, owed, worth, strict=True))
    text = (
        "Three banks have no links."
        f"{table(['Bank', 'Lends', 'Owes', 'Its loans end up worth'], rows)}"
        f"Give the lesson's welfare $W$ for $\\delta = 0$ and for $\\delta = {cost:g}$, where "
        "$\\delta$ is the social cost of each euro of debt that goes unpaid. "
        "Give a list of two ratios, to three decimals."
    )
    return _welfares(lent, owed, worth, cost).ask(text, "welfares", decimals=3)


@TOPIC.exercise(
    "linking.costless_default",
    "When default is free",
    "open question",
    "Put δ = 0 in the formula for W. Which symbols are left?",
    "The amounts lent are chosen before the returns are drawn. Take the mean.",
)
def _costless(verdict: Any, reason: Any) -> str:
    wrong = {
        "higher": "Links do prevent defaults. But with δ = 0, where do defaults appear in W?",
        "lower": "Linked banks do lend less. But W is measured per euro lent.",
    }
    model = (
        "With δ = 0, W is the sum of y R over the sum of y: a weighted mean of the returns, with "
        "weights that are fixed before the returns are drawn. Each return has the mean 1.01, so W "
        "has too, whatever the weights. Shares and debts only decide who gets the money, and they "
        "do not appear. A network can matter only if default destroys something, or if banks' "
        "loans differ in their mean return."
    )
    return explain(verdict, reason, "the same", wrong, model)


def _draw_report(generator: Generator) -> dict[str, Any]:
    linked = generator.integers(110, 150)
    return {
        "mean": 1 + generator.integers(1, 7) / 100,
        "lending": [linked / 10, (linked + generator.integers(8, 25)) / 10],
        "claimed": generator.integers(90, 99) / 100,
    }


@TOPIC.question("When default is free", _draw_report)
def _pose_report(mean: float, lending: list[float], claimed: float) -> Task:
    text = (
        f"A made-up report studies two banks whose loans return {mean:g} per euro on average. With "
        f"links, each lends {lending[0]:g} and almost never defaults. Without them, each lends "
        f"{lending[1]:g} and sometimes defaults. The report sets the cost of unpaid debt to 0. "
        f"It finds a mean welfare $W$ of {mean:g} with links and {claimed:g} without, and calls "
        "for more links. Can both figures be right? Work out each from the formula for $W$, and "
        "say in a few sentences what a fair test of links would need."
    )
    model = (
        f"No: both must be {mean:g}, so {claimed:g} is wrong. With δ = 0, W is an average of the "
        "returns, with weights that are chosen before the returns are known. Neither the amount "
        "lent nor the links change its mean. A fair test needs default to destroy something "
        "(δ > 0), with the same charges on both sides. It should also count the fall in each "
        f"bank's lending from {lending[1]:g} to {lending[0]:g}, which a measure per euro hides."
    )
    return ask_open(text, model)


CORRELATION, LEAST_LENDING, MOST_PERCENT = -0.6, 14.5, 0.4


@TOPIC.exercise(
    "linking.design",
    "Write the rules",
    "design",
    "Move one charge at a time, and watch which way the dot goes.",
    "The charge on loans mostly sets the risk. Find one that is safe enough, then "
    "free some capital with the other.",
)
def _design(rules: Any) -> str:
    if not isinstance(rules, formation.Rules):
        raise NotYet("Answer with formation.Rules(k_assets=..., k_shares=...), as fractions.")
    lent, chance = _judge_rules(rules, CORRELATION, (LEAST_LENDING, np.inf), MOST_PERCENT)
    return (
        f"Each bank lends {lent:.2f} and defaults with chance {chance:.2f}%. The charge on loans "
        "keeps the risk down. At the game's prices, a low charge on shares frees capital for "
        "lending."
    )


def _outcome(correlation: float, rules: formation.Rules) -> tuple[float, float]:
    """What each bank lends, and its chance of default in per cent."""
    return figures(formation.expected_welfare(formation.play(correlation, rules)))


def figures(outcome: formation.Welfare) -> tuple[float, float]:
    return outcome.lending.mean(), 100 * outcome.default_probability.max()


def lends_enough(lent: float, least: float) -> bool:
    return lent >= least - 0.005


def is_safe_enough(chance: float, percent: float) -> bool:
    return chance <= percent + 0.0005


def _judge_rules(
    rules: formation.Rules, correlation: float, lending: tuple[float, float], percent: float
) -> tuple[float, float]:
    """Return the `_outcome`, if it is within the range of lending and the chance of default, as
    they are rounded in the feedback."""
    lent, chance = _outcome(correlation, rules)
    found = f"On your charges, each bank lends {lent:.2f} and defaults with chance {chance:.3f}%:"
    if not lends_enough(lent, lending[0]):
        raise NotYet(f"{found} that is too little lending. What uses up its capital?")
    if lent > lending[1] + 0.005:
        raise NotYet(f"{found} that is too much lending. Which charge limits it?")
    if not is_safe_enough(chance, percent):
        raise NotYet(
            f"{found} that is too risky. Which charge does most to limit how much a bank borrows?"
        )
    return lent, chance


_BAND, _CHEAP_HEDGE = 0.1, 0.08


def _rules_for(lending: float, correlation: float, k_shares: float) -> formation.Rules:
    """The rules with the charge on loans at which banks lend this much."""

    def excess(k_assets: float) -> float:
        game = formation.play(correlation, formation.Rules(k_assets, k_shares))
        return game.final.external_assets.mean() - lending

    k_assets = brentq(excess, 0.85 / lending, 1 / lending, xtol=1e-5)
    return formation.Rules(round(k_assets, 5), k_shares)


def _draw_goal(generator: Generator) -> dict[str, Any] | None:
    """Within reach if shares need little capital, and out of reach at the paper's charge."""
    correlation, least = -generator.integers(40, 63) / 100, generator.integers(110, 140) / 10
    cheap, dear = (
        _outcome(correlation, _rules_for(lending, correlation, k_shares))[1]
        for lending, k_shares in ((least + _BAND / 4, _CHEAP_HEDGE), (least, _MILD.k_shares))
    )
    percent = round((cheap + dear) / 2, 2)
    if not 1.05 * cheap < percent < dear / 1.05:
        return None
    return {"correlation": correlation, "least": least, "percent": percent}


_LEAST_CHARGE, _MOST_CHARGE = 0.02, 0.5


@TOPIC.question("Write the rules", _draw_goal)
def _pose_goal(correlation: float, least: float, percent: float) -> Task:
    def judge(k_assets: Any, k_shares: Any) -> None:
        charges = (
            float(numbers(k_assets, (), "my_k_assets")),
            float(numbers(k_shares, (), "my_k_shares")),
        )
        if min(charges) < _LEAST_CHARGE or max(charges) > _MOST_CHARGE:
            raise NotYet("Keep each charge within its range, and give it as a fraction.")
        _judge_rules(formation.Rules(*charges), correlation, (least, least + _BAND), percent)

    text = (
        f"You regulate the lesson's two banks, and $\\rho = {correlation:g}$. Choose the charges "
        "on loans and on shares so that, once the game has settled, each bank lends between "
        f"{least:g} and {least + _BAND:g}, and defaults with a chance of at most {percent:g}%. "
        f"Keep each charge from {_LEAST_CHARGE:.0%} to {_MOST_CHARGE:.0%}, and write 8% as `0.08`. "
        "You may need four decimals. To try your charges, use\n\n```python\n"
        "rules = formation.Rules(k_assets=my_k_assets, k_shares=my_k_shares)\n"
        f"outcome = formation.expected_welfare(formation.play({correlation:g}, rules))\n"
        "print(outcome.lending, 100 * outcome.default_probability)  # in per cent\n```"
    )
    k_assets = _rules_for(least + _BAND / 4, correlation, _CHEAP_HEDGE).k_assets
    return ask(text, judge, {"my_k_assets": k_assets, "my_k_shares": _CHEAP_HEDGE})
