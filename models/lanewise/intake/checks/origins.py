"""Say where each value that shapes the answer came from; warn of those borrowed."""

import dataclasses
import re
from collections.abc import Collection, Mapping
from typing import Any

from lanewise.core.analysis import Analysis
from lanewise.core.fields import AMOUNT_KINDS, MONEY, QUANTITY
from lanewise.core.findings import Finding
from lanewise.core.inputs import Inputs
from lanewise.core.reading import ColumnReading, Origin, Reading, ValueReading
from lanewise.core.settings import Setting
from lanewise.core.wording import exact, listing
from lanewise.intake.draft import Draft
from lanewise.intake.table import ReadTable

_SHAPE_NOTHING = ("currency", "distance_unit", "method", "solver")


def is_idle(setting: Setting, inputs: Inputs[Any]) -> bool:
    """Whether the planner's tables, or another setting, leave a setting without effect."""

    def is_given(table: str, column: str | None = None) -> bool:
        if table == "settings" and column:
            return getattr(inputs.settings, column) is not None
        return inputs.given(table, column)

    return any(is_given(*place.split(".")) for place in setting.replaced_by)


def reading_of(
    analysis: Analysis,
    draft: Draft,
    read: Mapping[str, ReadTable],
    inputs: Inputs[Any],
    from_sample: Collection[str],
) -> Reading:
    """`from_sample` names the settings that still have the sample's value."""
    columns = [
        _shown(column, draft.uploads[name].sample, inputs, name in (*inputs.tables, "settings"))
        for name, one in read.items()
        for column in one.columns
    ]
    values = [
        value
        for setting in analysis.settings.values()
        if setting.name not in _SHAPE_NOTHING and not setting.private
        if (value := _setting(setting, inputs, from_sample))
    ]
    values += [
        ValueReading(f"{t.name}.{f.name}", f"{t.label}: {f.label}", exact(f.default), "assumed")
        for t in analysis.tables
        for f in t.fields
        if inputs.given(t.name) and f.name not in t.covered_by(inputs.headers.get(t.name, ()))
        if not f.stands_for
        if isinstance(f.default, int | float) and f.kind in AMOUNT_KINDS
        if f.name not in analysis.settings
    ]
    left_out = [header for one in read.values() for header in one.left_out]
    return Reading(tuple(columns), tuple(values), tuple(dict.fromkeys(left_out)))


def _shown(column: ColumnReading, sample: str, inputs: Inputs[Any], is_used: bool) -> ColumnReading:
    money = inputs.settings.currency or "money"
    unit = column.unit.replace(MONEY, money).replace(QUANTITY, inputs.quantity_unit)
    source = f'sample "{sample}", {column.source}' if sample else column.source
    if not is_used:
        return ColumnReading(source, column.column)
    return dataclasses.replace(column, unit=unit, source=source)


def _setting(
    setting: Setting, inputs: Inputs[Any], from_sample: Collection[str]
) -> ValueReading | None:
    if is_idle(setting, inputs):
        if "history" in setting.replaced_by and inputs.given("history"):
            return ValueReading(setting.name, setting.label, "from the history", "fitted")
        return None
    origin: Origin = "given" if setting.name in inputs.chosen else "assumed"
    value = setting.told(getattr(inputs.settings, setting.name), inputs.units)
    is_off = not getattr(inputs.settings, setting.name) and not re.search("[1-9]", value)
    if origin == "assumed" and is_off and not setting.assumed:  # no limit, no growth
        return None
    origin = "sample" if setting.name in from_sample else origin
    return ValueReading(setting.name, setting.label, value, origin)


def borrowed(
    analysis: Analysis, draft: Draft, inputs: Inputs[Any], from_sample: Collection[str]
) -> list[Finding]:
    """Warnings of the sample's and the built-in figures. Beside own data they are caveats."""
    own = [name for name in inputs.tables if not draft.uploads[name].sample]
    active = [setting for setting in analysis.settings.values() if not is_idle(setting, inputs)]
    found = []
    still = [name for name in inputs.tables if name not in own] + [
        setting.phrase(getattr(inputs.settings, setting.name), inputs.units)
        for setting in active
        if setting.name in from_sample and setting.name not in _SHAPE_NOTHING
    ]
    if still and any(not upload.sample for upload in draft.uploads.values()):
        told = f'Still from the sample "{draft.sample}": {listing(still, 20)}.'
        found.append(Finding(told, decisive=True))
    absent = {
        field.name
        for table in map(analysis.table, own)
        for field in table.fields
        if field.kind in AMOUNT_KINDS and not inputs.given(table.name, field.name)
    }
    assumed = [
        setting.phrase(setting.default, inputs.units)
        for setting in active
        if setting.name not in inputs.chosen
        if setting.assumed or (setting.name in absent and setting.default)
    ]
    if assumed:
        told = f"Assumed, since you have not set them: {'; '.join(assumed)}."
        found.append(Finding(told, decisive=bool(own)))
    return found
