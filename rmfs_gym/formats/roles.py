"""Which column plays which role, by the names that exports usually have."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

IDS = ("id", "no", "nr", "num", "number", "code", "key", "ref", "reference")


def words_of(name: str) -> list[str]:
    """Without case, accents and punctuation. `orderID` is two words, and `#` means number."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:200]))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", plain)
    return re.findall(r"[^\W_]+", spaced.replace("#", " no ").casefold())


def simplified(name: str) -> str:
    """Also without a remark in brackets."""
    return "".join(words_of(re.sub(r"[(\[].*[)\]]", "", name[:200])))


def with_ids(stems: str) -> set[str]:
    return {stem + suffix for stem in stems.split() for suffix in IDS}


def among(names: str) -> set[str]:
    return set(names.split())


@dataclass(frozen=True)
class Role:
    usual: Sequence[set[str]]
    """Whole names. Those of one set are equally plausible, and beat those of the next."""
    partly: str = "(?!)"
    """A name that has this pattern among its words will do, if there is no usual one."""
    never: str = "(?!)"
    """Unless it has this one too."""

    def candidates(self, header: Sequence[str]) -> list[list[int]]:
        """The positions that could play it, in groups of equals, the most plausible first."""
        whole = [simplified(name) for name in header]
        groups = [[at for at, name in enumerate(whole) if name in usual] for usual in self.usual]
        taken = {at for group in groups for at in group}
        spaced = [" ".join(words_of(name)) for name in header]
        partial = [
            at
            for at, name in enumerate(spaced)
            if at not in taken
            and re.search(rf"\b({self.partly})\b", name)
            and not re.search(self.never, name)
        ]
        return [group for group in (*groups, partial) if group]


ID = "|".join(IDS)
MONEY = "price|cost|value|amount|revenue|sales|tax|discount|total|weight|volume"
QUANTITY = "qty|quantity|pcs|pieces|units"
ROLES = {
    "order": Role(
        [
            with_ids("order salesorder invoice")
            | among("order salesorder invoice auftrag auftragsnummer auftragsnr bestellnummer")
            | among("bestellnr bestellung commande pedido"),
            with_ids("transaction basket cart receipt bill ticket picklist shipment delivery")
            | among("transaction basket receipt"),
        ],
        rf"(order|invoice|transaction|basket) ?({ID})|({ID}) (order|invoice)",
        r"item|line|detail|\bpos|date|time|status|type|qty|quantity",
    ),
    "sku": Role(
        [
            with_ids("sku") | {"sku"},
            with_ids("stock product article material part stockitem")
            | among("itemcode artikelnummer artikelnr"),
            with_ids("item") - {"itemcode"},
            among("reference ean upc gtin asin isbn barcode"),
            among("product item article artikel material produit producto articulo"),
            among("productname itemname itemdescription productdescription"),
        ],
        rf"sku|(product|article|material) ?({ID})|({ID}) (product|article)",
        rf"{MONEY}|{QUANTITY}|count|categ|group|type|class|line (no|num|id)|order",
    ),
    "quantity": Role(
        [
            among("quantity qty orderquantity orderqty quantityordered qtyordered orderedqty")
            | among("orderedquantity menge quantite cantidad quantidade"),
            among("pcs pieces units count anzahl"),
        ],
        QUANTITY,
        r"price|cost|value|revenue|weight|stock|hand|\bper\b|return|cancel|refund|back|measure|total",
    ),
    "time": Role(
        [
            among("orderdate orderdatetime ordertimestamp orderedat placedat bestelldatum"),
            among("timestamp datetime invoicedate creationdate createdat purchasedate"),
            among("date datum fecha created"),
            among("time ordertime"),
        ],
        "date|timestamp|datetime",
        r"ship|due|deliver|updat|modif|birth|cancel|limit|requir|expir|approv|return|estim|\bid\b",
    ),
    "clock": Role([among("time ordertime invoicetime timeofday uhrzeit zeit heure hora")]),
    "status": Role([among("status orderstatus linestatus itemstatus")]),
    "cancelled": Role([among("cancelled canceled iscancelled iscanceled")]),
    "variant": Role([], "size|colou?r|variant|groesse|grosse|farbe|taille|talla", "order|pack|box"),
    "pod": Role([with_ids("pod rack") | among("pod rack"), with_ids("shelf") | {"shelf"}]),
}
