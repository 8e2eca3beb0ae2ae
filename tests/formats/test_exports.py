"""The exports of real systems give the same orders with no flag, and a remedy leads to them."""

import json
import re
import subprocess
import sys

import pandas as pd
import pyarrow as pa
import pytest
from order_files import as_options, baskets, read
from pyarrow import parquet

from rmfs_gym import InputError, InputWarning
from rmfs_gym.formats.dates import EPOCH

pytestmark = pytest.mark.filterwarnings("error::rmfs_gym.InputWarning")

BASKETS = [{"bolt": 3, "nut": 7}, {"bolt": 2}]
ROWS = [("71", "bolt", 3), ("71", "nut", 7), ("72", "bolt", 2)]
FLAT = [{"order_id": int(o), "sku": sku, "quantity": n} for o, sku, n in ROWS]
FRAME = pd.DataFrame(FLAT)


def table(header, row="{},{},{}"):
    return header + "\n" + "".join(row.format(*own) + "\n" for own in ROWS)


def nested(line, **order):
    return [
        {"id": number, **order, "line_items": [line(sku, n) for sku, n in basket.items()]}
        for number, basket in enumerate(BASKETS, start=900)
    ]


EXPORTS = {
    "shopify": (
        "Name,Financial Status,Created at,Lineitem quantity,Lineitem name,Lineitem sku,"
        "Billing Name,Cancelled at,Id,Receipt Number\n"
        "#1,refunded,2024-05-06 08:00:00 +0200,3,A bolt,bolt,Al,,81,\n"
        "#1,,2024-05-06 08:00:00 +0200,7,nut,,,,,\n"
        "#2,paid,2024-05-06 09:00:00 +0200,1,A bolt,bolt,Bo,2024-05-07 10:00:00 +0200,82,#1-9\n"
        "#2,,2024-05-06 09:00:00 +0200,1,A pin,pin,,,,\n"
        "#3,pending,2024-05-06 10:00:00 +0200,2,A bolt,bolt,Cy,,83,\n"
    ),
    "woocommerce without SKUs": (
        "Order ID,Order Number,Order Status,SKU,Item #,Item Name,Quantity,Quantity (- Refund)\n"
        "5,A5,wc-on-hold,,1,bolt,3,3\n5,A5,wc-on-hold,,2,nut,7,6\n"
        "6,A6,Cancellation requested,,1,bolt,2,2\n7,A7,wc-cancelled,,1,pin,1,1\n"
    ),
    "woocommerce's summary": 'Order #,Product(s)\n5,"3\u00d7 bolt, 7\u00d7 nut"\n6,2\u00d7 bolt\n',
    "odoo": (
        "Order Reference,Status,Order Lines/Product/Internal Reference,Order Lines/Quantity,"
        "Order Lines/Delivered Quantity\n"
        "S1,Sales Order,bolt,3.0,0\n,,nut,7.0,0\nS2,Cancelled,pin,1.0,0\n,,nut,1.0,0\n"
        "S3,Locked,bolt,2.0,0\nS4,Quotation,pin,2.0,0\n,,nut,1.0,0\n"
    ),
    "odoo's field names": (
        "name,state,order_line/product_id,order_line/product_uom_qty\n"
        "S1,sale,bolt,3\n,,nut,7\nS2,cancel,pin,1\nS3,sale,bolt,2\n"
    ),
    "sap": "Sales Doc.;Item;Material;Order Quantity\n1;10;bolt;3\n1;30;nut;7\n2;10;bolt;2\n",
    "sap's field names": table("VBELN|MATNR|KWMENG", "{}|{}|{},000"),
    "german": table("Auftrags-Nr.,Artikel-Nr.,Stückzahl"),
    "french": table("N° de commande,Référence produit,Qté") + "Total général,,12\n",
    "spanish": table("Nº de pedido,Código de artículo,Unidades"),
    "portuguese": table("Número do Pedido,Cód. Produto,Qtd."),
    "dutch": table("Ordernummer,Artikelnummer,Aantal"),
    "an empty key": table("Order No,Receipt No,SKU,Product,Qty", ",{},,{},{}"),
    "many blank lines": "\n" * 40_000 + table("order,sku,qty") + "\n" * 40_000,
    "json": json.dumps(FLAT, indent=2),
    "json lines": "\n".join(map(json.dumps, FLAT)),
    "json in an envelope": json.dumps({"count": 3, "data": {"rows": FLAT}}),
    "shopify's json": json.dumps(
        {
            "orders": nested(
                lambda sku, n: {"id": 1, "name": "A", "sku": sku, "quantity": n, "tax_lines": [{}]},
                customer={"id": 4, "last_order_id": 5},
                total_quantity=9,
                fulfillments=[{"line_items": [{"sku": "pin", "quantity": 1}]}],
            )
        }
    ),
    "nested json lines": "\n".join(
        map(json.dumps, nested(lambda sku, n: {"product": {"sku": sku}, "qty": n}))
    ),
    "json with a cancelled order": json.dumps(
        [
            {"status": "cancelled", "lines": [{"name": "pin", "quantity": 1}]},
            *({"lines": [{"name": s, "quantity": n} for s, n in b.items()]} for b in BASKETS),
        ]
    ),
    "json below a comment": "// exported in May\n" + json.dumps(FLAT),
    "json in a cell": pd.DataFrame(nested(lambda sku, n: {"sku": sku, "qty": n}))
    .assign(line_items=lambda frame: frame.line_items.map(json.dumps))
    .rename(columns={"id": "increment_id"})
    .to_csv(index=False),
    "python literals in a cell": pd.DataFrame({"order": [1, 2], "items": BASKETS}).to_csv(),
    "magento's order items": table("item_id,increment_id,sku,qty_ordered", "9,{},{},{}.0000"),
    "shopify's bulk export": "\n".join(
        json.dumps(
            {"id": f"gid://shopify/{own}"}
            | ({"__parentId": f"gid://shopify/{of}"} if of else {})
            | rest
        )
        for own, of, rest in [
            ("Order/1", "", {"name": "#1"}),
            ("LineItem/1", "Order/1", {"sku": "bolt", "quantity": 3}),
            ("Order/2", "", {"name": "#2"}),
            ("ShippingLine/1", "Order/2", {"title": "Express"}),
            ("LineItem/2", "Order/2", {"sku": "bolt", "quantity": 2}),
            ("LineItem/3", "Order/1", {"sku": "nut", "quantity": 7}),
            ("Order/3", "", {"name": "#3", "cancelledAt": "2024-05-06T08:00:00Z"}),
            ("LineItem/4", "Order/3", {"sku": "pin", "quantity": 1}),
        ]
    ),
    "etsy's receipts": json.dumps(
        {
            "results": [
                {
                    "receipt_id": number,
                    "status": status,
                    "transactions": [
                        {"transaction_id": f"{number}{sku}", "sku": sku, "quantity": n}
                        for sku, n in basket.items()
                    ],
                }
                for number, status, basket in zip(
                    "123", ("Paid", "Completed", "Canceled"), [*BASKETS, {"pin": 1}], strict=True
                )
            ]
        }
    ),
    "ebay with a summary row and an order without a number": (
        "Sales Record Number,Order Number,Item Number,Item Title,Custom Label,Quantity\n"
        "1,01-1,,,,10\n1,01-1,71,A bolt,bolt,3\n1,01-1,72,A nut,nut,7\n2,,71,A bolt,bolt,2\n"
    ),
    "json with units by SKU": json.dumps([{"items": basket} for basket in BASKETS]),
    **{o: FRAME.to_json(orient=o) for o in ("columns", "split", "index", "table")},
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_needs_no_flag(tmp_path, name):
    assert baskets(read(tmp_path, EXPORTS[name])) == BASKETS


def test_a_cancelled_order_is_counted_with_all_its_rows(tmp_path):
    assert read(tmp_path, EXPORTS["shopify"]).skipped == {"cancelled": 2}
    content = "order,sku,status\n1,a,cancelled\n1,b,\n2,c,\n"
    assert baskets(read(tmp_path, content)) == [{"b": 1}, {"c": 1}]


@pytest.mark.parametrize(
    "content",
    [
        "Sales in May\nHello, world\nThis is a note, and it has commas, too\nThe end\n",
        "import os\nx = f(a, b)\ny = [1, 2, 3]\nprint(x)\n",
        "name: tea\nsizes: 1, 2\nkinds: a, b, c\n",
        '{\n "name": "tea",\n "sizes": [1, 2]\n}\n',
        "4,5\n2\n1\n50\n.....\n.e@e.\n.e@e.\n.....\n",
        'Nr;Ting;Antal;Not\n1;a;4;"two\nlines"\n1;b;2;\n2;a;5;\n',
        "Nr;Ting;Antal;Not\n1;a;4;soon\n1;b;2\n2;a;5\n3;b;1;late\n",
        "1;a;4;soon\n1;b;2\n2;a;5\n3;b;1;late\n",
        "tea\nmilk\ntea\n",
    ],
)
def test_nothing_is_taken_for_baskets_without_evidence(tmp_path, content):
    with pytest.raises(InputError):
        read(tmp_path, content)


def test_the_id_of_a_basket_is_no_sku(tmp_path):
    with pytest.warns(InputWarning, match="begins with an id"):
        found = read(tmp_path, "11,tea,jam\n12,jam\n14,oil,jam,tea\n")
    assert list(map(sorted, baskets(found))) == [["jam", "tea"], ["jam"], ["jam", "oil", "tea"]]


@pytest.mark.parametrize("header", ["Nr,Ting,Antal", "Nr,Produto,Antal", "Report\nNr,Ting,Antal"])
def test_an_unknown_header_is_listed_and_is_no_order(tmp_path, header):
    with pytest.raises(InputError, match=r"1 'Nr'.*3 'Antal'") as refusal:
        read(tmp_path, table(header))
    assert "columns.quantity" in str(refusal.value)
    with pytest.warns(InputWarning, match="'Antal' may be the quantity"):
        assert read(tmp_path, table(header), columns={"order": 1, "sku": 2}).orders == 2
    columns = {"order": 1, "sku": 2, "quantity": 3}
    assert baskets(read(tmp_path, table(header), columns=columns)) == BASKETS


def test_columns_by_number_keep_a_quantity_with_a_usual_name(tmp_path):
    assert baskets(read(tmp_path, table("Nr,Ting,Qty"), columns={"order": 1, "sku": 2})) == BASKETS


def test_skipping_is_no_remedy_where_most_rows_are_bad(tmp_path):
    with pytest.raises(InputError, match="Name another column") as refusal:
        read(tmp_path, "order,sku,qty\n1,a,0.5\n2,b,1.5\n")
    assert "skip_bad_rows" not in str(refusal.value)


@pytest.mark.parametrize(("key", "orders"), [("Ticket #", 2), ("Customer", 3)])
def test_a_key_that_needs_the_date_is_named(tmp_path, key, orders):
    content = f"{key},Date,Item\n7,2024-01-15,a\n7,2024-01-15,b\n7,2024-04-15,a\n8,2024-01-20,a\n"
    with pytest.warns(InputWarning, match="columns.order") as caught:
        assert read(tmp_path, content).orders == orders
    assert read(tmp_path, content, **as_options(str(caught[0].message))).orders == 3


def test_a_european_header_puts_the_day_first(tmp_path):
    with pytest.warns(InputWarning, match="the day is first"):
        found = read(tmp_path, "Pedido,Producto,Fecha\n1,a,01/02/2024\n2,b,02/01/2024\n")
    assert baskets(found) == [{"b": 1}, {"a": 1}]


@pytest.mark.parametrize("zone", ["-05:00", " -0500", "+09", "Z"])
def test_the_files_local_time_is_kept(tmp_path, zone):
    found = read(tmp_path, f"order,sku,date\n1,a,2024-01-15 22:30:00{zone}\n")
    assert str(EPOCH + pd.Timedelta(seconds=found.times_s[0])) == "2024-01-15 22:30:00"


def test_a_line_past_the_limit_is_refused_also_in_two_rows(tmp_path):
    with pytest.raises(InputError, match="120,000 units of 'a'"):
        read(tmp_path, "order,sku,qty\n1,a,60000\n1,a,60000\n")


@pytest.mark.slow
def test_nanoseconds_need_no_pandas(tmp_path):
    times = pa.array([1_700_000_000_123_456_789], pa.timestamp("ns", "+02:00"))
    columns = {"order": [1], "sku": ["a"], "date": times, "took": pa.array([1], pa.duration("ns"))}
    parquet.write_table(pa.table(columns | {"tags": [["new"]]}), tmp_path / "orders.parquet")
    (tmp_path / "pandas.py").write_text("raise ImportError")
    line = [sys.executable, "-c", "from rmfs_agents.cli import main; main()", "inspect"]
    output = subprocess.check_output([*line, "orders.parquet"], cwd=tmp_path, text=True)
    assert "2023-11-15 00:13:20" in output


def test_a_parquet_file_that_is_damaged_anywhere_gives_no_traceback(tmp_path):
    whole, refused = FRAME.to_parquet(), 0
    for at in range(4, len(whole), 17):
        try:
            read(tmp_path, whole[:at] + b"\xff" * 8 + whole[at + 8 :])
        except InputError:
            refused += 1
    assert refused > 10


def test_every_command_says_what_it_read(rmfs, order_file):
    line = r"10 orders, 13 lines, 4 SKUs, 64 units; from 2024-03-01 to 2024-03-10; order = Order ID"
    (sweep := order_file.with_name("grid.yaml")).write_text(
        "scenario: realtime-small\noverrides: {demand.orders: orders.csv}\npolicies: [unknown]\n"
    )
    assert re.search(line, rmfs("evaluate --policy unknown --orders", order_file, status=2))
    sweep.write_text(sweep.read_text().replace("unknown", "greedy"))
    for command, file in {"inspect": order_file, "sweep --dry-run": sweep}.items():
        assert len(re.findall(line, rmfs(command, file, errors=True))) == 1


@pytest.mark.parametrize("midnight", ["", " 00:00", " 00:00:00"])
def test_a_column_of_times_counts_beside_dates_that_show_midnight(tmp_path, midnight):
    rows = (f"{n},bolt,2024-01-05{midnight},{9 + n}:30\n" for n in range(2))
    assert list(read(tmp_path, "order,sku,date,time\n" + "".join(rows)).times_s % 86_400) == [
        9.5 * 3600,
        10.5 * 3600,
    ]


def test_a_list_in_which_only_some_items_have_a_count_draws_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="'rice' has no count"):
        read(tmp_path, 'order,items\n1,"2 x tea, rice"\n2,"1 x tea, 3 x salt"\n')


@pytest.mark.parametrize(
    "header",
    [
        "Order ID,Listing ID,Variations,SKU,Item Name,Quantity,Date Paid,Sale Date",
        "Order Number,Item Number,Variation Details,Custom Label,Item Title,Quantity,Paid On Date,"
        "Sale Date",
    ],
)
@pytest.mark.parametrize(("sku", "expected"), [("", "8"), ("PIN", "PIN")])
def test_a_listing_and_its_variation_stand_for_a_blank_sku(tmp_path, header, sku, expected):
    rows = ['1,7,"Size:M,Personalization:Al",,Cap', "1,7,Size:L,,Cap", "2,7,Size:M,,Red cap"]
    lines = (f"{row},1,03/20/24,03/19/24\n" for row in [*rows, f"2,8,,{sku},Pin"])
    found = read(tmp_path, f"{header}\n{''.join(lines)}")
    assert baskets(found) == [{"7 / Size:L": 1, "7 / Size:M": 1}, {"7 / Size:M": 1, expected: 1}]
    assert found.columns["time"] == ["Sale Date"]


def test_a_cell_of_json_that_is_cut_off_is_named(tmp_path):
    with pytest.raises(InputError, match="line 3: the cell under 'items' is no valid JSON"):
        read(tmp_path, "order,items\n1,[{'sku': 'a'}]\n2,[{'sku': 'a\n")
