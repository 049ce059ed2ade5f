"""The exercises of 10_liquidity_or_capital, each with its homework question."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.inputs import Floats, Mask
from ...data import aldasoro
from ...models import interbank
from ..exercise import NotYet
from ..homework.question import Task, ask, ask_open, table
from ..judging import explain, numbers, pick
from ..topic import Topic, draw_from
from .formulas import Formula
from .word_lists import chosen_order, random_letters
from .worked import Calculation

TOPIC = Topic(
    "10_liquidity_or_capital",
    "Liquidity or capital",
    imports=(
        "from finnet_widgets.data import aldasoro",
        "from finnet_widgets.models import interbank",
    ),
    order="cheaper ceiling channel trust policy frontier",
)


@TOPIC.exercise(
    "interbank.cheaper",
    "Which rule is cheaper?",
    "predict",
    "Banks can lend each other their spare funds. Which rule shrinks the funds of all?",
    'In the widget below, compare the presets "More cash" and "More equity".',
)
def _predict(answer: Any) -> str:
    wrong = {
        "liquidity": "A euro that must stay in cash cannot be invested by anybody.",
        "the same": "If one bank may invest less, can its funds go to another? Try both sliders.",
    }
    # The lesson calls the equity requirement a capital requirement too.
    rules = [f"{name} {noun}" for name in ("equity", "capital") for noun in ("rule", "requirement")]
    pick(answer, "equity", wrong, also=["capital", "gamma", "γ", *rules])
    return "At first the equity rule only moves investment from one bank to another."


def _costs(deposits: float, equity: float, rules: Any) -> tuple[Floats, Floats]:
    """For rows of α and γ in per cent: the investment that each loses against the rules of today,
    and the fall in the two ceilings, whether they bind or not."""
    alpha, gamma = np.vstack([[10, 8], rules]).T / 100
    ceilings = np.array([(1 - alpha) * deposits + equity, equity / (gamma + 0.01)])
    lower, both = ceilings.min(axis=0), ceilings.sum(axis=0)
    return lower[0] - lower[1:], both[0] - both[1:]


def _draw_proposals(generator: Generator) -> dict[str, Any] | None:
    """One rise in γ is free, and another costs more than a rise in α."""
    deposits, equity = 1000 * int(generator.integers(1, 6)), 10 * int(generator.integers(12, 70))
    alphas = generator.choice(np.arange(12, 36), 2, replace=False)
    gammas = generator.choice(np.arange(10, 21), 3, replace=False)
    rules = generator.permutation([*([a, 8] for a in alphas), *([10, g] for g in gammas)])
    costs, falls = _costs(deposits, equity, rules)
    funds, cash_rule = 0.9 * deposits + equity, rules[:, 1] == 8
    if equity / (gammas.min() / 100 + 0.01) < 1.03 * funds:
        return None
    if np.diff(np.sort(costs)).min() < 0.03 * funds or costs[cash_rule].min() > costs.max() - 1:
        return None
    guesses = falls, rules.sum(axis=1), costs + funds * cash_rule
    if any(np.array_equal(np.argsort(x, kind="stable"), costs.argsort()) for x in guesses):
        return None
    names = random_letters(generator, len(rules))
    return {"names": names, "deposits": deposits, "equity": equity, "rules": rules}


def _ask_order(
    text: str, name: str, letters: list[str], scores: Any, advice: tuple[str, str]
) -> Task:
    """Ask for the letters by rising score. ``advice`` is for a wrong first, and a wrong rest."""
    right = [letters[place] for place in np.argsort(scores, kind="stable")]

    def judge(answer: Any) -> None:
        if (order := chosen_order(answer, right)) != right:
            raise NotYet(advice[order[0] == right[0]])

    return ask(f"{text} Give a list of their letters, in quotes.", judge, {name: right})


@TOPIC.question("Five proposals", _draw_proposals)
def _pose_proposals(
    names: list[str], deposits: float, equity: float, rules: list[list[float]]
) -> Task:
    changes = [f"α to {alpha:g}%" if gamma == 8 else f"γ to {gamma:g}%" for alpha, gamma in rules]
    text = (
        f"A banking system has deposits of {deposits:g} and equity of {equity:g}. Today the "
        "liquidity requirement is α = 10%, the equity requirement is γ = 8% and the banks' margin "
        "is τ = 1%. The banks invest up to the lower of the lesson's two ceilings. Each of these "
        f"proposals changes one rule.{table(['Proposal', *names], [['Raises', *changes]])}"
        "Order them by the investment that they cost, cheapest first. Rough figures will do."
    )
    advice = (
        "A ceiling costs nothing while it stays above the other one.",
        "Past the point where the ceilings meet, equity costs investment too. Find the lower "
        "ceiling under each proposal.",
    )
    return _ask_order(text, "cheapest_first", names, _costs(deposits, equity, rules)[0], advice)


@TOPIC.exercise(
    "interbank.ceiling",
    "Where equity starts to cost",
    "by hand",
    "Funds are the deposits that need not stay in cash, plus equity.",
    "Solve equity / (γ + τ) = funds for γ.",
)
def _by_hand(answers: Any) -> str:
    _ceiling(deposits=1100, equity=120, alpha=20, tau=1).judge(answers)
    return "Below that requirement, there is enough equity to back every euro of funds."


def _ceiling(deposits: float, equity: float, alpha: float, tau: float) -> Calculation:
    """The funds, and the γ at which the ceilings meet. The rules are in per cent."""

    def meeting(funds: float) -> list[float]:
        return [funds, 100 * equity / funds - tau]

    funds, gamma = meeting((100 - alpha) * deposits / 100 + equity)
    mistakes = {
        "Banks add their margin to the requirement. Take it off.": [funds, gamma + tau],
        "Give the requirement in per cent, such as 8.": [funds, gamma / 100],
        "Equity is a source of funds too.": meeting(funds - equity),
        "The liquidity rule applies to deposits, and not to equity.": (
            meeting(funds - alpha * equity / 100)
        ),
    }
    otherwise = "Find the funds first. Then set them equal to what the equity can back."
    return Calculation([funds, gamma], mistakes, otherwise)


def _draw_ceiling(generator: Generator) -> dict[str, Any] | None:
    funds, ratio = 500 * generator.integers(2, 13), generator.integers(10, 19)
    equity, alpha = funds * ratio // 100, generator.choice([5, 10, 15, 20, 25, 30, 40])
    deposits = 100 * (funds - equity) / (100 - alpha)
    if deposits % 10:
        return None
    drawn: dict[str, Any] = {"deposits": deposits, "equity": equity, "alpha": alpha}
    drawn["tau"] = generator.integers(1, 6) / 2
    return drawn if _ceiling(**drawn).no_mistake_passes() else None


@TOPIC.question("Two ceilings", _draw_ceiling)
def _pose_ceiling(deposits: float, equity: float, alpha: float, tau: float) -> Task:
    text = (
        f"A banking system has deposits of {deposits:g} and equity of {equity:g}. The liquidity "
        f"requirement is α = {alpha:g}%, and the banks' margin is τ = {tau:g}%. How much can it "
        "invest at most, however low the equity requirement γ is? And at which γ, in per cent, do "
        "the two ceilings meet? Give both numbers in a list, to two decimals."
    )
    return _ceiling(deposits, equity, alpha, tau).ask(text, "ceiling_and_gamma")


@TOPIC.exercise(
    "interbank.frontier",
    "Find the frontier",
    "write a function",
    "For policy k, (risk < risk[k]) & (investment >= investment[k]) marks its betters.",
    "Keep k if that has no True in it. Use .any(), in a loop over k.",
)
def _function(function: Any) -> str:
    cases = {"four policies": ([0.3, 0.2, 0.25, 0.1], [50, 50, 40, 30])}
    cases.update(_policies(counts=(6, 30), most_risk=1, scatter=1))
    _frontier(margin=0).judge(function, cases)
    return "The model can narrow the choice to these. Picking among them is a value judgement."


def _policies(counts: Iterable[int], most_risk: float, scatter: float) -> Iterator[Any]:
    """Cases in which the riskier policies tend to invest more."""
    generator = np.random.default_rng(0)
    for count in counts:
        risk = generator.uniform(0, most_risk, count)
        yield f"{count} policies", (risk, risk + generator.uniform(0, scatter, count))


def _frontier(margin: float) -> Formula:
    """The policies that no other beats, with as much investment and over ``margin`` less risk."""

    def unbeaten(
        risk: Floats, investment: Floats, by: float = margin, as_much: Any = np.greater_equal
    ) -> Mask:
        return ~np.any((risk[:, None] - risk > by) & as_much(investment, investment[:, None]), 1)

    return Formula(
        unbeaten,
        {
            "the margin is left out, or far too small. Risks are in per cent.": partial(
                unbeaten, by=0
            ),
            "you marked the policies that are beaten. Return the others.": lambda *x: ~unbeaten(*x),
            "a safer policy with the same investment can also beat a policy.": (
                partial(unbeaten, as_much=np.greater)
            ),
            "the margin has the wrong sign, so that every policy beats itself.": (
                partial(unbeaten, by=-margin)
            ),
            "only the safest is marked. A riskier policy stays in if it invests more.": (
                lambda risk, _: risk == risk.min()
            ),
        },
    )


@TOPIC.question("A margin for luck", draw_from(margin=np.arange(50, 300) / 100))
def _pose_margin(margin: float) -> Task:
    text = (
        "Risks come from a simulation, so a small gap may be luck. Your regulator says that one "
        "policy beats another only if it has at least as much investment, and a risk that is lower "
        f"by more than {margin:g} percentage points. `risk` (in per cent, so 32 means 32%) and "
        "`investment` are arrays with one entry for each policy. Return `True` for each policy "
        "that nothing beats, and `False` for the others."
    )
    solution = f'''
        def not_clearly_beaten(risk, investment):
            """One True or False for each policy."""
            beaten = [
                ((risk < risk[k] - {margin:g}) & (investment >= investment[k])).any()
                for k in range(len(risk))
            ]
            return ~np.array(beaten)
    '''
    five = [30, 20, 25, 10, 10.2], [50, 50, 40, 30, 28]
    near = 10 + np.array([0, margin - 0.004, margin + 0.004]), [50, 45, 40]
    cases = {"five policies": five, "three policies near the margin": near}
    cases.update(_policies(counts=(8, 40), most_risk=30, scatter=15))
    return _frontier(margin).ask(text, solution, cases)


@TOPIC.exercise(
    "interbank.channel",
    "Which channel matters?",
    "predict",
    "Recall the 7% shock of lesson 9, with and without a price impact.",
    "Whatever their taste for risk, mostly the same banks invest, and as much in all.",
)
def _channel(answer: Any) -> str:
    wrong = {
        "risk aversion": "Do cautious banks invest less in total, or only lend more? Try Model 2.",
        "both alike": "Switch from Model 1 to Model 2, and then to Model 3. Compare the two moves.",
    }
    pick(answer, "fire sales", wrong, also=["firesales", "the fire sale channel"])
    return "Without fire sales, risk is less than half as large."


# Price impacts in millionths. Each step adds more risk than risk aversion ever changes.
_IMPACTS = (4, 7, 10, 13, 16, 19)


def _draw_runs(generator: Generator) -> dict[str, Any] | None:
    """One run has no fire sales, despite a high impact. Models 1 and 2 take turns in the order."""
    models = generator.permutation([1, 1, 2, 2, int(generator.integers(3, 5))])
    impacts = generator.choice(_IMPACTS, 5, replace=False)
    selling = models[np.argsort(impacts)]
    if np.count_nonzero(np.diff(selling[selling < 3])) < 2 or selling[:2].max() > 2:
        return None
    return {"names": random_letters(generator, 5), "models": models, "impacts": impacts}


@TOPIC.question("Five runs", _draw_runs)
def _pose_runs(names: list[str], models: list[int], impacts: list[int]) -> Task:
    rules = [interbank.Calibration(price_impact=impact / 1e6) for impact in impacts]
    at_work = [each.for_model(k).price_impact for each, k in zip(rules, models, strict=True)]
    rows = [
        [name, f"{impact / 1e6:.6f}", f"Model {model}: {interbank.MODELS[model]}"]
        for name, impact, model in zip(names, impacts, models, strict=True)
    ]
    text = (
        "A colleague runs the lesson's twenty banks, whose returns we chose, five times with "
        "α = 10% and γ = 8%. Each time she types in a price impact β, and then picks "
        "one of the paper's four models."
        f"{table(['Run', 'She types β', 'She picks'], rows)}"
        "Order the runs by systemic risk, lowest first."
    )
    advice = (
        "Look at what each model switches off. Where can β play no part?",
        "Risk aversion hardly moves risk. Which channel does?",
    )
    return _ask_order(text, "safest_first", names, at_work, advice)


@TOPIC.exercise(
    "interbank.trust",
    "What to tell the minister",
    "open question",
    '"Sources", under the widget, says which constants are ours.',
    "Try each price impact. Which of the two claims changes?",
)
def _trust(verdict: Any, reason: Any) -> str:
    wrong = {
        "the level": "Change the price impact in the first widget. What happens to today's risk?",
        "both": "We chose the price impact ourselves. Change it, and watch both claims.",
        "neither": "Change the price impact. Does the equity curve ever stop being the better way?",
    }
    model = (
        "The level depends on returns, shocks and a price impact that we chose: today's "
        "risk more than doubles across the widget's values of β. The ranking survives, as it rests "
        "on accounting: required cash cannot be invested, while required equity at first only "
        "moves investment between banks. Even so, the ranking holds only inside this model, which "
        "has no runs by depositors and so leaves out what cash is for."
    )
    return explain(verdict, reason, "the ranking", wrong, model)


@lru_cache(maxsize=512)
def outcome_of(rules: interbank.Calibration) -> interbank.PolicyOutcome:
    return interbank.evaluate(aldasoro.banks(), rules)


@cache
def _risk_and_investment(alpha: float, gamma: float, impact: float) -> tuple[float, float]:
    outcome = outcome_of(interbank.Calibration(alpha, gamma, price_impact=impact))
    return outcome.risk.mean, outcome.investment


def _draw_report(generator: Generator) -> dict[str, Any] | None:
    """The level moves a lot with the impact. At both impacts, equity beats cash."""
    alpha, gamma = 2 * generator.integers(7, 14), generator.integers(55, 61) / 5
    rules = np.array([[10, 8], [alpha, 8], [10, gamma]])
    impacts = np.array([generator.integers(4, 8), generator.integers(14, 17)]) / 1e6
    runs = np.array([[_risk_and_investment(*pair, x) for x in impacts] for pair in rules / 100])
    risks, investment = (100 * runs[..., 0]).round(1), runs[:, 0, 1].round()
    if risks[0, 1] < 1.7 * risks[0, 0] or np.diff(risks, axis=0).max() > -0.3:
        return None
    if investment[2] < investment[1] + 20:
        return None
    return {"rules": rules, "impacts": impacts, "risks": risks, "investment": investment}


@TOPIC.question("Two claims", _draw_report)
def _pose_report(
    rules: list[list[float]],
    impacts: list[float],
    risks: list[list[float]],
    investment: list[float],
) -> Task:
    headings = ["Rules", *(f"Risk if β = {impact:.6f}" for impact in impacts), "Investment"]
    rows = [
        [f"{name}: α = {alpha:g}%, γ = {gamma:g}%", *(f"{each:.1f}%" for each in risk), invested]
        for name, (alpha, gamma), risk, invested in zip(
            ("Today", "More cash", "More equity"), rules, risks, investment, strict=True
        )
    ]
    low, high = risks[0]
    text = (
        "Nobody has measured the price impact β, so your staff ran the lesson's model with two "
        f"guesses.{table(headings, rows)}The minister wants to say two things. The level: “a "
        f"crisis fells {high:.0f}% of the system”. The ranking: “equity buys safety more cheaply "
        "than cash”. Which would you stand behind, and why? Use the table, say what in the model "
        "makes that claim hold, and add one warning."
    )
    model = (
        f"Only the ranking. Today's risk is {low:.1f}% or {high:.1f}%, depending on a constant "
        "that nobody has measured. With either guess, more equity gives less risk than more cash, "
        f"and leaves investment at {investment[2]:g} against {investment[1]:g}. That rests on "
        "accounting: required cash cannot be invested, while required equity at first only moves "
        "investment between banks. But the model has no runs by depositors, so it leaves out what "
        "cash is for."
    )
    return ask_open(text, model)


MOST_RISK, LEAST_INVESTMENT = 10, 4750  # the first in per cent


@TOPIC.exercise(
    "interbank.policy",
    "Meet the target at least cost",
    "design",
    "Raise γ until the target is just met. The arrow keys move a slider by one step.",
    "That leaves investment a little short. Loans between banks use up some equity, and a bank "
    "that must keep less cash needs to borrow less. Move α, and then adjust γ again.",
    "Keep γ between 12% and 13%, and try far less cash than today.",
)
def _policy(requirements: Any) -> str:
    impact = interbank.Calibration().price_impact
    risk, invested = _judge_policy(requirements, 0, impact, MOST_RISK, LEAST_INVESTMENT)
    return (
        f"Risk is {risk:.2%} and investment {invested:,.0f}. You traded cash for equity, which is "
        "safe only where depositors never run."
    )


def _judge_policy(
    answer: Any, floor: float, impact: float, target: float, investment: float
) -> tuple[float, float]:
    """Return the risk and investment. The ``floor`` for α and the ``target`` are in per cent."""
    alpha, gamma = numbers(answer, (2,))
    if not (0 <= alpha <= 0.5 and 0.04 <= gamma <= 0.2):
        raise NotYet(f"Give fractions: α from {floor / 100:g} to 0.5, and then γ from 0.04 to 0.2.")
    if alpha < floor / 100 - 1e-9:
        raise NotYet("That α is below the least that the law allows.")
    risk, invested = _risk_and_investment(alpha, gamma, impact)
    found = f"On your rules, risk is {risk:.2%} and investment {invested:,.1f}:"
    if risk > target / 100 and invested < investment:
        raise NotYet(
            f"{found} risk misses the target, and investment is too low as well. Moving γ alone "
            "cannot mend both. What does α do to the funds, and to the loans between banks?"
        )
    if risk > target / 100:
        raise NotYet(f"{found} risk misses the target. Which rule cuts it more cheaply?")
    if invested < investment:
        raise NotYet(f"{found} they are safe, but too costly. Is either rule needlessly strict?")
    return risk, invested


@cache
def _strictest_gamma(alpha: float, investment: float) -> float:
    """The highest γ, in steps of 0.001, that keeps this much investment, less a step to spare."""

    def lost(step: int) -> float:
        rules = interbank.Calibration(alpha, step / 1000)
        return -interbank.equilibrium(aldasoro.banks(), rules).sheets.non_liquid.sum()

    steps = range(110, 173)
    return steps[bisect(steps, -investment, key=lost) - 2] / 1000


def _draw_goal(generator: Generator) -> dict[str, Any]:
    """Today's cash rule leaves too few funds for the goal, so it must give way to equity."""
    floor, impact = generator.integers(1, 13), generator.integers(12, 23) / 1e6
    investment = 10 * generator.integers(375, 470)
    risk, _ = _risk_and_investment(floor / 100, _strictest_gamma(floor / 100, investment), impact)
    target = np.ceil(1000 * risk + 0.2) / 10
    return {"floor": floor, "impact": impact, "target": target, "investment": investment}


_STRICT_CASH = 0.4


@TOPIC.question("Meet both targets", _draw_goal)
def _pose_goal(floor: float, impact: float, target: float, investment: float) -> Task:
    judge = partial(_judge_policy, floor=floor, impact=impact, target=target, investment=investment)
    text = (
        f"Your country has the lesson's twenty banks, a price impact of {impact:.6f}, and today "
        f"the rules α = {_STRICT_CASH:.0%} and γ = 8%. Parliament wants systemic risk of at most "
        f"{target:g}%, and investment of at least {investment:g}. The law allows α from {floor:g}% "
        "to 50%, and γ from 4% to 20%. Give `[alpha, gamma]` as fractions. Few settings pass, so "
        "finish in steps of 0.001. This is how today's setting is judged:\n\n```python\n"
        f"alpha, gamma = {_STRICT_CASH:g}, 0.08\n"
        f"rules = interbank.Calibration(alpha, gamma, price_impact={impact:.6f})\n"
        "outcome = interbank.evaluate(aldasoro.banks(), rules)\n"
        "outcome.risk.mean, outcome.investment\n```"
    )
    return ask(text, judge, {"policy": [floor / 100, _strictest_gamma(floor / 100, investment)]})
