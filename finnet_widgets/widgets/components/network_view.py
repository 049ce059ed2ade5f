"""The picture of a network: who owes whom, how much, and what goes unpaid."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import traitlets
from ipywidgets import CallbackDispatcher
from scipy import sparse

from ...core.inputs import Floats
from ...core.linear import submatrix
from ...core.network import Network
from . import theme
from .chart import TITLE_HEIGHT, Chart
from .network_geometry import (
    MOST_ON_A_CIRCLE,
    Arrow,
    box_points,
    default_places,
    free_place,
    label_size,
    place_label,
)
from .sketch import LINE_HEIGHT, Key, Sketch, legend_height

MOST_BANKS = 50
MOST_ARROWS = 60
_MOST_AMOUNTS = 10  # with more arrows than this, their amounts would hide them
_MOST_TAGS = 12
_MOST_DRAWN_WHOLE = 10  # banks, up to which no debt is left out


@dataclass(frozen=True)
class NetworkPicture:
    """What to draw. Arrays have one entry for each bank of the network.

    ratios   the share of each bank's debts that it pays; the rest of its arrows is hollow
    tags     a few words beside a bank
    widest   the amount that gets the widest arrow, to keep widths steady as amounts change
    states   the legend's words for the two kinds of node
    coins    a share from 0 to 1 for each bank, shown as the area of a coin on it
    """

    title: str
    network: Network
    ratios: Any = 1.0
    defaulted: Any = False
    selected: str = ""
    shocked: Collection[str] = ()
    tags: Mapping[str, str] = field(default_factory=dict)
    widest: float = 0.0
    coins: Any = None
    states: tuple[str, str] = ("safe", "in default")


class NetworkView(Chart):
    """Arrows run from debtor to creditor. Banks can be clicked and dragged.

    ``positions`` maps a bank's name to its place (x, y) in the unit square. Banks that it
    does not mention get a place of their own, and keep it while banks come and go.
    """

    positions = traitlets.Dict()

    def __init__(self, width: int = 440, height: int = 380) -> None:
        super().__init__(width, height)
        self.shown_names: tuple[str, ...] = ()
        self._picture: NetworkPicture | None = None
        self._places: dict[str, Floats] = {}
        self._frame = np.zeros((2, 2))
        self._dragged: int | None = None
        self._clicked = CallbackDispatcher()
        self._handles = self.add_handles(enable_move=True, update_on_move=True)
        self._handles.on_element_click(self._on_click)
        self._handles.on_drag_start(self._on_drag_start)
        self._handles.on_drag_end(self._on_drag_end)
        # Trait changes are throttled to the kernel's pace, while drag events would queue up.
        self._handles.observe(self._on_move, ["x", "y"])

    def on_click(self, callback: Callable[[str], None], remove: bool = False) -> None:
        """Call ``callback(name)`` when the user clicks a bank."""
        self._clicked.register_callback(callback, remove=remove)

    @property
    def places(self) -> dict[str, list[float]]:
        """Where each bank on screen is, whether or not ``positions`` mentions it."""
        return {name: [*map(float, self._places[name])] for name in self.shown_names}

    def blank(self) -> None:
        self._picture = None
        super().blank()

    def draw(self, picture: NetworkPicture) -> None:
        self._picture = picture
        network = picture.network
        volume = network.debts + network.claims
        banks = _largest(picture, volume)
        names = self.shown_names = tuple(network.names[bank] for bank in banks)
        ratios, defaulted = (
            np.broadcast_to(values, len(network))[banks]
            for values in (picture.ratios, picture.defaulted)
        )
        debts = submatrix(network.liabilities, banks)
        debts = debts.toarray() if sparse.issparse(debts) else debts
        links = _links(debts, names.index(picture.selected) if picture.selected in names else -1)

        sketch = self.sketch(picture.title)
        remarks = _remarks(picture, names, len(links), int(np.count_nonzero(debts)))
        bottom = self._draw_footer(sketch, picture, remarks)
        largest = float(np.interp(len(banks), [5, 10, 20, 50], [21, 18, 15, 12]))
        size = np.sqrt(volume[banks] / (volume.max() or 1)) if len(banks) > 8 else 1.0
        radii = np.broadcast_to(largest * (0.8 + 0.2 * size), len(banks))
        margin = largest + (12 if len(banks) > MOST_ON_A_CIRCLE else 24)
        self._frame = np.array(
            [[margin + 12, TITLE_HEIGHT + margin - 4], [self.width - margin - 12, bottom - margin]]
        )
        centres = self._frame[0] + self._place(names, debts) * np.ptp(self._frame, axis=0)

        scale = max(picture.widest, debts.max()) or 1.0
        arrows = _arrows(debts / scale, links, centres, radii)
        obstacles = _draw_arrows(sketch, arrows, ratios[links[:, 0]], debts[tuple(links.T)])
        obstacles += [
            box_points(c, np.full(2, 1.6 * r)) for c, r in zip(centres, radii, strict=True)
        ]
        _draw_nodes(sketch, picture, banks, centres, radii, defaulted)
        bounds = np.array([[2, TITLE_HEIGHT - 4], [self.width - 2, bottom]])
        _draw_labels(sketch, picture, names, centres, radii, obstacles, bounds)
        self.show(sketch)
        if self._dragged is None:
            with self._handles.hold_sync():
                self._handles.default_size = int(np.pi * (largest + 2) ** 2)
                self._handles.x, self._handles.y = centres.T

    @traitlets.observe("positions")
    def _redraw(self, change: Any = None) -> None:
        if change is not None:
            self._places = {}
        if self._picture is not None:
            self.draw(self._picture)

    def _place(self, names: Sequence[str], debts: Floats) -> Floats:
        places = self._places
        places.update({name: np.clip(place, 0, 1) for name, place in self.positions.items()})
        new = [name for name in names if name not in places]
        if len(new) > len(names) / 2:
            for name, place in zip(names, default_places(debts + debts.T), strict=True):
                if name not in self.positions:
                    places[name] = place
        else:
            for name in new:
                places[name] = free_place(np.array([places[n] for n in names if n in places]))
        return np.array([places[name] for name in names])

    def _draw_footer(self, sketch: Sketch, picture: NetworkPicture, lines: Sequence[str]) -> float:
        safe, failed = picture.states
        keys = [Key(safe, theme.SAFE, "circle"), Key(failed, theme.DEFAULT, "square")]
        keys += [Key("paid", theme.PAID), Key("unpaid", theme.DEFAULT, hollow=True)]
        extras = [Key("shocked", theme.ORANGE, "triangle")] if picture.shocked else []
        extras += [Key("coin", theme.ORANGE, "circle")] if picture.coins is not None else []
        # Room for one more key is always kept, so that nodes stay put when a shock comes.
        room = legend_height([*keys, Key("shocked", "")], self.width - 4)
        top = self.height - LINE_HEIGHT * len(lines) - room - 2
        sketch.legend(keys + extras, 2, top, self.width - 2)
        for row, line in enumerate(lines):
            sketch.text(2, top + room + (row + 0.5) * LINE_HEIGHT, line)
        return top

    def _on_click(self, _mark: Any, event: dict[str, Any]) -> None:
        if (index := event["data"]["index"]) < len(self.shown_names):
            self._clicked(self.shown_names[index])

    def _on_drag_start(self, _mark: Any, event: dict[str, Any]) -> None:
        self._dragged = event["index"]

    def _on_move(self, _change: Any) -> None:
        if (index := self._dragged) is not None:
            self._move(index, self._handles.x[index], self._handles.y[index])

    def _on_drag_end(self, _mark: Any, event: dict[str, Any]) -> None:
        self._move(event["index"], event["point"]["x"], event["point"]["y"])
        self._dragged = None
        self._redraw()

    def _move(self, index: int, x: float, y: float) -> None:
        name = self.shown_names[index]
        place = np.clip(([x, y] - self._frame[0]) / np.ptp(self._frame, axis=0), 0, 1)
        if np.abs(place - self._places[name]).max() > 1e-3:
            self.positions = {**self.positions, **self.places, name: place.round(4).tolist()}


def _remarks(picture: NetworkPicture, names: Sequence[str], drawn: int, links: int) -> list[str]:
    lines = ["Arrows point to the creditor; wider is more."]
    if len(picture.network) > MOST_BANKS:
        lines.append(f"Showing the {MOST_BANKS} largest of {len(picture.network):,} banks.")
    if drawn < links:
        lines.append(f"Showing the {drawn} main debts of {links:,}, the selected bank's first.")
    if _numbered(names):
        lines.append("Banks are numbered here: select one to see its name.")
    return lines


def _numbered(names: Sequence[str]) -> bool:
    """Whether there are too many long names to write them all."""
    return len(names) > MOST_ON_A_CIRCLE and max(map(theme.text_width, names)) > 36


def _largest(picture: NetworkPicture, volume: Floats) -> np.ndarray:
    """The banks to show, in their own order. The selected and shocked ones always are."""
    weight = volume.copy()
    if len(weight) > MOST_BANKS:
        for name in filter(None, [picture.selected, *picture.shocked]):
            weight[picture.network.position(name)] += volume.max() + 1
    return np.sort(np.argsort(-weight, kind="stable")[:MOST_BANKS])


def _links(debts: Floats, selected: int) -> np.ndarray:
    """The (debtor, creditor) pairs to draw: the selected bank's main debts, each bank's largest
    link so that none looks isolated, and then the largest of the rest."""
    weight = debts / (debts.max() or 1)
    banks = np.arange(len(debts))
    borrows_more = debts.max(axis=1) >= debts.max(axis=0)
    rows = np.where(borrows_more, banks, debts.argmax(axis=0))
    weight[rows, np.where(borrows_more, debts.argmax(axis=1), banks)] += 1
    if selected >= 0:
        weight[selected, np.argsort(-debts[selected])[:10]] += 2
    pairs = np.argwhere(debts > 0)
    most = len(pairs) if len(debts) <= _MOST_DRAWN_WHOLE else MOST_ARROWS
    return pairs[np.sort(np.argsort(-weight[debts > 0], kind="stable")[:most])]


def _arrows(shares: Floats, links: np.ndarray, centres: Floats, radii: Floats) -> list[Arrow]:
    # All the arrows together get so much ink, or many large debts would merge into a blot.
    widest = np.clip(70 / (shares[tuple(links.T)].sum() or 1), 2, radii.max() * 0.55)
    arrows = []
    for pair in links:
        ends, mutual = centres[pair], shares[pair[1], pair[0]] > 0
        distance = float(np.hypot(*(ends[1] - ends[0])))
        bend = min(14 + 0.07 * distance, 0.2 * distance) if mutual else 0.0
        arrows.append(Arrow(ends, radii[pair].tolist(), widest * shares[tuple(pair)], bend))
    return arrows


def _draw_arrows(
    sketch: Sketch, arrows: Sequence[Arrow], ratios: Floats, amounts: Floats
) -> list[Floats]:
    """Draw the arrows, and return points along them for labels to avoid."""
    parts = [arrow.parts(ratio) for arrow, ratio in zip(arrows, ratios, strict=True)]
    for paid, _ in parts:
        if paid is not None:
            sketch.polygon(paid, theme.PAID)
    for _, unpaid in parts:
        if unpaid is not None:
            sketch.polygon(unpaid, theme.DEFAULT, hollow=True)
    obstacles = [arrow.at(np.linspace(0, 1, 25)[:, None]) for arrow in arrows]
    for arrow, amount in zip(arrows, amounts, strict=True) if len(arrows) <= _MOST_AMOUNTS else ():
        label = theme.amount(amount)
        size = label_size([theme.text_width(label)])
        middle = arrow.at(0.47) + arrow.right * (
            arrow.width / 2 + 3 + np.abs(arrow.right) @ size / 2
        )
        sketch.text(middle[0], middle[1], label, "middle")
        obstacles.append(box_points(middle, size))
    return obstacles


def _draw_nodes(
    sketch: Sketch,
    picture: NetworkPicture,
    banks: np.ndarray,
    centres: Floats,
    radii: Floats,
    defaulted: Any,
) -> None:
    names = [picture.network.names[bank] for bank in banks]
    for node in np.argsort(defaulted, kind="stable"):
        centre, radius, failed = centres[node], radii[node], defaulted[node]
        glyph: Any = "square" if failed else "circle"
        sketch.marker(centre, radius, glyph, theme.DEFAULT if failed else theme.SAFE)
        if names[node] == picture.selected:
            sketch.marker(centre, radius + 3.5, glyph, theme.INK, hollow=True, heavy=True)
    for bank, name, centre, radius in zip(banks, names, centres, radii, strict=True):
        corner = centre + radius * np.array([0.85, -0.95])
        if name in picture.shocked:
            sketch.marker(corner, 6.5, "triangle", theme.ORANGE, heavy=True)
        if picture.coins is not None and picture.coins[bank] > 1e-3:
            sketch.marker(
                corner, 12 * np.sqrt(picture.coins[bank]), "circle", theme.ORANGE, heavy=True
            )


def _draw_labels(
    sketch: Sketch,
    picture: NetworkPicture,
    names: Sequence[str],
    centres: Floats,
    radii: Floats,
    obstacles: list[Floats],
    bounds: Floats,
) -> None:
    """Names go inside the nodes if all of them fit, and otherwise beside them."""
    numbered = _numbered(names)
    inside = numbered or max(map(theme.text_width, names)) <= 2.2 * radii.min()
    room = float(np.interp(len(names), [6, 20], [110, 80]))
    for number, (name, centre, radius) in enumerate(zip(names, centres, radii, strict=True), 1):
        lines = [] if inside else [theme.shorten(name, room)]
        if inside:
            text = str(number) if numbered else name
            sketch.text(centre[0], centre[1], text, "middle", theme.WHITE, bold=True)
        if name in picture.tags and len(names) <= _MOST_TAGS:
            lines.append(picture.tags[name])
        if not lines:
            continue
        size = label_size([theme.text_width(line) for line in lines])
        clear_of = radius + (7 if len(names) <= MOST_ON_A_CIRCLE else 2)
        middle, align = place_label(centre, clear_of, size, np.concatenate(obstacles), bounds)
        obstacles.append(np.repeat(box_points(middle, size), 5, axis=0))
        x = middle[0] + {"start": -0.5, "middle": 0, "end": 0.5}[align] * size[0]
        for row, line in enumerate(lines):
            sketch.text(x, middle[1] + size[1] * ((row + 0.5) / len(lines) - 0.5), line, align)
