"""Examples 1 to 4 and their figures."""

from __future__ import annotations

from itertools import takewhile

import numpy as np

from ....core import generators
from ....core.clearing import clear
from ....core.system import BankingSystem
from ....data import demange
from ...entry import Entries, Finding
from ...trials import close, rounds_to, seeded, shown, tally, theorem
from .cases import Case
from .references import dominant_eigenpair, solve_program, sum_over_paths

_EXAMPLE_4_PRINTED = [4 / 3, 2, 1]

ENTRIES = Entries("02_threat_index")


@ENTRIES.recomputes(
    id="threat.ex1",
    claim="In a chain, a defaulter's index is 1 plus the unbroken run of defaulters after it.",
    paper="Example 1: a rule, without numbers",
    main=True,
)
def index_along_a_chain() -> Finding:
    def draw(generator: np.random.Generator) -> Case:
        liabilities = np.diag(generator.uniform(1, 6, size=6), k=1)
        return Case.of(BankingSystem(liabilities, generator.uniform(0.1, 1, size=7)))

    def claim(case: Case) -> bool:
        defaulted = case.defaulted
        runs = [sum(takewhile(bool, defaulted[bank:])) for bank in range(len(defaulted))]
        return close(case.index, runs)

    example = Case.of(demange.chain())
    chains = tally(claim, seeded(draw), "random chains")
    return Finding(
        f"μ = {shown(example.index, 0)} in our chain of five; {chains}",
        printed_holds=claim(example) and chains.always,
    )


@ENTRIES.recomputes(
    id="threat.ex2",
    claim="Among the seven defaulters of Example 2, bank 2 has the largest index.",
    paper="μ = 2.2, 3.09, 3.03, 3.03, 1, 1, 1",
    main=True,
    note="Bank 2's index is 43/14, or 3.07, and the linear program's multipliers agree. "
    "Section 3.2 repeats the 3.09. The ranking stands.",
    severity="typo",
)
def indices_of_example_2() -> Finding:
    case = Case.of(demange.seven_defaulters())
    index = case.index[:7]
    return Finding(
        f"μ = {shown(index[:4], 3)}, {shown(index[4:], 0)}",
        printed_holds=rounds_to(index, [2.2, 3.09, 3.03, 3.03, 1, 1, 1], [1, 2, 2, 2, 2, 2, 2]),
        repair_holds=close(index, solve_program(*case.inputs).multipliers[:7]),
    )


@ENTRIES.recomputes(
    id="threat.ex2.printed",
    claim="Example 2's mean index, and the dominant eigenvalue and eigenvector of its shares.",
    paper="mean 2.05, eigenvalue 0.634, eigenvector 0.1672, 0.5298, 0.5879, 0.5879, 0, 0, 0",
)
def spectrum_of_example_2() -> Finding:
    case = Case.of(demange.seven_defaulters())
    mean = case.index[case.defaulted].mean()
    radius, vector = dominant_eigenpair(case.shares_among_defaulters)
    return Finding(
        f"mean {shown(mean, 2)}, eigenvalue {shown(radius, 3)}, eigenvector {shown(vector, 4)}",
        printed_holds=rounds_to(mean, 2.05, 2)
        and rounds_to(radius, 0.634, 3)
        and rounds_to(vector, [0.1672, 0.5298, 0.5879, 0.5879, 0, 0, 0], 4),
    )


@ENTRIES.recomputes(
    id="threat.fig2",
    claim="Owing the largest share to other defaulters need not give the largest index.",
    paper="The text on Figure 2: of banks 1 to 4, bank 1 has the largest share, 4/5, and the "
    "smallest μ",
    note="We did not see the image. The network is rebuilt from the shares in the text.",
)
def shares_against_indices() -> Finding:
    case = Case.of(demange.seven_defaulters())
    inside, index = case.shares_among_defaulters.sum(axis=1)[:4], case.index[:4]
    return Finding(
        f"banks 1 to 4 owe defaulters the shares {shown(inside, 2)}, and μ = {shown(index, 2)}",
        printed_holds=close(inside[0], 4 / 5) and bool(inside.argmax() == index.argmin() == 0),
    )


@ENTRIES.recomputes(
    id="threat.ex3",
    claim="If all debts are equal and each bank has p creditors, the index is a Katz-Bonacich "
    "centrality among the defaulters.",
    paper="Example 3: μ = 1 + centrality / p, with attenuation 1/p",
)
def index_as_centrality() -> Finding:
    def draw(generator: np.random.Generator) -> Case:
        others = generators.complete(7).liabilities > 0
        creditors = np.arange(6) < generator.integers(2, 5)
        links = np.zeros(others.shape)
        links[others] = np.concatenate([generator.permutation(creditors) for _ in others])
        return Case.of(BankingSystem(links, generator.uniform(0.05, 0.6, size=7)))

    def claim(case: Case) -> bool:
        defaulted = case.defaulted
        links = case.liabilities[np.ix_(defaulted, defaulted)]
        attenuation = 1 / case.liabilities[0].sum()
        centrality = links @ sum_over_paths(attenuation * links)
        return close(case.index[defaulted], 1 + attenuation * centrality)

    return theorem(tally(claim, seeded(draw, where=lambda case: case.defaulted.sum() >= 2)))


def _falls_in_order(case: Case) -> bool:
    return clear(*case.inputs, keep_rounds=True).default_round[:3].tolist() == [1, 2, 3]


@ENTRIES.recomputes(
    id="threat.ex4",
    claim="The first bank to default need not be the best one to help.",
    paper="Example 4: μ = 4/3, 2, 1",
    main=True,
    note="By the text, bank 1 owes a third of its debt to defaulters, and it brings down "
    "bank 2, whose index is 2. That gives 1 + 2/3 = 5/3. The conclusion stands. We rebuilt "
    "the network from the text.",
    severity="typo",
)
def indices_of_example_4() -> Finding:
    case = Case.of(demange.first_to_fall())
    index, in_order = case.index[:3], _falls_in_order(case)
    return Finding(
        f"μ = {shown(index, 3)}, so the target is bank {index.argmax() + 1}",
        printed_holds=in_order and close(index, _EXAMPLE_4_PRINTED),
        repair_holds=in_order and close(index, [5 / 3, 2, 1]),
    )


ENTRIES.add(
    id="threat.fig3",
    claim="The network of Example 4, in which banks 1, 2 and 3 default in that order.",
    paper="Figure 3: a diagram",
    note="We did not see the image. The numbers in the text are checked under threat.ex4.",
)
