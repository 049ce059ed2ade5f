"""The value of capital under uncertainty (section 4)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from ....core import generators
from ....core.clearing import clear
from ....core.inputs import Floats
from ....models import threat
from ...entry import Entries, Finding
from ...trials import Tally, at_most, close, seeded, shown, tally, theorem
from .cases import SLOPE_ERROR, STEP, Case, random_cases
from .references import sum_over_paths

ENTRIES = Entries("03_value_of_capital")


@dataclass(frozen=True, eq=False)
class Lottery:
    """Independent cash flows: each bank has a bad outcome or a good one, all enumerated."""

    case: Case
    scenarios: Floats
    weights: Floats

    @classmethod
    def of(cls, case: Case, chance_of_bad: Floats) -> Lottery:
        """A good outcome adds the case's extra cash."""
        good = np.array(list(product([False, True], repeat=len(case.cash_flows))))
        weights = np.where(good, 1 - chance_of_bad, chance_of_bad).prod(axis=1)
        return cls(case, case.cash_flows + good * case.extra_cash, weights)

    @property
    def capital(self) -> threat.CapitalValue:
        return threat.capital_value(self.case.liabilities, self.scenarios, self.weights)

    @property
    def defaulted(self) -> np.ndarray:
        return clear(self.case.liabilities, self.scenarios).defaulted

    @property
    def first_two_default_independently(self) -> bool:
        first, second = self.defaulted.T[:2]
        together = self.weights @ (first & second)
        return close(together, (self.weights @ first) * (self.weights @ second))


@cache
def _random_lotteries() -> tuple[Lottery, ...]:
    generator = np.random.default_rng(0)
    return tuple(
        Lottery.of(case, generator.uniform(0.1, 0.9, len(case.cash_flows)))
        for case in random_cases()
    )


def _corrected_bound() -> Tally:
    capitals = [lottery.capital for lottery in _random_lotteries()]
    return tally(lambda capital: at_most(capital.lower_bound, capital.value), capitals)


@ENTRIES.recomputes(
    id="threat.prop5",
    claim="A unit of capital is worth the bank's expected index: its default probability p "
    "times 1 plus the spill-over α that is expected if it defaults.",
    paper="Proposition 5: v = p (1 + α)",
    main=True,
)
def value_of_capital() -> Finding:
    def claim(lottery: Lottery) -> bool:
        case, weights, defaulted = lottery.case, lottery.weights, lottery.defaulted
        # The model finds alpha from v, so here it comes from the paths among defaulters.
        among_defaulters = case.shares * (defaulted[:, :, None] & defaulted[:, None, :])
        probability_times_alpha = weights @ (sum_over_paths(among_defaulters) - 1)
        capital = lottery.capital
        bank = np.argmax(capital.value)
        raised = lottery.scenarios + STEP * np.eye(len(case.cash_flows))[bank]
        before, after = (
            weights @ threat.total_repayment(case.liabilities, cash_flows)
            for cash_flows in (lottery.scenarios, raised)
        )
        is_slope = close(capital.value[bank], (after - before) / STEP, SLOPE_ERROR)
        factored = capital.default_probability + probability_times_alpha
        return is_slope and close(capital.value, factored)

    return theorem(tally(claim, _random_lotteries()))


@ENTRIES.recomputes(
    id="threat.cor1.chain",
    claim="With independent cash flows, an index on shares that are weighted by default "
    "probabilities gives a lower bound on the value of capital.",
    paper="Corollary 1: each share is weighted by the debtor's probability",
    main=True,
    note="The weight should be the creditor's probability, as the text below the corollary "
    "says. The bound is that index times the bank's own probability. In footnote 27, α is "
    "that index less 1.",
    severity="typo",
)
def whose_probability() -> Finding:
    liabilities = np.array([[0.0, 1, 0], [0, 0, 2], [0, 0, 0]])
    case = Case(liabilities, np.array([0.5, 0.5, 1]), extra_cash=np.array([2.5, 2.5, 0]))
    lottery = Lottery.of(case, chance_of_bad=np.array([0.8, 0.1, 1]))
    capital, bound = lottery.capital, _corrected_bound()
    probability = capital.default_probability
    printed = probability * sum_over_paths(probability[:, None] * case.shares)
    return Finding(
        f"in a chain, bank 1's capital is worth {shown(capital.value[0], 3)}; the formula gives "
        f"{shown(printed[0], 3)} as printed and {shown(capital.lower_bound[0], 3)} corrected; "
        f"the corrected bound {bound}",
        printed_holds=at_most(printed, capital.value),
        repair_holds=close(capital.lower_bound, capital.value) and bound.always,
    )


@ENTRIES.recomputes(
    id="threat.cor1.cycle",
    claim="If defaults are independent, that bound is the exact value of capital.",
    paper="Corollary 1: equality",
    main=True,
    note="With a cycle it is only a bound: a path that returns to a bank counts that bank's "
    "default probability twice.",
    severity="substantive",
)
def equality_on_a_cycle() -> Finding:
    liabilities = np.array([[0.0, 1, 1], [1, 0, 1], [0, 0, 0]])
    case = Case(liabilities, np.array([0.2, 0.2, 1]), extra_cash=np.array([2.8, 2.8, 0]))
    lottery = Lottery.of(case, chance_of_bad=np.array([0.5, 0.5, 1]))
    capital, bound = lottery.capital, _corrected_bound()
    is_counter_example = lottery.first_two_default_independently and not close(
        capital.lower_bound, capital.value
    )
    return Finding(
        f"for two banks that owe each other, capital is worth {shown(capital.value[0], 3)} and "
        f"the formula gives {shown(capital.lower_bound[0], 3)}; as a bound it {bound}",
        printed_holds=not is_counter_example,
        repair_holds=at_most(capital.lower_bound, capital.value) and bound.always,
    )


def _draw_scaled_pair(generator: np.random.Generator, mutual_debt: bool) -> tuple[Floats, Floats]:
    """Bank 1 is a larger copy of bank 2. It is the weaker for its size in the first of two
    equally likely scenarios, and the second exchanges their fortunes."""
    banks, scale = int(generator.integers(3, 7)), generator.uniform(1.5, 4)
    liabilities = generators.random(banks, density=0.8, seed=generator).liabilities.copy()
    liabilities[0, 2:] = scale * liabilities[1, 2:]
    liabilities[2:, 0] = scale * liabilities[2:, 1]
    liabilities[1, 0] = mutual_debt * generator.lognormal()
    liabilities[0, 1] = scale * liabilities[1, 0]
    scenarios = np.tile(generator.uniform(0.05, 1.5, banks), (2, 1))
    low, high = np.sort(generator.uniform(0.05, 3, size=2))
    scenarios[:, :2] = [[scale * low, high], [scale * high, low]]
    return liabilities, scenarios


@ENTRIES.recomputes(
    id="threat.prop6",
    claim="Take a bank and a larger copy. The weaker of the two, and the stronger too, has at "
    "least as high an expected index when the large one is the weaker.",
    paper="Proposition 6: both inequalities (9), also if the two owe each other",
    main=True,
    note="It holds if the two owe each other nothing. Otherwise the large bank owes the small "
    "one more than it is owed, so their net worths are not in proportion, as the proof needs.",
    severity="substantive",
)
def effect_of_size() -> Finding:
    def claim(pair: tuple[Floats, Floats]) -> bool:
        large_is_weak, small_is_weak = threat.threat_index(*pair)[:, :2]
        return at_most(small_is_weak[::-1], large_is_weak)

    def over_pairs(mutual_debt: bool) -> Tally:
        pairs = seeded(
            lambda generator: _draw_scaled_pair(generator, mutual_debt),
            where=lambda pair: clear(*pair).defaulted[:, :2].any(),
        )
        return tally(claim, pairs, "random pairs")

    linked, unlinked = over_pairs(mutual_debt=True), over_pairs(mutual_debt=False)
    return Finding(
        f"{linked} that owe each other; {unlinked} that do not",
        printed_holds=linked.always and unlinked.always,
        repair_holds=unlinked.always,
    )
