"""Several rankings side by side: a row for each bank, and a column of bars for each measure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.inputs import Floats
from . import theme
from .axes import Rows
from .chart import Chart
from .sketch import LINE_HEIGHT

_PITCHES = (20, 56)


@dataclass(frozen=True)
class Measure:
    """One value for each bank; NaN where there is none."""

    label: str
    values: Floats
    colour: str
    format: Callable[[float], str] = theme.amount


class RankTable(Chart):
    def draw(self, title: str, names: Sequence[str], measures: Sequence[Measure], by: int) -> None:
        """Rows run down by measure ``by``, and the leader of every other one has a row too."""
        sketch = self.sketch(title)
        top, bottom = self.top + 24, self.height - LINE_HEIGHT - 4
        filled = [np.nan_to_num(measure.values) for measure in measures]
        order = np.lexsort([-filled[0], -filled[by].round(12)])
        room = (bottom - top) // _PITCHES[0]
        leaders = [int(values.argmax()) for values in filled if values.max() > 0]
        kept = list(dict.fromkeys([*leaders, *order[:room].tolist()]))[:room]
        banks = order[np.isin(order, kept)]
        rows = Rows(top, [names[bank] for bank in banks], bottom, _PITCHES[1], 110)
        pitch, middles = rows.pitch, rows.middles
        left, half = 14 + rows.label_width, min(0.28 * pitch, 11)
        width = (self.width - left) / len(measures)
        for label, y in rows.labelled():
            sketch.text(left - 10, y, label, "end")
            sketch.line([(2, y + pitch / 2), (self.width - 2, y + pitch / 2)], theme.GRID)
        for bank, y in zip(banks, middles, strict=True):
            known = (measure for measure in measures if not np.isnan(measure.values[bank]))
            said = [names[bank], *(f"{m.label}: {m.format(m.values[bank])}" for m in known)]
            sketch.box_spot("\n".join(said), 0, y - pitch / 2, self.width, y + pitch / 2)
        for column, (measure, values) in enumerate(zip(measures, filled, strict=True)):
            x, largest = left + column * width, values.max()
            sketch.text(x, top - 12, measure.label + " ↓" * (column == by), bold=True)
            texts = ["–" if np.isnan(v) else measure.format(v) for v in measure.values[banks]]
            length = width - 18 - 1.12 * max(map(theme.text_width, texts))
            for value, text, y in zip(values[banks], texts, middles, strict=True):
                end = x + (length * value / largest if value > 0 else 0)
                leads = bool(0 < value >= largest * (1 - 1e-9))
                if end > x:
                    colour = measure.colour if leads else f"{measure.colour}80"
                    sketch.box(x, y - half, end, y + half, colour)
                sketch.text(end + 4, y, text, bold=leads)
        remark = f"The leader{' of each column' * (len(measures) > 1)} is in bold."
        if len(banks) < len(names):
            remark += f" {len(names) - len(banks):,} more banks are in the table."
        sketch.text(2, middles[-1] + pitch / 2 + 13, remark)
        self.show(sketch)
