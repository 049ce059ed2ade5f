"""The exercises of 06_cross_shareholdings, each with its homework question."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import brentq

from ...core.errors import listing
from ...core.inputs import Floats
from ...models import regulation
from ...models.regulation import StakeSystem
from ...models.regulation.algebra import reach_of
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic, draw_from
from .designs import Goal, designed_stakes
from .formulas import Cases, Formula, draw_percent
from .word_lists import random_letters
from .worked import FROM_THE_LESSON, Calculation

TOPIC = Topic(
    "06_cross_shareholdings",
    "Cross-shareholdings",
    imports=("from finnet_widgets.models import regulation",),
    order="predict values limits inherited all_hit support",
)


@TOPIC.exercise(
    "shareholdings.predict",
    "Centre or leaf?",
    "predict",
    "Look at the day on which a bank is hit. All the others are doing well.",
    "What can the bank that is hit sell to pay its depositors?",
)
def _predict(answer: Any) -> str:
    wrong = {
        "a leaf": "Only one bank is hit at a time. Is a stake in a healthy bank a danger to it?",
        "the same": "They have the same money. But what else does each own on the day it is hit?",
    }
    also = ["central bank", "hub", "middle", "1", "in the middle", "the one in the middle"]
    pick(answer, "the centre", wrong, also=also)
    return "When the centre is hit, it still owns part of four healthy banks."


_SWAPPERS = 7


def _draw_places(generator: Generator) -> dict[str, Any] | None:
    """A tree with one clear hub, and a buyer that holds more stakes than the hub."""
    pairs = np.array([(generator.integers(bank), bank) for bank in range(1, _SWAPPERS)])
    partners = np.bincount(np.ravel(pairs))
    if not 4 == partners.max() >= np.sort(partners)[-2] + 2:
        return None
    others = np.delete(np.arange(_SWAPPERS), partners.argmax())
    return {
        "names": generator.permutation(random_letters(generator, _SWAPPERS + 1)),
        "pairs": generator.permutation(pairs),
        "sellers": [partners.argmax(), *generator.choice(others, 4, replace=False)],
        "amount": generator.integers(8, 16),
    }


_USUAL = (
    "As in the lesson, each has outside equity of €100, and deposits of €1,500 that cost 1%. The "
    "investment of the bank that is hit loses 15%, and the others earn 1%."
)


def _swaps_and_buyer(pairs: Any, sellers: Any, amount: float) -> StakeSystem:
    """The last bank is the one that only buys."""
    links = np.zeros((_SWAPPERS + 1, _SWAPPERS + 1))
    first, second = np.transpose(pairs)
    links[first, second] = links[second, first] = links[-1, sellers] = 1
    return StakeSystem(amount * links)


@TOPIC.question("Highest and lowest", _draw_places)
def _pose_places(names: list[str], pairs: list[list[int]], sellers: list[int], amount: int) -> Task:
    limits = regulation.limits(_swaps_and_buyer(pairs, sellers, amount)).investment
    top, bottom, buyer = names[limits.argmax()], names[limits.argmin()], names[-1]
    not_top = dict.fromkeys(names, "Another limit is higher. Count the stakes that cost no buffer.")
    not_top[buyer] = "The most stakes do not give the highest limit, if the buffer paid for them."
    not_bottom = dict.fromkeys(names, "Another limit is lower. A swap adds support at no cost.")
    not_bottom[top] = "Only one bank is hit at a time, so stakes in the others are no danger."

    def judge(highest: Any, lowest: Any) -> None:
        pick(highest, top, not_top)
        pick(lowest, bottom, not_bottom)

    swaps = ", ".join(sorted("–".join(sorted(names[bank] for bank in pair)) for pair in pairs))
    text = (
        f"There are eight banks. {_USUAL}\n\n"
        f"- These pairs have swapped stakes, so each has put €{amount} into the other: {swaps}.\n"
        f"- Bank {buyer} has put €{amount} into each of "
        f"{listing(sorted(names[bank] for bank in sellers), 10)}. No bank has a stake in it.\n\n"
        "Which bank has the highest limit, and which the lowest? Give each letter in quotes."
    )
    return ask(text, judge, {"highest_limit": top, "lowest_limit": bottom})


def _two_values(stakes: Any, own: Any) -> Calculation:
    """Two banks with outside equity of 100 have put ``stakes`` into each other."""
    matrix = np.fliplr(np.diag(stakes)).astype(float)
    shares = StakeSystem(matrix).shares
    right, one_step = reach_of(shares) @ own, own + shares @ np.maximum(own, 0)
    mistakes = {
        "The fractions are swapped. Bank 1's equity needs its fraction of bank 2.": (
            reach_of(shares.T) @ own
        ),
        "Divide a stake by all of the book equity, the stake itself included.": (
            reach_of(matrix / 100) @ own
        ),
        "You stopped after one step. Once a bank is worth something, so is a stake in it.": (
            one_step
        ),
        "A stake is a fraction of the other bank's whole equity e, not of its h.": (
            own + shares @ own
        ),
        "Give bank 1's equity first.": right[::-1],
        FROM_THE_LESSON: [10, 65],
    }
    unscreened = {
        "Go round once more: each bank's gain raises the other's value. Solve both at once.": (
            own + shares @ one_step.clip(0)
        ),
        "Add each bank's stake before you ask whether it defaults.": np.maximum(own, 0),
    }
    otherwise = "Write the lesson's equation (1) for each of the two banks, and solve both at once."
    return Calculation(right, mistakes, otherwise, unscreened=unscreened)


@TOPIC.exercise(
    "shareholdings.values",
    "Saved by a stake",
    "by hand",
    "Book equity is 100 + 100 at bank 1, and 100 + 25 at bank 2. Who owns what fraction?",
    "Guess that both survive, so that you can drop the max. Then put one equation into "
    "the other, and check the guess.",
)
def _values(values: Any) -> str:
    _two_values(stakes=[25, 100], own=[-3, 60]).judge(values)
    return "On its own bank 1 would have defaulted. Its stake saves it."


def _draw_values(generator: Generator) -> dict[str, Any] | None:
    """Whole values, one of them positive only thanks to the stake."""
    stakes = generator.choice([25, 50, 100, 150, 300], 2, replace=False)
    values = generator.integers(4, 121, 2)
    own = values - stakes / (100 + stakes) * values[::-1]
    if not np.allclose(own, own.round()) or own.min() > -2:
        return None
    drawn = {"stakes": stakes, "own": own.round()}
    return drawn if _two_values(**drawn).mistakes_told_apart() else None


@TOPIC.question("Saved by a stake", _draw_values)
def _pose_values(stakes: list[int], own: list[float]) -> Task:
    text = (
        f"Two banks each have outside equity of 100. Bank 1 has put {stakes[0]} into bank 2, and "
        f"bank 2 has put {stakes[1]} into bank 1. Without their stakes they are worth "
        f"$h_1 = {own[0]:g}$ and $h_2 = {own[1]:g}$. Give their equities $e_1$ and $e_2$ as a "
        "list, to two decimals."
    )
    return _two_values(stakes, own).ask(text, "values")


def _support_formula(kept: float) -> Formula:
    """The share ``kept`` of each stake's value counts."""

    def right(stakes: Floats, equity: Floats) -> Floats:
        """The same as if outsiders had bought the part that does not count."""
        return regulation.support_matrix(kept * stakes, equity + (1 - kept) * stakes.sum(axis=0))

    def shares(stakes: Floats, equity: Floats) -> Floats:
        return kept * stakes / (equity + stakes.sum(axis=0))

    def support(fractions: Floats) -> Floats:
        reach = reach_of(fractions)
        return reach / reach.diagonal()[:, None] - np.eye(len(reach))

    mistakes: dict[str, Any] = {
        "Nothing is taken off the stakes.": regulation.support_matrix,
        "The cut is made once. It applies at every link of a chain, so cut before you invert.": (
            lambda p, e: kept * regulation.support_matrix(p, e)
        ),
        "The book equities have shrunk too. Find the fractions first, and then cut them.": (
            lambda p, e: regulation.support_matrix(kept * p, e)
        ),
        "The diagonal of C must be 0.": lambda p, e: right(p, e) + np.eye(len(p)),
        "Each column of M was divided by its diagonal cell. Divide each row.": (
            lambda p, e: support(shares(p, e).T).T
        ),
        "Divide each row of M by its diagonal cell, before you set the diagonal to 0.": (
            lambda p, e: reach_of(shares(p, e)) * (1 - np.eye(len(p)))
        ),
        "A stake is a fraction of the bank that is owned: divide each column, not each row.": (
            lambda p, e: support(kept * p / (e + p.sum(axis=0))[:, None])
        ),
        "Book equity includes what other banks have put in.": lambda p, e: support(kept * p / e),
        "Book equity adds what a bank has received, which is in its column.": (
            lambda p, e: support(kept * p / (e + p.sum(axis=1)))
        ),
        "The stakes are transposed: the row owns the column.": lambda p, e: right(p.T, e),
        "That is A. Support also comes through chains of stakes.": shares,
    }
    return Formula(right, mistakes)


@TOPIC.exercise(
    "shareholdings.support",
    "The support matrix",
    "write a function",
    "stakes.sum(axis=0) is what each bank has received. Dividing a matrix by a vector "
    "divides each column by its own entry.",
    "np.linalg.inv(np.eye(n) - shares) is M, and np.diag(M) is its diagonal.",
    "To divide each row, turn the diagonal into a column with [:, None]. Then remove "
    "the ones on the diagonal.",
)
def _function(function: Any) -> str:
    cases: Cases = {
        "three unequal banks": ([[0, 30, 10], [5, 0, 20], [0, 15, 0]], [100, 120, 80]),
        "one bank that owns part of four": ([[0, 20, 20, 20, 20], *[[0] * 5] * 4], [100] * 5),
        "two banks with no stakes": (np.zeros((2, 2)), [50, 70]),
    }
    _support_formula(kept=1).judge(function, cases, ready_made="support_matrix")
    return "C depends only on who owns what. Deposits and returns come in afterwards."


@TOPIC.question("Support with a haircut", draw_percent(5, 45))
def _pose_haircut(percent: float) -> Task:
    kept = 1 - percent / 100
    text = (
        "Your regulator doubts that stakes sell at their full value in a crisis. Whenever she "
        f"values a bank, she takes {percent:g}% off the value of each stake that it holds. She "
        "values all banks in this way, both the owners and the owned. The fractions owned and the "
        "book equities stay as they are.\n\nChange the lesson's equation (1) to fit, and return "
        "the support matrix $C$ that follows, as in its equation (2). Both arguments are "
        "numpy arrays, and `equity` is the outside equity $E$. Do not round."
    )
    solution = f'''
        def support_with_haircut(stakes, equity):
            """stakes[i, j] is what i has put into j."""
            identity = np.eye(len(equity))
            counted = {kept:.10g} * stakes / (equity + stakes.sum(axis=0))
            reach = np.linalg.inv(identity - counted)
            return reach / np.diag(reach)[:, None] - identity
    '''
    cases: Cases = {
        "three unequal banks": ([[0, 40, 10], [15, 0, 30], [0, 20, 0]], [100, 140, 70]),
        "two banks that own most of each other": ([[0, 300], [200, 0]], [50, 100]),
        "a chain of five banks": (60 * np.eye(5, k=1), [100, 90, 80, 70, 60]),
        "two banks with no stakes": (np.zeros((2, 2)), [50, 70]),
    }
    return _support_formula(kept).ask(text, solution, cases)


_NEAREST_EURO = 0.51


def _buyer_and_seller(system: StakeSystem) -> Calculation:
    """The limits of two banks, of which only the first has a stake."""
    right, fraction = regulation.limits(system).investment, system.shares[0, 1]
    earned, lost = system.normal_return - 1, 1 - system.stress_return
    lone = system.buffer - system.net_inflow

    def wrong(buffer: Floats, owned: float, earns: float = earned) -> list[float]:
        return [(buffer[0] + owned * buffer[1] * (1 + earns / lost)) / lost, buffer[1] / lost]

    mistakes = {
        "Both buffers change: one bank has paid for the stake, and the other has the money.": (
            wrong(lone, fraction)
        ),
        "Those are the limits of lone banks. The stake moves cash, and supports the buyer.": (
            wrong(lone, 0)
        ),
        "Interest on deposits comes out of each buffer.": (
            wrong(system.equity + system.net_inflow, fraction)
        ),
        "The seller's is right. The buyer also owns part of what the seller earns.": (
            wrong(system.buffer, fraction, 0)
        ),
        "The seller's is right. The stake is a fraction of book equity, the stake included.": (
            wrong(system.buffer, system.stakes[0, 1] / system.equity[1])
        ),
        "The seller's is right. When the buyer is hit, it still has its stake.": (
            wrong(system.buffer, 0)
        ),
        "Give bank 1's limit first.": right[::-1],
        FROM_THE_LESSON: [556.44, 733.33],
    }
    otherwise = "Start with bank 2, which owns nothing: divide its buffer by its loss per euro."
    return Calculation(right, mistakes, otherwise, _NEAREST_EURO)


@TOPIC.exercise(
    "shareholdings.limits",
    "Buyer and seller",
    "by hand",
    "Each buffer is 85, plus what the bank has received, less what it has paid.",
    "Bank 2 owns nothing, so find its limit first.",
    "When bank 1 is hit, bank 2 is worth its buffer plus 1% of its investment. "
    "What fraction of that is bank 1's?",
)
def _two_limits(limits: Any) -> str:
    _buyer_and_seller(StakeSystem([[0, 25], [0, 0]])).judge(limits)
    return "The buyer's limit falls a little below a lone bank's, and the seller's rises a lot."


def _one_stake(equity: int, deposits: int, stake: int, gain: int, loss: int) -> StakeSystem:
    """``gain`` and ``loss`` are in percent."""
    normal, stress = 1 + gain / 100, 1 - loss / 100
    stakes = [[0, stake], [0, 0]]
    return StakeSystem(stakes, equity, deposits, normal_return=normal, stress_return=stress)


def _draw_limits(generator: Generator) -> dict[str, Any] | None:
    """The buyer's limit falls below a lone bank's, and no cap binds."""
    equity, parts = 20 * generator.integers(4, 13), generator.choice([3, 4, 5, 9])
    drawn: dict[str, Any] = {
        "equity": equity,
        "deposits": 500 * generator.integers(2, 9),
        "stake": equity // parts,
        "gain": generator.integers(1, 4),
        "loss": generator.choice([10, 20, 25]),
    }
    limits = regulation.limits(_one_stake(**drawn))
    lone = 100 * limits.system.buffer.mean() / drawn["loss"]
    shown = limits.interior and not limits.notes and limits.investment[0] < lone - 3
    clear = _buyer_and_seller(limits.system).mistakes_told_apart()
    return drawn if equity % parts == 0 and shown and clear else None


@TOPIC.question("Buyer and seller", _draw_limits)
def _pose_limits(equity: int, deposits: int, stake: int, gain: int, loss: int) -> Task:
    text = (
        f"Two banks each have outside equity of €{equity}, and deposits of €{deposits:,} that cost "
        f"1% in interest. Bank 1 puts €{stake} into bank 2, and there is no other stake. The "
        f"investment of a bank that is hit loses {loss}%, and that of the other earns {gain}%. "
        "Give the limits of banks 1 and 2 as a list, to the nearest euro."
    )
    system = _one_stake(equity, deposits, stake, gain, loss)
    return _buyer_and_seller(system).ask(text, "two_limits", decimals=0)


_IMBALANCE = 0.011  # a cent
INHERITED_GOAL, INHERITED_BANKS = Goal(high=-50), 4


def balanced_banks(system: StakeSystem, banks: Sequence[int]) -> list[int]:
    return [bank for bank in banks if abs(system.net_inflow[bank]) <= _IMBALANCE]


def is_usual(system: StakeSystem) -> bool:
    """Whether it has the lesson's outside equity, deposits and returns."""
    return system == StakeSystem(system.stakes, names=system.names)


def _judge_inherited(system: StakeSystem, banks: Sequence[int], goal: Goal) -> float:
    """Return the lowest resource effect of ``banks`` with a net inflow of 0."""
    if not (balanced := balanced_banks(system, banks)):
        fault = "No bank is balanced. One" if len(banks) > 1 else "The bank is not balanced. It"
        raise NotYet(f"{fault} must receive just as much as it puts into others.")
    if (effect := regulation.limits(system).resource[balanced].min()) in goal:
        return effect
    advice = f"That is {goal.side(effect)}: change what its partner spends."
    if effect > -1e-6:
        advice = "It inherits no loss. Which banks' buffers count in its limit?"
    raise NotYet(f"The balanced bank's resource effect is {round(effect, 1) + 0.0}. {advice}")


@TOPIC.exercise(
    "shareholdings.inherited",
    "Balanced, and still affected",
    "design",
    "Give bank 1 a partner: each puts the same sum into the other.",
    "Now lower the partner's buffer, without touching bank 1's stakes.",
)
def _inherited(answer: Any) -> str:
    system = designed_stakes(answer, most_banks=INHERITED_BANKS)
    if not is_usual(system):
        raise NotYet("Change only the stakes: keep the usual equity, deposits and returns.")
    effect = _judge_inherited(system, range(len(system)), INHERITED_GOAL)
    return f"A resource effect of {effect:.0f}, all inherited from the banks that it owns."


@TOPIC.question(
    "Balanced, and still affected", draw_from(bank=list("ABC"), effect=-np.arange(60, 140))
)
def _pose_inherited(bank: str, effect: int) -> Task:
    position = "ABC".index(bank)

    def judge(stakes: Any) -> None:
        matrix = numbers(stakes, (3, 3), "my_stakes")
        system = designed_stakes(StakeSystem(matrix, names="ABC"), most_banks=3)
        _judge_inherited(system, [position], Goal.near(effect, 0.501))

    def network(spent: float) -> Floats:
        """The bank swaps stakes with a partner, which spends its buffer on the third."""
        return np.roll([[0, 100, 0], [100, 0, spent], [0, 0, 0]], position, (0, 1))

    def miss(spent: float) -> float:
        return regulation.limits(StakeSystem(network(spent))).resource[position] - effect

    text = (
        f"There are three banks: A, B and C. {_USUAL}\n\nChoose their stakes so "
        f"that every buffer is positive, and {bank} is balanced (its net inflow is 0) but has a "
        f"resource effect of ${effect}$, to within 0.5. Give a list of three rows, for A, B and "
        "C: the row has put money into the column. To see the three effects of an attempt, use "
        "`regulation.limits(regulation.StakeSystem(my_stakes)).resource`."
    )
    return ask(text, judge, {"my_stakes": network(round(brentq(miss, 0, 84), 1))})


@TOPIC.exercise(
    "shareholdings.all_hit",
    "Everyone at once",
    "open question",
    "Work out what a lone bank at its limit is worth when it is hit.",
    "Then take the ring. How much does each bank lose, and what is left to cover it?",
)
def _all_hit(verdict: Any, reason: Any) -> str:
    wrong = {
        "better": "What is a stake worth when the other bank has been hit as well?",
        "the same": "Both kinds of bank have the same buffer. Do they invest the same amount?",
    }
    model = (
        "A lone bank's limit rests on its own buffer, so it just survives however many others are "
        "hit. A linked bank has invested more, counting on stakes that are now worthless, so it "
        "defaults, and so do all the others. The higher limits are safe only as far as shocks "
        "really come one at a time. A regulator who doubts that should give less credit for stakes."
    )
    also = ["fare worse", "do worse", "worse off", "much worse"]
    also += [f"the ring {verb} worse" for verb in ("fares", "is", "does")]
    return explain(verdict, reason, "worse", wrong, model, also=also)


@TOPIC.question(
    "Everyone at once", draw_from(banks=range(3, 7), stake=range(15, 61), loss=range(12, 26))
)
def _pose_ring(banks: int, stake: int, loss: int) -> Task:
    links = np.roll(np.eye(banks), 1, axis=1)
    ring = StakeSystem(stake * links, stress_return=1 - loss / 100)
    buffer = ring.buffer[0]
    lone, linked = round(100 * buffer / loss), round(regulation.limits(ring).investment[0])
    rows = [["A lone bank", buffer, lone], ["A bank of the ring", buffer, linked]]
    text = (
        f"In a ring of {banks} equal banks, each has put €{stake} into the next. The regulator "
        f"assumes that only one bank is hit, and loses {loss}% of its investment. Every bank "
        f"invests up to its limit.{table(['In euros', 'Buffer', 'Limit'], rows)}"
        "Then all banks are hit at once. What is a lone bank worth, and what a bank of the ring? "
        "What is the largest loss, in percent, that the ring survives if it strikes all its banks? "
        "Say in a few sentences what the regulator should conclude."
    )
    model = (
        f"A lone bank is worth about 0, and just survives. In the ring all default, so the stakes "
        f"are worthless, and each is worth {buffer:g} − {loss}% × {linked} = "
        f"−{loss / 100 * linked - buffer:.0f}. Against a common loss only the buffers help, so "
        f"the ring survives at most {buffer:g} / {linked} = {buffer / linked:.1%}. The higher "
        "limits are safe only if shocks come one at a time. A regulator who doubts that should "
        "give less credit for stakes."
    )
    return ask_open(text, model)
