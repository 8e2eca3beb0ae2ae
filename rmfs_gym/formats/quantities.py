"""Read a column of whole numbers, however its decimals and thousands are marked."""

import re

import numpy as np

from .cells import Array, Column

UNREADABLE = np.iinfo(np.int64).min
NUMBER = re.compile(
    r"([-+\u2212(]?) ?(\d[\d.,'\u2019\s]{0,24}?)([-)]?)( ?(pcs?|x|ea|units?|stk?|un))?", re.I
)
GROUPED = re.compile(r"[1-9]\d{0,2}(([.,'\u2019\s])\d{3})(\2\d{3})*")
DECIMALS = re.compile(r"(.*?)[.,]0*")


def read_quantities(column: Column) -> Array:
    """Each row's quantity, or `UNREADABLE`.

    `1.000` means a thousand if the column also has plain whole numbers, and otherwise one.
    """
    matches = [NUMBER.fullmatch(without_exponent(text)) for text in column.texts]
    has_plain = any(match[2].isdecimal() and int(match[2]) > 0 for match in matches if match)
    values = [quantity(match, has_plain) if match else UNREADABLE for match in matches]
    return np.array(values, np.int64)[column.codes]


def without_exponent(text: str) -> str:
    is_scientific = re.fullmatch(r"-?\d([.,]\d+)?[eE]\+?\d\d?", text)
    return f"{float(text.replace(',', '.')):.6f}".removesuffix(".000000") if is_scientific else text


def quantity(match: re.Match[str], has_plain: bool) -> int:
    digits = match[2]
    if not (has_plain and GROUPED.fullmatch(digits)):
        whole = DECIMALS.fullmatch(digits)
        if not (digits.isdigit() or whole):
            return UNREADABLE
        digits = whole[1] if whole else digits
    if not (digits.isdigit() or GROUPED.fullmatch(digits)):
        return UNREADABLE
    value = min(int(re.sub(r"\D", "", digits)), 10**18)
    return -value if match[1].strip("+") or match[3] else value
