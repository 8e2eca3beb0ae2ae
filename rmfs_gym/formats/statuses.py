"""What the status columns of order exports are called, and what their values mean.

The values are those that Shopify, WooCommerce, Magento, Odoo, SAP, Etsy and eBay document.
"""

import re
from enum import Enum, StrEnum, auto

from .roles import simplified, spaced


class Status(StrEnum):
    CANCELLED = "cancelled"
    FAILED = "failed"
    DRAFT = "draft"
    REJECTED = "rejected"
    REMOVED = "removed"
    REFUNDED = "refunded"
    SHIPPED = "shipped"
    UNSHIPPED = "unshipped"
    ACTIVE = "active"
    """Any other state of an order that is picked sooner or later."""


NEVER_PICKED = (Status.CANCELLED, Status.FAILED, Status.DRAFT, Status.REJECTED, Status.REMOVED)


def any_of(*patterns: str) -> re.Pattern[str]:
    """Patterns are separated by commas. A value may begin with its subject, as in `wc-failed`."""
    subject = "wc|state|order|line|item|payment|bestellung|commande|pedido"
    return re.compile(f"(({subject}) )?({'|'.join(', '.join(patterns).split(', '))})")


MEANINGS = {
    Status.CANCELLED: any_of(
        "cancel, cancellation, void, storno, abgebrochen, restocked, cancel (complete|closed .*)",
        "((shipping|shipment|delivery|customer|buyer|seller|auto) )?cancell?ed(?! reversal)( .*)?",
        "(voided|storniert|annulee?|ann?ul+(ad[oa]|at[oa]|ed)|cancelad[oa]|geannuleerd)( .*)?",
    ),
    Status.FAILED: any_of(
        "failed, declined, denied, expired, abandoned, (suspected )?fraud",
        "fehlgeschlagen, echouee?, fallid[oa], falhad[oa], malsucedido, mislukt",
    ),
    Status.DRAFT: any_of(
        "((auto|checkout) )?draft, (quotation|quote)( sent)?, [ie]nquiry",
        "entwurf, angebot( gesendet)?, brouillon, devis( envoye)?, borrador, rascunho, concept",
        "(presupuesto|cotizacion|cotacao|orcamento)( enviad[oa])?, offerte( verzonden)?",
    ),
    Status.REJECTED: any_of(
        "((fully|completely|everything) )?rejected, abgelehnt, abgesagt, rejetee?, refusee?",
        "rechazad[oa], rejeitad[oa], afgewezen, geweigerd",
    ),
    Status.REMOVED: any_of(
        "removed, deleted, trash(ed)?, geloscht, supprimee?, eliminad[oa], excluid[oa], verwijderd"
    ),
    Status.REFUNDED: any_of(
        "(fully )?refunded, (ruck)?erstattet, remboursee?, reembolsad[oa], terugbetaald"
    ),
    Status.SHIPPED: any_of(
        "fulfilled, shipped, (fully )?delivered, d[ie]spatched, picked( up)?, packed, returned",
        "completed?, in transit, out for delivery, late delivery, advance shipping",
        "shipping on time, versandt, versendet, geliefert, abgeschlossen, fertiggestellt",
        "expediee?, livree?, terminee?, enviad[oa], entregad[oa], completad[oa], entregue",
        "concluid[oa], verzonden, geleverd, afgerond",
    ),
    Status.UNSHIPPED: any_of("unfulfilled, unshipped, not (started|shipped|delivered), pending"),
    Status.ACTIVE: any_of(
        "ok, new, open, active, created, placed, ordered, received, accepted, approved, confirmed",
        "released, allocated, scheduled, ready( .*)?, picking, packing, sent, invoiced, closed",
        "done, locked, sale, sales order, success(ful)?, back ?order(ed)?, (on )?hold, holded",
        "processing, (being |not yet |completely )?processed, in (progress|process), started",
        "(un|not )?paid, authori[sz]ed, (pending|awaiting) .*, review, partial",
        "partial(ly)? (paid|refunded|fulfilled|shipped|delivered|processed)",
        "pay ?pal (reversed|canceled reversal), (nothing|not) rejected",
        "cancel(lation)? (requested|pending|rejected|failed), none requested, not applicable",
        "offen, bezahlt, in bearbeitung, verkaufsauftrag, en cours, en attente, payee?",
        "bon de commande, pendiente, procesando, pagad[oa], pedido de venta, pendente, pag[oa]",
        "processando, in behandeling, betaald, verkooporder",
    ),
}


def status_in(text: str) -> Status | None:
    words = spaced(text)
    return next((status for status, own in MEANINGS.items() if own.fullmatch(words)), None)


class Subject(Enum):
    """What a column gives the status of."""

    ORDER = auto()
    """The status of an order, of one of its lines, or of its payment."""
    DELIVERY = auto()
    """The status of a delivery. A delivery that failed or was rejected has still been picked."""
    CANCELLATION = auto()
    """The status of a request to cancel, which may itself be rejected."""
    UNCLEAR = auto()


STATUS = "status|state|statut|etat|estado|situacao"
OF_AN_ORDER = (
    "order|lines?|items?|positions?|sales|document|overall|current|display|post|reference"
    "|financial|payment|bestell?|auftrags|zahlungs|betaal|commande|paiement|pedido|pago|pagamento"
)
OF_A_DELIVERY = "fulfill?ment|delivery|shipping|shipment|liefer|versand|livraison|envio|entrega"
STATUS_NAME = re.compile(
    f"(?=.*({STATUS}))({STATUS}|{OF_AN_ORDER}|{OF_A_DELIVERY}|cancel(lation)?)+"
    "(text|name|label|description|code)?"
)
OF_SOMETHING_ELSE = re.compile(
    "customer|buyer|user|member|marital|employ|account|product|variant|listing|stock|inventory|tax"
    "|invoic|billing|return|refund|review|subscri|marketing|address|url|date|time|updated|changed"
)


def subject_of(name: str) -> Subject | None:
    """What a column of this name gives the status of, or None if that has no bearing on picking."""
    name = simplified(name)
    if not STATUS_NAME.fullmatch(name):
        return Subject.UNCLEAR if "status" in name and not OF_SOMETHING_ELSE.search(name) else None
    if "cancel" in name:
        return Subject.CANCELLATION
    return Subject.DELIVERY if re.search(OF_A_DELIVERY, name) else Subject.ORDER


def may_be_a_region(name: str) -> bool:
    return bool(re.search("state|estado", simplified(name)))
