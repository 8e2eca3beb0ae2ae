"""What the warehouses of a batch share to score candidates, play rollouts and sample."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numba

from ..compiled import Array
from ..compiled.kernels import EntryPoint
from ..compiled.parts import Parts
from ..compiled.reference import Reference, selected
from ..compiled.side_by_side import Job
from ..compiled.threads import THREAD_ARGUMENTS
from .experience import Experience
from .scoring import Network


class RolloutBuffers(NamedTuple):
    network: Network  # its output is added to the linear score from each warehouse's `weights`
    spans: Array  # (decisions, 2): the first and the end of each kind of decision's own features
    copies: Any  # a state with one warehouse for each thread, in which rollouts are played
    tried: Array  # (warehouses, rows): whether a row is to be rolled out
    outcomes: Array  # (warehouses, rows, terms): the weighted sums of each rollout's reward terms
    step_weights: Array  # (steps of a rollout,): the weight of each step in those sums
    experience: Experience


def linked(
    parts: Parts, groups: Collection[str], step: EntryPoint, state: Any, buffers: RolloutBuffers
) -> tuple[Any, RolloutBuffers]:
    """The state and the buffers as `step` takes them: with the addresses of the compiled parts.

    The batch's own state never has them, so that it can be sent to another process.
    """

    def with_table(address: int) -> tuple[Any, RolloutBuffers]:
        copies = buffers.copies._replace(parts=address)
        return state._replace(parts=address), buffers._replace(copies=copies)

    batch, shared = (Reference(numba.typeof(own)) for own in with_table(0))
    references = {"batch": batch, "warehouse": selected(batch), "buffers": shared}
    table = parts.link(groups, references, Job(step, (batch, shared, *THREAD_ARGUMENTS)))
    return with_table(table.ctypes.data)
