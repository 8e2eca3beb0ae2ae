"""Choose the candidates of a decision from its options, and sort them by the heuristic."""

from ..compiled import NOBODY, Array, kernel
from ..compiled.layers import stack_units
from .turn import DecisionState


@kernel
def shortlist(warehouse: DecisionState) -> None:
    """List every rule's choice and then the best of the rest, or else all options.

    On entry, `rule_rows` has each rule's choice as a position among the options. On return, it has
    that choice's row in the candidate list.
    """
    turn, options, candidates = warehouse.turn, warehouse.options, warehouse.candidates
    turn.candidates = 0
    for choice in warehouse.rule_rows:
        if choice != NOBODY and not options[choice].listed:
            options[choice].listed = True
            candidates[turn.candidates] = choice
            turn.candidates += 1
    if turn.always_listed != NOBODY:
        options[turn.always_listed].listed = True
        candidates[turn.candidates] = turn.always_listed
        turn.candidates += 1

    if turn.lists_all:
        list_all_options(warehouse)
    else:
        fill_with_best(warehouse)

    for rule, choice in enumerate(warehouse.rule_rows):
        for row in range(turn.candidates if choice != NOBODY else 0):
            if candidates[row] == choice:
                warehouse.rule_rows[rule] = row


@kernel
def fill_with_best(warehouse: DecisionState) -> None:
    turn, options, candidates = warehouse.turn, warehouse.options, warehouse.candidates
    reserved, count, keys = turn.candidates, turn.candidates, stack_units(len(candidates))
    for position in range(turn.options if reserved < len(candidates) else 0):
        key = options[position].heuristic
        if (count < len(candidates) or key > keys[count - 1]) and not options[position].listed:
            count = min(count + 1, len(candidates))
            insert_sorted(candidates[reserved:count], keys[reserved:count], position, key)
    for row in range(reserved - 1, -1, -1):
        sink(candidates[row:count], keys[row:count], options[candidates[row]].heuristic)
    turn.candidates = count


@kernel
def insert_sorted(positions: Array, keys: Array, position: int, key: float) -> None:
    """Insert an option behind its equals. The last row is dropped."""
    row = len(keys) - 1
    while row > 0 and keys[row - 1] < key:
        positions[row], keys[row] = positions[row - 1], keys[row - 1]
        row -= 1
    positions[row], keys[row] = position, key


@kernel
def sink(positions: Array, keys: Array, key: float) -> None:
    """Sort the first row into the others, before its equals."""
    position, row = positions[0], 0
    while row + 1 < len(keys) and keys[row + 1] > key:
        positions[row], keys[row] = positions[row + 1], keys[row + 1]
        row += 1
    positions[row], keys[row] = position, key


@kernel
def list_all_options(warehouse: DecisionState) -> None:
    """List all options in sorted order. Heapsort needs no memory, even for thousands of them."""
    rows, count = warehouse.candidates, warehouse.turn.options
    warehouse.turn.candidates = count
    for position in range(count):
        rows[position] = position
    for root in range(count // 2 - 1, -1, -1):
        sift_down(warehouse, root, count)
    for end in range(count - 1, 0, -1):
        rows[0], rows[end] = rows[end], rows[0]
        sift_down(warehouse, 0, end)


@kernel
def sift_down(warehouse: DecisionState, root: int, end: int) -> None:
    rows = warehouse.candidates
    while 2 * root + 1 < end:
        child = 2 * root + 1
        if child + 1 < end and comes_before(warehouse, rows[child], rows[child + 1]):
            child += 1
        if not comes_before(warehouse, rows[root], rows[child]):
            return
        rows[root], rows[child], root = rows[child], rows[root], child


@kernel
def comes_before(warehouse: DecisionState, first: int, second: int) -> bool:
    """Among options with the same heuristic, a rule's choice comes first."""
    one, other = warehouse.options[first], warehouse.options[second]
    if one.heuristic != other.heuristic:
        return one.heuristic > other.heuristic
    return first < second if one.listed == other.listed else one.listed
