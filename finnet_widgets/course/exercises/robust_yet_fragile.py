"""The exercises of 14_robust_yet_fragile, each with its homework question."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

from ...core.clearing import Clearing
from ...core.network import Network
from ...models import classics
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic, draw_from
from .formulas import Cases, Formula, draw_percent
from .worked import Calculation

TOPIC = Topic(
    "14_robust_yet_fragile", "Robust yet fragile", ("from finnet_widgets.models import classics",)
)


@TOPIC.exercise(
    "robust.predict",
    "Ring or complete?",
    "predict",
    "Bank 0's own equity absorbs part of the loss. How much does it leave unpaid?",
    "In each network, compare what one creditor of bank 0 loses with that creditor's equity.",
)
def _predict(network: Any) -> str:
    wrong = {
        "ring": "In the ring only one bank has lent to bank 0. Can it bear the whole loss?",
        "the same": "The same amount goes unpaid, but how many banks share it in each network?",
    }
    pick(network, "complete", wrong, also=["in the complete network"])
    return "Three banks can each bear a third of a loss that is too much for one of them."


_SYSTEMS = 5
_COUNTS = ("none", "one", "all")


def _toppled(banks: int, equity: int, debt: int, loss: int) -> str:
    network = classics.regular_network("complete", banks, debt)
    fallen = classics.acemoglu(network, loss, cash=200, senior_debt=200 - equity).defaulted.sum()
    return _COUNTS[min(fallen, 2)]


def _draw_systems(generator: Generator) -> dict[str, Any] | None:
    """In one system, a loss above all the equity topples one bank only, since it owes so little."""
    banks, equity = generator.integers([4, 3], [10, 12], (_SYSTEMS, 2)).T
    debt = (banks - 1) * (equity + generator.choice([-2, -1, 2, 3, 4], _SYSTEMS))
    loss = (banks * equity * generator.uniform(0.05, 1.7, _SYSTEMS)).round().astype(int)
    systems = np.column_stack([banks, equity, debt, loss])
    is_large, is_tied = loss > banks * equity, debt > (banks - 1) * equity
    kinds = {*zip(is_large, is_tied, strict=True)}
    shown = kinds >= {(True, True), (True, False), (False, True)}
    has_tie = (loss == equity) | (loss == banks * equity)
    return {"systems": systems} if shown and loss.all() and not has_tie.any() else None


@TOPIC.question("Five complete networks", _draw_systems)
def _pose_systems(systems: list[list[int]]) -> Task:
    right = [_toppled(*system) for system in systems]

    def judge(counts: Any) -> None:
        if not isinstance(counts, list) or len(counts) != len(right):
            raise NotYet(f"Give a list of {len(right)} words, one for each system.")
        for number, (given, wanted) in enumerate(zip(counts, right, strict=True), 1):
            own = "Compare the loss with bank 0's own equity."
            shared = (
                "Find what bank 0 leaves unpaid, which is at most its debt. Then compare one "
                "creditor's share of that with its equity."
            )
            advice = {
                each: f"System {number}: {own if 'none' in (each, wanted) else shared}"
                for each in _COUNTS
            }
            pick(given, wanted, advice)

    headings = ["System", "Banks", "Equity of each", "Debt of each", "Loss of bank 0"]
    text = (
        "Each of these systems is a complete network of equal banks: a bank owes its debt in "
        "equal parts to all the others. Its depositors are paid first. Bank 0 then makes a loss."
        f"{table(headings, [[number, *row] for number, row in enumerate(systems, 1)])}"
        "How many banks default in each system, bank 0 included? Give a list of five words, each "
        'of them `"none"`, `"one"` or `"all"`.'
    )
    return ask(text, judge, {"defaults": right})


def _two_losses(banks: int, equity: int, debt: int, small: int, large: int) -> Calculation:
    """The ring's defaults and each creditor's loss after ``small``; the depositors' loss after
    ``large``."""
    sheet: Any = {"cash": 10 * large, "senior_debt": 10 * large - equity}
    ring, complete = (classics.regular_network(s, banks, debt) for s in ("ring", "complete"))
    fallen = classics.acemoglu(ring, small, **sheet).defaulted.sum()
    spread = classics.acemoglu(complete, [small, large], **sheet)
    each, savers = spread.unpaid[0, 0] / (banks - 1), spread.senior_unpaid[1, 0]
    slips = {
        "Count bank 0 too among the ring's defaults.": (0, fallen - 1),
        "The last bank that the loss reaches in the ring can absorb it.": (0, fallen + 1),
        "Bank 0's own equity absorbs part of the loss before any is passed on.": (
            (1, small / (banks - 1))
        ),
        "Bank 0 is not one of its own creditors. How many banks share what it leaves unpaid?": (
            (1, (small - equity) / banks)
        ),
        "The other banks default too, so bank 0 is not repaid in full.": (
            (2, max(large - equity - debt, 0))
        ),
        "Before the depositors lose, the owners of all banks do, and not only bank 0's.": (
            (2, large - equity)
        ),
    }
    right = np.array([fallen, each, savers])
    mistakes = {
        words: np.where(np.arange(3) == place, value, right)
        for words, (place, value) in slips.items()
    }
    otherwise = "Follow each loss from bank to bank, and take off the equity that it meets."
    return Calculation(right, mistakes, otherwise)


@TOPIC.exercise(
    "robust.by_hand",
    "Follow the loss",
    "by hand",
    "Each bank's equity on paper is its cash flow less its deposits.",
    "In the ring, each defaulter passes on what reached it, less its own equity.",
    "Payments between banks cancel when you add up all banks. If every bank defaults, the owners "
    "have lost all their equity. Who must bear the rest?",
)
def _by_hand(answers: Any) -> str:
    _two_losses(banks=6, equity=3, debt=20, small=11, large=25).judge(answers)
    return "The complete network uses up every bank's equity before any depositor loses a cent."


def _draw_losses(generator: Generator) -> dict[str, Any] | None:
    banks, equity = int(generator.choice([5, 6, 9, 11])), int(generator.integers(3, 10))
    debt, small, large = generator.integers(
        [banks * equity, 2 * equity + 1, banks * equity + 2],
        [2 * banks * equity, banks * equity, 2 * banks * equity],
    ).tolist()
    drawn = {"banks": banks, "equity": equity, "debt": debt, "small": small, "large": large}
    return drawn if small % equity and _two_losses(**drawn).mistakes_told_apart() else None


@TOPIC.question("Follow the loss", _draw_losses)
def _pose_losses(banks: int, equity: int, debt: int, small: int, large: int) -> Task:
    text = (
        f"Each of {banks} banks has a cash flow of 200, and deposits of {200 - equity} that are "
        f"paid first. It owes other banks {debt}, and is owed {debt}. Give a list of three "
        "numbers, to two decimals.\n\n"
        f"1. In the ring, bank 0 loses {small}. How many banks default, bank 0 included?\n"
        f"2. In the complete network, bank 0 loses {small}. How much does each other bank lose?\n"
        f"3. In the complete network, bank 0 loses {large}. How much do its depositors lose?"
    )
    return _two_losses(banks, equity, debt, small, large).ask(text, "three_answers")


@dataclass(frozen=True)
class Firebreak:
    """A task: ``small`` must topple bank 0 alone, and ``large`` at most ``most`` banks."""

    banks: int
    equity: float
    debt: float
    small: float
    large: float
    most: int

    @property
    def losses(self) -> list[float]:
        return [self.small, self.large]

    def network(self, group_size: int, weak_link: float) -> Network:
        return classics.groups(self.banks, self.debt, group_size, weak_link)

    def clear(self, group_size: int, weak_link: float, loss: float | None = None) -> Clearing:
        """After one loss, or else after each. The large loss is a bank's whole cash flow."""
        shock, deposits = self.losses if loss is None else loss, self.large - self.equity
        network = self.network(group_size, weak_link)
        return classics.acemoglu(network, shock, cash=self.large, senior_debt=deposits)

    def judge(self, group_size: Any, weak_link: Any) -> None:
        size = float(numbers(group_size, (), "The size of a group"))
        link = float(numbers(weak_link, (), "The debt to each outsider"))
        if size not in (sizes := [s for s in range(2, self.banks) if self.banks % s == 0]):
            raise NotYet(f"The groups must be equal, so choose their size from {sizes}.")
        even = self.debt / (self.banks - 1)
        if not 0 <= link <= even * (1 + 1e-12):
            raise NotYet(
                f"Keep the debt to each outsider from 0 to {even:.4g}, at which the network is "
                "complete."
            )
        small, large = self.clear(int(size), link).defaulted.sum(axis=1)
        if small > 1 and large > self.most:
            raise NotYet(
                f"The small loss topples {small} banks, and the large loss {large}. No debt to "
                "outsiders can mend both, so try another size of group."
            )
        if small > 1:
            raise NotYet(
                f"The small loss topples {small} banks. Bank 0's partners bear too much of it."
            )
        if large > self.most:
            raise NotYet(
                f"The large loss topples {large} banks. Too much of it reaches the other groups."
                if size <= self.most
                else f"The large loss topples {large} banks. Its own group is too large."
            )


SIX_BANKS = Firebreak(banks=6, equity=1, debt=6, small=3.5, large=10, most=3)


@TOPIC.exercise(
    "robust.firebreak",
    "Build a firebreak",
    "design",
    "After the small loss, bank 0 leaves 2.5 of its 6 unpaid. What is the most that it may owe "
    "one bank, if that bank is to lose no more than 1?",
    "More partners share the small loss among more banks, and so do larger debts to outsiders.",
    "After the large loss, an outsider loses on every member of bank 0's group. So owe outsiders "
    "little more than the small loss requires.",
)
def _firebreak(group_size: Any, weak_link: Any) -> str:
    SIX_BANKS.judge(group_size, weak_link)
    return (
        "These links share the small loss, and do not carry defaults out of the group. An outsider "
        "has lent the group more than its equity, but bank 0's partners still repay enough."
    )


_GROUPS = [(8, 4), (9, 3), (10, 5), (12, 3), (12, 4), (15, 3), (15, 5)]


def _draw_firebreak(generator: Generator) -> dict[str, Any] | None:
    """The debts to an outsider that work span at most 0.6, and hold the stored ``link``."""
    banks, size = _GROUPS[generator.integers(len(_GROUPS))]
    equity = int(generator.integers(10, 41))
    debt, outsiders = int(generator.integers(banks * equity, 2 * banks * equity)), banks - size
    # After the large loss bank 0 pays nothing, and each of its partners the share ``paid``.
    links = np.arange(1, 10 * debt // (banks - 1)) / 10
    inside = (debt - outsiders * links) / (size - 1)
    paid = (equity + outsiders * links) / (debt - (size - 2) * inside)
    highest = links[links * (size - (size - 1) * paid) < equity - 1e-6][-1]
    small = int(equity + equity * debt * (size - 1) / (debt - outsiders * (highest - 0.2)))
    lowest = debt * (1 - equity * (size - 1) / (small - equity)) / outsiders
    if highest - lowest > 0.5:
        return None
    design = Firebreak(banks, equity, debt, small, 100 * (debt // 100 + 2), size)
    return {**asdict(design), "link": round(highest - 0.1, 1)}


@TOPIC.question("A firebreak to order", _draw_firebreak)
def _pose_firebreak(link: float, **design: Any) -> Task:
    task = Firebreak(**design)
    deposits = task.large - task.equity
    text = (
        f"Each of {task.banks} banks has a cash flow of {task.large:g}, and deposits of "
        f"{deposits:g} that are paid first. Split the banks into equal groups. A bank owes "
        f"{task.debt:g} in all: `weak_link` to each bank outside its group, and the rest in equal "
        "parts to its partners. Choose `group_size` and `weak_link` so that\n\n"
        f"- if bank 0 loses {task.small:g}, no other bank defaults;\n"
        f"- if bank 0 loses {task.large:g}, at most {task.most} banks default, bank 0 included.\n\n"
        "Few debts work, so calculate before you search. To try a design, use "
        f"`classics.acemoglu(classics.groups({task.banks}, {task.debt:g}, group_size, weak_link), "
        f"loss, cash={task.large:g}, senior_debt={deposits:g})`."
    )
    return ask(text, task.judge, {"group_size": task.most, "weak_link": link})


@TOPIC.exercise(
    "robust.calm",
    "What does a calm record prove?",
    "open question",
    "What is the chance that one default does not become a crisis?",
    "The chances of independent events multiply. In Python, a power is written with **.",
    "Would a system that can never have a crisis have left a different record?",
)
def _calm(verdict: Any, reason: Any) -> str:
    wrong = {
        "very unlikely": "A crisis is rare at each default. Multiply the chances of no crisis.",
        "almost certain": "That is true of one default. Here there are 35, one after another.",
    }
    model = (
        "The chance of 35 contained defaults is 0.98 to the power 35, or 49%. So this fragile "
        "system leaves a spotless record about half of the time, and a safe system leaves the same "
        "record. Nor do the contained defaults show how large a crisis would be. The supervisor "
        "should look at the loans instead: which banks would one debtor's default topple, and do "
        "those banks lend to each other?"
    )
    also = ["even", "about half", "about 50%", "fifty-fifty"]
    return explain(verdict, reason, "about even", wrong, model, also=also)


@TOPIC.question("A calm record", draw_from(percent=np.arange(10, 31) / 10, defaults=range(15, 41)))
def _pose_record(percent: float, defaults: int) -> Task:
    text = (
        f"In a densely linked system, each default has a chance of {percent:g}% of becoming a "
        f"crisis, independently of the others. So far {defaults} banks have defaulted, and there "
        "has been no crisis. A supervisor concludes that the system is safe. How likely was this "
        "record? Explain why a crisis in such a system is rare, why it would topple nearly every "
        "bank, and what the supervisor should look at instead."
    )
    model = (
        f"The record has the chance {1 - percent / 100:g} to the power {defaults}, or "
        f"{(1 - percent / 100) ** defaults:.0%}, so it is weak evidence of safety. A crisis is "
        "rare because most banks have so many debtors that they survive the default of one. But "
        "once a cascade has spread among the vulnerable banks, the others lose several debtors at "
        "once, and the many links carry the loss to nearly all of them. The supervisor should "
        "compare single loans with equity, and see whether vulnerable banks lend to each other."
    )
    return ask_open(text, model)


def _new_defaults(mean: float, lent: float, equity: float, safe: float = 0, more: int = 0) -> float:
    """The share ``safe`` of all loans is guaranteed, and ``more`` shifts who is vulnerable."""
    others = classics.vulnerable_up_to(interbank_share=lent / 100, capital=equity / 100) - 1 + more
    return (1 - safe) * mean * special.pdtr(others, mean) if others >= 0 else 0


def _defaults_formula(safe: float) -> Formula:
    right = partial(_new_defaults, safe=safe)
    mistakes: dict[str, Any] = {
        "A creditor has the defaulter as a debtor besides its other debtors, and a bank that "
        "loses exactly its equity survives. One of these is missed.": partial(right, more=1),
        "Too few banks count as vulnerable. Does your range stop one short?": (
            partial(right, more=-1)
        ),
        "That is the chance for one creditor. Multiply by the mean number of creditors.": (
            lambda mean, *sheet: right(mean, *sheet) / mean
        ),
    }
    of_guarantee: dict[str, Any] = {
        "The guarantee is left out.": _new_defaults,
        "A guaranteed loan is still a loan, so the number of a bank's debtors does not change.": (
            lambda mean, *sheet: _new_defaults((1 - safe) * mean, *sheet)
        ),
        "It is the loans without a guarantee that pass a default on.": (
            lambda *inputs: safe * _new_defaults(*inputs)
        ),
    }
    return Formula(right, mistakes | of_guarantee if safe else mistakes)


_SHEETS: Cases = {
    "banks that lend 20 and have equity of 3": (4.0, 20, 3),
    "banks for which one of five loans equals their equity": (3.0, 20, 4),
    "a sparse network": (0.5, 30, 4),
    "a dense network": (9.0, 24, 2),
    "banks with more equity than loans": (2.0, 5, 8),
}


@TOPIC.exercise(
    "robust.reproduction",
    "The reproduction number",
    "write a function",
    "A creditor with k other debtors has lent lent / (k + 1) to the defaulter. It is vulnerable "
    "if that exceeds its equity.",
    "Start at k = 0, and add up the Poisson chances for as long as the creditor is vulnerable. "
    "math.exp and math.factorial give the parts.",
)
def _reproduction(function: Any) -> str:
    _defaults_formula(safe=0).judge(function, _SHEETS, ready_made="reproduction_number")
    return "Try it with equity of 7 and loans of 20: no number of debtors takes it above 1."


@TOPIC.question("Guaranteed loans", draw_percent(5, 45))
def _pose_guarantee(percent: float) -> Task:
    safe = percent / 100
    text = (
        f"The state guarantees {percent:g}% of all loans between banks, picked at random. If the "
        "debtor defaults, a guaranteed loan is repaid in full, and any other loan not at all. As "
        "in the lesson, a bank spreads `lent` equally over its debtors, whose number is Poisson "
        "with the mean `mean_debtors`. It defaults if it loses more than its `equity`. Return the "
        "reproduction number: the mean number of banks that one default topples directly."
    )
    solution = f'''
        import math

        def defaults_with_guarantee(mean_debtors, lent, equity):
            """lent and equity are amounts, for a bank with assets of 100."""
            chance, others = 0, 0
            while lent / (others + 1) > equity:
                chance += math.exp(-mean_debtors) * mean_debtors**others / math.factorial(others)
                others += 1
            return {1 - safe:.10g} * mean_debtors * chance
    '''
    return _defaults_formula(safe).ask(text, solution, _SHEETS)
