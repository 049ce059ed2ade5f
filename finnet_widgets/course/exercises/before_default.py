"""The exercises of 15_before_default, each with its homework question."""

from __future__ import annotations

from functools import partial
from itertools import compress, pairwise
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.inputs import Floats
from ...core.system import BankingSystem
from ...models import resolution, valuation
from .. import judging
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import call_function, explain, pick
from ..topic import Topic, draw_from
from .formulas import Formula
from .word_lists import pick_banks, random_letters
from .worked import Calculation

TOPIC = Topic("15_before_default", "Before default")


@TOPIC.exercise(
    "valuation.predict",
    "How much is lost in all?",
    "predict",
    "What share of its equity has bank A lost? Bank B takes that share off its claim of 5.",
    "Bank B has now lost equity too. Who holds a claim on bank B, and who on that bank?",
)
def _predict(answer: Any) -> str:
    wrong = {
        "4": "That is the answer under clearing. Is bank B's claim still worth 5 under this rule?",
        "6": "Bank B has lost equity too, so what is its own debt now worth?",
        "30": "Does each bank pass on more than it has lost, or less?",
    }
    pick(answer, "8", wrong)
    return "Each bank passes on half of what it loses, and the halves add up to a second shock."


_RINGS = 8


def _draw_rings(generator: Generator) -> dict[str, Any] | None:
    """Some rings damp a loss well, some only just, and some not at all."""
    times, equity = generator.integers(3, 6), generator.integers(12, 41, _RINGS)
    loans = (equity * generator.uniform(0.4, 1.25, _RINGS)).round()
    edges = [1 - 1 / times, 1]
    is_clear = np.abs(np.subtract.outer(loans / equity, edges)).min() > 0.03
    if not is_clear or np.bincount(np.digitize(loans / equity, edges), minlength=3).min() < 2:
        return None
    names = random_letters(generator, _RINGS)
    return {"names": names, "loans": loans, "equity": equity, "times": times}


@TOPIC.question("Which rings multiply a loss?", _draw_rings)
def _pose_rings(names: list[str], loans: list[float], equity: list[int], times: int) -> Task:
    passed_on = np.divide(loans, equity)
    right = list(compress(names, passed_on > 1 - 1 / times))
    advice = {
        "A ring is missing in which each round is larger than the one before.": (
            list(compress(names, passed_on > 1))
        ),
        "A ring is missing in which the rounds shrink, but slowly. Add them all up.": right,
        "In a ring on your list the rounds die away too fast. Add them up.": names,
    }
    text = (
        "Each column is a separate ring of identical banks, in which each bank owes the next one "
        "the loan shown. Debts are valued by linear DebtRank, and one bank in each ring loses 0.01."
        f"{table(['Ring', *names], [['Loan', *loans], ['Equity of each bank', *equity]])}"
        f"In which rings do the banks lose more than {times} times the shock in all, counting the "
        "shock itself? Give a list of their letters, each in quotes, in any order."
    )
    return ask(text, lambda rings: pick_banks(rings, names, right, advice), {"rings": right})


def _pair(owes: list[float], equity: list[float], shock: float) -> Calculation:
    """Banks A and B owe each other, and bank A is hit. Outside business pads their books."""

    def solved(debts: list[float]) -> Any:
        network, cash = [[0, debts[0]], [debts[1], 0]], np.add(equity, debts) - debts[::-1]
        system = BankingSystem(network, cash + 100, outside_debt=100)
        return valuation.revalue(system, valuation.LinearDebtRank(), [shock, 0], keep_rounds=True)

    end = solved(owes)
    mistakes = {
        "That is round 1 only. Bank B marks down its claim, and loses too.": end.rounds[1].ratios,
        "Bank B's loss comes back to bank A. Solve for both losses at once.": end.rounds[2].ratios,
        "The two debts are swapped. A bank loses on what it is owed.": solved(owes[::-1]).ratios,
        "Those are the shares of equity that are lost. A ratio is what is left.": 1 - end.ratios,
        "Those are the losses. Now put them into the rule.": equity - end.net_worth,
    }
    otherwise = "Put these back in: each ratio must be the share of its equity that a bank keeps."
    return Calculation(end.ratios, mistakes, otherwise)


@TOPIC.exercise(
    "valuation.by_hand",
    "Two banks that are not alike",
    "by hand",
    "Take the two losses as the unknowns. If bank A loses 1, what share of its equity is that, "
    "and how much does bank B take off its claim?",
    "B's loss is 6/10 of A's loss. A's loss is the shock plus 10/20 of B's loss.",
)
def _by_hand(ratios: Any) -> str:
    _pair([6, 10], [10, 20], 3.5).judge(ratios)
    return "The banks lose 5 and 3. What a bank passes on depends on its debt over its own equity."


def _draw_pair(generator: Generator) -> dict[str, Any] | None:
    equity, owes = 5 * generator.integers(2, 9, 2), generator.integers(4, 31, 2)
    shock, echo = generator.integers(2, 12), np.prod(owes / equity)
    first = shock / (1 - echo) / equity[0] if 0.2 < echo < 0.7 else 1
    if max(first, first * owes[0] / equity[1]) > 0.85:
        return None
    drawn = {"owes": owes.tolist(), "equity": equity.tolist(), "shock": shock}
    return drawn if _pair(**drawn).no_mistake_passes() else None


@TOPIC.question("Two banks mark each other down", _draw_pair)
def _pose_pair(owes: list[float], equity: list[float], shock: float) -> Task:
    rows = zip("AB", owes, equity, strict=True)
    text = (
        "Two banks value their claims on each other by linear DebtRank."
        f"{table(['Bank', 'Owes the other', 'Equity before the shock'], rows)}"
        f"Bank A loses {shock:g} on its outside business. Find the two ratios once all mark-downs "
        "are made. Give them as a list for A and B, to two decimals."
    )
    return _pair(owes, equity, shock).ask(text, "ratios_by_hand")


_SLACK = 1e-9
# Outside assets, claims, debts and equity. Several sizes, so that no rule fits one bank alone.
_TRIED = ((30.0, 20.0, 40.0, 10.0), (190.0, 10.0, 196.0, 4.0), (8.0, 1.0, 4.0, 5.0))


def _judge_rule_on(rule: Any, outside: float, claims: float, debts: float, equity: float) -> None:
    values, lost = [], np.r_[0, np.arange(0.5, 40) / 40, 1]  # none on the edge of a condition
    for loss in np.r_[lost * equity, np.linspace(1.001 * equity, outside, 40)]:
        books = valuation.Books(*np.array([outside - loss, claims, debts, 0, equity]))
        bank = (
            f"a bank with assets = {books.assets:.4g}, debts = {debts:g}, net_worth = "
            f"{books.net_worth:.4g} and book_equity = {equity:g}"
        )
        value = float(judging.numbers(call_function(rule, [books], bank), (), "The result"))
        faults = {
            "A ratio lies from 0 to 1.": not -_SLACK <= value <= 1 + _SLACK,
            "Condition 1 asks for 1.": loss < equity / 5 and value < 1 - _SLACK,
            "Condition 2 asks for less than 1.": 0.8 * equity < loss and value > 1 - _SLACK,
            "Condition 3 allows no more than its assets over its debts.": (
                loss > equity and value > books.assets / debts + _SLACK
            ),
        }
        said = f"Your rule gives {value:.4g} for {bank}"
        for fault in compress(faults, faults.values()):
            raise NotYet(f"{said}. {fault} Try it by hand on these inputs.")
        values.append((value, said))
    for (richer, _), (poorer, said) in pairwise(values):
        if poorer > richer + _SLACK:
            raise NotYet(
                f"{said}, but only {richer:.4g} when that bank has a little more. Condition 4 "
                "forbids that. Look at where your cases meet."
            )


@TOPIC.exercise(
    "valuation.own_rule",
    "Your own rule",
    "write a function",
    "Start with left = books.net_worth / books.book_equity, the share of its equity that the bank "
    "still has. Then write one if for each range of left.",
    "A staircase will do: 1 while left is high, and some lower number from there down to 0.",
    "In default, books.assets / books.debts may be almost 1, and so above your lowest stair. "
    "Multiply it by that stair, or take the min of the two.",
)
def _own_rule(rule: Any) -> str:
    if not callable(rule):
        raise NotYet("Pass the function itself: its name, without brackets after it.")
    for bank in _TRIED:
        _judge_rule_on(rule, *bank)
    return "Your rule meets all four conditions on the banks that we tried. Now watch it run."


def _ramp(assets: float, debts: float, before: float, *, calm: float, loss: float) -> float:
    if assets < debts:
        return (1 - loss) * assets / debts
    return 1 - loss * max(0, 1 - (assets - debts) / before / calm)


@TOPIC.question("A rule to order", draw_from(calm=range(35, 80), loss=range(15, 46)))
def _pose_ramp(calm: int, loss: int) -> Task:
    right = partial(_ramp, calm=calm / 100, loss=loss / 100)
    mistakes: dict[str, Any] = {
        "The ratio goes above 1.": lambda a, d, e: 1 - loss / 100 + loss * (a - d) / e / calm,
        "That is clearing, which marks nothing down and loses nothing in a default.": (
            lambda a, d, e: min(1, a / d)
        ),
        "A defaulter's ratio must go on falling with its assets.": lambda a, d, e: 1 - loss / 100,
        "The line starts at the first loss. It should start later.": partial(right, calm=1),
    }
    text = (
        "Write this valuation rule for one bank. Its position is `assets - debts`, and "
        "`equity_before` is its equity before the shock. All three arguments are numbers.\n\n"
        f"- While the position is at least {calm}% of `equity_before`, the ratio is 1.\n"
        f"- Below that, the ratio falls in a straight line, to {100 - loss}% at a position of 0.\n"
        f"- In default, the ratio is {100 - loss}% of `assets / debts`."
    )
    solution = f'''
        def debt_value(assets, debts, equity_before):
            """The value of one euro of this bank's debt."""
            if assets < debts:
                return {1 - loss / 100:.10g} * assets / debts
            left = (assets - debts) / equity_before
            return min(1, {1 - loss / 100:.10g} + {loss / 100:g} * left / {calm / 100:g})
    '''
    cases = {
        "a bank that has lost nothing": (50.0, 40.0, 10.0),
        "a bank that has lost a little": (49.0, 40.0, 10.0),
        "a bank that has lost most of its equity": (43.0, 40.0, 10.0),
        "a large bank with little equity left": (196.5, 196.0, 4.0),
        "a bank with no equity left": (40.0, 40.0, 10.0),
        "a bank in default": (34.5, 40.0, 10.0),
    }
    return Formula(right, mistakes).ask(text, solution, cases)


BANKS, BONDS, TRIGGER, TARGET, SAVERS_LOSE = ("A", "B", "C", "D"), 24, 0.05, 0.1, 5
ASSETS, EQUITY, SHOCK = (120, 60, 40, 200), (8, 5, 6, 11), 20
_BONDS_OF_B, _OTHER_BONDS = 10, 20  # bank D holds the first, and savers those of banks C and D
_ALL_SHARES = 1 - 2e-12  # any less, and a holder that is exactly at the trigger would fall below it


def bailed_in(held: Any, equity: Any = EQUITY, shock: float = SHOCK) -> resolution.Resolution:
    """Banks B, C and D hold these amounts of bank A's junior bonds, in place of other assets."""
    if min(held) < 0 or sum(held) > BONDS + _SLACK:
        raise NotYet(f"Bank A has bonds of {BONDS} in all, and no bank can hold less than 0.")
    junior = np.zeros((4, 4))
    junior[0, 1:], junior[1, 3] = held, _BONDS_OF_B
    savers = np.array([max(BONDS - sum(held), 0), 0, _OTHER_BONDS, _OTHER_BONDS])
    senior = np.subtract(ASSETS, equity) - junior.sum(axis=1) - savers
    cash = ASSETS - junior.sum(axis=0) - [shock, 0, 0, 0]
    terms: Any = {"trigger": TRIGGER, "target": TARGET, "gamma": _ALL_SHARES}
    return resolution.bail_in([0 * junior, junior], cash, outside_debt=[senior, savers], **terms)


def savers_loss(outcome: resolution.Resolution) -> float:
    """Shares in return for cancelled debt leave each creditor with what clearing by rank gives."""
    by_rank = outcome.rounds[0]
    return float((by_rank.outside_debt * (1 - by_rank.ratios)).sum().round(9))


def _judge_placing(held: Any, most: float, equity: Any = EQUITY, shock: float = SHOCK) -> None:
    outcome = bailed_in(judging.numbers(held, (3,)), equity, shock)
    for bank in compress(BANKS[1:], outcome.triggered[1:]):
        raise NotYet(f"Bank {bank} falls below the trigger, and is bailed in too.")
    if (lost := savers_loss(outcome)) > most:
        raise NotYet(f"Savers lose {lost:.4g}. Which bank has room for more of the loss?")


@TOPIC.exercise(
    "valuation.placing",
    "Who should hold the bonds?",
    "design",
    "Bank A's junior creditors lose 12 of their 24, so a holder loses half of what it holds.",
    "A bank's room for a loss is roughly its equity less 5% of its assets. The bank with the most "
    "equity need not have the most room.",
)
def _placing(held: Any) -> str:
    _judge_placing(held, SAVERS_LOSE)
    return (
        "Small bank C can take the most. What counts is equity above the trigger, and not size. "
        "But you have used up nearly all that room, so a slightly larger shock would spread."
    )


def _most_held(equity: Any, shock: float) -> Floats:
    room = (np.array(equity) - TRIGGER * np.array(ASSETS))[1:] / (1 - TRIGGER)
    return np.floor(10 * room * BONDS / (shock - equity[0])) / 10


def _draw_placing(generator: Generator) -> dict[str, Any] | None:
    spare, shock = generator.integers(5, 40, 3) / 10, int(generator.integers(17, 23))
    equity = [EQUITY[0], *(TRIGGER * np.array(ASSETS[1:]) + spare).round(1)]
    if (held := _most_held(equity, shock)).sum() > BONDS - 3:
        return None
    most = np.ceil(20 * savers_loss(bailed_in(held, equity, shock))) / 20 + 0.05
    return {"equity": equity, "shock": shock, "most": round(most, 2)}


@TOPIC.question("Place the bonds", _draw_placing)
def _pose_placing(equity: list[float], shock: int, most: float) -> Task:
    text = (
        "Here are four banks before a shock."
        f"{table(['Bank', *BANKS], [['Assets', *ASSETS], ['Equity', *equity]])}"
        f"Bank A has junior bonds of {BONDS}, and its other debts are senior. It loses {shock} and "
        "is bailed in, and its junior creditors get all its shares. Any bank whose equity falls "
        f"below {TRIGGER:.0%} of its remaining assets is bailed in too.\n\n"
        "Choose how much of bank A's bonds each of banks B, C and D holds, in place of other "
        "assets. Savers hold the rest. No bank but A may be bailed in, and savers may lose at most "
        f"{most:g}. Give a list of three amounts. You will need one decimal."
    )
    judge = partial(_judge_placing, most=most, equity=equity, shock=shock)
    return ask(text, judge, {"bonds_held": _most_held(equity, shock)})


def _fair_share(assets: float, debts: float, target: float) -> Calculation:
    cancelled = target * assets - (equity := assets - debts)
    mistakes = {
        "The whole target is cancelled. The bank still has some equity, which counts towards it.": (
            [target * assets, target * assets / (equity + target * assets)]
        ),
        "That fraction is the old owners'. The creditors get the rest.": (
            [cancelled, equity / (equity + cancelled)]
        ),
        "With all the shares, the creditors would gain at the old owners' cost.": [cancelled, 1],
        "The target is a share of the assets, and not of the debts.": (
            [target * debts - equity, 1 - equity / (target * debts)]
        ),
    }
    otherwise = "Find the new equity. The creditors' part of it must be worth what they lost."
    return Calculation([cancelled, cancelled / (equity + cancelled)], mistakes, otherwise)


@TOPIC.exercise(
    "valuation.fair_share",
    "A fair number of shares",
    "by hand",
    "Cancelling debt leaves the assets alone, and adds to equity euro for euro.",
    "The creditors' fraction, times the equity after the bail-in, must equal the debt cancelled.",
)
def _by_hand_share(answer: Any) -> str:
    _fair_share(200, 194, 0.12).judge(answer)
    return "The old owners keep a quarter of 24, which is the 6 that they had. Nobody loses."


def _draw_share(generator: Generator) -> dict[str, Any] | None:
    assets = 50 * int(generator.integers(4, 19))
    debts = assets - int(generator.integers(assets // 100 + 1, assets // 22))
    percent = generator.integers(8, 15)
    is_clear = _fair_share(assets, debts, percent / 100).no_mistake_passes()
    return {"assets": assets, "debts": debts, "percent": percent} if is_clear else None


@TOPIC.question("A fair number of shares", _draw_share)
def _pose_share(assets: int, debts: int, percent: int) -> Task:
    text = (
        f"A weak bank has assets of {assets} and debts of {debts}, of which a quarter are junior. "
        f"A bail-in raises its equity to {percent}% of its assets. How much debt is cancelled, and "
        "what fraction of the bank must the junior creditors get, so that they neither gain nor "
        "lose? Give a list of these two numbers, to two decimals."
    )
    return _fair_share(assets, debts, percent / 100).ask(text, "cancelled_and_fraction")


_NEEDS_NEWS = (
    "Every bank's assets cover its debts, so all pay in full and the mark-downs are reversed. Only "
    "the shock is lost. A mark-down prices the chance of further bad news before the debts fall "
    "due. It matters meanwhile if a bank must sell its claim, or borrow, or meet a capital rule."
)


@TOPIC.exercise(
    "valuation.real_loss",
    "Is a mark-down a real loss?",
    "open question",
    "Clear the ring as in lesson 1. With everybody else paying in full, is bank A short?",
    "What might a bank have to do between today and the day on which the debts fall due?",
)
def _real_loss(verdict: Any, reason: Any) -> str:
    wrong = {
        "8": "That counts the mark-downs. On the day, does any bank fail to pay in full?",
        "0": "The mark-downs are not the only loss. What happened to bank A's outside business?",
    }
    return explain(verdict, reason, "4", wrong, _NEEDS_NEWS, also=["the shock"])


@TOPIC.question(
    "Is a mark-down a real loss?",
    draw_from(shock=range(2, 12), times=[2, 4, 5], equity=range(60, 200, 20)),
)
def _pose_report(shock: int, times: int, equity: int) -> Task:
    text = (
        f"In a ring of identical banks, each has equity of {equity} and owes the next one "
        f"{equity - equity // times}. One bank loses {shock}. What total loss does linear DebtRank "
        "report? What is lost in the end if nothing else happens before the debts fall due? "
        "Explain the difference, and why a supervisor might still care about the first number."
    )
    return ask_open(text, f"DebtRank reports {shock * times}, but {shock} is lost. {_NEEDS_NEWS}")
