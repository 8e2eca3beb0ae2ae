"""Read Valle and Beasley's instance files. They call pods racks, and SKUs products."""

import re
from collections import Counter
from pathlib import Path
from typing import NoReturn

from ..errors import InputError
from .instance import MOST_MB, MOST_UNITS, Contents, Id, Instance
from .text import read_text

SEQUENCING = re.compile(r"^[ \t]*Original instance[ \t]*:(.*)$", re.MULTILINE | re.IGNORECASE)
NUMBER = re.compile(r"[0-9]{1,9}")


class Lines:
    """Reads a file line by line, as words, skipping comments and blank lines."""

    def __init__(self, path: Path, text: str) -> None:
        lines = enumerate(text.rstrip().split("\n"), start=1)
        words = [(number, line.partition("#")[0].split()) for number, line in lines]
        self.path, self.number = path, 1
        self.left = [line for line in reversed(words) if line[1]]

    def fail(self, problem: str) -> NoReturn:
        raise InputError(f"{self.path}, line {self.number}: {problem}.")

    def take(self, expected: str) -> list[str]:
        if not self.left:
            self.fail(f"the file ends before {expected}")
        self.number, words = self.left.pop()
        return words

    def numbers(self, expected: str) -> list[int]:
        words = self.take(expected)
        for word in words:
            if not NUMBER.fullmatch(word):
                self.fail(f"expected {expected}, and found '{word:.30}'")
        return [int(word) for word in words]

    def heading(self, name: str) -> None:
        words = self.take(f"the heading '{name}'")
        if "".join(words).rstrip(":").casefold() != name.casefold():
            self.fail(f"expected the heading '{name}', and found '{' '.join(words):.30}'")

    def counts(self, *names: str) -> dict[str, int]:
        found: dict[str, int] = {}
        while missing := [name for name in names if name not in found]:
            name, *values = self.take(f"the count {missing[0]}")
            if name.upper() not in missing or not NUMBER.fullmatch(" ".join(values)):
                self.fail(f"expected '{missing[0]}' and a count")
            found[name.upper()] = int(values[0])
        return found

    def row(self, what: str, index: int, count: int) -> list[int]:
        first, *rest = self.numbers(f"{what} {index} (the header promises {count})")
        if first != index:
            self.fail(f"expected {what} {index}, and found {first}")
        return rest

    def finish(self, what: str) -> None:
        if self.left:
            self.take("")
            self.fail(f"there are more {what} than the header promises")


def read_racks(path: Path, text: str) -> Instance:
    lines = Lines(path, text)
    counts = lines.counts("N", "R", "O", "RS")

    def contents(skus: list[int], units: list[int]) -> Contents:
        if max(skus, default=0) >= counts["N"]:
            lines.fail(f"there is no product {max(skus)}, as N is {counts['N']}")
        total: Counter[Id] = Counter()
        for sku, count in zip(skus, units, strict=True):
            total[sku] += count
        if max(total.values(), default=0) > MOST_UNITS:
            lines.fail(f"a quantity passes the limit of {MOST_UNITS:,}")
        return dict(+total)

    instance = Instance({}, {})
    lines.heading("Racks")
    for pod in range(counts["R"]):
        row = lines.row("rack", pod, counts["R"])
        if len(row) != 2 * counts["RS"]:
            lines.fail(f"rack {pod} has {len(row)} numbers for its {counts['RS']} shelves of two")
        instance.pods[pod] = [contents(row[::2], row[1::2])]
    lines.heading("Orders")
    for order in range(counts["O"]):
        row = lines.row("order", order, counts["O"])
        if len(row) < 2 or row[0] != len(row) - 1:
            lines.fail(f"order {order} lists {len(row[1:])} items, not the number before them")
        instance.orders[order] = contents(row[1:], [1] * row[0])
    lines.finish("orders")
    return instance


def read_sequencing(path: Path, text: str) -> Instance:
    """Read a file that selects orders and racks of another, found beside it or in `../rack`."""
    lines = Lines(path, text)
    name = Path(" ".join(lines.take("'Original instance'")).partition(":")[2].strip()).name
    places = [path.parent / name, path.resolve().parent.parent / "rack" / name]
    original = next((place for place in places if len(name) < 200 and place.is_file()), None)
    if original is None:
        lines.fail(f"the original instance '{name:.80}' is neither beside it nor in ../rack")
    whole, counts = read_racks(original, read_text(original, MOST_MB)), lines.counts("O", "R")

    def listed(heading: str, count: int, known: int) -> list[int]:
        lines.heading(heading)
        chosen: dict[int, None] = {}
        while len(chosen) < count:
            for number in lines.numbers(f"{count - len(chosen)} more {heading.lower()}"):
                if number >= known or number in chosen:
                    lines.fail(f"{number} is listed twice, or is not in {name}")
                chosen[number] = None
        if len(chosen) > count:
            lines.fail(f"there are more {heading.lower()} than the header promises")
        return list(chosen)

    orders = listed("Orders", counts["O"], len(whole.orders))
    pods = listed("Racks", counts["R"], len(whole.pods))
    lines.finish("racks")
    return Instance({o: whole.orders[o] for o in orders}, {p: whole.pods[p] for p in pods})
