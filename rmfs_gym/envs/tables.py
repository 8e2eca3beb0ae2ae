"""Observations that are dictionaries of padded tables, which compiled code fills."""

import math
import sys
from abc import abstractmethod
from collections import deque
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from gymnasium import Space, spaces

from ..compiled import NOBODY, Array, Grid, Record, kernel
from ..compiled.atomics import increment, read
from ..compiled.cores import available_memory_gb
from ..compiled.handles import Handle
from ..compiled.kernels import EntryPoint, slicing_kernel
from ..compiled.threads import side_by_side
from ..decisions import Batch
from ..decisions.memory import Layout
from ..decisions.scoring import fill
from ..decisions.turn import DecisionState
from ..errors import InputError
from .observations import Observer

RAW_LIMIT = 1e12
WAREHOUSES_AT_ONCE, WAREHOUSES_PER_THREAD = 8, 16
COPIES_IN_USE = 3
"""How many copies of the observations exist at once. A training loop holds the last ones while the
next are built, and a batch of mixed scenarios joins them into a third."""


class CandidateTables(NamedTuple):
    """The tables that every table observation has."""

    candidates: Grid[Any]
    candidate_ids: Array
    candidate_mask: Array
    context: Array


class NoScratch(NamedTuple):
    nothing: Array


@kernel
def write_candidates(warehouse: DecisionState, tables: Any) -> None:
    count, features = warehouse.turn.candidates, len(warehouse.weights)
    for row in range(len(tables.candidate_ids)):
        fill(tables.candidates[row], warehouse.observation[row * features :])
        tables.candidate_mask[row], tables.candidate_ids[row] = row < count, NOBODY
        if row < count:
            tables.candidate_ids[row] = warehouse.options[warehouse.candidates[row]].id
    fill(tables.context, warehouse.observation[len(tables.candidate_ids) * features :])


@kernel
def has_places_left(places: Array, taken: Array) -> bool:
    return WAREHOUSES_AT_ONCE * read(taken) < len(places)


@slicing_kernel
def next_places(places: Array, taken: Array) -> Array:
    """The next few rows of `places` that no other thread has taken."""
    first = min(WAREHOUSES_AT_ONCE * increment(taken), len(places))
    return places[first : first + WAREHOUSES_AT_ONCE]


class TableMemory:
    """The uninitialised tables of some observations, and the kernel's handles to them."""

    def __init__(self, observer: "TableObserver", count: int) -> None:
        self.tables = {
            name: np.empty((count, *shape), dtype)
            for name, (shape, dtype) in observer.forms.items()
        }
        self.handles = [
            Handle(
                group(*(as_records(self.tables[n], observer.kinds[n][0]) for n in group._fields))
            )
            for group in (CandidateTables, observer.tables_type)
        ]
        self.own_references = self.references()

    def references(self) -> int:
        return sum(map(sys.getrefcount, self.tables.values()))

    def is_unused(self) -> bool:
        """Whether no view of any table is left. Every view refers to the array that owns it."""
        return self.references() == self.own_references


class TableObserver(Observer):
    """Shows a simulation's own tables, beside the features and the id of each candidate.

    `fill_kernel(state, candidate tables, own tables, scratch, places, taken)` writes every cell.
    Each row of `places` has a position in the tables, and the index of the warehouse to be shown
    there. Several threads run it at once, and share out the rows by `next_places`.
    """

    fill_kernel: ClassVar[EntryPoint]
    tables_type: ClassVar[Any]
    """A named tuple with a field for each entry of `layout`."""
    too_large: ClassVar[str] = "Use fewer environments."

    @abstractmethod
    def layout(self) -> Layout:
        """The type and shape of each table.

        Masks are `int8`. A table of records is shown with one `float32` column per field.
        """

    def scratch(self) -> Any:
        """Working memory for one thread, as a named tuple of arrays."""
        return NoScratch(np.zeros(0))

    def __init__(self, batch: Batch, **options: int) -> None:
        super().__init__(batch, **options)
        rows, features = batch.candidates, len(batch.candidate_row.fields)
        self.kinds: Layout = {
            "candidates": (np.float32, rows, features),
            "candidate_ids": (np.int64, rows),
            "candidate_mask": (np.int8, rows),
            "context": (np.float32, len(batch.context_row.fields)),
            **self.layout(),
        }
        self.forms = {name: shown_as(*kind) for name, kind in self.kinds.items()}
        self.check_fits()
        self.space = spaces.Dict({name: space_for(*form) for name, form in self.forms.items()})
        self.recent: deque[TableMemory] = deque(maxlen=COPIES_IN_USE)
        self.compiled: Any = None
        self.state: Handle | None = None
        self.scratches: list[Handle] = []

    def check_fits(self) -> None:
        sizes = {name: math.prod(own) * kind.itemsize for name, (own, kind) in self.forms.items()}
        # The bounds of the space take as much memory as a few more observations.
        needed_gb = COPIES_IN_USE * (self.batch.size + 1) * sum(sizes.values()) / 1e9
        if needed_gb > (available_gb := available_memory_gb()):
            raise InputError(
                f"The observations of {self.batch.size:,} warehouses need {needed_gb:,.1f} GB, "
                f"mostly for the table '{max(sizes, key=sizes.__getitem__)}', and this machine "
                f"has {available_gb:,.1f}. {self.too_large}"
            )

    def one(self, index: int) -> dict[str, Array]:
        return {name: table[0] for name, table in self.some(np.array([index])).items()}

    def some(self, indexes: Array) -> dict[str, Array]:
        places = np.stack([np.arange(len(indexes)), indexes], axis=1, dtype=np.int64)
        memory = self.memory_for(len(indexes))
        threads = max(1, min(self.batch.threads, len(indexes) // WAREHOUSES_PER_THREAD))
        if self.state is None or self.state.fields is not self.batch.state:
            self.state, self.compiled = Handle(self.batch.state), None
            self.scratches = [Handle(self.scratch()) for _ in range(self.batch.threads)]
        work = places, np.zeros(1, np.int64)
        if self.compiled is None:
            arguments = self.state, *memory.handles, self.scratches[0], *work
            self.compiled = self.fill_kernel.compiled_for(*arguments)

        def fill_with(scratch: Handle) -> None:
            self.compiled(self.state, *memory.handles, scratch, *work)

        pool = self.batch.batch_threads if threads > 1 else None
        side_by_side(fill_with, self.scratches[:threads], threads, pool)
        return {name: table.view() for name, table in memory.tables.items()}

    def memory_for(self, count: int) -> TableMemory:
        """Tables to fill. Those of a whole batch are used again once the caller has let go of them,
        because allocating them takes about as long as filling them."""
        if count != self.batch.size:
            return TableMemory(self, count)
        for memory in self.recent:
            if memory.is_unused():
                return memory
        self.recent.append(TableMemory(self, count))
        return self.recent[-1]

    def __getstate__(self) -> dict[str, Any]:
        blank: dict[str, Any] = {"compiled": None, "state": None, "scratches": []}
        return vars(self) | blank | {"recent": deque(maxlen=COPIES_IN_USE)}


def shown_as(kind: Any, *shape: int) -> tuple[tuple[int, ...], np.dtype[Any]]:
    if issubclass(kind, Record):
        return (*shape, len(kind.fields)), np.dtype(np.float32)
    return shape, np.dtype(kind)


def as_records(table: Array, kind: Any) -> Array:
    return table.view(kind.dtype)[..., 0] if issubclass(kind, Record) else table


def columns_of(records: Mapping[str, type[Record]]) -> dict[str, tuple[str, ...]]:
    return {name: record.fields for name, record in records.items()}


def space_for(shape: tuple[int, ...], dtype: Any) -> Space[Any]:
    dtype = np.dtype(dtype)
    if dtype == np.int8:
        return spaces.MultiBinary(shape[0])
    if dtype.kind == "f":
        return spaces.Box(-RAW_LIMIT, RAW_LIMIT, tuple(shape), np.float32)
    return spaces.Box(-1, np.iinfo(dtype).max - 1, tuple(shape), dtype.type)
