"""Time and peak memory of reading a large order file, beside pandas reading the same file."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from pages import print_table

READERS = {
    "rmfs-gym": "from rmfs_gym.formats.orders import read_orders as read",
    "pandas.read_csv": "from pandas import read_csv as read",
}
MEASURE = """
import pathlib, re, sys, time
start = time.perf_counter(); read(pathlib.Path(sys.argv[1])); seconds = time.perf_counter() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]
print(f"{seconds:.1f} s, {int(peak) / 1000:,.0f} MB")
"""


def write_orders(path: Path, lines: int) -> None:
    """Two lines an order, day-first dates to the second, and columns that are not needed."""
    draw = np.random.default_rng(0)
    orders = np.sort(draw.integers(lines // 2, size=lines))
    days = pd.date_range("2024-01-01", periods=366).strftime("%d/%m/%Y ").to_numpy()
    clocks = pd.date_range("2024-01-01", periods=86_400, freq="s").strftime("%X").to_numpy()
    times_s = orders * (2 * 365 * 86_400) // lines
    columns = {
        "Order No": orders,
        "SKU": draw.integers(50_000, size=lines),
        "Description": "A thing of some use, boxed",
        "Qty": draw.integers(1, 5, size=lines),
        "Date": days[times_s // 86_400] + clocks[times_s % 86_400],
        "Price": draw.integers(9999, size=lines),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def row(lines: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        write_orders(path := Path(folder, "orders.csv"), lines)
        commands = ([sys.executable, "-c", reader + MEASURE, path] for reader in READERS.values())
        return [f"{lines:,}", *(subprocess.check_output(c, text=True).strip() for c in commands)]


if __name__ == "__main__":
    print_table(["Lines", *READERS], map(row, (10**6, 10**7)))
