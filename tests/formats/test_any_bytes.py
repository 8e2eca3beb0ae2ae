"""Whatever a file holds, each reader gives a result or an InputError."""

import os
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rmfs_agents.inspection import inspect_file
from rmfs_agents.tuned.checkpoints import ScorerFile
from rmfs_gym import InputError, load_scenario
from rmfs_gym.cobots.sources import problem_in
from rmfs_gym.formats.assignments import read_assignment
from rmfs_gym.formats.floors import read_layout
from rmfs_gym.formats.instances import read_instance
from rmfs_gym.formats.order_file import ReadOptions
from rmfs_gym.formats.orders import read_orders
from rmfs_gym.formats.pod_contents import read_contents
from rmfs_gym.formats.storage_instances import read_storage_instance

pytestmark = pytest.mark.filterwarnings("ignore::rmfs_gym.InputWarning")

WAYPOINT = '<Waypoint ID="{0}" X="{0}" Y="0" {1}><Paths><W>{2}</W></Paths></Waypoint>'
SAMPLES = {
    "table": (
        read_orders,
        "order,sku,qty,status,date\n1,a,2,ok,13/02/2024 9:30\n,b,1,,\n2,a,3,,45000\n",
    ),
    "baskets": (read_orders, "tea,milk\nmilk\nmilk,jam,tea\n"),
    "json": (
        read_orders,
        '{"orders": [{"id": 1, "lines": [{"sku": "a", "qty": 2}, {"sku": "b", "qty": 1}]}]}',
    ),
    "json columns": (read_orders, '{"order": {"0": 1, "1": 2}, "sku": {"0": "a", "1": "b"}}'),
    "json lines": (
        read_orders,
        '{"order": 1, "items": ["a", "b"]}\n{"order": 2, "items": ["a"]}\n',
    ),
    "statuses": (
        read_orders,
        "order,sku,qty,qty_canceled,product_type,state,time_s\n1,a,2,1,simple,sale,0\n"
        "1,a,2,0,configurable,,0\n2,b,3,,bundle,new,45000\n",
    ),
    "json cells": (read_orders, """order,items\n1,"[{'sku': 'a', 'qty': 2}]"\n"""),
    "bulk": (read_orders, '{"id": "1"}\n{"sku": "a", "quantity": 1, "__parentId": "1"}\n'),
    "xitem": (
        read_orders,
        '<OrderList><Order TimeStamp="5"><Position ItemDescriptionID="1" Count="2"/>'
        "</Order></OrderList>",
    ),
    "contents": (read_contents, "pod,sku,quantity\n1,a,4\n2,b,5\n3,,\n"),
    "text map": (read_layout, "pods: 2\nP+>>v#\n#^oov#\nR+<<<#\n"),
    "storeys": (read_layout, "ride_s: 5\nstorey: 1\nP++L\n#oo#\nstorey: 2\nR++L\n#oo#\n"),
    "rhcr": (read_layout, "3,5\n2\n1\n9\n.....\n.e@e.\n.r...\n"),
    "movingai": (read_layout, "type octile\nheight 2\nwidth 4\nmap\nE...\n.SS@\n"),
    "trees": (read_layout, "type octile\nheight 3\nwidth 5\nmap\nT...T\nT.T.T\nT...T\n"),
    "pogema": (read_layout, "hall: |-\n  !!!!\n  @##$\n  !!!!\n"),
    "rware": (read_layout, "....\n.xx.\n.g..\n"),
    "xinst": (
        read_layout,
        "<Instance><Waypoints>"
        + WAYPOINT.format(0, 'OutputStation="0"', 1)
        + WAYPOINT.format(1, 'PodStorageLocation="true"', 0)
        + "</Waypoints><Pods><Pod/></Pods></Instance>",
    ),
    "instance": (read_instance, "orders:\n  a: {mug: 2}\npods:\n  p: [{mug: 3}, [pen]]\n"),
    "racks": (read_instance, "N 2\nR 1\nO 1\nRS 2\nRacks\n0 0 3 1 4\nOrders\n0 2 0 1\n"),
    "qap": (partial(read_assignment, kind="qap"), "2\n0 1\n2 0\n0 3\n4 0\n"),
    "gqap": (partial(read_assignment, kind="general"), "2 1 2\n0 1 2 0\n0\n3 4\n1 1\n5\n"),
    "storage": (read_storage_instance, "2 2\n3 1\n5\n2\n3 2\n1 2 3\n4 5\n"),
    "scenario": (load_scenario, "extends: realtime-small\nfleet: {robots: 4}\nwarmup_h: 1.5\n"),
    "scorer": (ScorerFile.read, '{"version": 1, "env": "RMFS-Wave-v0", "weights": {"valid": 1}}'),
}
BATCHING = {
    "tables": {
        "layout": "#oo\nP++\n",
        "stock": "shelf,sku,quantity,kg\n0,tea,3,1.5\n1,rice,9,\n",
        "orders": "order,sku,quantity,weight,weight unit\nA,tea,2,4,kg\nB,rice,1,600,g\n",
    },
    "xml": {
        "layout": '<Instance><Pods><Pod ID="0" X="1" Y="1" PickLocation="0"/></Pods><Waypoints>'
        + WAYPOINT.format(0, 'OutputStation="0"', 1)
        + WAYPOINT.format(1, 'PickLocation="0"', 0)
        + "</Waypoints></Instance>",
        "stock": "0;1/1;red/a/4;\n",
        "orders": '<OrderList><ItemDescription ID="1" Color="red" Letter="a" Weight="2.5"/>'
        '<Order><Position ItemDescriptionID="1" Count="2"/></Order></OrderList>',
    },
}
EXAMPLES = int(os.environ.get("RMFS_FUZZ_EXAMPLES", "100"))
PIECES = [
    *"\n\r\t ,;|\"'{}[]:#@.-0\0<>&*!?",
    *(
        "9" * 30,
        "9" * 5000,
        "1e999",
        "-1",
        "nan",
        "null",
        "[]",
        "{}",
        "\u00b2",
        "\u0663",
        "\\ud800",
    ),
    *("0001-01-01", "9999-12-31 24:59", "\ufeff"),
]
INSERTS = st.sampled_from([piece.encode() for piece in PIECES]) | st.binary(max_size=6)
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.sampled_from([0, 0, 1, 2, 12]), INSERTS),
    min_size=1,
    max_size=4,
)
ANY_EDITS = EDITS | st.binary(max_size=200).map(lambda raw: [(0, 1000, raw)])


def edited(sample, edits, folder):
    content = sample.encode()
    for place, cut, insert in edits:
        at = place % (len(content) + 1)
        content = content[:at] + insert + content[at + cut :]
    (path := folder / f"{hash(content)}.txt").write_bytes(content)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_an_edited_sample(name, tmp_path_factory):
    reader, sample = SAMPLES[name]
    folder = tmp_path_factory.mktemp("edited")
    (folder / "whole").write_text(sample)
    assert reader(folder / "whole")

    @settings(max_examples=EXAMPLES)
    @given(ANY_EDITS)
    def check(edits):
        path = edited(sample, edits, folder)
        for read in (reader, lambda path: inspect_file(path, {})):
            with suppress(InputError):
                read(path)

    check()


@pytest.mark.parametrize("part", ["layout", "stock", "orders"])
@pytest.mark.parametrize("name", BATCHING)
def test_an_edited_file_for_batching(name, part, tmp_path_factory):
    folder = tmp_path_factory.mktemp("edited")
    files = {key: edited(sample, [], folder) for key, sample in BATCHING[name].items()}

    def read(paths):
        problem_in(**paths, capacity_kg=18, options=ReadOptions())[0].check_orders()

    @settings(max_examples=EXAMPLES)
    @given(ANY_EDITS)
    def check(edits):
        with suppress(InputError):
            read(files | {part: edited(BATCHING[name][part], edits, folder)})

    read(files)
    check()
