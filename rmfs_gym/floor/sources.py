"""A scenario's floor: generated, or from its file."""

from dataclasses import replace
from functools import lru_cache

from ..formats.layout import Drawing, Layout
from ..scenario import Physics, PodScenario
from ..scenario.blocks import BlockFloor
from ..scenario.locations import checked_layout
from ..scenario.wave import AisleFloor
from .aisles import draw_aisles
from .blocks import draw_blocks
from .graph import Graph, graph_of
from .tables import Floor, build_floor

Shape = BlockFloor | AisleFloor | Layout


def shape_of(scenario: PodScenario) -> Shape:
    return checked_layout(scenario.layout) if scenario.layout else scenario.floor


def floor_of(scenario: PodScenario) -> Floor:
    uses = scenario.replenishes, scenario.chargers, scenario.used_stations
    return floor_from(shape_of(scenario), scenario.physics, *uses)


@lru_cache(maxsize=8)
def floor_from(
    shape: Shape,
    physics: Physics,
    replenishes: bool = True,
    chargers: int | None = None,
    pick_stations: int | None = None,
) -> Floor:
    """Build a floor. By default it has the chargers and the pick stations that are drawn."""
    graph = draw(shape) if chargers is None else draw(shape).with_chargers(chargers)
    graph = replace(graph, pick_stations=graph.pick_stations[:pick_stations])
    if not replenishes:
        graph = replace(graph, replenishment_stations=graph.replenishment_stations[:0])
    return build_floor(graph, physics)


def draw(shape: Shape) -> Graph:
    if isinstance(shape, Layout):
        own = shape.shape
        return graph_of(own) if isinstance(own, Drawing) else draw_blocks(BlockFloor.checked(own))
    return draw_blocks(shape) if isinstance(shape, BlockFloor) else draw_aisles(shape)
