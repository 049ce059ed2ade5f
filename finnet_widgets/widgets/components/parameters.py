"""Parameters: traits that check their values, can be stored, and know their own control."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any, NoReturn

import ipywidgets as widgets
import traitlets

from ...core.errors import InputError, listing
from ...core.inputs import bank_values, check_count, check_names, check_number
from .chart import Host
from .layout import WHOLE_LABEL, Words, row


def set_by_hand(owner: Any, name: str, value: Any, gesture: object = None) -> None:
    """Set a trait as a control does, so that an explorer's Undo can take it back."""
    with (owner if isinstance(owner, Host) else Host()).by_hand(gesture):
        setattr(owner, name, value)


class Parameter(traitlets.TraitType[Any, Any]):
    """A setting of an explorer. A bad value raises `InputError` and changes nothing.

    Tag one ``slow=True`` if some of its values start long work, which the tests then avoid.
    """

    def __init__(self, default: Any, label: str = "", *, symbol: str = "", unit: str = "") -> None:
        super().__init__(default_value=default, allow_none=False)
        # A percentage shows its sign in the readout.
        self.label = " ".join(filter(None, [label, symbol, unit.strip("%") and f"({unit})"]))

    def validate(self, obj: Any, value: Any) -> Any:
        return self.check(value)

    def check(self, value: Any) -> Any:
        """The value in its normal form. It must also accept what `to_json` gives."""
        return value

    def to_json(self, value: Any) -> Any:
        return value

    def control(self, owner: traitlets.HasTraits) -> widgets.Widget:
        """A new control, linked to this parameter of ``owner``."""
        raise NotImplementedError

    def _linked(self, owner: traitlets.HasTraits, control: widgets.Widget) -> widgets.Widget:
        def take(change: Any) -> None:
            if change.new != getattr(owner, str(self.name)):
                set_by_hand(owner, str(self.name), change.new)

        traitlets.dlink((owner, self.name), (control, "value"))
        control.observe(take, "value")
        return control


class Slider(Parameter):
    """A number in a range. It is whole if ``step`` is. The unit "%" is for a share."""

    def __init__(
        self, default: float, label: str, *, low: float, high: float, step: float, **words: str
    ) -> None:
        super().__init__(default, label, **words)
        self.low, self.high, self.step = low, high, step
        places = max(3, math.ceil(-math.log10(step)))
        decimals = len(f"{step:.{places}f}".rstrip("0").partition(".")[2])
        percent = words.get("unit") == "%"
        self.readout = f".{max(decimals - 2, 0)}%" if percent else f",.{decimals}f"

    def check(self, value: Any) -> Any:
        number = check_number(value, str(self.name), self.low, self.high)
        if isinstance(self.step, int) and number != int(number):
            raise InputError(f"{self.name} must be a whole number, but it is {value}.")
        return int(number) if isinstance(self.step, int) else number

    def control(self, owner: traitlets.HasTraits) -> widgets.Widget:
        return self.control_for(owner, str(self.name))

    def control_for(self, owner: traitlets.HasTraits, trait: str) -> widgets.Widget:
        """A slider like this one, linked to any trait."""
        slider = self._slider(self.label, owner, trait, lambda held: held, lambda _, new: new)
        slider.control_name = trait
        return slider

    def _slider(
        self,
        label: str,
        owner: traitlets.HasTraits,
        trait: str,
        part: Callable[[Any], float],
        whole: Callable[[Any, float], Any],
    ) -> widgets.Widget:
        """``part`` takes the slider's number out of the trait's value, and ``whole`` puts it in."""
        kind = widgets.IntSlider if isinstance(self.step, int) else widgets.FloatSlider
        bounds = {"min": self.low, "max": self.high, "step": self.step}
        slider = kind(description=label, readout_format=self.readout, style=WHOLE_LABEL, **bounds)

        def follow(_change: Any = None) -> None:
            # An echo of the rounded value would reach the browser late, and cut a drag short.
            if abs((held := part(getattr(owner, trait))) - slider.value) > 1e-9 * self.step:
                slider.value = held

        def moved(change: Any) -> None:
            # The browser rounds what it is sent to a step and reports that back. It is no move.
            if abs(change.new - part(held := getattr(owner, trait))) > 0.501 * self.step:
                set_by_hand(owner, trait, whole(held, round(change.new, 12)), slider)

        follow()
        owner.observe(follow, trait)
        slider.observe(moved, "value")
        return slider


def share_slider(default: float, label: str, high: float = 1, **words: str) -> Slider:
    """From 0 to ``high``, in whole percent."""
    return Slider(default, label, unit="%", low=0, high=high, step=0.01, **words)


class BankSliders(Slider):
    """A tuple with one number for each of ``names``. A dict sets them by name."""

    def __init__(
        self, default: Iterable[float], label: str, names: Sequence[str], **rest: Any
    ) -> None:
        super().__init__(0, label, **rest)
        self.names = check_names(names)
        self.default_value = tuple(map(float, default))

    def check(self, value: Any) -> Any:
        values = bank_values(value, str(self.name), self.names)
        return tuple(
            check_number(number, f"{self.name} of bank {name}", self.low, self.high)
            for name, number in zip(self.names, values, strict=True)
        )

    def control(self, owner: traitlets.HasTraits) -> widgets.Widget:
        sliders = [self.control_of(owner, name, f"Bank {name}") for name in self.names]
        return row(Words(self.label, "finnet-heading"), *sliders, css="finnet-row finnet-group")

    def control_of(self, owner: traitlets.HasTraits, name: str, label: str = "") -> widgets.Widget:
        """The slider of one bank."""
        bank = self.names.index(name)
        return self._slider(
            label or f"{self.label}, bank {name}",
            owner,
            str(self.name),
            itemgetter(bank),
            lambda held, new: (*held[:bank], new, *held[bank + 1 :]),
        )


class Choice(Parameter):
    """One of a few values. ``options`` lists them, or maps each to its label."""

    def __init__(self, default: Any, label: str, options: Iterable[Any], **words: str) -> None:
        super().__init__(default, label, **words)
        self.options = options if isinstance(options, Mapping) else {o: str(o) for o in options}

    def check(self, value: Any) -> Any:
        for option in self.options:
            if isinstance(value, str | int | float) and option == value:
                return option
        choices = listing(map(repr, self.options), 12)
        raise InputError(f"{self.name} cannot be {value!r}. The choices are {choices}.")

    def control(self, owner: traitlets.HasTraits) -> widgets.Widget:
        options = [(label, value) for value, label in self.options.items()]
        return self._linked(
            owner, widgets.Dropdown(options=options, description=self.label, style=WHOLE_LABEL)
        )


def draws_menu(label: str, *counts: int) -> Choice:
    """How many random draws to make. It opens on the first count."""
    return Choice(counts[0], label, {count: f"{count:,}" for count in counts}).tag(slow=True)


class Switch(Choice):
    """On or off, by a check box."""

    def __init__(self, default: bool, label: str) -> None:
        super().__init__(default, label, (False, True))

    def control(self, owner: traitlets.HasTraits) -> widgets.Widget:
        box = widgets.Checkbox(description=self.label, indent=False)
        return self._linked(owner, box)


class Step(Parameter):
    """The round that a `CascadePlayer` shows; -1 is the last."""

    def check(self, value: Any) -> Any:
        return check_count(value, str(self.name), -1)


class BankName(Parameter):
    def check(self, value: Any) -> Any:
        if not isinstance(value, str | int):
            raise InputError(f"{self.name} must be the name of a bank, but it is {value!r}.")
        return str(value)


class FixedDict(dict[str, Any]):
    """A dict that refuses a change in place, which no observer would notice."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "Assign a new dict instead, as in widget.shocks = {**widget.shocks, 'A': 1}"
        )

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return dict, (dict(self),)  # a copy is free to change


class ByBank(Parameter):
    """A dict from bank names to a share from 0 to 1, or with ``pair``, to two of them."""

    def __init__(self, default: Mapping[str, Any], *, pair: bool = False) -> None:
        super().__init__(default)
        self.pair = pair

    def check(self, value: Any) -> Any:
        if not hasattr(value, "items"):
            raise InputError(f"{self.name} must be a dict by bank name, but it is {value!r}.")
        return FixedDict(
            {str(name): self._shares(str(name), shares) for name, shares in value.items()}
        )

    def _shares(self, name: str, shares: Any) -> Any:
        what = f"{self.name} of bank {name}"
        if not self.pair:
            return check_number(shares, what, 0, 1)
        if not hasattr(shares, "__len__") or len(shares) != 2:
            raise InputError(f"{what} must be a pair (x, y), but it is {shares!r}.")
        return [check_number(share, what, 0, 1) for share in shares]


class ParameterPanel(widgets.HBox):
    """The controls of the named parameters of ``owner``, with any other widgets among them.
    Such a widget can be picked by name if it has a ``control_name``."""

    def __init__(self, owner: traitlets.HasTraits, items: Iterable[str | widgets.Widget]) -> None:
        self.controls: dict[str, widgets.Widget] = {}
        self._owner, children = owner, []
        for item in items:
            made = getattr(type(owner), item).control(owner) if isinstance(item, str) else item
            if name := item if isinstance(item, str) else getattr(item, "control_name", ""):
                self.controls[name] = made
            children.append(made)
        super().__init__(children, _dom_classes=["finnet-panel"])

    def pick(self, names: Iterable[str]) -> list[widgets.Widget]:
        """The controls with these names. "cash_flows[3]" is a slider for bank 3 alone."""
        members = {
            f"{name}[{bank}]": (trait, bank, slider)
            for name, group in self.controls.items()
            if isinstance(trait := getattr(type(self._owner), name, None), BankSliders)
            for bank, slider in zip(trait.names, group.children[1:], strict=True)
        }
        picked = {}
        for name in names:
            if not isinstance(name, str) or name not in self.controls | members:
                known = listing(self.controls | members, 30)
                raise InputError(f"There is no control {name!r}. There are {known}.")
            if name not in self.controls:
                trait, bank, twin = members[name]
                self.controls[name] = trait.control_of(self._owner, bank)
                traitlets.dlink((twin, "disabled"), (self.controls[name], "disabled"))
            picked[name] = self.controls[name]
        return list(picked.values())

    def first(self, count: int) -> list[str]:
        """The names of the first controls that are not hidden."""
        shown = (c for c in self.controls.items() if c[1].layout.display != "none")
        return [name for name, control in shown if control in self.children][:count]


class Menu(widgets.Dropdown):
    """As wide as a parameter's control. Only the user's own choice calls ``choose``."""

    def __init__(self, label: str, choose: Callable[[Any], None], **options: Any) -> None:
        super().__init__(description=label, style=WHOLE_LABEL, **options)
        self._offering = False
        self.observe(lambda change: None if self._offering else choose(change.new), "value")

    def offer(self, names: Sequence[str], chosen: str) -> None:
        self._offering = True
        try:
            offer(self, names, chosen)
        finally:
            self._offering = False


def offer(menu: widgets.Dropdown, names: Sequence[str], chosen: str | None = None) -> None:
    """Set a menu's entries, keeping its choice if that is still among them."""
    chosen, before = chosen or menu.value, menu.index
    with menu.hold_sync():
        if tuple(names) != menu.options:
            menu.options = tuple(names)
        menu.value = chosen if chosen in names else names[0]
        # New entries reset the choice for a moment. Sending it would undo one made meanwhile.
        if menu.index == before:
            menu._states_to_send.discard("index")
