"""A line that is never picked is no demand, and a status that is not known draws a warning."""

import json

import pytest
from order_files import baskets, read

from rmfs_gym import InputWarning

pytestmark = pytest.mark.filterwarnings("error::rmfs_gym.InputWarning")

COLUMNS = [
    # The column, the values of lines that are picked, and those of others by the reason.
    (
        "Financial Status",
        "paid,pending,authorized,partially_paid,partially_refunded,refunded",
        {"cancelled": "voided", "failed": "expired"},
    ),
    (
        "displayFulfillmentStatus",
        "FULFILLED,IN_PROGRESS,ON_HOLD,OPEN,PARTIALLY_FULFILLED,PENDING_FULFILLMENT,SCHEDULED",
        {"cancelled": "RESTOCKED"},
    ),
    ("Lineitem requires shipping", "true,TRUE,", {"no goods": "false,FALSE"}),
    ("isGiftCard", "false", {"no goods": "true"}),
    ("test", "false", {"test": "true"}),
    ("Line: Type", "Line Item", {"no goods": "Shipping Line,Refund Line,Fulfillment Line"}),
    (
        "post_status",
        "wc-pending,wc-processing,wc-on-hold,wc-completed,wc-refunded,Pending payment",
        {
            "cancelled": "wc-cancelled",
            "failed": "wc-failed",
            "draft": "wc-checkout-draft,auto-draft,Draft",
            "removed": "trash",
        },
    ),
    ("order_item_type", "line_item", {"no goods": "shipping,fee,tax,coupon"}),
    (
        "status",
        "received,pending_payment,payment_review,holded,complete,closed,paypal_canceled_reversal",
        {"cancelled": "canceled", "failed": "fraud,Suspected Fraud", "rejected": "rejected"},
    ),
    ("product_type", "simple,bundle,Mugs", {"no goods": "virtual,downloadable,giftcard"}),
    ("is_virtual", "0", {"no goods": "1"}),
    ("state", "sale,done", {"draft": "draft,sent", "cancelled": "cancel"}),
    ("Status", "Sales Order,Locked,Sent", {"draft": "Quotation,Quotation Sent,Angebot,Devis"}),
    ("Order Lines/Product/Product Type", "Goods,Consumable", {"no goods": "Service"}),
    ("Order Lines/Is a down payment", "False", {"no goods": "True"}),
    ("ABGRU", ",00", {"rejected": "02,Z1"}),
    ("Reason for Rejection", ",NULL", {"rejected": "Too expensive"}),
    ("Rejection Status", "A,B,Not rejected", {"rejected": "C,Everything rejected"}),
    ("VBTYP", "C,I", {"draft": "A,B", "return": "H,K"}),
    ("AUART", "TA,OR", {"draft": "AG,QT", "return": "RE,ZRE"}),
    ("status", "Paid,Open,Payment Processing,Fully Refunded", {"cancelled": "Canceled"}),
    ("is_digital", "false", {"no goods": "true"}),
    ("orderPaymentStatus", "PAID,PENDING,FULLY_REFUNDED", {"failed": "FAILED"}),
    ("cancelStatus.cancelState", "NONE_REQUESTED,IN_PROGRESS", {"cancelled": "CANCELED"}),
    (
        "CancelStatus",
        "NotApplicable,CancelRequested,CancelRejected,CancelFailed",
        {"cancelled": "CancelComplete,CancelClosedWithRefund"},
    ),
    ("Delivery Status", "Late delivery,Shipping on time", {"cancelled": "Shipping canceled"}),
    ("Order Type", "Sale", {"draft": "Quote", "return": "Return"}),
    ("Order State", "OK,Texas,New York", {}),
    ("Return Status", "rejected,cancelled", {}),
    ("Product Status", "draft,deleted", {}),
]


def with_column(name, values):
    return f"order,sku,{name}\n" + "".join(f"{n},s{n},{own}\n" for n, own in enumerate(values))


@pytest.mark.parametrize(("name", "picked", "others"), COLUMNS, ids=[own[0] for own in COLUMNS])
def test_the_documented_values_of_a_column(tmp_path, name, picked, others):
    values = ",".join([picked, *others.values()]).split(",")
    found = read(tmp_path, with_column(name, values), columns={"sku": "sku", "quantity": []})
    assert baskets(found) == [{f"s{n}": 1} for n in range(picked.count(",") + 1)]
    assert found.skipped == {reason: own.count(",") + 1 for reason, own in others.items()}


@pytest.mark.parametrize(
    ("name", "values", "counts"),
    [
        ("Status", ["paid", "X9", "parked", "X9"], "'X9' in 2 rows, 'parked' in 1 row"),
        ("Status", ["10", "0", "10"], "'10' in 2 rows, '0' in 1 row"),
        ("state", ["sale", "approval"], "'approval' in 1 row"),
        ("Delivery Status", ["delivered", "failed"], "'failed' in 1 row"),
        ("WMS Status", ["picked", "cancelled"], "'cancelled' in 1 row"),
        ("Stage", ["won", "Cancelled", "Cancelled"], "'Cancelled' in 2 rows"),
        ("Status", [f"c{n}" for n in range(11)], "'c7' in 1 row, and 3 more in 3 rows"),
    ],
)
def test_doubtful_values_count_and_are_listed_until_they_are_marked(tmp_path, name, values, counts):
    with pytest.warns(InputWarning, match=f"'{name}'.*{counts}\\. These rows count"):
        assert read(tmp_path, with_column(name, values)).orders == len(values)
    known = ("paid", "sale", "delivered", "picked", "won")
    marked = [f"{own},{'' if own in known else 'cancelled'}" for own in values]
    found = read(tmp_path, with_column(f"{name},status", [*marked, ","]))
    assert found.orders == 1 + sum(own in known for own in values)


def test_a_status_in_an_orders_first_row_holds_for_all_its_rows(tmp_path):
    header = "order,sku,status\n"
    content = f"{header}1,a,failed\n1,b,\n{header}2,c,parked\n2,d,\n"
    with pytest.warns(InputWarning, match="'parked' in 2 rows"):
        assert baskets(read(tmp_path, content)) == [{"c": 1, "d": 1}]


def test_a_rejected_first_line_leaves_the_others_their_order_and_date(tmp_path):
    found = read(tmp_path, "VBELN,ERDAT,MATNR,ABGRU\n1,19700102,a,02\n,,b,\n")
    assert (baskets(found), found.times_s.tolist()) == ([{"b": 1}], [86_400])


def test_money_that_is_refunded_or_lost_drops_only_what_was_not_shipped(tmp_path):
    values = ["refunded,fulfilled", "expired,fulfilled", "paid,unfulfilled", "refunded,unfulfilled"]
    found = read(tmp_path, with_column("Financial Status,Fulfillment Status", values))
    assert (list(found.names), found.skipped) == (["s0", "s1", "s2"], {"refunded": 1})


def test_units_that_were_removed_from_a_shopify_order(tmp_path):
    def line(sku, current, status=None):
        return {
            "sku": sku,
            "quantity": 3,
            "current_quantity": current,
            "fulfillment_status": status,
        }

    lines = [line("removed", 0), line("fewer", 1), line("sent back", 0, "fulfilled")]
    order = {"id": 1, "fulfillment_status": "fulfilled", "line_items": lines}
    found = read(tmp_path, json.dumps([order]))
    assert (baskets(found), found.skipped) == ([{"fewer": 1, "sent back": 3}], {"removed": 1})


def test_magento_lists_goods_twice_and_counts_cancelled_units_apart(tmp_path):
    def line(sku, kind, cancelled=0, **more):
        return {
            "sku": sku,
            "product_type": kind,
            "qty_ordered": 3,
            "qty_canceled": cancelled,
        } | more

    shirt = line("shirt-m", "configurable", 1)
    lines = [shirt, line("shirt-m", "simple", parent_item_id=1, parent_item=shirt)]
    lines += [line("kit", "bundle"), line("ball", "simple", parent_item_id=3)]
    orders = [{"increment_id": "01", "items": [*lines, line("cap", "simple", 3)]}]
    found = read(tmp_path, json.dumps({"items": orders, "total_count": 1}))
    assert baskets(found) == [{"ball": 3, "shirt-m": 2}]
    assert found.skipped == {"listed twice": 2, "cancelled": 1}


def test_tips_and_gift_cards_without_a_sku_are_told_by_name(tmp_path):
    rows = "1,,Tip,1,\n1,,Gift Card - $25,1,\n1,,Felt tip,1,\n1,,Gift card,2,true\n1,A,Mug,1,\n"
    found = read(tmp_path, "order,sku,item name,qty,requires shipping\n" + rows)
    assert baskets(found) == [{"A": 1, "Felt tip": 1, "Gift card": 2}]


def test_a_sku_that_sounds_like_a_charge_draws_a_warning(tmp_path):
    content = "order,sku,qty\n1,mug,2\n1,Shipping,1\n"
    with pytest.warns(InputWarning, match="'Shipping' in 1 row.*set their quantities to 0"):
        assert read(tmp_path, content).units.sum() == 3
    assert baskets(read(tmp_path, content.replace("g,1", "g,0"))) == [{"mug": 2}]
