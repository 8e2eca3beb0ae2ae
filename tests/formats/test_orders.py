"""An order file gives the same baskets however it was saved, or one clear message."""

import pytest

from rmfs_gym import InputError
from rmfs_gym.formats.orders import read_orders

CLEAN = "order,sku,quantity,date\nB,007,1,2024-02-13\nA,é,2,2024-01-20\nB,7,3,2024-02-13\n"
BASKETS = [{"é": 2}, {"007": 1, "7": 3}]


def read(tmp_path, content, **options):
    path = tmp_path / "orders.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_orders(path, **options)


def with_dates(february, january):
    return CLEAN.replace("2024-02-13", february).replace("2024-01-20", january)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", " , ")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n")),
        "Export of March\n\n" + CLEAN + "Total,,6,\n",
        CLEAN.replace("order,sku,quantity", "Order No.,SKU,QTY (pcs)"),
        CLEAN.replace(",2,", ',"2,0",'),
        with_dates("13.02.2024", "20.01.2024"),
        with_dates("2/13/2024", "1/20/2024"),
        with_dates("13 Feb 2024", "20 Jan 2024"),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    assert read(tmp_path, content).baskets == BASKETS


def test_cancelled_rows_are_counted_and_repeated_skus_merged(tmp_path):
    orders = read(tmp_path, "order,sku,qty\n1,a,2\n1,a,3\n2,b,-1\n2,c,0\n")
    assert (orders.baskets, orders.skipped_rows) == ([{"a": 5}], 2)


def test_dates_that_go_both_ways_need_an_answer(tmp_path):
    content = with_dates("01/02/2024", "02/01/2024")
    with pytest.raises(InputError, match="day_first"):
        read(tmp_path, content)
    assert read(tmp_path, content, day_first=True).baskets == BASKETS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "header|no orders"),
        (b"\x00\x01\x02\xff", "not a text file|header"),
        ('order,sku,note\n1,a,"12 inch\n2,b,\n3,c,\n', "line 2: a quote is not closed"),
        ("order,sku\n", "holds no orders"),
        (CLEAN.replace(",2,", ",two,"), "line 3: the quantity 'two'"),
        (CLEAN.replace("é", ""), "line 3: the SKU is missing"),
        (CLEAN.replace("2024-01-20", "soon"), "line 3: cannot read 'soon'"),
    ],
)
def test_bad_files_name_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_the_warehouse_export_has_its_published_counts(data):
    baskets = read_orders(data / "orders" / "wms-order-lines.csv").baskets
    skus, units = set().union(*baskets), sum(sum(basket.values()) for basket in baskets)
    assert (len(baskets), sum(map(len, baskets)), len(skus), units) == (3584, 5000, 1050, 5425)
