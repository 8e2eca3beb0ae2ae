"""In a kernel, only a constant index may count from the end, as `values[-1]` does.

Numba would test every index for its sign, which is a tenth of a simulation's time.
"""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass


@register_pass(mutates_CFG=False, analysis_only=False)
class CountFromTheStart(FunctionPass):
    _name = "count_from_the_start"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node, signature in list(state.calltypes.items()):
            is_access = isinstance(node, ir.SetItem) or getattr(node, "op", None) == "getitem"
            if is_access and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                del state.calltypes[node]
                state.calltypes[node] = signature.replace(args=(array, unsigned(index), *value))
        return True


def unsigned(index: Any) -> Any:
    if isinstance(index, types.UniTuple):
        return types.UniTuple(unsigned(index.dtype), index.count)
    return types.uintp if isinstance(index, types.Integer) else index
