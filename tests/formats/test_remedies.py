"""Following what a message of the order reader suggests gives the right orders."""

import pytest
from order_files import as_options, baskets, read

from rmfs_gym import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::rmfs_gym.InputWarning")


def refusal(tmp_path, content, **options):
    with pytest.raises(InputError) as caught:
        read(tmp_path, content, **options)
    return str(caught.value)


def warning(tmp_path, content, **options):
    with pytest.warns(InputWarning) as caught:
        read(tmp_path, content, **options)
    return str(caught[0].message)


@pytest.mark.parametrize(
    "content",
    [
        "Order 0\tnumber of articles 2\n0\tAisle 1\tLocation 4\n1\tAisle 2\tLocation 9\n",
        "1001,a,2\n1002,b,1\n1003,a,1\n",
        "A,bolt\nA,nut\nB,bolt\n",
        "Nr,Ting,Antal\n1,a,2\n2,b,1\n",
    ],
)
def test_baskets_are_not_suggested_for_a_table(tmp_path, content):
    assert "demand.baskets" not in refusal(tmp_path, content)


def test_baskets_are_suggested_where_goods_change_their_place(tmp_path):
    content = "tea,jam\njam,oil\noil,tea\n"
    options = as_options(refusal(tmp_path, content).partition("a basket")[2])
    found = baskets(read(tmp_path, content, **options))
    assert list(map(sorted, found)) == [["jam", "tea"], ["jam", "oil"], ["oil", "tea"]]
    assert "header of a table" in warning(tmp_path, "order,sku\n1,a\n", **options)


def test_columns_by_number_do_not_silently_make_a_header_an_order(tmp_path):
    content = "Kvitto,Vara\nA,bolt\nA,nut\nB,bolt\n"
    assert "demand.columns.order=N" in refusal(tmp_path, content)
    assert "columns' names" in warning(tmp_path, content, columns={"order": 1, "sku": 2})
    found = read(tmp_path, content, columns={"order": "Kvitto", "sku": "Vara"})
    assert baskets(found) == [{"bolt": 1, "nut": 1}, {"bolt": 1}]


def test_columns_by_number_do_not_silently_count_cancelled_rows(tmp_path):
    content = "1,a,ok\n2,b,cancelled\n"
    assert "'cancelled' in 1 row" in warning(tmp_path, content, columns={"order": 1, "sku": 2})


def test_doing_without_quantities_does_not_silently_count_returns(tmp_path):
    content = "order,sku,qty\n1,a,0.5\n2,b,1.5\n3,b,-1.5\n"
    options = as_options(refusal(tmp_path, content).partition("one unit")[2])
    assert "not above zero" in warning(tmp_path, content, **options)


def test_naming_one_of_two_dates_does_not_silently_lose_the_time_of_day(tmp_path):
    content = "order,sku,Pick date,Pack date,time\n1,a,1970-01-02,1970-01-03,08:00\n"
    assert "demand.columns.time=NAME" in refusal(tmp_path, content)
    options = as_options(warning(tmp_path, content, columns={"time": "Pick date"}))
    assert read(tmp_path, content, **options).times_s.tolist() == [32 * 3600]


@pytest.mark.parametrize("name", ["Size", "Variation ID", "Size: EU", "Size, EU"])
def test_a_sku_with_its_size_keeps_goods_without_a_sku_apart(tmp_path, name):
    content = f"order;sku;item name;{name}\n1;a;Cap;S\n1;a;Cap;M\n1;;Hat;M\n1;;Belt;M\n"
    found = read(tmp_path, content, **as_options(warning(tmp_path, content)))
    assert list(found.names) == ["Belt / M", "Hat / M", "a / M", "a / S"]


@pytest.mark.parametrize("second", ["7,b,2024-01-15 08:01", "7,b,", ",b,2024-01-15 08:00"])
def test_no_key_is_suggested_that_would_part_the_lines_of_an_order(tmp_path, second):
    content = f"order,sku,date\n7,a,2024-01-15 08:00\n{second}\n7,c,2024-04-15 08:00\n"
    assert warning(tmp_path, content).endswith("give each an id of its own.")


def test_numbers_that_are_no_dates_are_seconds_only_on_the_users_word(tmp_path):
    """Those from 10,000 on could be a spreadsheet's dates, so skipping the others is no remedy."""
    content = "order,sku,time\n1,a,0\n2,a,450\n3,a,20000\n4,a,45000\n5,a,46000\n"
    message = refusal(tmp_path, content)
    assert "skip_bad_rows" not in message
    with pytest.warns(InputWarning, match="read as seconds"):
        found = read(tmp_path, content, **as_options(message))
    assert found.times_s.tolist() == [0, 450, 20_000, 45_000, 46_000]


@pytest.mark.parametrize(
    ("name", "unit_s"),
    [("time_ms", 0.001), ("Time (min)", 60), ("order_hour_of_day", 3600), ("time days", 86_400)],
)
def test_a_columns_name_gives_the_unit_of_its_numbers(tmp_path, name, unit_s):
    found = read(tmp_path, f"order,sku,{name}\n1,a,0\n2,a,7.5\n", columns={"time": name})
    assert found.times_s.tolist() == [0, 7.5 * unit_s]


def test_seconds_that_could_all_be_a_spreadsheets_dates(tmp_path):
    content = "order,sku,arrival\n1,a,28800\n2,a,57600\n"
    assert "end its name with '_s'" in warning(tmp_path, content, columns={"time": "arrival"})
    found = read(tmp_path, content.replace("arrival", "arrival_s"), columns={"time": "arrival_s"})
    assert found.times_s.tolist() == [28_800, 57_600]


def test_counts_behind_the_skus_of_a_list(tmp_path):
    assert "'2 x tea'" in warning(tmp_path, 'order,items\n1,"tea:2, rice:1"\n')
    found = read(tmp_path, 'order,items\n1,"2 x tea, 1 x rice"\n')
    assert baskets(found) == [{"rice": 1, "tea": 2}]
    assert "read as one SKU" in warning(tmp_path, 'order,items,qty\n1,"tea, rice",3\n')


def test_skipping_bad_rows_loses_only_those(tmp_path):
    content = "order,sku,qty,date\n1,a,two,1970-01-02\n,b,2,\n2,c,3,1970-01-03\n"
    with pytest.warns(InputWarning, match="Skipped"):
        found = read(tmp_path, content, **as_options(refusal(tmp_path, content)))
    assert (baskets(found), found.times_s.tolist()) == ([{"b": 2}, {"c": 3}], [86_400, 172_800])
