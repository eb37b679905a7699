"""Fields and settings described in words, for templates, help texts and the field reference."""

from lanewise.core.fields import LARGEST_NUMBER, NUMERIC_KINDS, Field, Kind, Table
from lanewise.core.settings import Setting
from lanewise.core.wording import Units, exact, listing


def allowed_values(field: Field, units: Units | None = None) -> str:
    """ "number, 0 or more (km)"."""
    if field.kind is Kind.CHOICE:
        return listing(field.choices, 20, "or")
    unit = (units or Units()).label(field.unit) if "km" not in field.unit else field.unit
    text = str(field.kind)
    if field.kind in NUMERIC_KINDS - {Kind.TIME}:
        lowest, highest = field.limits
        floor = f"above {exact(lowest)}" if field.above_minimum else f"from {exact(lowest)}"
        text += f" {floor}" if lowest > -LARGEST_NUMBER else ""
        text += f" to {exact(highest)}" if highest < LARGEST_NUMBER else ""
    return f"{text} ({unit})" if unit and unit not in ("%", "clock") else text


def need(table: Table, field: Field) -> str:
    """Whether a column must be given, and what a blank means."""
    if field.name in ("latitude", "longitude") and field.required:
        return f"yes, or {listing(('a town', *table.position_optional_with), joiner='or')}"
    if field.stands_for:
        return f"no; in place of {field.stands_for}"
    if field.required:
        return "yes"
    if field.default is not None:
        return f"no; blank is {Units().value(field.default)}"
    return "no"


def setting_default(setting: Setting) -> str:
    told = setting.told(setting.default, Units())
    return f"{told} (assumed)" if setting.assumed else told
