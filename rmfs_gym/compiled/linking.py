"""Leave inner kernels as LLVM code, to be optimised once with the entry point that calls them.

Numba would link, optimise and assemble each one together with all that it calls, so that the work
grows with the square of the call depth.
"""

from typing import Any

from llvmlite.binding import Linkage, create_pass_builder, create_pipeline_tuning_options
from numba import config
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.typed_passes import IRLegalization, NopythonRewrites

from .indexing import CountFromTheStart
from .reference import ReferencePointer


class NoEngine:
    def set_env(self, name: str, environment: Any) -> None:
        """Do nothing, since only calls from Python need a Numba environment."""


class KernelLibrary(JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        """Mark references as `noalias`, or LLVM rereads an array's address after every store."""
        for function in module.functions:
            for argument in function.args:
                if isinstance(argument.type, ReferencePointer):
                    argument.add_attribute("noalias")
        super().add_ir_module(module)


class UnassembledLibrary(KernelLibrary):
    codegen = NoEngine()

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class KernelCompiler(Compiler):
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(CountFromTheStart, NopythonRewrites)
        if not self.state.flags.nrt:  # Without reference counts, variables need no releasing.
            pipeline.passes = [each for each in pipeline.passes if each[0] is not IRLegalization]
        pipeline.finalize()
        return [pipeline]


class LinkOnly(KernelCompiler):
    def compile_extra(self, function: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = UnassembledLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)


def callees_first(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    for called in library._linking_libraries:
        if called not in found:
            if isinstance(called, UnassembledLibrary):
                callees_first(called, found)
            found[called] = None
    return found


class ClosedLibrary(KernelLibrary):
    def finalize(self) -> None:
        """Link callers first, since the linker takes only the symbols that are already wanted."""
        self._linking_libraries = [*reversed(callees_first(self, {}))]
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Optimise the module, with inner kernels made private so that LLVM may drop them."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        # Numba would run a further pipeline first, and unroll loops that seldom turn ten times.
        options = create_pipeline_tuning_options(min(int(config.OPT), 2))
        options.loop_vectorization, options.loop_unrolling = bool(config.LOOP_VECTORIZE), False
        builder = create_pass_builder(self._codegen._tm, options)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class LinkAll(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = ClosedLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class LinkPart(KernelCompiler, LinkAll):
    """The compiler for a part (see `parts.py`): an entry point that kernels call."""
