"""Which column plays which role, by the names that exports usually have."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from .cells import LOOK_ALIKES

IDS = ("id", "no", "nr", "num", "number", "code", "key", "ref", "reference")
FOREIGN_IDS = ("n", "nro", "numero", "nummer", "cod", "codigo", "referencia")
FILLERS = {"d", "da", "de", "del", "do", "du", "la", "van"}
OF_A_LINE = re.compile(r"(line ?items?|order lines?) (?=\w)")
PATH = re.compile(
    r"(?i)[^/.]*(line|item|position|ligne|l[ií]nea|linha|regel|product|variant)[^/.]*[/.](?=\w\w)"
)
"""Matches the first part of a column name that is a path, such as `Order Lines/Product`."""
EUROPEAN = re.compile(
    "datum|fecha|^data|commande|pedido|encomenda|bestel|auftrag|artikel|beleg|vbeln|salesdoc"
)


@lru_cache(2**16)
def words_of(name: str) -> tuple[str, ...]:
    """A name's words without case, accents or punctuation.

    `orderID` is two words, and `#` means number.
    """
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:200]))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", plain)
    return tuple(re.findall(r"[^\W_]+", spaced.replace("#", " no ").casefold()))


def spaced(name: str) -> str:
    return " ".join(words_of(name))


def simplified(name: str) -> str:
    """A name's words run together, without remarks in brackets and filler words like `de`."""
    words = words_of(re.sub(r"[(\[].*[)\]]", "", name[:200].translate(LOOK_ALIKES)))
    return "".join(word for word in words if word not in FILLERS)


@lru_cache(2**16)
def spellings(name: str) -> frozenset[str]:
    """The simplified forms of a column name, with and without a prefix such as `Lineitem`."""
    start = PATH.match(name[:200])
    rests = spellings(name[start.end() : 200]) if start else frozenset()
    return rests | {simplified(name), simplified(OF_A_LINE.sub("", spaced(name), 1))}


def with_ids(stems: str) -> set[str]:
    pairs = [(stem, word) for stem in stems.split() for word in (*IDS, *FOREIGN_IDS)]
    return {name for stem, word in pairs for name in (stem + word, word + stem)}


def among(names: str) -> set[str]:
    return set(names.split())


def alone_or_with_ids(stems: str) -> set[str]:
    return with_ids(stems) | among(stems)


@dataclass(frozen=True)
class Role:
    usual: Sequence[set[str]]
    """Sets of whole column names. The names of one set are equally plausible, and beat those of the
    next."""
    partly: str = "(?!)"
    """A pattern for words within a column name. Such a name ranks after all the usual ones."""
    never: str = "(?!)"
    """A pattern that rules out a name which only matches `partly`."""
    beside_lines: str | None = None
    """A name that ranks second, if other columns have a prefix such as `Lineitem`. In Shopify's
    export, `Name` is the order."""

    def candidates(self, header: Sequence[str]) -> list[list[int]]:
        """The columns that could play the role, in groups of equals, the most plausible first."""
        words, groups, taken = list(map(spaced, header)), [], set[int]()
        for tier in self.usual:
            group = {at for at, name in enumerate(header) if spellings(name) & tier} - taken
            groups.append(sorted(group))
            taken |= group
        if any(map(OF_A_LINE.match, words)):
            groups.insert(1, [at for at, name in enumerate(words) if name == self.beside_lines])
        partly, never = re.compile(rf"\b({self.partly})\b"), re.compile(self.never)
        partial = [
            at
            for at, name in enumerate(words)
            if at not in taken and partly.search(name) and not never.search(name)
        ]
        return [group for group in (*groups, partial) if group]


ID = "|".join(IDS)
MONEY = "price|cost|value|amount|revenue|sales|tax|discount|total|weight|volume"
QUANTITY = "qty|quantity|pcs|pieces|units"
GOODS = "artikel produkt produit producto produto articulo artigo"
LISTS = among("items products skus articles")
NAMES = among("productname itemname itemdescription productdescription lineitemname")
FOREIGN_NAMES = among(
    "artikelname artikelbezeichnung produktname artikelnaam productnaam artikelomschrijving "
    "nomproduit nombreproducto nomeproduto materialdescription arktx producttitle itemtitle"
)
ROLES = {
    "order": Role(
        [
            alone_or_with_ids("order salesorder invoice auftrag bestellung commande pedido")
            | with_ids("auftrags bestell bestel"),
            alone_or_with_ids("bestelling encomenda orden vbeln verkaufsbeleg vertriebsbeleg")
            | alone_or_with_ids("salesdocument salesdoc sddocument sddoc kundenauftrag"),
            among("incrementid orderincrementid receiptid"),
            with_ids("transaction basket cart receipt bill ticket picklist shipment delivery")
            | among("transaction basket receipt"),
            with_ids("rechnungs beleg") | alone_or_with_ids("facture factura fatura factuur"),
        ],
        rf"(order|invoice|transaction|basket) ?({ID})|({ID}) (order|invoice)",
        r"item|line|detail|\bpos|date|time|status|type|qty|quantity",
        beside_lines="name",
    ),
    "sku": Role(
        [
            with_ids("sku") | {"sku"},
            among("customlabel customlabelsku"),
            with_ids(f"stock product article material part stockitem {GOODS}")
            | among("itemcode matnr"),
            with_ids("item") - {"itemcode"},
            among("listingid legacyitemid"),
            among("reference ean upc gtin asin isbn barcode")
            | among("referencia referentie internalreference defaultcode"),
            among(f"product item article material producttemplate {GOODS}"),
            NAMES,
            FOREIGN_NAMES | LISTS,
        ],
        rf"sku|(product|article|material) ?({ID})|({ID}) (product|article)",
        rf"{MONEY}|{QUANTITY}|count|categ|group|type|class|line (no|num|id)|order",
    ),
    "name": Role(
        [
            NAMES | FOREIGN_NAMES,
            among(f"product article producttemplate {GOODS}"),
            among("description bezeichnung designation libelle descripcion descricao omschrijving"),
        ]
    ),
    "quantity": Role(
        [
            among("quantity qty orderquantity orderqty quantityordered qtyordered orderedqty")
            | among("orderedquantity menge quantite cantidad quantidade"),
            among("kwmeng auftragsmenge bestellmenge productuomqty aantal hoeveelheid qte qtd qtde")
            | among("quantitecommandee qtecommandee cantidadpedida quantidadepedida cant")
            | among("besteldaantal aantalbesteld"),
            among("pcs pieces units count anzahl"),
            among("stuck stueck stuckzahl stueckzahl stuks unidades lfimg"),
        ],
        QUANTITY,
        r"price|cost|value|revenue|weight|stock|hand|\bper\b|return|cancel|refund|back|measure|total",
    ),
    "time": Role(
        [
            among("orderdate orderdatetime ordertimestamp orderedat placedat bestelldatum")
            | among("dateorder auftragsdatum besteldatum orderdatum datecommande fechapedido")
            | among("datapedido dataencomenda"),
            among("timestamp datetime invoicedate creationdate createdat purchasedate"),
            among("date datum fecha created"),
            among("documentdate audat belegdatum rechnungsdatum factuurdatum datecreated"),
            among("createdon erdat angelegtam erstelltam fechacreacion datacriacao data"),
            among("saledate salesdate solddate dateofsale datesold createdtimestamp"),
            among("time ordertime"),
        ],
        "date|timestamp|datetime",
        r"ship|due|deliver|updat|modif|birth|cancel|limit|requir|expir|approv|return|estim|\bid\b"
        "|livraison",
    ),
    "clock": Role(
        [among("time ordertime invoicetime timeofday uhrzeit zeit heure hora tijd erzet")]
    ),
    "customer": Role(
        [
            alone_or_with_ids("customer member client user buyer kunde kunden cliente klant"),
            among("customername email customeremail"),
        ]
    ),
    "record": Role([among("salesrecordnumber")]),
    "listing": Role([among("listingid legacyitemid")]),
    "variation": Role([among("variations variationdetails")]),
    "variant": Role(
        [], "size|colou?r|variant|variation id|groesse|grosse|farbe|taille|talla", "order|pack|box"
    ),
    "pod": Role([with_ids("pod rack") | among("pod rack"), with_ids("shelf") | {"shelf"}]),
}


def is_list(name: str) -> bool:
    """Whether a cell under this name may hold several SKUs."""
    return "".join(words_of(name)) in LISTS


def plays(role: str, *names: str) -> bool:
    """Whether a column with any of these names could play the role."""
    return bool(ROLES[role].candidates(names))
