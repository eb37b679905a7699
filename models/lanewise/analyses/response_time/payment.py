"""Read payment terms as buyers write them."""

import re

import pandas as pd

from lanewise.analyses.response_time.settings import ResponseTimeSettings
from lanewise.core.findings import InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs

_AT_ONCE = r"pre-?paid|prepayment|(cash |payment )?in advance|cash|cod|cia|immediate(ly)?|vorkasse"
_MONTH_END = r"\b(eom|end of (the )?month)\b"
_DISCOUNT = r"^\d+(\.\d+)?%? ?/ ?\d+,? ?(?=n)"
_DAYS = (
    r"(?:(?:net|netto|n)[ /]?)?(-?\d{1,3})(?:\.0)? ?(?:d|days?|tage|jours|dias)?(?: ?netto| ?net)?"
)
_HALF_A_MONTH = 15
_MOST_FINDINGS = 10


def payment_days(inputs: Inputs[ResponseTimeSettings], table: str) -> pd.Series:
    """The days of credit in each row of a table; NaN where it gives none."""
    frame = inputs.tables[table]
    terms = frame["payment_terms"]
    days = terms.map({text: days_of(text) for text in terms.dropna().unique()}).astype(float)
    unread = frame[days.isna() & terms.notna()].drop_duplicates("payment_terms")
    if len(unread):
        remedy = 'Enter the days of credit, as "30" or "Net 30"; for instalments, their average.'
        raise InvalidInput(
            *(
                inputs.finding(table, row, "payment_terms", f'"{text}" is not understood.', remedy)
                for row, text in unread[[SOURCE_ROW, "payment_terms"]].to_numpy()[:_MOST_FINDINGS]
            )
        )
    return days


def days_of(terms: str) -> float | None:
    """ "2/10 net 30" counts as 30 days, without the discount."""
    text = re.sub(_DISCOUNT, "", terms.strip().lower())
    if re.fullmatch(_AT_ONCE, text):
        return 0
    text, month_ends = re.subn(_MONTH_END, "", text)
    found = re.fullmatch(_DAYS, text.strip(" +,") or "0")
    return int(found[1]) + _HALF_A_MONTH * month_ends if found else None
