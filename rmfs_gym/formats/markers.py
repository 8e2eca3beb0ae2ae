"""Columns other than a status that mark a line as never picked: flags, dates, reasons and types."""

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from .roles import simplified, spaced
from .statuses import Status

NO_GOODS, RETURN, TEST = "no goods", "return", "test"
"""Reasons to leave a row out, besides those that a status column gives."""
YES = re.compile(r"1|true|yes|y|x|ja|wahr|oui|vrai|s[ií]m?|verdadero", re.IGNORECASE).fullmatch
NO = re.compile(r"0|false|no|n|nein|falsch|non|faux|n[aã]o|falso|nee", re.IGNORECASE).fullmatch
NEVER = re.compile(r"(?<!\d)(0000|0001|1753|1899|1900|1970|9999)(?!\d)")
"""Matches the years that databases write in place of a missing date."""
NOTHING = re.compile(r"|0+( 0+)?|null|none|nan|n ?a|no|false|not .*|no reason.*")
OF_A_ROW = "(order)?(lines?|positions?)?(items?)?"
OF_A_PRODUCT = "(product(id|template)?|variant)*"
GIFT_CARD = r"(e |digital )?gift ?(cards?|certificate|voucher)"
CHARGE = re.compile(
    rf"tip|gratuity|donation|trinkgeld|{GIFT_CARD}( .*\d.*)?|down payment|discount|postage"
    r"|(delivery \d+ )?((free|standard|express) )?(shipping|delivery)( (fees?|charges?|costs?))?"
    "|versandkosten"
)
"""Matches the names of things that are paid for but lie on no shelf, such as tips and postage."""


def is_date(text: str) -> bool:
    return len(text) > 4 and bool(re.search("[1-9]", text)) and not NEVER.search(text[:10])


def is_given(text: str) -> bool:
    return not NOTHING.fullmatch(spaced(text))


def one_of(pattern: str) -> Callable[[str], object]:
    compiled = re.compile(pattern)
    return lambda text: compiled.fullmatch(spaced(text))


class Marker(NamedTuple):
    names: str
    """A pattern for the column's name, without case, spaces and a start such as `Lineitem`."""
    holds: Callable[[str], object]
    reason: str
    scope: Literal["order", "line", "either"] = "either"

    def positions(self, header: list[str]) -> list[int]:
        pattern = re.compile(f"{OF_A_ROW}({self.names})")
        return [at for at, name in enumerate(header) if pattern.fullmatch(simplified(name))]


SAP_CATEGORY, SAP_TYPE = "vbtyp|(sd)?doc(ument)?cat(egory)?", "auart|sales(doc(ument)?|order)type"
DOCUMENT_TYPE = f"{SAP_CATEGORY}|{SAP_TYPE}|(?<=order)type|(doc(ument)?|transaction)type"
LINE_TYPE = f"((?<=line)|(?<=lines)|(?<=item))type|{OF_A_PRODUCT}(product|display|detailed)type"
NEEDS_SHIPPING = f"{OF_A_PRODUCT}(requires|needs)shipping"
VIRTUAL = f"{OF_A_PRODUCT}(is)?(virtual|digital)"
MARKERS = (
    Marker("(is|was)?cancell?ed|storniert", YES, Status.CANCELLED),
    Marker(
        "cancell?ed(at|on|date)|datecancell?ed|cancellationdate|storniertam|stornodatum",
        is_date,
        Status.CANCELLED,
        "order",
    ),
    Marker("cancel(lation)?reason|stornogrund", is_given, Status.CANCELLED),
    Marker(
        "abgru|reasonforrej(ection)?|rej(ection)?reason|salesdocumentrjcnreason|absagegrund",
        is_given,
        Status.REJECTED,
        "line",
    ),
    Marker(
        "abst[ak]|rej(ection)?stat(us)?",
        one_of("c|((fully|completely|everything) )?rejected"),
        Status.REJECTED,
        "line",
    ),
    Marker("(is)?(deleted|removed)", YES, Status.REMOVED),
    Marker("(deleted|removed)(at|on)", is_date, Status.REMOVED, "line"),
    Marker("(is)?test(order)?", YES, TEST),
    Marker(DOCUMENT_TYPE, one_of("quotation|quote|inquiry|draft|angebot|anfrage"), Status.DRAFT),
    Marker(DOCUMENT_TYPE, one_of("returns?|retoure|refund|credit (memo|note)( request)?"), RETURN),
    Marker(SAP_CATEGORY, one_of("a|b|g"), Status.DRAFT),
    Marker(SAP_CATEGORY, one_of("h|k|o|t"), RETURN),
    Marker(SAP_TYPE, one_of("z?(in|af|qt|ag)"), Status.DRAFT),
    Marker(SAP_TYPE, one_of("z?(re|cr|g2)"), RETURN),
    Marker(NEEDS_SHIPPING, NO, NO_GOODS, "line"),
    Marker(VIRTUAL, YES, NO_GOODS, "line"),
    Marker("is(a)?(downpayment|delivery)", YES, NO_GOODS, "line"),
    Marker(
        LINE_TYPE,
        one_of(
            "virtual|downloadable|service|tip|fee|tax|coupon|discount|transaction|shipping"
            "|(shipping|refund|fulfillment) line|(line )?(section|note)"
        ),
        NO_GOODS,
        "line",
    ),
)
GIFT_CARDS = (
    Marker(f"{OF_A_PRODUCT}(is)?giftcard", YES, NO_GOODS, "line"),
    Marker(LINE_TYPE, one_of(GIFT_CARD), NO_GOODS, "line"),
)
PHYSICAL = (Marker(NEEDS_SHIPPING, YES, "", "line"), Marker(VIRTUAL, NO, "", "line"))
"""Markers of physical goods. A gift card with one of these marks is a real card, and is picked."""
CONFIGURABLE, BUNDLE = (
    Marker(LINE_TYPE, one_of(t), "", "line") for t in ("configurable", "bundle")
)
CHILD = Marker("parentitemid", is_given, "", "line")
"""Marks a child row. Magento lists a configurable product or a bundle, and then its goods as
children."""
CANCELLED_UNITS = Marker("(qty|quantity)cancell?ed|cancell?ed(qty|quantity)", bool, "", "line")
CURRENT_UNITS = Marker("currentquantity", bool, "", "line")
"""Shopify's quantity after units were removed from the order or refunded."""
EVERY_MARKER = (*MARKERS, *GIFT_CARDS, CHILD, CANCELLED_UNITS, CURRENT_UNITS)
