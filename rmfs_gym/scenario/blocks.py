"""The settings of a generated real-time floor."""

from collections import Counter
from itertools import chain, cycle, islice
from typing import Literal, Self

from pydantic import Field, model_validator

from ..formats.layout import MOST_STOPS, MOST_STOREYS
from .locations import check_locations
from .section import OMIT_IF_DEFAULT, Section

Side = Literal["east", "west", "north", "south"]
BAY_M = 5
"""The length of ring road that one lift needs for its entrance and exit."""


class BlockFloor(Section):
    """Blocks of locations between one-way aisles, with halls and stations around them."""

    block_columns: int = Field(13, ge=1, le=500)
    """The number of storage blocks from west to east."""
    block_rows: int = Field(13, ge=2, le=500)
    """The number of storage blocks from north to south."""
    block_width: int = Field(4, ge=1, le=20)
    """The number of locations along a block. Every block is two locations deep."""
    hall_m: int = Field(6, ge=2, le=50)
    """The width of the hall between the storage area and the stations' queues."""
    buffer_m: int = Field(4, ge=1, le=50)
    """The depth of the queue between the hall and a station."""
    pick_stations: int = Field(2, ge=1, le=250)
    """The number of stations where orders are picked."""
    replenishment_stations: int = Field(2, ge=1, le=250)
    """The number of stations where pods are restocked."""
    pick_sides: tuple[Side, ...] = Field(("east",), min_length=1, json_schema_extra=OMIT_IF_DEFAULT)
    """The sides of the floor that have pick stations. Stations are assigned to them in turn."""
    replenishment_sides: tuple[Side, ...] = Field(
        ("west",), min_length=1, json_schema_extra=OMIT_IF_DEFAULT
    )
    """The sides of the floor that have replenishment stations. Stations are assigned to them in
    turn."""
    storeys: int = Field(1, ge=1, le=MOST_STOREYS, json_schema_extra=OMIT_IF_DEFAULT)
    """The number of storeys. Every storey has the same blocks. The stations of each kind are
    assigned to the storeys in turn."""
    lifts: int = Field(2, ge=0, le=MOST_STOPS, json_schema_extra=OMIT_IF_DEFAULT)
    """The number of lifts, if there are several storeys. Each lift stands at the northern or
    southern edge and stops at every storey."""
    ride_s: float = Field(10.0, ge=0.01, le=3600, json_schema_extra=OMIT_IF_DEFAULT)
    """The time that a lift takes from one storey to the next."""

    @property
    def locations(self) -> int:
        return self.storeys * self.block_columns * self.block_rows * self.block_width * 2

    def room_on(self, side: Side) -> int:
        """The number of stations that fit on one side of a storey. Each station takes 6 m."""
        width_m = self.block_columns * (self.block_width + 1)
        return self.block_rows // 2 if side in ("east", "west") else (width_m + 1) // 6

    def sides_of(self, storey: int, pick_stations: int | None = None) -> list[list[Side]]:
        """The side of each pick station on a storey, and of each replenishment station."""
        counts = pick_stations or self.pick_stations, self.replenishment_stations
        return [
            [*islice(cycle(sides), len(range(storey, count, self.storeys)))]
            for sides, count in zip(
                (self.pick_sides, self.replenishment_sides), counts, strict=True
            )
        ]

    def crowded_side(self, pick_stations: int | None = None) -> tuple[Side, int] | None:
        """A side with more stations than fit on it, and their number. None if all stations fit."""
        counts = Counter(chain(*self.sides_of(0, pick_stations)))
        return next((own for own in counts.most_common() if own[1] > self.room_on(own[0])), None)

    @property
    def most_stations(self) -> int:
        """The largest number of pick stations that fits on this floor."""
        return next((count for count in range(1, 250) if self.crowded_side(count + 1)), 250)

    @model_validator(mode="after")
    def check_size(self) -> Self:
        if crowded := self.crowded_side():
            side, count = crowded
            remedy = f"{2 * count} block_rows" if side in ("east", "west") else "more block_columns"
            raise ValueError(f"{count} stations a side need {remedy}.")
        if self.storeys > 1 and {"north", "south"} & {*self.pick_sides, *self.replenishment_sides}:
            raise ValueError(
                "The lifts take the north and the south. Put the stations east or west."
            )
        most_lifts = 2 * (self.block_columns * (self.block_width + 1) // BAY_M)
        if self.storeys > 1 and not 1 <= self.lifts <= most_lifts:
            raise ValueError(
                f"Storey 2 needs a lift, and these block_columns have room for {most_lifts}; "
                f"not {self.lifts}."
            )
        check_locations(self.locations)
        return self
