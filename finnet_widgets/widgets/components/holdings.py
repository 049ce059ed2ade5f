"""A few banks that hold fractions of each other's shares and debt."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.inputs import Floats
from . import theme
from .chart import Chart, draw_legend
from .network_geometry import Arrow
from .sketch import LINE_HEIGHT, Key, Motion, Sketch

_WIDEST = 10  # pixels, for a holding of everything
_LEAST = 0.005
_LABEL_ROOM = 76
_ROOM_FOR_ARCS = 220
_ALONG = np.linspace(0.15, 0.85, 7)  # of a link, from centre to centre


class HoldingsDiagram(Chart):
    """For two to about six banks. Between two, there is room to write the fractions."""

    def draw(
        self,
        title: str,
        names: Sequence[str],
        shares: Any,
        debts: Any,
        *,
        active: int = -1,
        defaulted: Any = False,
        notes: Sequence[str] = (),
    ) -> None:
        """``shares[i, j]`` and ``debts[i, j]`` are i's fractions of j's. As in `NetworkView`, a
        stake runs from the owner and a debt from the debtor, wider is more, and a defaulter is a
        square. The bank at position ``active`` gets a ring, and ``notes`` stand under the banks."""
        sketch, is_pair = self.sketch(title), len(names) == 2
        fractions = np.array([shares, np.transpose(debts)])
        drawn = fractions >= _LEAST
        keys = [Key("owns shares in", theme.STAKE, "diamond"), Key("owes", theme.PAID)]
        keys = [key for key, links in zip(keys, drawn, strict=True) if links.any()]
        bottom = draw_legend(self, sketch, [] if is_pair else keys) - 2
        in_arcs = is_pair and bottom - self.top >= _ROOM_FOR_ARCS
        radius = 28 if in_arcs else 20
        places = self._places(len(names), bottom, radius + 8)
        for is_debt, start, end in np.argwhere(drawn):
            lane, ends = int(is_debt and drawn[0, start, end]), places[[start, end]]
            fraction = fractions[is_debt, start, end]
            holder, issuer = (end, start) if is_debt else (start, end)
            part, claim = theme.percent(fraction), "debt" if is_debt else "shares"
            width = 1 + (_WIDEST - 1) * fraction
            if in_arcs:
                rise = (bottom - self.top) * (0.13 + 0.22 * lane if drawn[1].any() else 0.26)
                arrow = Arrow(ends, [radius + 4] * 2, width, bend=-2 * rise)
                said = f"{names[holder]} holds {part} of {names[issuer]}'s {claim}"
                if is_debt:  # read in the direction of the arrow
                    said = f"{names[issuer]} owes {part} of its debt to {names[holder]}"
                x, y = arrow.at(0.5) - arrow.right * (width / 2 + 12)
                sketch.text(x, y, said, "middle")
            else:
                said = f"{'owes' if is_debt else 'owns'} {part}" * is_pair
                arrow = _straight(sketch, ends, radius, width, lane, said)
            for outline in arrow.parts(1)[:1] if is_debt else arrow.dashes_and_diamond():
                sketch.polygon(outline, theme.PAID if is_debt else theme.STAKE)
            said = f"Bank {names[holder]} holds\n{part} of bank {names[issuer]}'s {claim}"
            sketch.spot(said, arrow.at(_ALONG), width / 2)
            if holder == active and not is_debt:
                sketch.motions.append(Motion(arrow.at(_ALONG), 6, theme.STAKE))
        if not np.any(drawn):
            sketch.text(self.width / 2, places[:, 1].mean(), "no links", "middle")
        failed = np.broadcast_to(defaulted, len(names))
        for bank, (name, place) in enumerate(zip(names, places, strict=True)):
            glyph: Any = "square" if failed[bank] else "circle"
            sketch.marker(place, radius, glyph, theme.DEFAULT if failed[bank] else theme.SAFE)
            if bank == active:
                sketch.marker(place, radius + 4, glyph, theme.INK, hollow=True, heavy=True)
            label = theme.shorten(f"Bank {name}" if in_arcs else name, 1.8 * radius)
            sketch.text(place[0], place[1], label, "middle", theme.WHITE, bold=True)
            if note := notes[bank] if notes else "just chose" * (bank == active):
                sketch.text(place[0], place[1] + radius + LINE_HEIGHT - 3, note, "middle")
            owned, owed = (theme.percent(np.sum(each, axis=0)[bank]) for each in (shares, debts))
            said = f"Others hold {owned} of its shares and {owed} of its debt"
            sketch.spot("\n".join(filter(None, [f"Bank {name}", note, said])), place, radius)
        self.show(sketch)

    def _places(self, count: int, bottom: float, margin: float) -> Floats:
        """Clockwise from the top left, stretched to fill the chart."""
        angles = np.pi * (1 + (count > 2) * (0.5 - 1 / count) + 2 * np.arange(count) / count)
        unit = np.column_stack([np.cos(angles), np.sin(angles)]).round(9)
        span = np.ptp(unit, axis=0)
        shares = np.where(span > 0, (unit - unit.min(axis=0)) / np.where(span > 0, span, 1), 0.5)
        corner = np.array([margin + 8, self.top + margin])
        return corner + shares * ([self.width - margin - 8, bottom - margin] - corner)


def _straight(
    sketch: Sketch, ends: Floats, radius: float, width: float, lane: int, label: str
) -> Arrow:
    """An arrow in its lane, with the label at its tail."""
    ahead = (ends[1] - ends[0]) / np.hypot(*(ends[1] - ends[0]))
    ends = ends + (11 + 20 * lane) * np.array([ahead[1], -ahead[0]])
    if label:
        x, y = ends[0] + (radius + 18 + _LABEL_ROOM / 2) * ahead
        sketch.text(x, y, label, "middle")
    return Arrow(ends, [radius + 6 + (_LABEL_ROOM + 12) * bool(label), radius + 4], width, bend=0)
