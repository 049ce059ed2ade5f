"""The exercises of 07_setting_the_limits, each with its homework question."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import brentq

from ...core.inputs import Floats
from ...data import belhaj
from ...models import regulation
from ...models.regulation.algebra import reach_of, solve_limits
from ...models.regulation.risk_limits import base
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import TWO_DECIMALS, called, explain, numbers, pick
from ..topic import Topic, draw_from
from .designs import designed_stakes
from .formulas import Formula, draw_percent
from .word_lists import compare_order
from .worked import FROM_THE_LESSON, THREE_DECIMALS, Calculation

TOPIC = Topic(
    "07_setting_the_limits",
    "Setting the limits",
    imports=("from finnet_widgets.models import regulation",),
    order="predict who_pays counter_example injection function turning_point",
)


@TOPIC.exercise(
    "setting_limits.predict",
    "Stronger links or more links?",
    "predict",
    "A limit rises with the row sum of the support matrix C.",
    "In each case, what happens to the sum of the fractions that a bank owns?",
)
def _predict(answer: Any) -> str:
    wrong = {
        "more links": "Only one bank is hit, so all its partners are healthy. Does it matter how "
        "many there are?",
        "both": "In one of the two cases, a bank owns no more of the others than before.",
    }
    also = ["stronger", "strong links", "larger stakes", "bigger stakes", "stronger stakes"]
    pick(answer, "stronger links", wrong, also=also)
    return "What protects a bank is how much it owns of the others, not how many they are."


_PLANS = "ABCDE"


def _ranked(sizes: Any) -> list[str]:
    return [_PLANS[plan] for plan in np.argsort(np.negative(sizes), kind="stable")]


def _draw_plans(generator: Generator) -> dict[str, Any] | None:
    """The totals are so far apart that they decide the order, whoever is linked with whom."""
    partners = generator.choice(np.arange(3, 13), len(_PLANS), replace=False)
    stakes = generator.integers(1, 60 // partners + 1)
    totals = partners * stakes
    rising = np.sort(totals)
    if (rising[1:] < 1.25 * rising[:-1]).any() or len(set(stakes)) < len(_PLANS):
        return None
    if totals.argmax() == partners.argmax() or _ranked(totals) == _ranked(stakes):
        return None
    return {"partners": partners, "stakes": stakes}


@TOPIC.question("Five plans", _draw_plans)
def _pose_plans(partners: list[int], stakes: list[int]) -> Task:
    right = _ranked(np.multiply(partners, stakes))
    slips = {
        "That is the order of the number of links. How much does a bank own of the others?": (
            _ranked(partners)
        ),
        "That is the order of the size of one stake. A bank has several.": _ranked(stakes),
        "The order is reversed. Stakes in healthy banks are a cushion.": right[::-1],
    }
    otherwise = "The order is wrong. Rank the plans by all that a bank has put into others."
    rows = [["Partners of each bank", *partners], ["One stake, in euros", *stakes]]
    text = (
        "Twenty equal banks, like those of the lesson, choose among five plans. Under each plan, "
        "every bank gets the same number of partners at random, and partners put equal stakes "
        f"into each other.{table(['Plan', *_PLANS], rows)}"
        "Rank the plans by the mean limit, from the highest to the lowest. Give a list of five "
        "letters, each in quotes."
    )
    return ask(text, lambda x: compare_order(x, _PLANS, right, slips, otherwise), {"plans": right})


def hit_when_clipped(system: regulation.StakeSystem, bank: int) -> regulation.BankValues:
    """All banks invest what the clipped formula allows, and this one is hit."""
    return regulation.hit(system, regulation.clipped_formula(system), system.names[bank])


def _judge_failure(system: regulation.StakeSystem, banks: Iterable[int]) -> tuple[int, float]:
    """Return the first of ``banks`` that the clipped formula lets fail, and its value when hit."""
    capped = regulation.limits(system).capped
    if not capped.any():
        raise NotYet("No cap binds here, so nothing is clipped. Leave one bank short of money.")
    for bank in banks:
        if (values := hit_when_clipped(system, bank)).defaulted[bank]:
            return bank, values.value[bank]
    if capped.all():
        raise NotYet("Every bank is at its cap, and all survive. Leave one with money to spare.")
    raise NotYet(
        "A cap binds, but the bank that is hit survives. Who relies on the capped bank's earnings?"
    )


@TOPIC.exercise(
    "setting_limits.counter_example",
    "Break the formula",
    "design",
    "A bank's cap is its outside equity, deposits and net inflow. Few deposits make it bind.",
    "The formula counts on what every bank earns by investing its whole limit.",
    "Two banks are enough. Let one with many deposits own part of one with few.",
)
def _counter_example(answer: Any) -> str:
    system = designed_stakes(answer, most_banks=4)
    bank, worth = _judge_failure(system, range(len(system)))
    clipped, limits = regulation.clipped_formula(system), regulation.limits(system).investment
    return (
        f"The formula lets {called(system.names, bank)} invest {clipped[bank]:.2f}, and it is then "
        f"worth {worth:.4g} when hit. Its true limit is {limits[bank]:.2f}. "
        f"In your system, a bank that is not hit earns {100 * (system.normal_return - 1):.3g}%."
    )


@TOPIC.question(
    "Break the formula",
    # The lesson works out a case with a gain of 5.
    draw_from(bank=list("AB"), gain=[4, 6, 7, 8], shortfall=np.arange(20, 160) / 10),
)
def _pose_shortfall(bank: str, gain: int, shortfall: float) -> Task:
    normal, position = 1 + gain / 100, "AB".index(bank)

    def pair(stakes: Any, deposits: Any) -> regulation.StakeSystem:
        return regulation.StakeSystem(stakes, 100, deposits, normal_return=normal, names="AB")

    def judge(stakes: Any, deposits: Any) -> None:
        system = pair(numbers(stakes, (2, 2), "my_stakes"), numbers(deposits, (2,), "my_deposits"))
        _, found = _judge_failure(designed_stakes(system, most_banks=2), [position])
        if abs(found + shortfall) > 0.101:
            raise NotYet(f"The bank is worth {found:.2f}. Change how much its partner can invest.")

    def with_partner(deposits: float) -> list[float]:
        return [1500 if name == bank else deposits for name in "AB"]

    def miss(deposits: float) -> float:
        values = hit_when_clipped(pair(swap, with_partner(deposits)), position)
        return values.value[position] + shortfall

    swap = [[0, 100], [100, 0]]
    small = brentq(miss, 0, 1500)
    text = (
        "Banks A and B each have outside equity of 100, and deposits cost 1%. The return is "
        f"$\\underline R = 0.85$ for the bank that is hit, and $\\bar R = {normal:g}$ for the "
        "other. Choose their stakes and deposits so that\n\n"
        "- both buffers are positive;\n"
        f"- if both invest what the clipped formula allows and {bank} is hit, then {bank} is worth "
        f"${-shortfall:g}$, to within 0.1.\n\n"
        "Give the stakes as two rows (the row has put money into the column), and the deposits as "
        "a list. To try them, run this and read the column `value`. A is bank 0, and B is bank 1."
        "\n\n```python\n"
        f"system = regulation.StakeSystem(my_stakes, 100, my_deposits, normal_return={normal:g})\n"
        f"regulation.hit(system, regulation.clipped_formula(system), {position})\n```"
    )
    return ask(text, judge, {"my_stakes": swap, "my_deposits": with_partner(round(small))})


def _capped_formula(free: float) -> Formula:
    """A bank may invest the share ``free`` of its cap."""

    def right(start: Floats, slopes: Floats, cap: Floats, share: float = free) -> Floats:
        return solve_limits(slopes, 1, start, share * cap)

    def stepped(start: Floats, slopes: Floats, cap: Floats, rounds: int, first: float) -> Floats:
        limits = first * cap
        for _ in range(rounds):
            limits = np.minimum(free * cap, start + slopes @ limits)
        return limits

    mistakes: dict[str, Any] = {
        "The reserve is left out.": partial(right, share=1),
        "The reserve is applied afterwards, as in the clipped formula. It belongs in the loop.": (
            lambda b, s, u: np.minimum(free * u, right(b, s, u, share=1))
        ),
        "Every limit was cut. The reserve lowers only the caps.": (
            lambda b, s, u: free * right(b, s, u, share=1)
        ),
        "That is the clipped formula. Apply the caps inside the loop.": (
            lambda b, s, u: np.minimum(free * u, reach_of(s) @ b)
        ),
        "The caps are ignored.": lambda b, s, u: reach_of(s) @ b,
        "You stopped after one step. Repeat until nothing changes.": (
            partial(stepped, rounds=1, first=free)
        ),
        "The slopes are transposed: use slopes @ y.": lambda b, s, u: right(b, s.T, u),
    }
    for rounds in (2, 3, 5, 10, 20, 30, 50, 100):
        for origin, first in (("the caps", free), ("0", 0)):
            too_few = f"{rounds} steps from {origin} are too few. Repeat until nothing changes."
            mistakes[too_few] = partial(stepped, rounds=rounds, first=first)
    return Formula(right, mistakes, tolerance=0.01)


@TOPIC.exercise(
    "setting_limits.function",
    "Limits with caps",
    "write a function",
    "Start with every bank at its cap.",
    "np.minimum(cap, base + slopes @ y) is one round. Repeat it until y stops "
    "changing, or simply a thousand times.",
)
def _function(function: Any) -> str:
    systems = {
        "two banks, one of them capped": belhaj.capped_pair(),
        "a star in which no cap binds": belhaj.star(),
        "a star with one small leaf": belhaj.star(
            amount=30, deposits=[2500, 100, 2500, 2500, 2500], normal_return=1.08
        ),
        "two banks whose limits settle slowly": belhaj.numbered(
            [[0, 100], [100, 0]], deposits=6000, normal_return=1.27
        ),
        "two banks with strong feedback": belhaj.numbered(
            [[0, 100], [100, 0]], deposits=[4000, 3000], normal_return=1.33
        ),
    }
    cases = {words: (base(s), s.epsilon * s.support, s.cap) for words, s in systems.items()}
    _capped_formula(free=1).judge(function, cases)
    return "With the caps inside the loop, it works even where feedback is above 1."


@TOPIC.question("Limits with a reserve", draw_percent(3, 30))
def _pose_reserve(percent: float) -> Task:
    free = 1 - percent / 100
    text = (
        f"Your regulator adds a reserve rule: every bank must keep at least {percent:g}% of its "
        "cap in cash, so it can invest only the rest. Change the lesson's equation (3) to fit, "
        "and return the limits, correct to the cent. `base` is $b$, `slopes` is the matrix "
        "$\\varepsilon C$, and `cap` is $\\bar y$ before the reserve. All are numpy arrays."
        "\n\nThe limits may feed on each other strongly, so if you repeat a step, go on until no "
        "limit moves by more than `1e-6`."
    )
    solution = f'''
        def limits_with_reserve(base, slopes, cap):
            """Row i of slopes says how the others' investments raise i's limit."""
            y = most = {free:.10g} * cap
            for _ in range(1000):
                y = np.minimum(most, base + slopes @ y)
            return y
    '''
    three = [500, 600, 900], [[0, 0.3, 0.1], [0.1, 0, 0.3], [0, 0.1, 0]], [3000, 2500, 1020]
    cases = {
        "two banks, one of them capped": ([780, 840], [[0, 0.1], [0.2, 0]], [1600, 300]),
        "two banks far from their caps": ([600, 700], [[0, 0.3], [0.1, 0]], [4000, 4000]),
        "three banks, one of them close to its cap": three,
        "two banks with strong feedback": ([100, 60], [[0, 0.95], [0.95, 0]], [9000, 8000]),
        "two banks with feedback above 1": ([800, 900], [[0, 1.1], [1.2, 0]], [4100, 3100]),
    }
    return _capped_formula(free).ask(text, solution, cases)


def _injections(order: Any, percents: Any, loss: int) -> Calculation:
    """The effects of a euro in a chain of three, where each bank owns part of the next."""
    shares = np.zeros((3, 3))
    shares[order[:-1], order[1:]] = np.divide(percents, 100)
    reach, carried = reach_of(shares), 100 / loss
    right = carried * reach.sum(axis=0)
    mistakes = {
        "Those are row sums: what a bank gets from a euro at every bank. Who gains from a euro at "
        "this one?": carried * reach.sum(axis=1),
        "The first bank of the chain owns part of the last too, through the middle one.": (
            carried * (1 + shares.sum(axis=0))
        ),
        "Each euro of buffer carries several of investment: divide by the loss per euro.": (
            right / carried
        ),
        f"The loss per euro is {loss / 100:g} here, so divide by that and not by 0.15.": (
            right / carried / 0.15
        ),
        "The bank that gets the euro raises its own limit too.": right - carried,
        FROM_THE_LESSON: [5, 7.5, 6.5],
    }
    otherwise = "An effect is wrong. Write out I + C, and follow a euro to everyone it helps."
    return Calculation(right, mistakes, otherwise)


@TOPIC.exercise(
    "setting_limits.injection",
    "One euro of equity",
    "by hand",
    "With no loops, C[i, j] is the fraction of j that i owns, directly or through another bank.",
    "With ε = 0 the limits are (I + C) η, divided by the loss per euro. Raise one η by 1, and "
    "add up the changes in all three limits.",
)
def _injection(effects: Any) -> str:
    _injections(order=[0, 1, 2], percents=[50, 20], loss=20).judge(effects)
    return "Each figure is a column sum of J. Here bank 2 leads, as half of it supports bank 1."


def _draw_injection(generator: Generator) -> dict[str, Any] | None:
    order, percents = generator.permutation(3), 10 * generator.integers(1, 8, 2)
    loss = int(generator.choice([5, 10, 20, 25]))
    drawn = {"order": order, "percents": percents, "loss": loss}
    return drawn if _injections(order, percents, loss).mistakes_told_apart() else None


@TOPIC.question("One euro of equity", _draw_injection)
def _pose_injection(order: list[int], percents: list[int], loss: int) -> Task:
    first, middle, last = ("ABC"[bank] for bank in order)
    text = (
        f"Bank {first} owns {percents[0]}% of bank {middle}, and bank {middle} owns {percents[1]}% "
        f"of bank {last}. There are no other stakes, no cap binds, and the fractions stay frozen. "
        f"Let $\\underline R = {1 - loss / 100:g}$ and $\\bar R = 1$, so that $\\varepsilon = 0$. "
        "By how much "
        "does the sum of the limits rise if one euro of new equity goes to A, to B, or to C? Give "
        "a list of three numbers in that order, to two decimals."
    )
    return _injections(order, percents, loss).ask(text, "effects")


def _own_share(banks: int, gain: int, fall: int, tolerance: float = THREE_DECIMALS) -> Calculation:
    """The turning point. A healthy project's ``gain`` and a hit one's ``fall`` are in percent."""
    right = 1 - (banks - 1) * gain / fall
    mistakes = {
        "That is the share in other projects. χ is the share in a bank's own.": 1 - right,
        "The rest is spread over the other banks' projects only: n - 1 of them.": (
            1 - banks * gain / fall
        ),
        "The rest is spread over several projects, and only one of them is hit.": 1 - gain / fall,
        "Give χ as a number between 0 and 1, not in percent.": 100 * right,
        "The project's return falls from that of a healthy project, not from 1.": (
            1 - (banks - 1) * gain / (fall - gain)
        ),
        FROM_THE_LESSON: 0.7,
    }
    otherwise = "That is not the turning point, at which a bank that is not hit breaks even."
    return Calculation(right, mistakes, otherwise, tolerance)


@TOPIC.exercise(
    "setting_limits.turning_point",
    "The turning point",
    "by hand",
    "Limits stop helping each other when a bank that is not hit earns nothing.",
    "That bank has (1 - χ) / 3 of its money in the project whose return falls by 0.2.",
)
def _turning_point(own_share: Any) -> str:
    _own_share(banks=4, gain=2, fall=20, tolerance=TWO_DECIMALS).judge(own_share)
    return "Below that share, a neighbour's risk is a burden and no longer a help."


def _draw_turning_point(generator: Generator) -> dict[str, Any] | None:
    """A bank's own project must still be its largest."""
    banks, gain = generator.integers([3, 1], [13, 6]).tolist()
    fall = int(generator.choice([10, 15, 16, 20, 24, 25, 30, 32, 40]))
    share = _own_share(banks, gain, fall)
    if share.right < 1 / banks + 0.1 or not share.mistakes_told_apart():
        return None
    return {"banks": banks, "gain": gain, "fall": fall}


@TOPIC.question("The turning point", _draw_turning_point)
def _pose_turning_point(banks: int, gain: int, fall: int) -> Task:
    text = (
        f"Each of {banks} banks keeps the share $\\chi$ of its risky money in its own project, "
        "and spreads the rest evenly over the other banks' projects. A project returns "
        f"$\\bar R = {1 + gain / 100:g}$, or $\\underline R = {1 + (gain - fall) / 100:g}$ "
        "if it is the one that "
        "is hit. Below which $\\chi$ are the limits substitutes? Give a number between 0 and 1, "
        "to three decimals."
    )
    return _own_share(banks, gain, fall).ask(text, "turning_point", decimals=3)


@TOPIC.exercise(
    "setting_limits.who_pays",
    "Capital out of thin air?",
    "open question",
    "Add up what all outsiders get, depositors and owners, with and without the swap.",
    "What fraction of the healthy bank do its outside owners hold after the swap?",
)
def _who_pays(verdict: Any, reason: Any) -> str:
    wrong = {
        "depositors": "The bank that is hit is worth exactly 0. Is any debt unpaid?",
        "nobody": "The loss is real, and larger than before. Whose claim is now worth less?",
    }
    model = (
        "The swap brings in no money. The bank that is hit pays its depositors by selling its part "
        "of the other bank, whose outside owners used to own all of it. In return they hold part "
        "of a bank that is now worthless. So both banks' outside equity stands behind whichever is "
        "hit: it is mutual insurance, and the same capital is counted twice. That is sound if only "
        "one can be hit. If both can be hit, the swap should not raise limits."
    )
    also = [
        "owners",
        "other owners",
        "owners of the other bank",
        "the other bank's shareholders",
        "shareholders of the other bank",
    ]
    return explain(verdict, reason, "the other bank's owners", wrong, model, also=also)


@TOPIC.question("Capital out of thin air?", draw_from(stake=range(20, 91), loss=range(12, 26)))
def _pose_swap(stake: int, loss: int) -> Task:
    lone = regulation.StakeSystem(np.zeros((2, 2)), stress_return=1 - loss / 100)
    linked = lone.replace(stakes=[[0, stake], [stake, 0]])
    low, high = (regulation.limits(system).investment[0] for system in (lone, linked))
    before, after = regulation.hit(lone, low, 0).value[1], regulation.hit(linked, high, 0).value[1]
    kept = 1 - linked.shares[0, 1]
    text = (
        "Two lone banks each have outside equity of €100 and a buffer of €85. A bank that is hit "
        f"loses {loss}% of its investment, and the other earns 1%. They each put €{stake} into the "
        f"other. No new money comes in, yet each limit rises from €{low:.0f} to €{high:.0f}. Both "
        "invest up to their limits, and one is hit. What do the outside owners of each bank get, "
        "without the swap and with it, and are the depositors paid? Say in a few sentences who "
        "bears the extra loss, and whether you would allow such a swap to raise limits."
    )
    model = (
        "Either way, the bank that is hit is worth 0, so its owners get nothing and all depositors "
        f"are paid. Without the swap, the healthy bank's outside owners get {before:.1f}. With it, "
        f"they own {kept:.1%} of {after:.1f}, which is {kept * after:.1f}. So they bear the extra "
        f"loss, less the extra earnings: {before - kept * after:.1f}. The swap is mutual "
        "insurance, which counts the same capital twice. It should raise limits only if the two "
        "banks are unlikely to be hit together."
    )
    return ask_open(text, model)
