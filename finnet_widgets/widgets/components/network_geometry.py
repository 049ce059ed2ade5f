"""Where the nodes and arrows of a network picture go. All lengths are pixels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.inputs import Floats
from . import theme
from .sketch import LINE_HEIGHT

MOST_ON_A_CIRCLE = 20
_MOST_EVENLY = 12
_DASH_PITCH = 13
_ALONG = [step / 8 for step in range(9)]


def default_places(weights: Floats, long_names: bool = False) -> Floats:
    """Places in the unit square for banks tied by this symmetric matrix.

    A few banks stand on a circle. Many take the seats of a sunflower, which keeps them apart
    and leaves room in the busy middle, each near to where its main links pull it.
    """
    count = len(weights)
    if count <= 2:
        return np.array([[0.1, 0.5], [0.9, 0.5]])[:count]
    order = np.arange(count)
    many = count > MOST_ON_A_CIRCLE
    angle = order * (np.pi * (3 - np.sqrt(5)) if many else 2 * np.pi / count)
    if long_names and _MOST_EVENLY < count <= MOST_ON_A_CIRCLE:
        angle += 0.06 * np.sin(2 * angle)  # names need more room side by side than stacked
    radius = ((order + 1) / count) ** (0.4 if many else 0)
    places = radius[:, None] * np.column_stack([np.sin(angle), -np.cos(angle)])
    if many:
        places = places[_seating(weights, places)]
    return (places - places.min(axis=0)) / np.ptp(places, axis=0)


def two_columns(count: int) -> Floats:
    """Places down the left and then the right of the unit square, which leave its middle free."""
    rows = (count + 1) // 2
    down = np.linspace(0, 1, rows) if rows > 2 else (np.arange(rows) + 0.5) / rows
    return np.column_stack([np.repeat([0.0, 1.0], rows), np.tile(down, 2)])[:count]


def _seating(weights: Floats, seats: Floats) -> np.ndarray:
    import networkx as nx  # both are slow to import, and small networks need neither
    from scipy.optimize import linear_sum_assignment

    main = weights >= np.sort(weights, axis=1)[:, [-2]]
    graph = nx.from_numpy_array((main | main.T) & (weights > 0))
    steps = np.minimum(nx.floyd_warshall_numpy(graph), len(weights) / 4)
    layout = nx.kamada_kawai_layout(graph, dist=dict(enumerate(map(dict, map(enumerate, steps)))))
    wanted = np.array([layout[bank] for bank in range(len(weights))])
    return linear_sum_assignment(wanted @ seats.T, maximize=True)[1]


def free_place(taken: Floats) -> Floats:
    """A place in the unit square that is far from those taken, and from any line through two of
    them, on which an arrow would cross a bank."""
    grid = np.mgrid[0:1:13j, 0:1:13j].reshape(2, -1).T
    room = np.linalg.norm(grid[:, None] - taken, axis=2).min(axis=1)
    if 2 <= len(taken) <= 12:
        one, other = (taken[ends] for ends in np.triu_indices(len(taken), 1))
        aside = np.abs(((grid[:, None] - one) * _unit_normal(other - one)).sum(axis=2))
        room = room * np.clip(aside.min(axis=1) / 0.15, 0.4, 1)
    return grid[room.argmax()]


def reseat(seats: Floats, ties: Floats, placed: Floats) -> Floats:
    """A seat for each newcomer, near the ``placed`` banks to which its row of ``ties`` binds it."""
    from scipy.optimize import linear_sum_assignment

    pull = ties / np.maximum(ties.sum(axis=1, keepdims=True), 1e-300)
    distances = np.linalg.norm(placed[:, None] - seats, axis=2)
    return seats[linear_sum_assignment(pull @ distances)[1]]


class Arrow:
    """An arrow from rim to rim of two nodes. ``bend`` bows it to its right, so that the two
    arrows of a pair lie apart; a bent arrow also moves right by ``shift`` times a node's radius."""

    def __init__(
        self, ends: Floats, radii: Sequence[float], width: float, bend: float, shift: float = 0.3
    ) -> None:
        (x0, y0), (x1, y1) = ends.tolist()  # plain numbers, since numpy is slow on so few
        distance = max(math.hypot(x1 - x0, y1 - y0), 1.0)
        across, down = (y0 - y1) / distance, (x1 - x0) / distance
        self.right, self.is_bent = np.array([across, down]), bool(bend)
        # A shallow bow alone would not part the heads of a pair, so shift the whole arrow too.
        offset = min(radii) * shift if bend else 0
        self._start = complex(x0 + across * offset, y0 + down * offset)
        self._chord, self._bow = complex(x1 - x0, y1 - y0), 2 * float(bend) * complex(across, down)
        self._distance = distance
        self._first = min((radii[0] + 2) / distance, 0.45)
        self._last = max(1 - (radii[1] + 4) / distance, 0.55)
        self.width = float(width)
        head = min((7 + 1.1 * self.width) / distance, 0.6 * (self._last - self._first))
        self._neck = self._last - head

    def at(self, share: Any) -> Floats:
        """The point at this share of the way from centre to centre, or one for each share."""
        return _as_points(self.place(share))

    @property
    def spine(self) -> Floats:
        """Points along its middle, from tail to tip."""
        return _as_points(
            [self.place(self._first + (self._last - self._first) * s) for s in _ALONG[::2]]
        )

    def parts(self, solid: float) -> tuple[Floats | None, Floats | None]:
        """The outlines of the first ``solid`` share of the shaft, and of the rest with the head.
        If the whole arrow is solid, the head belongs to the first."""
        if solid >= 1:
            return self._outline(self._first, self._neck, head=True), None
        cut = self._first + float(solid) * (self._neck - self._first)
        first = self._outline(self._first, cut, head=False) if solid > 0 else None
        return first, self._outline(cut, self._neck, head=True)

    def dashes_and_diamond(self) -> list[Floats]:
        """The outlines of the same path as a row of dashes, which ends in a diamond."""
        reach = 7 + 0.5 * self.width
        neck = self._last - min(2 * reach / self._distance, 0.6 * (self._last - self._first))
        count = max(1, round((neck - self._first) * self._distance / _DASH_PITCH))
        shares = np.arange(count)[:, None] + np.array([0, 0.6])
        spine = self.at(self._first + (neck - self._first) / count * shares)
        half = _unit_normal(spine[:, 1] - spine[:, 0])[:, None] * self.width / 2
        back, tip = self.at(neck), self.at(self._last)
        waist, side = (back + tip) / 2, 0.75 * reach * _unit_normal(tip - back)
        dashes = np.concatenate([spine + half, (spine - half)[:, ::-1]], axis=1)
        return [*dashes, np.array([back, waist + side, tip, waist - side])]

    def place(self, share: Any) -> Any:
        """`at` as complex numbers, x + iy, for a share or a row of them."""
        return self._start + share * (self._chord + (1 - share) * self._bow)

    def _outline(self, begin: float, finish: float, head: bool) -> Floats:
        right, left = [], []
        for along in _ALONG if self.is_bent else (0, 1):
            share = begin + (finish - begin) * along
            point, tangent = self.place(share), self._chord + (1 - 2 * share) * self._bow
            side = 1j * tangent / (abs(tangent) or 1)
            right.append(point + side * self.width / 2)
            left.append(point - side * self.width / 2)
        barb = side * (0.65 * self.width + 2.5)
        tip = [point + barb, self.place(self._last), point - barb] if head else []
        return _as_points([*right, *tip, *reversed(left)])


def _as_points(numbers: Any) -> Floats:
    """Complex numbers as rows of x and y."""
    return np.array(numbers, dtype=complex)[..., None].view(float)


def _unit_normal(along: Floats) -> Floats:
    return along[..., ::-1] * [-1, 1] / np.maximum(np.hypot(*along.T), 1e-9)[..., None]


def label_size(lines: Sequence[str]) -> Floats:
    return np.array([max(map(theme.text_width, lines)), (LINE_HEIGHT - 2) * len(lines)])
