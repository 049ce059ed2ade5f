"""What every explorer shares: parameters, presets, a result, a sentence, saving and stills."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import ipywidgets as widgets
import pandas as pd
import traitlets

from ..core.errors import ConvergenceError, InputError, listing
from ..files import scenarios
from ..files.writers import frame_to_csv
from ..files.writers.saving import check_free
from .components import stills
from .components.chart import Chart, Host
from .components.layout import Words
from .components.money import MoneyUnit, from_euros
from .components.parameters import Parameter, ParameterPanel
from .components.player import END, CascadePlayer
from .components.progress import Job
from .components.stage import Columns, as_list, chosen_charts
from .exports import Exports
from .face import Face
from .history import History
from .keeper import Keeper
from .replay.figure import figure_page

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CONTROLS = 3


class Explorer(widgets.VBox, Host):
    """A model joined to charts. A subclass declares `Parameter` traits and writes three methods:
    `build`, `compute` and `draw`.

    ``first_charts`` and ``first_controls`` say what it opens on, as for `show_first`. By default
    those are the top charts of the first two columns, and the first three controls.

    Attributes:
        result: what `compute` returned; None while there is a ``problem``
        sentence: what is on screen, in words
        problem: the assumption that the present settings break, or ""
        money_unit: replaces the euro in every label and sentence. Presets leave it alone
    """

    kind: ClassVar[str] = "own"  # its name in scenario files, so it must never change
    title: str = "Untitled"
    premise: str = ""  # the situation, in a line under the title
    presets: Mapping[str, Mapping[str, Any]] = {}
    first_charts: Sequence[int | Sequence[int]] | None = None
    first_controls: Sequence[str] | None = None
    _footnote: str = ""  # what `footnote` returns, if the settings do not change it

    children: Sequence[Any]
    money_unit = MoneyUnit("€")
    result = traitlets.Any(None, allow_none=True, read_only=True)
    sentence = traitlets.Unicode(read_only=True)
    problem = traitlets.Unicode(read_only=True)

    def __init__(self, preset: str | None = None, **parameters: Any) -> None:
        opening = self._checked({**(self._preset(preset) if preset else {}), **parameters})
        super().__init__(_dom_classes=["finnet", "finnet-explorer"])
        # A kernel may answer the mouse on one thread while it runs a cell on another.
        self._lock = threading.RLock()
        self._history = History(self._swap)
        self._updating = self._is_recording = self._is_dragging = False
        self._keeper: Keeper | None = None
        self.sentence_line = Words(css="finnet-sentence")
        self.footnote_line = Words(css="finnet-note")
        self.job = Job()
        self.update(**opening)
        controls, columns = self.build()
        self.panel = ParameterPanel(self, controls)
        self._players = [each for each in self.panel.children if isinstance(each, CascadePlayer)]
        self.face = Face(self, self._history, self._redraw)
        exports = Exports(self, self._live_page, self._load)
        children = self.face.assemble(exports, self._above_controls())
        self.drawers = self.face.drawers
        self._show(self.title, columns, self.first_charts, self.first_controls)
        self.children = children
        self.observe(self._refresh, list(self._parameters()))
        self._refresh()

    def setup_instance(self, /, *arguments: Any, **keywords: Any) -> None:
        super().setup_instance(*arguments, **keywords)
        self._make_another = partial(type(self), *arguments, **keywords)

    def build(self) -> tuple[Sequence[Any], Sequence[Sequence[Chart]]]:
        """Make the charts. Return the controls (parameter names or widgets), and the charts in
        columns. The charts' sizes give their proportions, since the window gives their width."""
        raise NotImplementedError

    def compute(self) -> Any:
        """Call the model; raise `InputError` if the settings break an assumption.

        For long work, return an iterator of (share done, result so far) that ends at 1.
        """
        raise NotImplementedError

    def draw(self, result: Any) -> str:
        """Redraw the charts, and return the sentence."""
        raise NotImplementedError

    def footnote(self) -> str:
        """Sources and assumptions, shown under "Sources" and in every figure."""
        return self._footnote

    def caution(self) -> str:
        """A few words that nobody should miss, such as a limit that these settings pass.
        They are asked for only when there is a ``result``."""
        return ""

    def frame_of(self, result: Any) -> pd.DataFrame:
        """The numbers of the state on screen. Override it if that is only a step of ``result``."""
        if hasattr(result, "to_frame"):
            return result.to_frame()
        return pd.DataFrame({"result": [result]} if pd.api.types.is_scalar(result) else result)

    def extra_drawers(self) -> dict[str, widgets.DOMWidget]:
        return {}

    @property
    def charts(self) -> list[Chart]:
        return [chart for column in self.columns for chart in column]

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._parameters()}

    def update(self, /, **parameters: Any) -> None:
        """Set several parameters with one redraw. If any is invalid, none changes."""
        checked = self._checked(parameters)
        with self._lock:
            with self.without_redraw():
                for name, value in checked.items():
                    setattr(self, name, value)
            if self.children:
                self._refresh()

    def edit(self, /, **parameters: Any) -> None:
        """`update`, in a way that `undo` can take back. Given every parameter, it replaces the
        design as a whole, and so a kept one is set aside first."""
        parameters = self._checked(parameters)
        if self._keeper and self.parameters.keys() - parameters.keys() <= {"money_unit"}:
            self._keeper.set_aside()
        with self._recorded():
            self.update(**parameters)

    def show_first(
        self,
        charts: Sequence[int | Sequence[int]] | None = None,
        controls: Sequence[str] | None = None,
    ) -> Self:
        """Choose what shows, and return the explorer. The rest stands under "More".

        Args:
            charts: positions in ``charts`` from left to right; a list among them is stacked
            controls: names of parameters. "step" is the player, and "cash_flows[3]" is the slider
                of bank 3 alone
        """
        first = self.face.stage.first if charts is None else chosen_charts(self.columns, charts)
        picked = self.face.first_controls.children
        self.face.arrange(first, picked if controls is None else self.panel.pick(as_list(controls)))
        self._refresh()
        return self

    def play_rounds(self, start: int = 0) -> None:
        """Run the rounds from ``start``, if somebody is watching and has not turned motion off."""
        for player in self._players if self.face.companion.may_move else ():
            player.step = start
            player.play()

    @contextmanager
    def by_hand(self, gesture: object = None) -> Iterator[None]:
        with self._recorded(gesture, unless={"step"}):
            self._stop_playing()
            before, self._is_dragging = self._is_dragging, gesture is not None
            try:
                yield
            finally:
                self._is_dragging = before

    @contextmanager
    def as_printed(self) -> Iterator[None]:
        with self._lock, self.face.at_page_width():
            yield

    def in_money(self, text: str) -> str:
        return from_euros(text, self.money_unit)

    def chart_note(self) -> str:
        unit = f"Amounts are in {self.money_unit}." * (self.money_unit not in ("", "€"))
        return " ".join(filter(None, [self.job.unfinished, self.face.caution.text, unit]))

    def settings_for(self, preset: str | Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter as a preset would leave it, or a dict of changes. Nothing is set."""
        changes = preset if isinstance(preset, Mapping) else self._preset_values(preset)
        return {**self.parameters, **self._checked(changes)}

    def is_at(self, preset: str | Mapping[str, Any]) -> bool:
        """Whether a preset, or a dict of settings, is in force. Dragging or selecting a bank
        does not leave it."""
        settings = self.settings_for(preset)
        names = settings.keys() - {"positions", "selected"}
        return all(getattr(self, name) == settings[name] for name in names)

    def apply_preset(self, name: str) -> None:
        """Jump to a named setting. Whatever it does not mention returns to its default."""
        self._stop_playing()
        self.edit(**self._preset_values(name))

    def undo(self) -> None:
        """Take back the last thing done by hand, or the last `edit`, preset or load. Settings
        that code has assigned since then stay as they are."""
        self._history.undo()

    def redo(self) -> None:
        """Do again what `undo` took back."""
        self._history.redo()

    def to_json(self) -> str:
        """The settings, as `save` writes them."""
        traits = self._parameters()
        stored = {name: traits[name].to_json(value) for name, value in self.parameters.items()}
        return scenarios.to_text(self.kind, stored)

    def to_frame(self) -> pd.DataFrame:
        """The numbers on screen. If the work is unfinished, a column says so."""
        if self.result is None:
            raise InputError(f"There are no numbers to export. {self.problem}")
        frame = self.frame_of(self.result)
        return frame.assign(status=self.job.unfinished) if self.job.unfinished else frame

    def to_csv(self) -> str:
        return frame_to_csv(self.to_frame())

    def to_svg(self) -> str:
        return self.face.page().to_svg()

    def to_matplotlib(self) -> Figure:
        """All the charts, with the sentence and the sources, on a matplotlib figure."""
        return self.face.page().figure()

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the settings (.json), the numbers (.csv), the figure (.pdf, .png, .svg), or a
        live figure that works in any browser with no Python (.html), which takes about 10 s.
        The workbench's .html is its report of every view."""
        if (ending := Path(path).suffix.lower()[1:]) in stills.FORMATS:
            self.face.page().save(path, overwrite=overwrite)
        elif ending in ("json", "csv"):
            text = self.to_json() if ending == "json" else self.to_csv()
            scenarios.write_text(path, text, overwrite=overwrite)
        elif ending == "html":
            check_free(path, overwrite=overwrite)
            write = getattr(self, "to_html", self._live_page)
            scenarios.write_text(path, write(), overwrite=overwrite)
        else:
            endings = ".json, .csv, .pdf, .png, .svg or .html"
            raise InputError(f"Cannot tell what to write to {path}. End it in {endings}.")

    def load(self, path: str | os.PathLike[str]) -> None:
        """Read settings that `save` wrote. A bad file changes nothing."""
        try:
            self._load(Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the name.") from None

    def keep(self, path: str | os.PathLike[str]) -> Self:
        """Save every change in this .json file, and open on what it holds. Return the explorer.

        Nothing is written until something changes.
        """
        if not isinstance(path, str | os.PathLike) or Path(path).suffix != ".json":
            raise InputError(f"Cannot keep a design in {path!r}. Give a name that ends in .json.")
        if self._keeper is not None:
            raise InputError("This explorer is kept already. For a second file, use save.")
        presets = [self._checked(self._preset_values(name)) for name in self.presets]
        path = Path(path).expanduser().resolve()
        self._keeper = Keeper(self, path, presets, self._lock, self._read, self._reopen)
        self.children = (*self.children, self._keeper)
        return self

    @contextmanager
    def without_redraw(self) -> Iterator[None]:
        """While it lasts, settings change but nothing is computed. `update` then catches up."""
        before, self._updating = self._updating, True
        try:
            yield
        finally:
            self._updating = before

    @contextmanager
    def _recorded(self, gesture: object = None, unless: Any = ()) -> Iterator[None]:
        """All that changes inside makes one entry for `undo`, however deeply this is nested."""
        with self._lock:
            before, is_inner, self._is_recording = self.parameters, self._is_recording, True
            try:
                yield
            finally:
                self._is_recording = is_inner
                if not is_inner:
                    names = before.keys() - unless
                    changed = {n: before[n] for n in names if _differs(getattr(self, n), before[n])}
                    self._history.record(changed, gesture)

    def _swap(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        self._stop_playing()
        replaced = {name: getattr(self, name) for name in settings}
        self.update(**settings)
        return replaced

    def _stop_playing(self) -> None:
        for player in self._players:
            if player.playing:
                player.step = END

    def _load(self, content: bytes) -> None:
        self.edit(**self._read(content))

    def _reopen(self, settings: Mapping[str, Any]) -> None:
        self.update(**settings)
        self._history.clear()  # or Undo would put an older state over this one

    def _read(self, content: bytes) -> dict[str, Any]:
        """Every parameter, as a scenario file sets it."""
        stored = self._stored(content)
        try:
            return self._checked({**self._defaults(), **stored})
        except InputError:
            raise
        except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
            raise scenarios.DamagedScenario("This scenario is damaged. Pick another.") from None

    def _stored(self, content: bytes) -> dict[str, Any]:
        return scenarios.from_text(content, self.kind)

    @classmethod
    def _parameters(cls) -> dict[str, Parameter]:
        return {name: t for name, t in cls.class_traits().items() if isinstance(t, Parameter)}

    def _defaults(self) -> dict[str, Any]:
        return {name: trait.default_value for name, trait in self._parameters().items()}

    def _preset_values(self, name: str) -> dict[str, Any]:
        return {**self._defaults(), **self._preset(name), "money_unit": self.money_unit}

    def _preset(self, name: str) -> Mapping[str, Any]:
        if name not in self.presets:
            known = listing(map(repr, self.presets), 12)
            raise InputError(f"There is no preset {name!r}. The presets are {known}.")
        return self.presets[name]

    @classmethod
    def _checked(cls, parameters: Mapping[str, Any]) -> dict[str, Any]:
        traits = cls._parameters()
        if unknown := parameters.keys() - traits.keys():
            raise InputError(
                f"{cls.__name__} has no parameter {min(unknown)!r}. It has {listing(traits, 20)}."
            )
        return {name: traits[name].check(value) for name, value in parameters.items()}

    def _above_controls(self) -> list[widgets.DOMWidget]:
        return []

    def _show(self, title: str, columns: Columns, charts: Any, controls: Any) -> None:
        """Take this title and these charts, of which ``charts`` and ``controls`` show first."""
        self.title, self.columns = title, columns
        for chart in self.charts:
            chart.host = self
        names = self.panel.first(_MOST_CONTROLS) if controls is None else controls
        self.face.arrange(chosen_charts(columns, charts), self.panel.pick(names))

    def _refresh(self, _change: Any = None) -> None:
        if not self._updating:
            self._guarded(self._recompute)

    def _recompute(self) -> None:
        if self._keeper:
            self._keeper.save()
        self.job.stop()
        outcome = self.compute()
        if isinstance(outcome, Iterator):
            self.job.start(outcome, self._present, self._guarded)
        else:
            self._present(outcome)

    def _guarded(self, work: Callable[[], None]) -> None:
        with self._lock:
            try:
                work()
            except (InputError, ConvergenceError) as error:
                self._give_up(str(error))
            except Exception as error:  # a bug, which must not leave the last picture standing
                self._give_up(f"The explorer's code failed. {type(error).__name__}: {error}")
                raise

    def _give_up(self, problem: str) -> None:
        for chart in self.charts:
            chart.blank()
        self.sentence_line.complain(problem)
        self._publish(None, "", problem)

    def _redraw(self) -> None:
        with self._lock:
            if self.result is not None:
                self.draw(self.result)
            else:
                for chart in self.charts:
                    chart.blank()

    def _present(self, result: Any) -> None:
        sentence = self.in_money(self.draw(result))
        self.sentence_line.say(sentence)
        self._publish(result, sentence, "")

    def _publish(self, result: Any, sentence: str, problem: str) -> None:
        self.footnote_line.say(self.in_money(self.footnote()))
        with self.hold_trait_notifications():
            for trait, value in (("result", result), ("sentence", sentence), ("problem", problem)):
                self.set_trait(trait, value)
            self.face.caution.say("" if problem else self.in_money(self.caution()))
        self.face.refresh(moving=not self._is_dragging)

    def _live_page(self) -> str:
        return figure_page(self, self._make_another, self.face.page(self.face.stage.first))

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        page = self.face.page(self.face.columns_on_screen())
        return stills.with_still(super()._repr_mimebundle_(**kwargs), page, repr(self))

    def __repr__(self) -> str:
        stop = "" if self.title.endswith("?") else "."
        return f"{self.title}{stop} {self.sentence or self.problem}"


def _differs(one: Any, other: Any) -> bool:
    """Networks are equal whatever their notes, but Undo must bring those back too."""
    notes = [getattr(getattr(each, "network", each), "notes", None) for each in (one, other)]
    return one is not other and (one != other or notes[0] != notes[1])
