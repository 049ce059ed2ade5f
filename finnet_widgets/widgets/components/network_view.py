"""The picture of a network: who owes whom, what goes unpaid, and who owns whom."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import traitlets

from ...core.errors import listing
from ...core.inputs import Floats
from . import theme
from .chart import ClickableChart, place_handles
from .money import with_unit
from .network_assets import Assets
from .network_banks import MOST_TOLD, draw_banks, is_told, name_banks
from .network_cast import Cast
from .network_geometry import MOST_ON_A_CIRCLE, default_places, free_place, reseat, two_columns
from .network_labels import Labels, draw_hint
from .network_links import MOST_DRAWN_WHOLE, Ties
from .network_picture import STATES, NetworkPicture
from .sketch import LINE_HEIGHT, Key, Motion, Sketch, legend_height

_CLAUSE = 190  # pixels, in the note of what is left out
_SLIP = 6  # pixels beyond a bank in which a release still makes a click


class NetworkView(ClickableChart):
    """Arrows run from debtor to creditor, and dashes from an owner to a diamond at the bank that
    it owns. Banks can be clicked and dragged.

    ``positions`` maps a bank's name to its place (x, y) in the unit square. Banks that it
    does not mention get a place of their own, which they keep while the banks are the same.
    """

    positions = traitlets.Dict()
    _are_filled = False  # whether the nodes carry pictures, on which no name may lie

    def __init__(self, width: int = 440, height: int = 380) -> None:
        super().__init__(width, height)
        self.shown_names: tuple[str, ...] = ()
        self._picture: NetworkPicture | None = None
        self._places: dict[str, Floats] = {}
        self._all_names: Sequence[str] = ()
        self._harm: dict[object, float] | None = None
        self._frame, self._hint_room = np.zeros((2, 2)), 0.0
        self._dragged: int | None = None
        self._centres, self._radius = np.empty((0, 2)), 0.0
        self._may_be_click = False  # from a press until the pointer leaves the bank
        self._take_clicks(enable_move=True, update_on_move=True)
        self._handles.on_drag_start(self._on_drag_start)
        self._handles.on_drag_end(self._on_drag_end)
        # Trait changes are throttled to the kernel's pace, while drag events would queue up.
        self._handles.observe(self._on_move, ["x", "y"])

    @property
    def places(self) -> dict[str, list[float]]:
        """Where each bank on screen is, whether or not ``positions`` mentions it."""
        return {name: [*map(float, place)] for name, place in self._places.items()}

    def forget_places(self) -> None:
        """At the next drawing, place the banks as if none had been drawn before."""
        self._places, self._picture = {}, None

    def blank(self) -> None:
        self._picture = None
        super().blank()

    def draw(self, picture: NetworkPicture) -> None:
        """Show this picture in place of the last one."""
        self._picture, cast = picture, Cast(picture)
        names, count = cast.names, len(cast.names)
        ties = Ties(cast, self._money)
        assets = Assets(cast, self._money) if picture.shows_assets else None
        sketch = self.sketch(picture.title)
        bottom = self._draw_footer(sketch, cast, ties, assets)
        if self.on_slide:  # its audience cannot click
            self._hint_room = 0
        elif picture.hint:
            self._hint_room = draw_hint(sketch, picture.hint, self.width, bottom)
        bottom -= self._hint_room  # which stays when the hint goes, or the banks would jump

        room = min(np.sqrt(self.width * (bottom - self.top)) / 400, 1.15)
        largest = float(np.interp(count, [5, 10, 20, 50], [22, 19, 15, 12])) * max(room, 0.9)
        radii = largest * (0.8 + 0.2 * np.sqrt(cast.sizes) if count > 8 else np.ones(count))
        longest = max(map(theme.text_width, names))
        are_inside = not self._are_filled and longest <= 2.2 * radii.min()
        if count > MOST_DRAWN_WHOLE and not are_inside:
            smaller = 0.85 * min(room / 0.8, 1)
            largest, radii = smaller * largest, smaller * radii
        self._frame = self._frame_for(cast, largest, 0 if are_inside else longest, bottom)
        centres = self._frame[0] + self._place(cast, ties) * np.ptp(self._frame, axis=0)
        self.shown_names = names

        bounds = np.array([[2, self.top - 4], [self.width - 2, bottom]])
        labels = Labels(sketch, bounds, centres, radii)
        harm: list[tuple[object, float, Motion]] = []
        for node, text in enumerate(cast.readouts(self._money)):
            name, ripple = names[node], Motion(centres[node], radii[node])
            sketch.spot(text, centres[node], radii[node], name)
            harm.append((name, float(cast.defaulted[node]), ripple))
            struck = Motion(centres[node], radii[node], colour=theme.ORANGE)
            harm.append(((name,), name in picture.shocked, struck))
        ties.draw(sketch, centres, radii)
        labels.avoid([*ties.arrows.values(), *ties.dashes.values()])
        labels.avoid([arrow for pair, arrow in ties.arrows.items() if ties.fatal[pair]], cost=6)
        losses = [*ties.add_readouts(sketch)]
        losses += assets.draw(sketch, labels, self._frame, centres, radii) if assets else ()
        draw_banks(sketch, labels, cast, centres, radii)
        name_banks(
            sketch, labels, cast, centres, radii, are_inside, self._frame[0, 0], self._are_filled
        )
        ties.write_amounts(labels)
        self._set_in_motion(sketch, [*harm, *losses], centres, radii, picture)
        self.show(sketch)
        self._centres, self._radius = centres, largest + 2
        if self._dragged is None:
            self._handles.default_size = int(np.pi * self._radius**2)
            place_handles(self._handles, centres)

    def _money(self, amount: float) -> str:
        return with_unit(theme.amount(amount), getattr(self.host, "money_unit", "€"))

    def _frame_for(self, cast: Cast, radius: float, longest: float, bottom: float) -> Floats:
        """The corners between which banks stand. A ring leaves room for its names outside it."""
        count = len(cast.names)
        above = radius + (12 if count > MOST_ON_A_CIRCLE else 37 if count <= MOST_TOLD else 20)
        beside = radius + (16 if count > MOST_ON_A_CIRCLE else min(0.13 * self.width, 80))
        if MOST_TOLD < count <= MOST_ON_A_CIRCLE:
            beside = radius + min(max(longest + 8, 24), 0.17 * self.width)
        if not longest:  # tags can stand beside a bank, but a name and a tag need the room
            above = min(above, radius + 0.11 * (bottom - self.top))
        if cast.picture.shows_assets:
            above, beside = radius + 8, radius + min(max(longest + 8, 80), 0.24 * self.width)
        height = max(bottom - self.top - 2 * above + 4, 40)
        beside = max(beside, (self.width - height * max(2, count / 1.5)) / 2)
        top = self.top + above - 4
        return np.array([[beside, top], [self.width - beside, top + height]])

    def _set_in_motion(
        self,
        sketch: Sketch,
        harm: Sequence[tuple[object, float, Motion]],
        centres: Floats,
        radii: Floats,
        picture: NetworkPicture,
    ) -> None:
        """Whatever harm is greater than in the last drawing moves."""
        if (before := self._harm) is not None:
            sketch.motions += [m for key, now, m in harm if now > before.get(key, 0) * (1 + 1e-9)]
        self._harm = {key: now for key, now, _ in harm}
        for *ends, colour in picture.flows:
            if set(ends) <= set(self.shown_names):
                nodes = [self.shown_names.index(name) for name in dict.fromkeys(ends)]
                radius = 6 if len(nodes) > 1 else radii[nodes[0]]
                sketch.motions.append(Motion(centres[nodes], radius, colour))

    @traitlets.observe("positions")
    def _redraw(self, change: Any = None) -> None:
        if change is not None:
            self._places = {}
        if self._picture is not None:
            self.draw(self._picture)

    def _place(self, cast: Cast, ties: Ties) -> Floats:
        """Places follow from the network and ``positions`` alone, so that a saved scenario comes
        back in its shape. Where banks take turns on screen, those that stay keep their seats."""
        names, everybody = cast.names, cast.picture.network.names
        seats = self._places if everybody == self._all_names else {}
        places = {name: seats[name] for name in names if name in seats}
        fixed = {n: np.clip(self.positions[n], 0, 1) for n in names if n in self.positions}
        new = [node for node, name in enumerate(names) if name not in places]
        vacant = [seat for name, seat in seats.items() if name not in places]
        if new and places and len(vacant) == len(new):
            old = [node for node, name in enumerate(names) if name in places]
            pull = ties.strengths[np.ix_(new, old)]
            taken = reseat(np.array(vacant), pull, np.array([*places.values()]))
            places |= {names[node]: seat for node, seat in zip(new, taken, strict=True)}
        elif new and len(fixed) < len(names) / 2:
            if cast.picture.shows_assets:
                usual = two_columns(len(names))
            else:
                usual = default_places(ties.strengths, cast.has_long_names)
            places = dict(zip(names, usual, strict=True))
            for name, place in fixed.items():  # whoever sat there takes the seat that it leaves
                sitter = names[np.hypot(*(np.array([*places.values()]) - place).T).argmin()]
                if sitter not in fixed:
                    places[sitter] = places[name]
                places[name] = place
        elif new:
            places = fixed
            for name in (name for name in names if name not in fixed):
                places[name] = free_place(np.array([*places.values()]))
        self._places, self._all_names = places, everybody
        return np.array([places[name] for name in names])

    def _draw_footer(self, sketch: Sketch, cast: Cast, ties: Ties, assets: Assets | None) -> float:
        """Keys for what the picture cannot label, and what it leaves out. Return their top."""
        keys, room = _keys(cast, ties, assets), self.width - 4
        clauses = [*cast.left_out(), *ties.left_out(), *(assets.left_out() if assets else ())]
        lines = theme.wrap(f"Showing {listing(clauses)}.", room) if clauses else []
        # Room is kept for keys that may come, so that banks stay put when a shock does.
        height = legend_height([key for key, _ in keys], room)
        if clauses:
            longest = 3 * _CLAUSE if cast.left_out() else 0  # these clauses come and go as well
            height += LINE_HEIGHT * max(len(lines), int(longest // room) + 1)
        shown = [key for key, is_needed in keys if is_needed]
        below = self.height - 2 - LINE_HEIGHT * len(lines)
        top = below - legend_height(shown, room)
        sketch.legend(shown, 2, top, self.width - 2)
        if shown and shown[0].label == "owes":  # its bar becomes an arrow
            sketch.overflow(np.array([19, top + LINE_HEIGHT / 2]), (1, 0), theme.PAID)
        for row, line in enumerate(lines):
            sketch.text(2, below + (row + 0.5) * LINE_HEIGHT, line)
        return self.height - 2 - height

    def _on_click(self, _mark: Any, event: dict[str, Any]) -> None:
        # The browser reports a click only if the pointer kept still, so a release counts too.
        if not self._may_be_click:
            self._click(event["data"]["index"])
        self._may_be_click = False

    def activate(self, key: str) -> None:
        if key in self.shown_names:
            super().activate(key)

    def _click(self, index: int) -> None:
        if index < len(self.shown_names):
            self.activate(self.shown_names[index])

    def _on_drag_start(self, _mark: Any, event: dict[str, Any]) -> None:
        self._dragged, self._may_be_click = event["index"], True

    def _on_move(self, _change: Any) -> None:
        if (index := self._dragged) is not None:
            self._move(index, self._handles.x[index], self._handles.y[index])
        else:  # a last move may be reported after the release
            place_handles(self._handles, self._centres)

    def _on_drag_end(self, _mark: Any, event: dict[str, Any]) -> None:
        self._move(event["index"], event["point"]["x"], event["point"]["y"])
        self._dragged = None
        self._redraw()
        if self._may_be_click:
            self._click(event["index"])

    def _move(self, index: int, x: float, y: float) -> None:
        if self._may_be_click and np.hypot(*self._centres[index] - [x, y]) <= self._radius + _SLIP:
            return
        name, self._may_be_click = self.shown_names[index], False
        place = np.clip(([x, y] - self._frame[0]) / np.ptp(self._frame, axis=0), 0, 1)
        if np.abs(place - self._places.get(name, place)).max() > 1e-3:
            with self.host.by_hand((self, name)):
                self.positions = {**self.positions, **self.places, name: place.round(4).tolist()}


def _keys(cast: Cast, ties: Ties, assets: Assets | None) -> list[tuple[Key, Any]]:
    """Each key that this network may need, and whether it does now."""
    picture, (safe, failed) = cast.picture, cast.picture.states
    keys: list[tuple[Key, Any]] = []
    if ties.debts.total and not ties.are_labelled:
        keys.append((Key("owes", theme.PAID, "line"), True))
        is_short = cast.owed[cast.ratios < 1].any()
        unpaid = Key("unpaid", theme.DEFAULT, hollow=True)
        if len(cast.names) > MOST_DRAWN_WHOLE:
            unpaid = Key("pays less", theme.faint(theme.DEFAULT), "line")
        keys.append((unpaid, bool(is_short)))
    if ties.stakes.total and not (ties.are_labelled and picture.stake_format(1.0)):
        keys.append((Key("owns a stake in", theme.STAKE, "diamond"), True))
    if assets:
        keys.append((Key("holds", theme.faint(theme.PAID)), not assets.falls.all()))
        keys.append((Key("loses on", theme.FIRE_SALE), assets.falls.any()))
    if failed and (picture.states != STATES or not is_told(cast)):
        keys.append((Key(safe, theme.SAFE, "circle"), picture.states != STATES))
        keys.append((Key(failed, theme.DEFAULT, "square"), cast.defaulted.any()))
    if ties.debts.total and len(cast.names) > MOST_DRAWN_WHOLE:
        keys.append((Key("brings down", theme.DEFAULT, "line"), ties.fatal.any()))
    if not is_told(cast):
        keys.append((Key("hit", theme.ORANGE, "triangle"), bool(picture.shocked)))
    if picture.coins is not None:
        keys.append((Key("rescue money", theme.ORANGE, "circle"), np.any(picture.coins)))
    return [(key, is_needed) for key, is_needed in keys if key.label and key.label != STATES[0]]
