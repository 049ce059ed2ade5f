"""A small matrix of loans whose cells take clicks, with the totals that it must meet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import theme
from .chart import ClickableChart, place_handles

_SIDE, _HEAD = 88, 22  # the room for the rows' totals, and for a line of text


class LoanGrid(ClickableChart):
    """``pairs`` maps the key of each possible loan to its row and column. A click on its cell
    calls ``click(key)``."""

    def __init__(
        self,
        width: int,
        height: int,
        pairs: dict[str, tuple[int, int]],
        click: Callable[[str], None],
    ) -> None:
        super().__init__(width, height)
        self._pairs, self._keys = pairs, list(pairs)
        self._take_clicks(marker="square")
        self.on_click(click)

    def draw(
        self, title: str, names: Sequence[str], debts: Any, lending: Any, borrowing: Any
    ) -> None:
        """Rows owe. ``lending`` and ``borrowing`` are what the columns and rows must add up to."""
        sketch, count = self.sketch(title), len(names)
        left, top = 62, self.top + 2 * _HEAD
        wide, tall = (self.width - _SIDE - left) / count, (self.height - top - 2 * _HEAD) / count
        xs, ys = left + wide * (np.arange(count) + 0.5), top + tall * (np.arange(count) + 0.5)
        right, bottom = left + wide * count + 8, top + tall * count
        sketch.text(xs.mean(), top - 1.5 * _HEAD, "Lender", "middle")
        sketch.text(right, top - _HEAD / 2, "Borrows")
        sketch.text(2, bottom + _HEAD / 2, "Lends")
        is_roomy = tall >= 2 * 17
        for bank, name in enumerate(names):
            sketch.text(xs[bank], top - _HEAD / 2, name, "middle", bold=True)
            sketch.text(2, ys[bank], f"{name} owes", bold=True)
            for x, y, align, has, wanted in (
                (right, ys[bank] - 8 * is_roomy, "start", debts[bank].sum(), borrowing[bank]),
                (xs[bank], bottom + _HEAD / 2, "middle", debts[:, bank].sum(), lending[bank]),
            ):
                self._total(sketch, x, y, align, has, wanted, is_roomy or align == "middle")
        for key, (row, column) in self._pairs.items():
            x, y, loan = xs[column], ys[row], debts[row, column]
            corners = x - wide / 2 + 2, y - tall / 2 + 2, x + wide / 2 - 2, y + tall / 2 - 2
            sketch.box(*corners, theme.BLUE, hollow=not loan)
            ink = theme.WHITE if loan else theme.INK
            sketch.text(x, y, f"{loan:g}" if loan else "+", "middle", ink, bold=bool(loan))
            sketch.box_spot(f"Bank {names[row]} owes bank {names[column]}\n{loan:g}", *corners, key)
        self.show(sketch)
        rows, columns = np.transpose(list(self._pairs.values()))
        self._handles.default_size = int(min(wide, tall) ** 2)
        place_handles(self._handles, np.column_stack([xs[columns], ys[rows]]))

    @staticmethod
    def _total(
        sketch: Any, x: float, y: float, align: str, has: float, wanted: float, two_lines: bool
    ) -> None:
        gap = f"{abs(has - wanted):g} {'over' if has > wanted else 'left'}"
        verdict, ink = ("done", theme.GREEN) if has == wanted else (gap, theme.DEFAULT)
        sketch.text(x, y, f"{has:g} of {wanted:g}", align, theme.INK if two_lines else ink)
        if two_lines:
            sketch.text(x, y + 17, verdict, align, ink)
