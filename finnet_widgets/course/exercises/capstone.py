"""The exercises of 13_capstone, each with its homework question."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.errors import listing
from ...core.inputs import Floats, Mask
from ...core.system import ASSUMED_CAPITAL_RATIO
from ...data import six_countries
from ...models import stress
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic
from .formulas import Cases, Formula, draw_percent
from .word_lists import random_letters
from .worked import Calculation

TOPIC = Topic(
    "13_capstone",
    "Capstone",
    imports=(
        "from finnet_widgets.data import six_countries",
        "from finnet_widgets.models import stress",
    ),
    order="split second_wave firewall memo values",
)


@TOPIC.exercise(
    "capstone.split",
    "Split a loss",
    "by hand",
    "There are two orders: debts first, or fire sales first. Both start from 10.",
    "If debts come first, they take the loss from 10 to 16. What if they come second?",
)
def _split(parts: Any) -> str:
    _parts(hit=10, debts=16, sales=12, both=30).judge(parts)
    return "Each gets what it does alone, and half of the 12 that needs both."


def _parts(hit: float, debts: float, sales: float, both: float) -> Calculation:
    """The Shapley values of debts and of fire sales, from the total loss with each."""
    first, last = np.array([debts, sales]) - hit, both - np.array([sales, debts])
    right = (first + last) / 2
    mistakes = {
        "That is what each adds on its own. Do the parts add up to the loss beyond the hit?": first,
        "That is one order, with debts first. Average it with the other.": [first[0], last[1]],
        "That is one order, with fire sales first. Average it with the other.": [last[0], first[1]],
        "That is what each adds when it comes last. Average it with coming first.": last,
        "These add up to the whole loss, but the direct hit belongs to neither channel.": (
            right + hit / 2
        ),
        "That shares the loss in proportion. Go through the two orders instead.": (
            first * (both - hit) / first.sum()
        ),
    }
    return Calculation(right, mistakes, "Write down what each channel adds in both orders.")


def _draw_losses(generator: Generator) -> dict[str, Any] | None:
    """Together the channels add at least twice the sum of what each adds alone."""
    hit, (debts, sales) = generator.integers(10, 60), generator.integers(2, 20, 2)
    both = hit + debts + sales + 2 * generator.integers((debts + sales + 1) // 2, 30)
    drawn: dict[str, Any] = {"hit": hit, "debts": hit + debts, "sales": hit + sales, "both": both}
    return drawn if _parts(**drawn).no_mistake_passes(0.6) else None


@TOPIC.question("Split a loss", _draw_losses)
def _pose_losses(hit: float, debts: float, sales: float, both: float) -> Task:
    text = (
        f"In a stress test the direct hit is {hit:g}. The total loss, which includes that hit, is "
        f"{debts:g} with debts alone, {sales:g} with fire sales alone, and {both:g} with both. "
        "Give the Shapley values of debts and of fire sales, as a list of two whole numbers."
    )
    return _parts(hit, debts, sales, both).ask(text, "parts")


@TOPIC.exercise(
    "capstone.values",
    "What each country is worth",
    "write a function",
    "A[i, j] is a third of the share of j's debts that j owes to i.",
    "liabilities.T / liabilities.sum(axis=1) has columns that add up to 1.",
    "np.linalg.solve(np.eye(n) - A, output) gives the full values e.",
)
def _values(function: Any) -> str:
    _citizens_values(kept=1).judge(function, _countries())
    return "The citizens' values add up to total output: stakes move value and create none."


def _countries() -> Cases:
    six = six_countries.network().liabilities.tolist(), [*six_countries.GDP_2011.values()]
    return {
        "three countries": ([[0, 6, 2], [1, 0, 3], [5, 0, 0]], [9, 6, 3]),
        "the six countries": six,
    }


def _citizens_values(kept: float) -> Formula:
    """What citizens get, if a tax in their favour leaves foreign owners the part ``kept``."""
    citizens = 1 - kept / 3

    def stakes(debts: Floats) -> Floats:
        return kept / 3 * debts.T / debts.sum(axis=1)

    def full(held: Floats, output: Floats) -> Any:
        return np.linalg.solve(np.eye(len(output)) - held, output)

    return Formula(
        lambda m, p: citizens * full(stakes(m), p),
        {
            "the tax is left out.": lambda m, p: 2 / 3 * full(stakes(m) / kept, p),
            "the tax vanishes. It goes to the citizens, so their values add up to all output.": (
                lambda m, p: 2 / 3 * full(stakes(m), p)
            ),
            "that is the full value e. The citizens get only part of it.": (
                lambda m, p: full(stakes(m), p)
            ),
            "A is transposed. The creditor is the owner, and stands in the row of A.": (
                lambda m, p: citizens * full(stakes(m).T, p)
            ),
            "the debtors own the creditors here. Who stands in the rows of liabilities?": (
                lambda m, p: citizens * full(stakes(m.T), p)
            ),
            "this stops after one step. A stake is a share of the other's whole value.": (
                lambda m, p: citizens * (p + stakes(m) @ p)
            ),
        },
    )


@TOPIC.question("A tax on owners", draw_percent(5, 40))
def _pose_tax(percent: float) -> Task:
    kept = 1 - percent / 100
    text = (
        "As in the lesson, each country's creditors own a third of it, in proportion to their "
        "claims, and its citizens own the rest. But now each country takes a tax of "
        f"{percent:g}% out of what goes to its foreign owners, and hands that tax to its own "
        "citizens. So a country's full value $e$ is its output, plus what its stakes bring in "
        "after the tax. Return what the citizens of each country get in all, as an array, without "
        "rounding. `output` is an array, and every country owes something."
    )
    solution = f'''
        def values_after_tax(liabilities, output):
            """liabilities[i, j] is what i owes j."""
            abroad = {kept:.10g} / 3
            stakes = abroad * liabilities.T / liabilities.sum(axis=1)
            return (1 - abroad) * np.linalg.solve(np.eye(len(output)) - stakes, output)
    '''
    return _citizens_values(kept).ask(text, solution, _countries())


@TOPIC.exercise(
    "capstone.second_wave",
    "Who follows Greece?",
    "predict",
    "A country fails by losing a share of its value, not an amount.",
    "The output of France and of Germany is more than ten times Portugal's.",
)
def _second_wave(country: Any) -> str:
    large = "It holds much Greek debt, but it is large. For whom is the loss large beside its size?"
    slight = "It holds very little Greek debt. Look at the three creditors in the question."
    wrong = {"France": large, "Germany": large, "Italy": slight, "Spain": slight}
    pick(country, "Portugal", wrong, also=["PT", "Portugal fails", "Portugal fails next"])
    return "Portugal is small, and its own output had already fallen close to the threshold."


_CREDITORS = 7


def _strain(claims: Any, worth: Any, percent: Any, theta: float) -> Floats:
    """Each creditor's part of the loss, against the value that it can lose before it fails."""
    return np.divide(claims, np.multiply(worth, np.subtract(percent, theta)))


def _draw_wave(generator: Generator) -> dict[str, Any] | None:
    """The next to fail is not the largest creditor, nor the closest to the threshold, nor the
    most exposed for its size. It takes all three columns."""
    claims = generator.integers(2, 41, _CREDITORS)
    worth = 100 * generator.integers(2, 21, _CREDITORS)
    theta = int(generator.integers(88, 94))
    percent = theta + generator.integers(1, 7, _CREDITORS)
    strain = _strain(claims, worth, percent, theta)
    second, first = np.argsort(strain)[-2:]
    if strain[first] < 1.4 * strain[second] or percent[first] == percent.min():
        return None
    if claims[first] == claims.max() or (claims / worth).argmax() == first:
        return None
    names = random_letters(generator, _CREDITORS)
    return {"names": names, "claims": claims, "worth": worth, "percent": percent, "theta": theta}


@TOPIC.question("Who fails next?", _draw_wave)
def _pose_wave(
    names: list[str], claims: list[float], worth: list[float], percent: list[float], theta: float
) -> Task:
    right = names[_strain(claims, worth, percent, theta).argmax()]
    wrong = dict.fromkeys(names, "Set each claim against the value that its holder can still lose.")
    wrong[names[np.argmin(percent)]] = "It is close to the threshold, but how much does it lose?"
    wrong[names[np.divide(claims, worth).argmax()]] = (
        "It loses most for its size, but how far is it from the threshold?"
    )
    for name, claim in zip(names, claims, strict=True):
        if claim == max(claims):
            wrong[name] = "It has the largest claim, but how much can it bear?"

    def judge(answer: Any) -> None:
        country = answer[0] if isinstance(answer, list) and len(answer) == 1 else answer
        pick(re.sub(r"(?i)country", "", str(country)), right, wrong)

    headings = ["Country", "Claim on Ruritania", "Value in 2008", "Value now / value in 2008"]
    rows = zip(names, claims, worth, (f"{each:g}%" for each in percent), strict=True)
    text = (
        f"A country fails if its value falls below {theta:g}% of what it was in 2008. "
        "Ruritania is about to fail. These are its creditors just before it does, with all amounts "
        f"in billions. They own no part of each other.{table(headings, rows)}They share the loss "
        "in proportion to their claims, and it is just large enough to make one of them fail. "
        "Which? Give its letter, in quotes."
    )
    return ask(text, judge, {"next_to_fail": right})


BUDGET = 50


@TOPIC.exercise(
    "capstone.firewall",
    "Build a firewall",
    "design",
    "Italy lacks far more than you have. Look at who falls next.",
    "Go back to round 1, when only Italy has defaulted. Whose bars are below zero then?",
    "Give each of Italy's creditors a little more than it lacks in that round.",
)
def _firewall(amounts: Any) -> str:
    if not hasattr(amounts, "items"):
        raise NotYet('Answer with a dict of countries and amounts, such as {"Spain": 20}.')
    test = italys_crisis()
    by_country = {str(name).strip().capitalize(): amount for name, amount in amounts.items()}
    if unknown := [name for name in by_country if name not in test.names]:
        raise NotYet(f"There is no {unknown[0]} here. The countries are {listing(test.names)}.")
    rescue = stress.inject(test, by_country)
    _judge_firewall(rescue.amounts, test, BUDGET)
    return (
        f"That avoids a loss of {rescue.avoided:.0f}. Most of what France seemed to lack was the "
        "result of its own default."
    )


def italys_crisis() -> stress.StressTest:
    return _crisis("Italy", shock=30, equity=100 * ASSUMED_CAPITAL_RATIO, cost=10)


def _crisis(country: str, shock: float, equity: float, cost: float) -> stress.StressTest:
    system = six_countries.banking_system(equity / 100)
    return stress.StressTest(
        system, {country: shock / 100}, shares=True, fire_sales=True, default_cost=cost / 100
    )


def _lacking(test: stress.StressTest) -> Floats:
    """What the other banks lack when only the shocked one has defaulted."""
    return (-test.clear(keep_rounds=True).rounds[1].net_worth * (test.shock_sizes == 0)).clip(0)


def _worked_firewall(test: stress.StressTest) -> Floats:
    lacking = _lacking(test)
    return np.where(lacking > 0, np.ceil(10 * lacking + 1) / 10, 0.0)


def is_affordable(amounts: Floats, budget: float) -> bool:
    return bool(amounts.sum() <= budget * (1 + 1e-9))


def others_in_default(test: stress.StressTest, amounts: Floats) -> Mask:
    fallen: Mask = test.clear(injection=amounts).defaulted & (test.shock_sizes == 0)
    return fallen


def _judge_firewall(amounts: Floats, test: stress.StressTest, budget: float) -> None:
    if amounts.min() < 0:
        raise NotYet("You can give cash, not take it: no amount may be negative.")
    if not is_affordable(amounts, budget):
        raise NotYet(f"On a budget of {budget:g}, that spends {amounts.sum():g}: it is too much.")
    shocked = test.shock_sizes != 0
    fallen = others_in_default(test, amounts)
    if not fallen.any():
        return
    lacking = _lacking(test)
    neediest = int(lacking.argmax())
    name = test.names[neediest]
    if not fallen[neediest]:
        advice = f"{name} now stands. Can it spare a little for the next in line?"
    elif amounts[neediest] >= lacking[neediest]:
        advice = f"{name} can bear the first default, but then another of its debtors falls."
    elif amounts[shocked].any():
        advice = "The shocked country defaults anyway, and most of what it gets leaks away."
    elif amounts[lacking == 0].any():
        advice = "Some money goes to a country that needs none, unless others fall first."
    else:
        advice = "Which fall right after the shocked one, and what does each lack in that round?"
    others = listing(np.compress(fallen, test.names))
    raise NotYet(f"On your amounts, the crisis fells {others}: a second country defaults. {advice}")


def _draw_crisis(generator: Generator) -> dict[str, Any] | None:
    """The budget is enough for a firewall of two banks or more, and not for the rules of thumb."""
    drawn: dict[str, Any] = {
        "country": str(generator.choice(["France", "Germany", "Italy", "Spain"])),
        "shock": generator.integers(20, 61),
        "equity": generator.integers(6, 11) / 2,
        "cost": generator.integers(6, 17),
    }
    test = _crisis(**drawn)
    wall = _worked_firewall(test)
    budget = np.ceil(1.03 * wall.sum())
    if np.count_nonzero(wall > 2) < 2 or not 20 <= budget <= 150:
        return None
    rescue = stress.inject(test, wall)
    if rescue.after.defaulted.sum() != 1 or rescue.saved <= np.count_nonzero(wall):
        return None
    simple = [stress.inject(test, {drawn["country"]: budget})]
    simple += [stress.rescue(test, budget, rule) for rule in ("threat", "cheapest")]
    if any(each.after.defaulted.sum() < 2 or each.avoided > rescue.avoided for each in simple):
        return None
    return {**drawn, "budget": budget}


def _described(country: str, shock: float, equity: float, cost: float, budget: float) -> str:
    return (
        f"The banks of {country} have lost {shock:g}% of their outside assets, and all channels "
        f"are on. Equity was {equity:g}% of assets, and default costs are {cost:g}%. You have "
        f"{budget:g} billion. This builds the stress test:\n\n```python\n"
        f"system = six_countries.banking_system({equity / 100:g})\n"
        f'shocks = {{"{country}": {shock / 100:g}}}\n'
        "test = stress.StressTest(system, shocks, shares=True, fire_sales=True, "
        f"default_cost={cost / 100:g})\n```\n\n"
    )


@TOPIC.question("Build a firewall", _draw_crisis)
def _pose_firewall(country: str, shock: float, equity: float, cost: float, budget: float) -> Task:
    test = _crisis(country, shock, equity, cost)

    def judge(answer: Any) -> None:
        if isinstance(answer, dict) and set(answer) <= set(test.names):  # the lesson's form
            answer = [answer.get(name, 0) for name in test.names]
        _judge_firewall(numbers(answer, (len(test.names),)), test, budget)

    text = (
        f"{_described(country, shock, equity, cost, budget)}Spend at most your budget so that only "
        f"{country} defaults. Give a list of six amounts in billions, for {listing(test.names)}. "
        "`stress.inject(test, amounts).to_frame()` tries a list.\n\n"
        "There is little to spare, so look before you guess. "
        "`test.clear(keep_rounds=True).rounds[k]` shows the crisis after `k` rounds of defaults, "
        "from 0 on. A negative `net_worth` is what a country then lacks to pay in full."
    )
    return ask(text, judge, {"firewall": _worked_firewall(test)})


_LEAST_MEMO_WORDS = 60


@TOPIC.exercise(
    "capstone.memo",
    "The memo",
    "open question",
    "Compare your firewall with the four rules of thumb.",
    "Take the five rows of the rubric in turn, and write two sentences for each.",
)
def _memo(advice: Any, memo: Any) -> str:
    wrong = {
        "fund Italy": "In the puzzle, give all 50 to Italy. How many countries does that save?",
        "enforce the capital rule": "What must the banks do to meet the rule, after a loss?",
    }
    model = (
        "Give 45 billion to France's banks and 5 billion to Germany's, now. Without help, Italy "
        "takes France, Germany and Spain with it, and banks lose 946 billion. With it, only Italy "
        "defaults and the loss is 444 billion. The same money in Italy saves nobody. Most of the "
        "damage comes from unpaid debts and default costs feeding each other, so the aim is to "
        "prevent the second default. Do not enforce the capital rule, which forces "
        "sales; raise equity once markets are calm. Demange's threat index would send most of the "
        "money to Italy. It is the right guide if default destroys nothing and the budget ends no "
        "default, and here neither holds. "
        "Only the debts between countries are data. Equity of 4% and default costs of 10% "
        "are our assumptions, and the plan has under 9 billion to spare. If Italy's loss is a "
        "little larger, the firewall fails, so prepare a second line of credit."
    )
    also = ["creditors", "its creditors", "Italy's creditors"]
    also += ["fund creditors", "fund Italy's creditors"]
    pick(advice, "fund its creditors", wrong, also=also)
    if not isinstance(memo, str) or len(memo.split()) < _LEAST_MEMO_WORDS:
        raise NotYet("The advice is right. Now write the memo: about 150 words, in triple quotes.")
    return explain(advice, memo, "fund its creditors", wrong, model, also=also)


_TRIALS = (
    ("`stress.inject(test, amounts)`", "give these amounts, as in the last question"),
    ("`stress.rescue(test, budget)`", "spend the budget by the threat index"),
    ("`test.replace(capital_rule=0.1).clear()`", "enforce the lesson's capital rule"),
)


_RUBRIC = (
    ("Advice", "One action, with amounts, in the first lines"),
    ("Evidence", "Defaults and losses, before and after"),
    ("Cause", "The channels at work, and how they feed each other"),
    ("Conflict", "Whose advice differs, and which assumption it needs"),
    ("Doubt", "What is data, what is assumed, and what would change your advice"),
)


@TOPIC.question("The memo", _draw_crisis)
def _pose_memo(country: str, shock: float, equity: float, cost: float, budget: float) -> Task:
    test = _crisis(country, shock, equity, cost)
    wall = stress.inject(test, _worked_firewall(test))
    direct, by_index = stress.inject(test, {country: budget}), stress.rescue(test, budget)
    enforced = test.replace(capital_rule=0.1).clear()
    text = (
        f"Here is another crisis. {_described(country, shock, equity, cost, budget)}Should the "
        f"ministers fund {country}, fund its creditors, or enforce the capital rule? Try each:"
        f"{table(['Code', 'Shows what happens if they'], _TRIALS)}"
        "Then write them a memo of about 150 words. Its five parts count equally."
        f"{table(['Part', 'What it needs'], _RUBRIC)}"
    )
    gifts = [
        f"{x:g} billion to {name}" for name, x in zip(test.names, wall.amounts, strict=True) if x
    ]
    model = (
        f"Fund the creditors: give {listing(gifts)}. Without help, {wall.before.defaulted.sum()} "
        f"countries default and banks lose {wall.loss_before.sum():.0f} billion. With it, only "
        f"{country} defaults, and the loss is {wall.loss_after.sum():.0f} billion. The whole "
        f"budget in {country} leaves {direct.after.defaulted.sum()} defaults. Unpaid debts, "
        "default costs and fire sales feed each other, so the aim is to prevent the second "
        "default. Enforcing the capital rule now can only add to the sales, and leaves "
        f"{enforced.defaulted.sum()} defaults. Following Demange's threat index leaves "
        f"{by_index.after.defaulted.sum()} defaults and a loss of {by_index.loss_after.sum():.0f} "
        "billion: it is the right guide only if default destroys nothing. Only the debts are data. "
        f"Equity of {equity:g}% and default costs of {cost:g}% are assumed, and the plan has "
        f"{budget - wall.amounts.sum():.1f} billion to spare. A slightly larger loss breaks the "
        "firewall, so prepare a second line of credit."
    )
    return ask_open(text, model)
