"""How an analysis describes its settings: a frozen dataclass whose fields come from `setting`."""

import dataclasses
import functools
import types
import typing
from dataclasses import dataclass
from typing import Any, Literal

from lanewise.core.fields import LARGEST_NUMBER, MONEY, Field, Kind
from lanewise.core.wording import Units, exact, mid_sentence


@dataclass(frozen=True)
class Slider:
    """The usual range of a what-if. The page stretches it to fit a value outside."""

    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Setting:
    """One setting, as pages, checks and the field reference see it."""

    field: Field
    label: str
    default: Any
    slider: Slider | None
    group: str
    assumed: bool
    replaced_by: tuple[str, ...]
    unset: str
    private: bool
    optional: bool = False
    is_list: bool = False

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def unit(self) -> str:
        """The unit to show it in, as `Units.value` takes it."""
        return {Kind.SHARE: "%", Kind.TIME: "clock"}.get(self.field.kind, self.field.unit)

    def phrase(self, value: Any, units: Units) -> str:
        """ "holding rate 20%"."""
        return f"{mid_sentence(self.label)} {self.told(value, units)}"

    def told(self, value: Any, units: Units) -> str:
        """A value of this setting in words, with all the digits that were entered."""
        if value is None or value in ("", ()):
            return self.unset
        if isinstance(value, tuple | list):
            return ", ".join(self.told(item, units) for item in value)
        if self.field.kind is Kind.CHOICE:
            return str(value).replace("_", " ")
        if not isinstance(value, float) or units.factor(self.unit) != 1:
            return units.value(value, self.unit)
        digits = exact(round(100 * value if self.unit == "%" else value, 6)).partition(".")[2]
        decimals = 2 if len(digits) == 1 and self.unit.startswith(MONEY) else len(digits)
        return units.value(value, self.unit, decimals)


def setting(
    default: Any,
    label: str,
    meaning: str,
    *,
    unit: str = "",
    kind: Kind | None = None,
    minimum: float = 0,
    maximum: float = LARGEST_NUMBER,
    above_minimum: bool = False,
    slider: Slider | None = None,
    group: str = "",
    assumed: bool = False,
    replaced_by: tuple[str, ...] = (),
    unset: str = "not set",
    private: bool = False,
) -> Any:
    """Declare a setting. Its kind follows from the annotation unless `kind` is given.

    Args:
        slider: shows it among the what-ifs at the top of the sidebar.
        group: the heading under which it is folded away.
        assumed: the default is our guess, so a result that rests on it says so.
        replaced_by: tables ("history"), columns ("items.unit_cost") or other settings
            ("settings.holding_rate") that make it idle.
        unset: what None means, in a word or two: "no limit", "best number".
        private: it names an address, which visitors of a shared server may not choose.
    """
    field = Field(
        "", kind or Kind.TEXT, meaning, unit,
        minimum=minimum, maximum=maximum, above_minimum=above_minimum,
    )  # fmt: skip
    described = Setting(field, label, default, slider, group, assumed, replaced_by, unset, private)
    return dataclasses.field(default=default, metadata={"setting": described, "kind": kind})


@dataclass(frozen=True)
class Settings:
    """What every analysis has. Subclasses add their own with `setting`."""

    currency: str = setting(
        "", "Currency", "The sign or code shown with money. Nothing is converted.", group="Units"
    )
    distance_unit: Literal["km", "miles"] = setting(
        "km", "Distances in", "How distances are shown. Field names stay in km.", group="Units"
    )


@dataclass(frozen=True)
class ModelSettings(Settings):
    """What every optimising analysis has."""

    method: Literal["automatic", "model"] = setting(
        "automatic", "Method", "Automatic lets a search help the optimisation model. Model solves "
        "the plain model alone, which suits only small cases.", group="Search",
    )  # fmt: skip
    solver: Literal["highs", "cbc", "glpk", "scip", "gurobi", "cplex"] = setting(
        "highs", "Solver", "HiGHS is built in. Any other must be installed, and gets the plain "
        "model.", group="Search",
    )  # fmt: skip

    @property
    def uses_plain_model(self) -> bool:
        return self.method == "model" or self.solver != "highs"


_KIND_OF_TYPE = {bool: Kind.FLAG, int: Kind.WHOLE, float: Kind.NUMBER, str: Kind.TEXT}


@functools.cache
def describe(settings_type: type) -> dict[str, Setting]:
    """The settings of a class by name: its own first, then the shared ones."""
    hints = typing.get_type_hints(settings_type)
    shared = {field.name for field in dataclasses.fields(ModelSettings)}
    ordered = sorted(dataclasses.fields(settings_type), key=lambda field: field.name in shared)
    return {field.name: _complete(field, hints[field.name]) for field in ordered}


def _complete(declared: dataclasses.Field[Any], hint: Any) -> Setting:
    optional = typing.get_origin(hint) in (typing.Union, types.UnionType)
    if optional:
        (hint,) = (part for part in typing.get_args(hint) if part is not type(None))
    is_list = typing.get_origin(hint) is tuple
    if is_list:
        hint = typing.get_args(hint)[0]
    choices = typing.get_args(hint) if typing.get_origin(hint) is Literal else ()
    kind = declared.metadata["kind"] or (Kind.CHOICE if choices else _KIND_OF_TYPE[hint])
    described: Setting = declared.metadata["setting"]
    field = dataclasses.replace(described.field, name=declared.name, kind=kind, choices=choices)
    return dataclasses.replace(described, field=field, optional=optional, is_list=is_list)
