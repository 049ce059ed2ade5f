"""The exercises of 02_threat_index, each with its homework question."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.clearing import clear
from ...core.errors import listing
from ...core.inputs import Floats, Mask
from ...core.network import Network
from ...core.system import BankingSystem
from ...data import demange
from ...models import threat
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import designed_system, explain, numbers, pick
from ..topic import Topic, draw_from
from .debts import debt_cases, debts_table, per_unit
from .designs import Goal
from .formulas import Cases, Formula, draw_percent
from .word_lists import random_letters
from .worked import Calculation

TOPIC = Topic(
    "02_threat_index", "The threat index", imports=("from finnet_widgets.models import threat",)
)


@TOPIC.exercise(
    "threat.predict",
    "One euro, five banks",
    "predict",
    "A bank in default must pay out every euro that it gets.",
    "For each bank, count the debts that the euro repays before somebody keeps it.",
)
def _predict(bank: Any) -> str:
    safe = "That bank already pays all that it owes. What would it do with the euro?"
    wrong = {
        "2": "Better than bank 3. Could the euro pass through the hands of one more defaulter?",
        "3": "It is the weakest, but follow the euro: who gets it next, and do they pass it on?",
        "4": safe,
        "5": safe,
    }
    pick(bank, "1", wrong, also=["first", "at bank 1"])
    return "The euro repays a debt at bank 1, then at bank 2, then at bank 3."


_CHAIN = 9


def _runs(percent: Any) -> Any:
    """For each bank of a chain, how many defaulters stand in a row from it on."""
    runs = np.zeros(len(percent) + 1, dtype=int)
    for bank in reversed(range(len(percent))):
        runs[bank] = (percent[bank] < 100) * (1 + runs[bank + 1])
    return runs[:-1]


def _draw_chain(generator: Generator) -> dict[str, Any] | None:
    """Two runs of defaulters. The weakest bank does not head the longer one."""
    ratios = np.where(generator.random(_CHAIN) < 0.65, generator.integers(55, 96, _CHAIN), 100)
    ratios[-1] = 100
    runs = _runs(ratios)
    best, second = np.argsort(-runs)[:2]
    heads = (runs > 0) & (np.roll(runs, 1) == 0)
    if heads.sum() < 2 or not 3 <= runs[best] > runs[second] or ratios[best] == ratios.min():
        return None
    return {"names": generator.permutation(random_letters(generator, _CHAIN)), "percent": ratios}


@TOPIC.question("One euro, one chain", _draw_chain)
def _pose_chain(names: list[str], percent: list[int]) -> Task:
    best = names[_runs(percent).argmax()]
    wrong = dict.fromkeys(names, "Another bank heads a longer run of defaulters.")
    wrong |= {
        name: "That bank pays in full already, so it would keep the euro."
        for name, paid in zip(names, percent, strict=True)
        if paid == 100
    }
    wrong[names[np.argmin(percent)]] = "That is the weakest bank. Follow the euro to its creditors."
    text = (
        "These banks stand in a chain: each owes only the one to its right, and the last owes "
        f"nothing.{table(['Bank', *names], [['Pays', *(f'{paid}%' for paid in percent)]])}"
        "At which bank does a little more cash raise total repayments most? Give its letter, in "
        "quotes."
    )
    return ask(text, lambda bank: pick(bank, best, wrong), {"best_bank": best})


def _solve(shares: Floats, defaulted: Mask) -> Floats:
    inside = shares * np.outer(defaulted, defaulted)
    return np.linalg.lstsq(np.eye(len(shares)) - inside, defaulted.astype(float))[0]


def _shares(liabilities: Floats) -> Floats:
    return per_unit(liabilities, liabilities.sum(axis=1))


def _indices(liabilities: Floats, defaulted: Mask, kept: float = 1) -> Floats:
    """A defaulter gets the share ``kept`` of what other banks pay it."""
    return _solve(kept * _shares(liabilities), defaulted)


def _index_mistakes(kept: float) -> dict[str, Callable[[Floats, Mask], Floats]]:
    return {
        "The shares are transposed. A bank's index depends on its creditors, who are in its row.": (
            lambda m, d: _solve(kept * _shares(m).T, d)
        ),
        "The coin stops after one step. A creditor in default passes it on again.": (
            lambda m, d: d * (1 + kept * _shares(m) @ d)
        ),
        "The shares were rescaled to add up to 1 among the defaulters. Divide by the whole debt.": (
            lambda m, d: _indices(m * d, d, kept)
        ),
        "A safe bank has the index 1 here. Does extra cash make it repay any more?": (
            lambda m, d: _indices(m, d, kept) + ~d
        ),
        "The 1 is missing: the first repayment is the rescued bank's own.": (
            lambda m, d: _indices(m, d, kept) - d
        ),
        "The equations use amounts owed. They need shares of each bank's debt.": (
            lambda m, d: _solve(kept * m, d)
        ),
    }


def _two_indices(debts: Any) -> Calculation:
    """A and B are in default, and C is safe."""
    case = np.array(debts, dtype=float), np.array([True, True, False])
    mistakes = {words: mistaken(*case) for words, mistaken in _index_mistakes(kept=1).items()}
    otherwise = "These indices miss equation (1). Put them into it, once for A and once for B."
    return Calculation(_indices(*case), mistakes, otherwise)


@TOPIC.exercise(
    "threat.by_hand",
    "Two indices",
    "by hand",
    "What share of A's debt does it owe B? What share of B's does it owe A?",
    "Write equation (1) for A and for B. C is safe, so its term drops out.",
    "Put B's equation into A's, and solve for A's index.",
)
def _by_hand(indices: Any) -> str:
    _two_indices([[0, 6, 2], [2, 0, 4], [0, 0, 0]]).judge(indices)
    return "You never needed the cash flows: they matter only in deciding who defaults."


def _draw_pair(generator: Generator) -> dict[str, Any] | None:
    """The shares are quarters, fifths or tenths, which a pencil need not round."""
    parts = generator.choice([4, 5, 10], 2)
    debts = np.zeros((3, 3))
    debts[[0, 1], [1, 0]] = to_the_other = generator.integers(1, parts)
    debts[:2, 2] = parts - to_the_other
    debts *= generator.integers(1, 4, (3, 1))
    return {"debts": debts} if _two_indices(debts).no_mistake_passes() else None


@TOPIC.question("Two indices", _draw_pair)
def _pose_pair(debts: list[list[float]]) -> Task:
    text = (
        f"A and B are in default, and C is safe.{debts_table(debts)}"
        "Give the threat indices of A, B and C as a list, to two decimals."
    )
    return _two_indices(debts).ask(text, "indices")


def _index_formula(kept: float) -> Formula:
    mistakes = {
        "The fee is left out.": _indices,
        "The fee is taken once. It is due at every step of the coin.": (
            lambda m, d: kept * _indices(m, d)
        ),
        "The rescue money pays the fee too, but it arrives in full.": (
            lambda m, d: kept * _indices(m, d, kept)
        ),
        **_index_mistakes(kept),
        "Each column was divided by a total debt. Divide each row, with keepdims=True.": (
            lambda m, d: _solve(kept * per_unit(m.T, m.sum(axis=1)).T, d)
        ),
    }
    return Formula(lambda m, d: _indices(m, d, kept), mistakes)


def _default_cases() -> Cases:
    return {words: (m, clear(m, z).defaulted) for words, (m, z) in debt_cases().items()}


@TOPIC.exercise(
    "threat.function",
    "The index for any network",
    "write a function",
    "liabilities[defaulted] keeps the defaulters' rows. Divide each by its sum first, "
    "using sum(axis=1, keepdims=True), and only then keep their columns.",
    "np.linalg.solve(np.eye(count) - shares, np.ones(count)) solves it for count defaulters.",
    "Start from np.zeros(len(defaulted)), and fill in the defaulters' entries.",
)
def _function(function: Any) -> str:
    _index_formula(kept=1).judge(function, _default_cases(), ready_made="threat_index")
    return "One linear solve gives every bank's index, with no need to try a rescue at each."


@TOPIC.question("A court's fee", draw_percent(3, 30))
def _pose_fee(percent: float) -> Task:
    kept = 1 - percent / 100
    text = (
        f"In your country, a court takes a fee of {percent:g}% out of every payment that a "
        "defaulter receives from another bank. Rescue money arrives in full, and total repayments "
        "count each payment before the fee. Change the lesson's equation (1) to fit, and return "
        "every bank's index as an array. `defaulted` is an array of `True` and `False`."
    )
    solution = f'''
        def indices_with_fee(liabilities, defaulted):
            """liabilities[i, j] is what i owes j."""
            rows = liabilities[defaulted]
            shares = {kept:.10g} * (rows / rows.sum(axis=1, keepdims=True))[:, defaulted]
            index = np.zeros(len(defaulted))
            index[defaulted] = np.linalg.solve(np.eye(len(rows)) - shares, np.ones(len(rows)))
            return index
    '''
    return _index_formula(kept).ask(text, solution, _default_cases())


_SHARE_OF_BEST = 0.98
BUDGET = 4
TEN = Goal(low=10 - 1e-9)


def is_affordable(amounts: Floats, budget: float) -> bool:
    """A cent too much passes, as amounts may be rounded."""
    return bool(amounts.sum() <= budget + 0.011)


@cache
def best_gain() -> float:
    """The most that the lesson's budget can gain among the seven defaulters."""
    system = demange.seven_defaulters()
    return threat.best_injection(system.network, system.cash_flows, BUDGET).gain


def gain_goal() -> Goal:
    return Goal(low=_SHARE_OF_BEST * best_gain() - 1e-9)


def _judge_split(given: Floats, system: BankingSystem, budget: float, goal: float) -> float:
    """Return the rise in total repayments, which must reach ``goal``."""
    if given.min() < 0:
        raise NotYet("You can give cash, not take it: no amount may be negative.")
    if not is_affordable(given, budget):
        raise NotYet(
            f"That spends {given.sum():.2f}, and you have {budget:g}. If these are weights, scale "
            f"them so that they add up to {budget:g}."
        )
    gain = threat.inject(system.network, system.cash_flows, given).gain
    if gain >= goal - 1e-9:
        return gain
    best = threat.best_injection(system.network, system.cash_flows, budget).gain
    idle = np.minimum(clear(system.network, system.cash_flows + given).equity, given)
    advice = "Look at the indices after your rescue. Has some money gone where the index is lower?"
    if given.sum() < budget - 0.05:
        advice = "Part of the budget is unspent."
    elif idle.max() > 0.02:
        advice = (
            f"Bank {system.names[idle.argmax()]} now has more than it needs, and keeps "
            f"{idle.max():.2f} of your gift."
        )
    raise NotYet(f"Your split gains {gain:.2f}, which is {gain / best:.1%} of the best. {advice}")


@TOPIC.exercise(
    "threat.budget",
    "Spend four euros",
    "design",
    "The best bank for the first euro stops being so once it can pay in full.",
    "Helping banks 3 and 4 also helps their creditor, bank 2, which then needs less.",
    "Banks 2, 3 and 4 have the largest indices. Bring all three close to full payment, "
    "with nothing to spare. Who should get what is left?",
)
def _budget(amounts: Any) -> str:
    given, best = np.append(numbers(amounts, (7,)), 0), best_gain()
    gain = _judge_split(given, demange.seven_defaulters(), BUDGET, _SHARE_OF_BEST * best)
    return (
        f"Your split gains {gain:.2f}, and the best possible is {best:.2f}. The best split brings "
        "banks 2, 3 and 4, which have the largest indices, exactly to full payment, so that no "
        "money lies idle. The rest goes to bank 1, whose index is then the largest."
    )


def _draw_budget(generator: Generator) -> dict[str, Any] | None:
    """Neither one bank, whatever its index, nor equal shares come near the best split."""
    linked = (generator.random((5, 5)) < 0.6) & ~np.eye(5, dtype=bool)
    debts = generator.integers(1, 13, (5, 5)) * linked.astype(float)
    cash = generator.integers(1, 4, 5)
    debts[4] = 0
    budget, defaulted = int(generator.integers(4, 10)), clear(debts, cash).defaulted
    if defaulted.sum() < 3 or clear(debts, cash).equity[4] <= cash[4]:
        return None
    best = threat.best_injection(debts, cash, budget)
    simple = budget * np.vstack([np.eye(5), defaulted / defaulted.sum()])
    gains = threat.total_repayment(debts, cash + simple) - threat.total_repayment(debts, cash)
    if best.amounts.sum() < budget - 1e-6 or gains.max() > 0.92 * best.gain:
        return None
    return {"debts": debts, "cash": cash, "budget": budget, "share": _SHARE_OF_BEST}


@TOPIC.question("Spend the budget", _draw_budget)
def _pose_budget(debts: Any, cash: list[float], budget: float, share: float = 0.99) -> Task:
    """``share`` of the best gain passes. The default is for keys that store none."""
    system = BankingSystem(Network(debts, list("ABCDE")), cash)
    best = threat.best_injection(debts, cash, budget)
    goal = math.floor(100 * share * best.gain) / 100

    def judge(amounts: Any) -> None:
        _judge_split(numbers(amounts, (5,)), system, budget, goal)

    text = (
        f"You have a rescue budget of {budget:g} for these banks.{debts_table(debts, cash)}"
        f"Split it so that total repayments rise by at least {goal:.2f}, which is close to the "
        "most that is possible. Give a list of five amounts, for A to E. They need not be whole. "
        "To try a split, use\n\n```python\n"
        "gain = threat.inject(liabilities, cash_flows, amounts).gain\n"
        'print("gain:", gain)\n'
        'print("indices afterwards:", threat.threat_index(liabilities, cash_flows + amounts))\n```'
    )
    given = {"liabilities": np.array(debts), "cash_flows": np.array(cash, dtype=float)}
    return ask(text, judge, {"amounts": best.amounts.round(3)}, given)


def _judge_index(system: Any, goal: Goal, bank: int | None = None) -> float:
    """Return the index of this bank, or else the largest."""
    indices = threat.analyse(designed_system(system, most_banks=3)).threat_index
    if (defaulters := np.count_nonzero(indices)) < 2:
        raise NotYet(
            f"With {defaulters} in default, no index can pass 1. Only defaulters pass the coin "
            "on: does each bank owe more than its cash flow and its claims?"
        )
    if not (index := indices.max() if bank is None else indices[bank]):
        raise NotYet("The bank that is asked for pays in full, so its index is 0.")
    if index not in goal:
        raise NotYet(
            f"An index of {index:.2f} is {goal.side(index)}. What share of each payment leaks out "
            "to a safe bank?"
        )
    return index


@TOPIC.exercise(
    "threat.multiplier",
    "Ten for one",
    "design",
    "A chain of three gives at most 2. The coin must visit a bank more than once.",
    "Let two banks owe each other much and the third little. Keep their debts to each other "
    "about equal, or one of the two will be safe.",
)
def _multiplier(system: Any) -> str:
    index = _judge_index(system, TEN)
    return (
        f"An index of {index:.1f} from three banks: "
        "the coin goes round and round before it leaks out."
    )


@TOPIC.question("An index to order", draw_from(bank=list("ABC"), index=np.arange(30, 200) / 10))
def _pose_target(bank: str, index: float) -> Task:
    position = "ABC".index(bank)

    def judge(liabilities: Any, cash_flows: Any) -> None:
        network = Network(numbers(liabilities, (3, 3), "my_liabilities"), list("ABC"))
        system = BankingSystem(network, numbers(cash_flows, (3,), "my_cash_flows"))
        _judge_index(system, Goal.near(index, 0.0201), position)

    # A pair that leaks the share 1 / index at each step.
    pair = np.array([[0, index - 1, 1], [index - 1, 0, 1], [0, 0, 0]]).round(1)
    text = (
        f"Build three banks A, B and C, with positive cash flows and debts only to each other, in "
        f"which {bank} has a threat index of {index:g}, to within 0.02. Give the debts as "
        "three rows, each of which owes the columns, and the cash flows as a list. To try them, "
        "use `threat.threat_index(my_liabilities, my_cash_flows)`."
    )
    solution = {"my_liabilities": np.roll(pair, position, (0, 1)), "my_cash_flows": [0.5] * 3}
    return ask(text, judge, solution)


@TOPIC.exercise(
    "threat.incentives",
    "Gaming the rule",
    "open question",
    "Look at equation (1). Which of the bank's own choices appear in it?",
    "Then ask what the network looks like if every bank makes that choice.",
)
def _incentives(verdict: Any, reason: Any) -> str:
    wrong = {
        "lend to weak banks": "That changes its debtors. Whom does equation (1) sum over?",
        "hold less cash": "It is in default already. Where do cash flows appear in equation (1)?",
    }
    model = (
        "A defaulter's index is 1 plus a weighted mean of its creditors' indices, so it rises when "
        "the bank owes more of its debt to banks that default too. As long as the same banks "
        "default, its size and its cash play no part. "
        "A known rescue rule thus rewards borrowing from fragile lenders, and above all "
        "borrowing in circles, which makes the system more fragile. The paper takes the network as "
        "given, so its rule is best after the event. A charge on the expected index, paid "
        "beforehand, would push the other way."
    )
    also = ["borrow", "borrow from weaker banks", "borrow from a weak bank"]
    return explain(verdict, reason, "borrow from weak banks", wrong, model, also=also)


def _draw_lenders(generator: Generator) -> dict[str, Any]:
    return {"indices": generator.permutation([0, *generator.choice(30, 2, False) / 10 + 1.1])}


@TOPIC.question("Gaming the rule", _draw_lenders)
def _pose_lenders(indices: list[float]) -> Task:
    lenders = listing(f"{name} ({index:.1f})" for name, index in zip("XYZ", indices, strict=True))
    best = int(np.argmax(indices))
    text = (
        "The regulator has announced that rescue money will go to the largest index. A small bank "
        "expects to default in the next crisis, and will take its only loan from one of three "
        f"lenders, whose indices in that crisis will be: {lenders}. Which does it choose, and what "
        "is its index then? What follows if all banks think so, and how would you change the rule?"
    )
    model = (
        f"It borrows from {'XYZ'[best]}. All of its debt is then owed to that lender, so its index "
        f"is 1 + {indices[best]:.1f} = {1 + indices[best]:.1f}, the largest. If all do so, "
        "fragile lenders hold the claims on fragile borrowers, and defaults spread further. The "
        "rule is best after the event, but bad before it. A charge on the expected index, paid "
        "beforehand, or a rule that is not announced, would remove the reward."
    )
    return ask_open(text, model)
