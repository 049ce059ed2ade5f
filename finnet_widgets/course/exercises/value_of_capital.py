"""The exercises of 03_value_of_capital, each with its homework question."""

from __future__ import annotations

from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from ...core.errors import listing
from ...core.inputs import Floats
from ...core.system import BankingSystem
from ...data import demange
from ...models import threat
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic
from .debts import debt_cases
from .designs import designed_debts
from .formulas import Formula, draw_percent
from .word_lists import pick_banks, random_letters
from .worked import Calculation

TOPIC = Topic(
    "03_value_of_capital",
    "The value of capital",
    imports=(
        "from scipy.stats import norm",
        "from finnet_widgets.data import demange",
        "from finnet_widgets.models import threat",
    ),
)


@TOPIC.exercise(
    "capital.predict",
    "A weaker creditor",
    "predict",
    "Extra capital at A changes something only in the years in which A defaults.",
    "In such a year, what is A's threat index if B is safe? And if B defaults too?",
)
def _predict(answer: Any) -> str:
    wrong = {
        "falls": "Give A a euro in a year in which both default. How many debts does it repay?",
        "stays the same": "A defaults as often as before. But who gets its euro, and keeps it?",
    }
    pick(answer, "rises", wrong)
    return "Nothing about A has changed, yet its capital is worth more to the system."


_CHAIN = 9


def _draw_chain(generator: Generator) -> dict[str, Any]:
    """A safe bank stands between the weakened one and some of the risky banks before it."""
    percent = 5 * generator.integers(1, 13, _CHAIN)
    safe = int(generator.integers(1, 4))
    percent[[safe, -1]] = 0
    names = generator.permutation(random_letters(generator, _CHAIN))
    return {"names": names, "percent": percent, "weaker": generator.integers(safe + 3, _CHAIN - 2)}


@TOPIC.question("One weaker bank", _draw_chain)
def _pose_chain(names: list[str], percent: list[int], weaker: int) -> Task:
    reached = sum(1 for _ in takewhile(bool, percent[weaker::-1]))
    start = weaker + 1 - reached
    right = names[start : weaker + 1]
    advice = {
        "Even the bank that is now weaker is missing. It defaults more often.": [names[weaker]],
        "A bank is missing. Its own risk is unchanged, but how far does its euro travel?": right,
        "A euro stops at a bank that never defaults, and that bank's own index is always 0.": (
            names[:start]
        ),
        "A euro travels from debtor to creditor, so a weaker debtor raises no index.": names,
    }
    row = ["Chance of a bad year", *(f"{chance}%" for chance in percent)]
    text = (
        "In this chain, each bank owes only the one to its right. A bank defaults if it has a bad "
        f"year, and never otherwise. Bad years are independent.{table(['Bank', *names], [row])}"
        f"Now {names[weaker]}'s chance of a bad year rises to {percent[weaker] + 20}%, and nothing "
        "else changes. At which banks does the value of capital, $v$, rise? Give a list of their "
        "letters, each in quotes, in any order."
    )
    return ask(text, lambda banks: pick_banks(banks, names, right, advice), {"worth_more": right})


def _values(years: list[str], percent: Any, banks: int = 3) -> Calculation:
    """The values of the first banks of a chain from A to D. A year names those in default."""
    scenarios = [[0.5 if bank in year else 9 for bank in "ABCD"] for year in years]
    found = threat.capital_value(np.diag([1, 2, 3], 1), scenarios, np.divide(percent, 100))
    mistakes = {
        "Those are the chances of default. In some years a euro is repaid more than once.": (
            found.default_probability[:banks]
        ),
        "That treats the defaults as independent. Use the chances that are given.": (
            found.lower_bound[:banks]
        ),
        "Those are the means given default. Capital is worth nothing in the other years.": (
            1 + found.spillover[:banks]
        ),
        "Those are the spill-overs alone.": found.spillover[:banks],
    }
    otherwise = "List each bank's index in each kind of year. A euro stops at a safe bank."
    return Calculation(found.value[:banks], mistakes, otherwise)


@TOPIC.exercise(
    "capital.by_hand",
    "Four kinds of year",
    "by hand",
    "In a chain, a defaulter's index is 1 plus the number of defaulters straight after it.",
    "Multiply the index in each year by that year's chance, and add up.",
)
def _by_hand(values: Any) -> str:
    _values(["AB", "A", "B", ""], [30, 10, 20, 40], banks=2).judge(values)
    return "B defaults more often than A, and still A's capital is worth more."


_YEARS = ("ABC", "AB", "AC", "BC", "A", "B", "C")


def _draw_years(generator: Generator) -> dict[str, Any] | None:
    """B defaults more often than A, and still A's capital is worth more."""
    others = np.sort(generator.choice(range(1, len(_YEARS)), 4, replace=False))
    years = [_YEARS[0], *(_YEARS[year] for year in others), ""]
    percent = 5 * (1 + generator.multinomial(14, generator.dirichlet(np.ones(6))))
    if percent @ [("B" in year) - ("A" in year) for year in years] <= 0:
        return None
    values = _values(years, percent)
    shown = values.right[0] > values.right[1] + 0.01 and values.no_mistake_passes()
    return {"years": years, "percent": percent} if shown else None


@TOPIC.question("Six kinds of year", _draw_years)
def _pose_years(years: list[str], percent: list[int]) -> Task:
    rows = [
        [listing(year) or "none", f"{chance}%"] for year, chance in zip(years, percent, strict=True)
    ]
    text = (
        "A owes only B, B owes only C, and C owes only the safe bank D. These are all the kinds "
        f"of year.{table(['Banks in default', 'Chance'], rows)}"
        "Give the values of capital $v_A$, $v_B$ and $v_C$ as a list, to two decimals."
    )
    return _values(years, percent).ask(text, "values")


def _risky_value(debts: Floats, scenarios: Any, chances: Floats, kept: float = 1) -> Floats:
    """Each defaulter leaves the extra euro with the share ``kept`` of its worth."""
    years = (threat.capital_value(debts, [cash]) for cash in scenarios)
    return chances @ [year.value * kept ** year.default_probability.sum() for year in years]


def _value_formula(kept: float) -> Formula:
    def mean_price(debts: Floats, scenarios: Floats, chances: Floats) -> Floats:
        safe = threat.capital_value(debts, scenarios, chances)
        return safe.value * kept ** safe.default_probability.sum()

    right = partial(_risky_value, kept=kept)
    mistakes: dict[str, Any] = {
        "The asset's loss is left out.": _risky_value,
        "The price is cut once. It is cut again for each defaulter.": (
            lambda *case: kept * _risky_value(*case)
        ),
        "This uses the mean number of defaulters. Price each year first, and average last.": (
            mean_price
        ),
        "This is the index at the mean cash flows. Clear each scenario first, and average last.": (
            lambda m, s, w: right(m, [w @ s], np.ones(1))
        ),
        "Every scenario counts equally. Use the chances.": (
            lambda m, s, w: right(m, s, np.full(len(w), 1 / len(w)))
        ),
        "These are the chances of default. A default can be worth more than 1.": (
            lambda *case: threat.capital_value(*case).default_probability
        ),
    }
    return Formula(right, mistakes)


@TOPIC.exercise(
    "capital.function",
    "The value of capital",
    "write a function",
    "threat.threat_index(liabilities, scenarios) has a row for each scenario.",
    "A weighted mean of the rows is a vector times a matrix.",
)
def _value(function: Any) -> str:
    generator = np.random.default_rng(0)
    cases = {
        words: (m, z * generator.lognormal(size=(7, len(z))), generator.dirichlet(np.ones(7)))
        for words, (m, z) in debt_cases().items()
    }
    _value_formula(kept=1).judge(function, cases, ready_made="capital_value")
    return "With random draws as the scenarios, this is how the paper simulates Europe."


@TOPIC.question("Capital at risk", draw_percent(2, 19))
def _pose_risky(percent: float) -> Task:
    kept = 1 - percent / 100
    text = (
        "Banks keep their extra euro of capital in an asset that suffers in a crisis. Each bank "
        f"in default, anywhere in the system, cuts the asset's price by a further {percent:g}%. "
        f"So in a year with three defaulters, say, the euro adds ${kept:g}^3$ to its bank's cash "
        "flow. Return the value of that euro at every bank, as an array.\n\n"
        "`scenarios` has a row of cash flows for each kind of year, and `chances` has their "
        "probabilities. All arguments are numpy arrays. You may use "
        "`threat.threat_index(liabilities, cash_flows)`, which takes one row or many."
    )
    solution = f'''
        from finnet_widgets.models import threat

        def value_of_risky_capital(liabilities, scenarios, chances):
            """liabilities[i, j] is what i owes j."""
            indices = threat.threat_index(liabilities, scenarios)
            defaulters = (indices > 0).sum(axis=1)
            return (chances * {kept:.10g} ** defaulters) @ indices
    '''
    chain, years = demange.two_risky_banks("chain")
    cases = {"the lesson's chain": (np.array(chain.liabilities), years, [0.25, 0.1, 0.15, 0.5])}
    generator, chances = np.random.default_rng(3), [0.1, 0.3, 0.05, 0.2, 0.35]
    for words, (debts, cash) in list(debt_cases().items())[2:6]:
        cases[words] = debts, cash * generator.lognormal(size=(5, len(cash))), chances
    return _value_formula(kept).ask(text, solution, cases)


_MOST_BANKS = 6


def is_safer(chances: Floats) -> bool:
    """The first bank defaults sometimes, but at most half as often as the second."""
    return bool(0 < chances[0] <= chances[1] / 2 + 1e-12)


def is_worth_more(values: Floats) -> bool:
    return bool(values[0] > values[1] + 1e-9)


def _judge_worth_more(values: Floats) -> None:
    if not is_worth_more(values):
        raise NotYet(
            f"Capital is worth {values[0]:.2f} at the first bank, no more than the {values[1]:.2f} "
            "at the second. When the first does default, who else must?"
        )


@TOPIC.exercise(
    "capital.safer_bank",
    "Safer, yet worth more",
    "design",
    "Look at equation (2). Bank A defaults half as often, so it needs over twice B's index.",
    "Let bank B owe only a safe bank, and put bank A at the head of a chain.",
    "Let B default in both years. In one of them, let A and its whole chain default too.",
)
def _safer_bank(liabilities: Any, scenarios: Any) -> str:
    if liabilities is ... or scenarios is ...:
        raise NotYet("Give both the liabilities and the scenarios.")
    value = threat.capital_value(liabilities, scenarios)
    if not 2 <= len(value.names) <= _MOST_BANKS:
        raise NotYet("Use from two to six banks.")
    first, second = value.default_probability[:2]
    if not is_safer(value.default_probability):
        raise NotYet(
            f"The first bank defaults in {first:.0%} of the scenarios and the second in "
            f"{second:.0%}. The first must default sometimes, but at most half as often."
        )
    _judge_worth_more(value.value)
    return "A rule that sets capital by the chance of default alone would pick the wrong bank here."


def _draw_safer(generator: Generator) -> dict[str, Any] | None:
    """A chain of four defaulters, the longest that six banks allow beside B, is enough."""
    years, first, second = generator.integers([4, 1, 2], [9, 3, 7])
    worth = round(generator.uniform(1.15 * second, 1.15 * second + 3) / years, 2)
    if not 2 * first <= second < years or worth > 3.9 * first / years:
        return None
    return {"years": years, "first": first, "second": second, "worth": worth}


@TOPIC.question("Safer, yet worth more", _draw_safer)
def _pose_safer(years: int, first: int, second: int, worth: float) -> Task:
    def judge(liabilities: Any, scenarios: Any) -> None:
        debts = designed_debts(liabilities, _MOST_BANKS)
        cash = numbers(scenarios, (years, len(debts)), "my_scenarios")
        if cash.min() <= 0:
            raise NotYet("Every cash flow must be positive.")
        found = threat.capital_value(debts, cash)
        counts = (years * found.default_probability[:2]).round()
        if counts.tolist() != [first, second]:
            raise NotYet(
                f"The first bank defaults in {counts[0]:g} of the scenarios, and the second in "
                f"{counts[1]:g}. Count defaults by contagion too."
            )
        _judge_worth_more(found.value)
        if abs(found.value[0] - worth) > 0.0101:
            raise NotYet(
                f"The first bank's capital is worth {found.value[0]:.2f}. To tune its index, split "
                "its debt between a defaulter and a safe bank."
            )

    text = (
        f"Design a network of at most {_MOST_BANKS} banks, and {years} equally likely scenarios, "
        "such that\n\n"
        f"- the **first** bank defaults in exactly {first} of the scenarios, and the **second** "
        f"in exactly {second};\n"
        f"- the first bank's capital is worth {worth:.2f}, to within 0.01, and the second's is "
        "worth less than the first's.\n\n"
        "Give the debts as a list of rows, each of which owes the columns. Give the scenarios as "
        f"a list of {years} rows, each with a positive cash flow for every bank. To try them, use "
        "`threat.capital_value(my_debts, my_scenarios)`."
    )
    # The first bank owes part of its debt to a chain of three defaulters.
    onward = worth * years / first - 1
    debts = np.diag([0.0, 0, 4, 5, 6], 1)
    debts[[0, 0, 1], [2, 5, 5]] = onward, 3 - onward, 1
    scenarios = np.full((years, _MOST_BANKS), 0.5)
    scenarios[first:, 0] = scenarios[second:, 1] = 9
    return ask(text, judge, {"my_debts": debts.round(3), "my_scenarios": scenarios})


def _initiation_formula(grant: float) -> Formula:
    """A rescue fund adds the share ``grant`` of GDP to what a country raises."""

    def right(rho: float, mean: float, variance: float) -> Floats:
        return threat.initiation_probability(rho - grant, mean, variance)

    def by_logs(rho: float, mean: float, variance: float, shift: float, power: float) -> Floats:
        """Right if both ``shift`` and ``power`` are a half."""
        log_variance = np.log1p(variance / mean**2)
        return ndtr((np.log((rho - grant) / mean) + shift * log_variance) / log_variance**power)

    mistakes: dict[str, Any] = {
        "The fund is left out.": threat.initiation_probability,
        "The fund is added to the debt. It should lower what the country must raise.": (
            lambda rho, m, v: right(rho + 2 * grant, m, v)
        ),
        "The fund is added to the mean income. It is certain, so take it off the net debt.": (
            lambda rho, m, v: threat.initiation_probability(rho, m + grant, v)
        ),
        "This is the chance of having enough. Default needs the income to fall short.": (
            lambda *case: 1 - right(*case)
        ),
        "The variance is used as a standard deviation.": lambda rho, m, v: right(rho, m, v**2),
        "The logarithm is centred on ln(mean). Half of its variance must be taken off that.": (
            partial(by_logs, shift=0, power=0.5)
        ),
        "You divide by the variance of the logarithm. Divide by its standard deviation.": (
            partial(by_logs, shift=0.5, power=1)
        ),
        "The income is taken as normal. It is its logarithm that is normal.": (
            lambda rho, m, v: ndtr((rho - grant - m) / np.sqrt(v))
        ),
    }
    return Formula(right, mistakes, tolerance=1e-5)


@TOPIC.exercise(
    "capital.initiation",
    "Recompute Table 4",
    "write a function",
    "Income is below net debt exactly when its logarithm is below np.log(net_debt).",
    "From np.log(net_debt) subtract the logarithm's mean, divide by its standard deviation "
    "(not its variance), and apply norm.cdf.",
)
def _initiation(function: Any) -> str:
    cases = {
        "Italy in 2009": (0.1995, 0.5, 0.125),
        "Ireland in 2009": (1.2104, 0.5, 0.125),
        "a calmer economy": (0.6, 0.8, 0.02),
        "a wilder economy": (0.3, 0.4, 0.5),
    }
    _initiation_formula(grant=0).judge(function, cases)
    return "You can now recompute all of Table 4 from Table 3."


@TOPIC.question("A rescue fund", draw_percent(2, 19))
def _pose_fund(percent: float) -> Task:
    grant = percent / 100
    text = (
        "A country's income for paying debts, as a share of its GDP, is log-normal with the given "
        "`mean` and `variance`. Its debts less its claims are the share `net_debt` of GDP. Now a "
        f"rescue fund adds {percent:g}% of the country's GDP to whatever it raises.\n\n"
        "Return the chance that it still fails on its own, even if all its debtors pay. "
        "`net_debt` is one positive number, and the fund alone may cover it. The lesson's "
        "equation (4), under Going further, gives the mean and variance of the income's "
        "logarithm. You may use `norm.cdf`."
    )
    solution = f'''
        from scipy.stats import norm

        def chance_despite_fund(net_debt, mean, variance):
            """A probability, from 0 to 1."""
            needed = net_debt - {grant:.10g}
            if needed <= 0:
                return 0.0
            spread = np.sqrt(np.log(1 + variance / mean**2))
            return norm.cdf(np.log(needed / mean) / spread + spread / 2)
    '''
    cases = {
        "a country deep in debt": (0.6, 0.5, 0.125),
        "a calm economy": (0.9, 0.8, 0.02),
        "a wild economy": (0.3, 0.4, 0.5),
        "a country whose net debt the fund alone covers": (0.01, 0.5, 0.125),
    }
    return _initiation_formula(grant).ask(text, solution, cases)


@TOPIC.exercise(
    "capital.greece",
    "Could Greece do it alone?",
    "open question",
    "Remove Italy's shock first, with the preset 'No shock'.",
    "Then move the two assumption sliders. Which parts of the picture are data?",
)
def _greece(verdict: Any, reason: Any) -> str:
    system = BankingSystem.assumed(demange.six_countries())
    fallen = int(system.shocked({"Greece": 1.0}).clear().defaulted.sum())
    sizes = ("no other country", "one other", "several others")
    right = sizes[min(fallen, 3) - 1]
    advice = "Press 'No shock', select Greece, drag its loss to 100%, and count the squares."
    model = (
        "The result is weak evidence. The debts are real, but who falls depends on each creditor's "
        "equity, and we made that up: halve the assumed equity, and the same shock brings down "
        "several more countries. The matrix also covers six countries only, "
        "treats each as one bank, and has no panic, forced sales or default costs. What does carry "
        "over is the scale: Greece's debts are small beside Italy's, so direct losses alone could "
        "hardly explain the fear of a Greek default."
    )
    also = ["nobody", "nobody else", "no others", "no country", "0", "only Greece"]
    wrong = dict.fromkeys(sizes, advice)
    return explain(verdict, reason, right, wrong, model, also=also if fallen == 1 else ())


def _fallen(country: str, loss: int, equity: float) -> list[str]:
    system = BankingSystem.assumed(demange.six_countries(), equity / 100)
    fallen = system.shocked({country: loss / 100}).clear().defaulted
    return np.array(system.names)[fallen].tolist()


def _draw_country(generator: Generator) -> dict[str, Any] | None:
    """The country fails alone with the thicker equity, and topples two with the thinner."""
    country = str(generator.choice(demange.six_countries().names))
    loss, thin, thick = generator.integers([15, 1, 4], [101, 4, 8]).tolist()
    if _fallen(country, loss, thick) != [country] or len(_fallen(country, loss, thin)) < 3:
        return None
    return {"country": country, "loss": loss, "thin": thin, "thick": thick}


@TOPIC.question("Two advisers", _draw_country)
def _pose_country(country: str, loss: int, thin: int, thick: int) -> Task:
    text = (
        f"Among the lesson's six countries, {country} loses {loss}% of its cash flow. One adviser "
        f"assumes that every country's equity is {thick}% of its assets, and another {thin}%. Run "
        "this in a new cell for the first adviser, and change it for the second.\n\n"
        "```python\n"
        f"system = fw.BankingSystem.assumed(demange.six_countries(), capital_ratio={thick / 100})\n"
        f'system.shocked({{"{country}": {loss / 100}}}).clear()\n'
        "```\n\n"
        "Who else defaults in each case? Say which inputs are data, and how far a policy maker "
        "should trust either answer."
    )
    others = [name for name in _fallen(country, loss, thin) if name != country]
    model = (
        f"With equity of {thick}%, no other country defaults. With {thin}%, "
        f"{listing(others)} do. Only the debts are data. The equity "
        "and the rest of the balance sheets are assumed, and they decide the result, so neither "
        "answer is more than weak evidence. The matrix also covers six countries only, treats "
        "each as one bank, and has no panic, forced sales or default costs."
    )
    return ask_open(text, model)
