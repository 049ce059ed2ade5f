"""A row of dots for each label, with a bar across their range."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import theme
from .axes import Axis, Rows, draw_scale
from .chart import Chart, draw_legend
from .sketch import Key

_MOST_PITCH = 56


class Strips(Chart):
    def draw(
        self,
        title: str,
        labels: Sequence[str],
        samples: Sequence[Any],
        axis: Axis,
        *,
        references: Any = None,
        keys: Sequence[str] = (),
    ) -> None:
        """``samples`` has any number of values for each row. ``references`` puts a diamond in
        each row (NaN for none), and ``keys`` names the dots and the diamonds."""
        sketch = self.sketch(title)
        looks: Any = [(theme.BLUE, "circle"), (theme.VERMILLION, "diamond")]
        legend = [Key(key, *look) for key, look in zip(keys, looks, strict=False)]
        rows = Rows(
            self.top, labels, draw_legend(self, sketch, legend) - 38, _MOST_PITCH, 0.4 * self.width
        )
        left, right, bottom = 16 + rows.label_width, self.width - 22, rows.bottom
        place = draw_scale(self, sketch, axis, (left, right), bottom)
        for label, y in rows.labelled():
            sketch.text(left - 12, y, label, "end")
        for row, (label, values, y) in enumerate(zip(labels, samples, rows.middles, strict=True)):
            said = [label]
            if len(values):
                ends = dict.fromkeys(axis.format(end(values)) for end in (np.min, np.max))
                said.append(f"{axis.label}: {' to '.join(ends)}")
            if references is not None and np.isfinite(references[row]):
                said.append(
                    f"{keys[1] if keys[1:] else axis.label}: {axis.format(references[row])}"
                )
            sketch.box_spot("\n".join(said), 0, y - rows.pitch / 2, right, y + rows.pitch / 2)
        dots = [
            (np.unique(place(v).round()), y) for v, y in zip(samples, rows.middles, strict=True)
        ]
        for across, y in dots:
            if len(across) > 1:
                sketch.box(across[0], y - 6, across[-1], y + 6, theme.faint(theme.BLUE))
        for across, y in dots:
            for x in across:
                sketch.marker((x, y), 2.8, "circle", theme.BLUE)
        if references is not None:
            for value, y in zip(references, rows.middles, strict=True):
                if np.isfinite(value):
                    sketch.marker((place(value), y), 4, "diamond", theme.VERMILLION, heavy=True)
        for row, (values, y) in enumerate(zip(samples, rows.middles, strict=True)):
            marked = np.append(values, [] if references is None else references[row])
            for side in {*axis.beyond(marked).tolist()} - {0}:
                sketch.overflow(((left, right)[side > 0] + 14 * side, y), (side, 0))
        self.show(sketch)
