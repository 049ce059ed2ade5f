"""Work an explorer's controls as a hand would, and keep each picture that results.

From every preset, each control is recorded through its whole range. Then, while the allowance
lasts, the same is done from the settings that those moves reached, the likeliest first. Where a
control was not recorded from some settings, it leads on from the nearest from which it was. Each
frame holds the readings of all controls, so a picture always belongs to the settings beside it.
"""

from __future__ import annotations

import heapq
import itertools
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple
from unittest.mock import patch

from ..components.chart import Chart
from ..components.companion import flat_motions
from .inputs import Input, button_input, chart_inputs, control_inputs, round_stops
from .pool import Pool
from .routes import Route, named_input, wanted_keys
from .states import State, distances, leaves_of, overrides

_GAPS_IF_SLOW = 4
_FINE_GRID, _COARSE_GRID = (
    11,
    5,
)  # for a dot on a plane: at the opening and on routes, and elsewhere


class Allowance(NamedTuple):
    """A slider has at most ``gaps`` gaps between its stops. Combinations of controls are
    recorded until there are so many ``frames``, or until so many ``seconds`` of work are done."""

    gaps: int
    frames: int
    seconds: float


class View(NamedTuple):
    """What shows of an explorer. ``presets`` has the settings of each button."""

    columns: Callable[[], Sequence[Sequence[Chart]]]
    controls: Callable[[], Sequence[Any]]
    presets: Mapping[str, Mapping[str, Any]]
    words: Callable[[], dict[str, str]]
    tabs: Sequence[Any] = ()


class Recorder:
    """``routes`` are series of moves that must be recorded, whatever the allowance.
    A step of theirs that the figure does not offer is passed over, and listed in ``wrong_steps``.
    """

    def __init__(
        self, explorer: Any, view: View, allowance: Allowance, routes: Sequence[Route] = ()
    ) -> None:
        self._explorer, self._view, self._allowance = explorer, view, allowance
        self._routes, self._pool = routes, Pool()
        self._states: dict[frozenset[Any], State] = {}
        self._objects: list[Any] = []
        self._further_stops: list[Sequence[Any]] = []
        self.wrong_steps: list[Sequence[Any]] = []
        self._waiting: list[tuple[float, int, State]] = []
        self._order = itertools.count()
        self._now: State | None = None
        self._home: State | None = None
        self._plays: list[int] = []
        self._grid = _FINE_GRID

    def record(self) -> dict[str, Any]:
        """All that the player needs. The explorer ends on the settings that it had."""
        deadline = time.process_time() + self._allowance.seconds
        with self._unseen():
            opening = self._state(self._explorer.parameters, None, 0)
            presets = {n: self._state(s, None, 1) for n, s in self._view.presets.items()}
            homes = [*dict.fromkeys([opening, *presets.values()])]
            asked = (step for route in self._routes for step in route if len(step) > 1)
            self._further_stops = [*asked, *((i.label, i.value) for s in homes for i in s.inputs)]
            self._cover(opening, is_opening=True)
            for route in self._routes:
                self._follow(route, opening, presets)
            self._grid = _COARSE_GRID
            for home in homes[1:]:
                self._cover(home, is_opening=False)
            while self._waiting and len(self._states) < self._allowance.frames:
                if time.process_time() > deadline:
                    break
                state = heapq.heappop(self._waiting)[2]
                for each in state.inputs:
                    self._table(state, each)
        return self._recording({name: state.number for name, state in presets.items()})

    @contextmanager
    def _unseen(self) -> Iterator[None]:
        """Paint nothing, draw only the charts that show, and only note a wish to play."""
        explorer, opening = self._explorer, self._explorer.parameters

        def note(start: int = 0) -> None:
            self._plays.append(start)

        def if_shown(chart: Any) -> Callable[..., Any]:
            draw = chart.draw
            return lambda *a, **k: draw(*a, **k) if chart in explorer.face.on_view else None

        with explorer.face.unpainted(), ExitStack() as stack:
            stack.callback(explorer.edit, **opening)
            stack.enter_context(patch.object(explorer, "play_rounds", note))
            for chart in explorer.charts:
                if hasattr(chart, "draw"):
                    stack.enter_context(patch.object(chart, "draw", if_shown(chart)))
            yield

    def _cover(self, home: State, is_opening: bool) -> None:
        """Every move from a preset, and from the last round if the preset shows another."""
        ends = [table[-1][1] for table in self._rounds(home)]
        for state in (home, *ends):
            for each in state.inputs:
                for _, after, plays in self._table(state, each):
                    if is_opening and each.kind == "click" and plays is not None:
                        self._rounds(after)

    def _rounds(self, state: State) -> list[list[list[Any]]]:
        return [self._table(state, each) for each in state.inputs if each.kind == "rounds"]

    def _follow(self, route: Route, state: State, presets: Mapping[str, State]) -> None:
        if not route:
            return
        step, reached = route[0], [state]
        if len(step) == 1 and step[0] in presets:
            reached = [presets[step[0]]]
        elif control := named_input(step, state.inputs):
            self._grid = step[1] if control.kind == "plane" and step[1:] else _FINE_GRID
            leads = {key: after for key, after, _ in self._table(state, control)}
            keys = wanted_keys(step, control, leads)
            reached = [leads[key] for key in keys if key in leads] or reached
            self.wrong_steps += [step] * any(key not in leads for key in keys)
        else:
            self.wrong_steps.append(step)
        for after in reached:
            self._follow(route[1:], after, presets)

    def _table(self, state: State, control: Input) -> list[list[Any]]:
        """For each move: its key, the state that it leads to, and what then plays, if anything.
        That is the round from which a click plays the cascade, or the motions of a round."""
        if control.widget in state.tables:
            return state.tables[control.widget]
        table: list[list[Any]] = []
        outcomes = self._try_moves(state, control)
        for place, (key, parameters, plays) in enumerate(outcomes):
            further = state.remoteness + _remoteness(control.kind, place, len(outcomes))
            after = self._state(parameters, state.home or state, further)
            if control.kind == "rounds":  # motions compare with the last drawing
                self._go(after)
                plays = self._pool.add_record([flat_motions(c) for c in self._charts()])
            table.append([key, after, plays])
        if control.kind == "click" and all(after is state for _, after, _ in table):
            table = []  # in this explorer a click does nothing
        state.tables[control.widget] = table
        for _, after, _ in table if control.is_setting else ():
            after.tables.setdefault(control.widget, table)
        return table

    def _try_moves(self, state: State, control: Input) -> list[tuple[Any, Any, int | None]]:
        """The settings that each move gives. Nothing is computed for them yet."""
        explorer, outcomes = self._explorer, []
        self._go(state)
        moves = dict(control.moves())
        if control.kind in ("slider", "rounds", "menu", "switch"):
            moves = dict(sorted({**moves, control.value: lambda: None}.items()))
        with explorer.without_redraw():
            for key, move in moves.items():
                self._plays.clear()
                move()
                outcomes.append((key, explorer.parameters, next(iter(self._plays), None)))
                self._set(state.parameters)
        self._now = None  # a control that stands for no parameter may have been left behind
        return outcomes

    def _state(self, parameters: Any, home: State | None, remoteness: float) -> State:
        leaves = dict(leaves_of(parameters, self._objects))
        if (state := self._states.get(key := frozenset(leaves.items()))) is None:
            state = State(len(self._states), parameters, leaves, home, remoteness)
            self._states[key] = state
            self._go(state)
            state.inputs, state.frame = self._inputs(), self._frame()
        elif state.remoteness <= remoteness:
            return state
        state.remoteness = remoteness
        heapq.heappush(self._waiting, (remoteness, next(self._order), state))
        return state

    def _go(self, state: State) -> None:
        if state is self._now:
            return
        home = state.home or state
        is_new_home, self._home = home is not self._home, home
        try:
            if is_new_home:  # a preset lays the banks out afresh
                self._explorer.edit(**home.parameters)
            if not (is_new_home and state is home):
                self._set(state.parameters)
            self._explorer.job.finish()
        except Exception:  # a bug in a user's explorer, which its sentence then names
            if not self._explorer.problem:
                raise
        self._now = state

    def _set(self, parameters: Mapping[str, Any]) -> None:
        now = self._explorer.parameters
        self._explorer.update(**{n: v for n, v in parameters.items() if now[n] is not v})

    def _charts(self) -> list[Chart]:
        return [chart for column in self._view.columns() for chart in column]

    def _inputs(self) -> list[Input]:
        tabs = (each for row in self._view.tabs for each in button_input(row, "tabs", "View"))
        controls = control_inputs(self._view.controls(), self._stops)
        return [*tabs, *controls, *chart_inputs(self._charts(), lambda: self._grid)]

    def _stops(self, slider: Any) -> Collection[float]:
        trait = self._explorer.traits().get(getattr(slider, "control_name", ""))
        gaps = _GAPS_IF_SLOW if trait and trait.metadata.get("slow") else self._allowance.gaps
        label = next(i.label for i in self._inputs() if i.widget is slider)
        asked = (value for words, value in self._further_stops if words in label)
        further = (value for value in asked if isinstance(value, int | float))
        return {*round_stops(slider, gaps), *(v for v in further if slider.min <= v <= slider.max)}

    def _frame(self) -> dict[str, Any]:
        explorer, pool = self._explorer, self._pool
        presets = self._view.presets
        return {
            "sentence": pool.add(explorer.sentence or explorer.problem),
            "broken": int(bool(explorer.problem)),
            "words": pool.add_record(self._view.words()),
            "columns": [[*map(pool.add_chart, column)] for column in self._view.columns()],
            "presets": [name for name in presets if explorer.is_at(presets[name])],
        }

    def _recording(self, presets: Mapping[str, int]) -> dict[str, Any]:
        """A frame's input is [look, value, text, table, whether the table is its own]."""
        states, pool = [*self._states.values()], self._pool
        apart, frames = distances(states), []
        lenders: dict[Any, list[int]] = {}
        stored: dict[int, int] = {}
        for state in states:
            for widget, table in state.tables.items():
                lenders.setdefault(widget, []).append(state.number)
                if id(table) not in stored:
                    rows = [[key, after.number, plays] for key, after, plays in table]
                    stored[id(table)] = pool.add_record(rows)
        for state in states:
            inputs = []
            for each in (each for each in state.inputs if each.widget in lenders):
                near = lenders[each.widget]
                lender = states[near[apart[state.number, near].argmin()]]
                lender = state if each.widget in state.tables else lender
                look = pool.add_record({"kind": each.kind, "label": each.label, **each.look})
                if table := lender.tables[each.widget]:
                    is_own = lender is state or (
                        each.is_setting and overrides(table, state, lender)
                    )
                    inputs.append([look, each.value, each.text, stored[id(table)], int(is_own)])
            frames.append({**state.frame, "inputs": inputs})
        return {"pool": pool.items, "frames": frames, "presets": [*presets.items()]}


def _remoteness(kind: str, place: int, count: int) -> float:
    """A hand is likelier to leave a slider at an end or in the middle, and a cascade at its end."""
    if kind == "rounds":
        return 0 if place == count - 1 else 6
    if kind == "plane":
        return 6
    if kind != "slider":
        return 1
    levels = (n for n in itertools.count() if place in _marks(count, 2**n))
    return 1.2 + 0.4 * next(levels)


def _marks(count: int, gaps: int) -> set[int]:
    return {round(mark * (count - 1) / gaps) for mark in range(gaps + 1)}
