"""The descriptions of a picker's warehouse. The depot is at the front of the first aisle."""

from typing import Literal

from pydantic import Field

from ..scenario.section import OMIT_IF_DEFAULT, Section

MOST_AISLES, MOST_ROWS = 1000, 10_000
Storage = Literal["across-aisle", "nearest-location", "nearest-subaisle", "within-aisle"]
BlockRouting = Literal["aisle-by-aisle", "s-shape", "largest-gap", "combined"]
Routing = Literal["return", "s-shape", "midpoint", "largest-gap", "optimal"]


class Aisles(Section):
    """One block. Each row of an aisle has a slot on either side, and a slot holds one SKU."""

    count: int = Field(ge=1, le=MOST_AISLES)
    """The number of aisles."""
    rows: int = Field(ge=1, le=MOST_ROWS)
    """The number of rows along an aisle."""
    pitch_m: float = Field(3.0, ge=0.001, le=1e4)
    """The distance from one aisle to the next."""
    row_m: float = Field(1.0, ge=0.001, le=1e4)
    """The distance from one row to the next, and from a cross aisle to the nearest row."""
    routing: Routing = "optimal"
    """How the picker walks."""

    @property
    def slots(self) -> int:
        return 2 * self.count * self.rows


class Zones(Section):
    """Blocks between cross aisles. A SKU has a random place in the zone of its class."""

    version: Literal[1] = 1
    """The version of this format."""
    aisles: int = Field(12, ge=1, le=MOST_AISLES)
    """The number of aisles."""
    cross_aisles: int = Field(3, ge=2, le=50)
    """The number of cross aisles, including those at the front and the back."""
    aisle_m: float = Field(20.0, ge=0.1, le=1e4)
    """The length of an aisle, without the cross aisles."""
    pitch_m: float = Field(4.0, ge=0.1, le=1e4)
    """The distance from one aisle to the next."""
    cross_aisle_m: float = Field(4.0, ge=0, le=1e4)
    """The width of a cross aisle."""
    picks: int = Field(15, ge=1, le=1000)
    """The number of picks per route. With an order file, its orders set that instead."""
    skew: float = Field(0.12, ge=0.001, le=1000)
    """The shape parameter of the ABC demand curve. The top 20% of the SKUs have 80% of the picks at
    0.067, and 50% at 0.333."""
    storage: Storage = "within-aisle"
    """The shape of the zones."""
    routing: BlockRouting = "combined"
    """How the picker walks."""
    whole_subaisles: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """Round the zones to whole subaisles: the parts of an aisle between two cross aisles."""

    @property
    def subaisles(self) -> int:
        return self.aisles * (self.cross_aisles - 1)
