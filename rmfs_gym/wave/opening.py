"""Set a warehouse up for a new episode."""

from ..compiled import NOBODY, clear, kernel
from ..compiled.draws import Stream, below, derive, key_of, shuffle
from ..demand.baskets import holds
from ..rules.classes import classify_pods
from .state import UNLIMITED, Warehouse
from .waves import start_wave


@kernel
def open_warehouse(warehouse: Warehouse) -> None:
    clear(warehouse.status)
    clear(warehouse.totals)
    if len(warehouse.contents.rows):
        shelve_contents(warehouse)
    else:
        stock_pods(warehouse, key_of(warehouse.turn.seed, Stream.WAREHOUSE, 1))
    index_stock(warehouse)
    place_pods(warehouse, key_of(warehouse.turn.seed, Stream.WAREHOUSE, 0))
    classify_pods(warehouse.pods)
    start_wave(warehouse)


@kernel
def shelve_contents(warehouse: Warehouse) -> None:
    for number, pod in enumerate(warehouse.pods):
        clear(pod)
        for holding in warehouse.holdings[number, :]:
            holding.sku, holding.units = len(warehouse.skus) - 1, 0
    shelf, last_pod = 0, NOBODY
    for row in warehouse.contents.rows:
        shelf, last_pod = shelf + 1 if row.pod == last_pod else 0, row.pod
        holding = warehouse.holdings[row.pod, shelf]
        holding.sku, holding.units = row.sku, row.units if warehouse.settings.finite else UNLIMITED
        warehouse.pods[row.pod].popularity += warehouse.demand.popularity[row.sku]


@kernel
def stock_pods(warehouse: Warehouse, key: int) -> None:
    """Deal every SKU out once, and fill the other shelves with any that the pod lacks."""
    settings, skus, pods = warehouse.settings, len(warehouse.skus), len(warehouse.pods)
    deck = warehouse.deck
    for sku in range(skus):
        deck[sku] = sku
    shuffle(derive(key, NOBODY), deck)
    for number, pod in enumerate(warehouse.pods):
        clear(pod)
        shelves, pod_key, draws = warehouse.holdings[number, :], derive(key, number), 0
        for shelf, holding in enumerate(shelves):
            dealt = shelf * pods + number
            holding.sku = deck[dealt] if dealt < skus else below(pod_key, draws, skus)
            while holds(shelves, shelf, holding.sku):
                draws += 1
                holding.sku = below(pod_key, draws, skus)
            choices = settings.most_units - settings.fewest_units + 1
            holding.units = settings.fewest_units + below(pod_key, draws + 1, choices)
            pod.popularity += warehouse.demand.popularity[holding.sku]
            draws += 2


@kernel
def index_stock(warehouse: Warehouse) -> None:
    for number, sku in enumerate(warehouse.skus):
        clear(sku)
        for supply in warehouse.supplies[number, :]:
            clear(supply)
    for pod in range(len(warehouse.pods)):
        for holding in warehouse.holdings[pod, :]:
            warehouse.skus[holding.sku].copies += 1
    first = 0
    for sku in warehouse.skus:
        sku.first_copy, sku.copies, first = first, 0, first + sku.copies
    for pod in range(len(warehouse.pods)):
        for holding in warehouse.holdings[pod, :]:
            sku = warehouse.skus[holding.sku]
            copy = warehouse.copies[sku.first_copy + sku.copies]
            copy.pod, copy.units = pod, holding.units
            sku.copies += 1
            sku.stored += holding.units


@kernel
def place_pods(warehouse: Warehouse, key: int) -> None:
    occupant, status = warehouse.occupant, warehouse.status
    for location in range(len(occupant)):
        occupant[location] = location if location < len(warehouse.pods) else NOBODY
    shuffle(key, occupant)
    for location, number in enumerate(occupant):
        if number == NOBODY:
            warehouse.free[status.free_locations] = location
            status.free_locations += 1
        else:
            pod = warehouse.pods[number]
            pod.location, pod.home, pod.wave = location, location, NOBODY
