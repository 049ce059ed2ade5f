"""Requirements and key banks (sections 5.1 and 5.2)."""

from __future__ import annotations

from collections.abc import Callable

from ....core.inputs import Floats
from ....data import belhaj
from ....models import regulation
from ....models.regulation import StakeSystem
from ...entry import Entries, Finding
from ...trials import Tally, close, repaired_theorem, shown, tally
from .cases import SEARCH_ERROR, interior_systems, uncapped

_STEP = 0.01

ENTRIES = Entries("07_setting_the_limits")


def _finds_the_best(field: str, measure: Callable[..., Floats], *, frozen: bool) -> Tally:
    """How often the bank that leads in a field of `Targets` does best when each is tried."""

    def claim(system: StakeSystem) -> bool:
        effects = measure(system, _STEP, frozen=frozen) / _STEP
        return close(effects[getattr(regulation.targets(system), field).argmax()], effects.max())

    return tally(claim, interior_systems())


@ENTRIES.recomputes(
    id="regulation.sec5.1",
    claim="A capital requirement can enforce any risky investments as the limits.",
    paper="Section 5.1 and equation G.29",
    main=True,
    note="The right side of G.29 depends on equity too, so it must be solved, not evaluated.",
)
def requirements() -> Finding:
    def claim(system: StakeSystem) -> bool:
        wanted = 1.1 * uncapped(system)
        funded = system.replace(equity=regulation.required_equity(system, wanted))
        return close(uncapped(funded), wanted, SEARCH_ERROR)

    outcome = tally(claim, interior_systems())
    needed = regulation.required_equity(belhaj.star(), 900)[:2]
    return Finding(
        f"{outcome}; for all banks of a star to invest 900, the centre and a leaf need "
        f"{shown(needed, 2)}",
        printed_holds=outcome.always,
    )


@ENTRIES.recomputes(
    id="regulation.prop5",
    claim="New equity raises total limits most at the bank with the highest index.",
    paper="Proposition 5: m_ii times the sum of row i of the inverse of W",
    main=True,
    note="It should be the sum of column i, as in the paper's own proof. Like the proof, we "
    "hold the fractions owned fixed.",
    severity="typo",
)
def rows_or_columns() -> Finding:
    return repaired_theorem(
        _finds_the_best("injection_index_printed", regulation.injection_gains, frozen=True),
        _finds_the_best("injection_index", regulation.injection_gains, frozen=True),
    )


@ENTRIES.recomputes(
    id="regulation.prop5.dilution",
    claim="With column sums, that index finds the best bank for new equity.",
    paper="Proposition 5, as proved in G.4",
    main=True,
    note="The index is exact if the fractions owned stay fixed, as the proof assumes. New "
    "equity dilutes them, and Targets.injection_effect allows for that.",
    severity="wording",
)
def injection_with_dilution() -> Finding:
    return repaired_theorem(
        _finds_the_best("injection_index", regulation.injection_gains, frozen=False),
        _finds_the_best("injection_effect", regulation.injection_gains, frozen=False),
    )


@ENTRIES.recomputes(
    id="regulation.prop6",
    claim="A cut in risky investment saves most equity at the bank with the highest index.",
    paper="Proposition 6: m_ii times the outsiders' share of bank i",
    main=True,
    note="The index is exact if the fractions owned stay fixed as equity changes. "
    "Targets.equity_saved allows for their change.",
    severity="wording",
    same_flaw_as="regulation.prop5.dilution",
)
def tightening() -> Finding:
    diluted, frozen = (
        _finds_the_best("tightening_index", regulation.tightening_savings, frozen=frozen)
        for frozen in (False, True)
    )
    return Finding(
        f"with frozen fractions, {frozen}; with dilution, {diluted}", diluted.always, frozen.always
    )
