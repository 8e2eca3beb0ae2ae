"""Leave inner kernels as LLVM code, to be optimised once with the entry point that calls them.

Numba would optimise and assemble each one together with all that it calls, so that the work grows
with the square of the call depth.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class NoEngine:
    def set_env(self, name: str, environment: Any) -> None:
        """Only calls from Python need an environment."""


class UnassembledLibrary(JITCodeLibrary):
    codegen = NoEngine()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class LinkOnly(Compiler):
    def compile_extra(self, function: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = UnassembledLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)
