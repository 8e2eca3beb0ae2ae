"""What `rmfs_gym.compiled` uses of Numba beyond its public interface.

If one of these fails after an upgrade of Numba, its message names the module to adapt.
docs/architecture.md gives the reason for each use.
"""

import ast
import inspect
from pathlib import Path
from pkgutil import resolve_name

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError

import rmfs_agents
import rmfs_gym
from rmfs_gym.compiled import entry_point, kernel

PUBLIC = {
    *("numba", "numba.extending", "numba.core.errors"),
    *("numba.core.cgutils", "numba.core.event"),  # Numba's manual tells extensions to use them.
}
INTERNALS = {
    "kernels": {"numba.core.registry:CPUDispatcher.get_call_template": "self args kws"},
    "cache": {
        "numba.core.compiler:CompileResult._reduce": "self",
        "numba.core.compiler:CompileResult._rebuild": "target_context libdata fndesc env",
        "numba.core.caching:NullCache.load_overload": "self sig target_context",
        "numba.core.caching:NullCache.save_overload": "self sig cres",
    },
    "linking": {
        "numba.core.codegen:JITCodeLibrary._optimize_functions": "self ll_module",
        "numba.core.codegen:JITCodeLibrary._optimize_final_module": "self",
        "numba.core.codegen:JITCodeLibrary._finalize_dynamic_globals": "self",
        "numba.core.codegen:JITCodeLibrary.add_ir_module": "self ir_module",
        "numba.core.codegen:JITCodeLibrary.get_pointer_to_function": "self name",
        "numba.core.compiler:Compiler.compile_extra": "self func",
        "numba.core.compiler:DefaultPassBuilder.define_nopython_pipeline": "state",
        "numba.core.typed_passes:IRLegalization.run_pass": "self state",
        "numba.core.typed_passes:NopythonRewrites.run_pass": "self state",
    },
    "indexing": {
        "numba.core.compiler_machinery:FunctionPass.run_pass": "self",
        "numba.core.compiler_machinery:register_pass": "mutates_CFG analysis_only",
        "numba.core.ir:SetItem": "target index value",
    },
    "reference": {"numba.core.typing.templates:AttributeTemplate._resolve": "self value attr"},
    "parts": {
        "numba.core.callconv:CPUCallConv.get_function_type": "self restype argtypes",
        "numba.core.callconv:CPUCallConv.call_function": "self builder callee resty argtys args",
        "numba.core.callconv:CPUCallConv.return_user_exc": "self builder exc exc_args",
        "numba.core.callconv:CPUCallConv.return_status_propagate": "self builder status",
    },
    "layers": {"numba.np.arrayobj:populate_array": "array data shape strides itemsize meminfo"},
}
"""For each of our modules, what it uses, with the first parameters that it expects."""


@pytest.mark.parametrize(
    ("module", "name"), [(module, name) for module, own in INTERNALS.items() for name in own]
)
def test_each_is_still_there_with_its_parameters(module, name):
    advice = f"Numba {numba.__version__} has changed {name}. Adapt rmfs_gym/compiled/{module}.py."
    try:
        parameters = list(inspect.signature(resolve_name(name)).parameters)
    except (ImportError, AttributeError):
        pytest.fail(advice)
    expected = INTERNALS[module][name].split()
    assert parameters[: len(expected)] == expected, advice


def test_no_other_internal_is_imported():
    for package in (rmfs_gym, rmfs_agents):
        for path in Path(package.__file__).parent.rglob("*.py"):
            own = INTERNALS.get(path.stem, {}) if path.parent.name == "compiled" else {}
            listed = {name.replace(":", ".") for name in own}
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("numba"):
                    for name in (f"{node.module}.{alias.name}" for alias in node.names):
                        is_public = node.module in PUBLIC or name in PUBLIC
                        assert is_public or any(n.startswith(name) for n in listed), (path, name)


@pytest.mark.slow
def test_kernels_still_run_without_reference_counts_and_index_without_a_sign(tmp_path, monkeypatch):
    monkeypatch.setenv("RMFS_CACHE_DIR", str(tmp_path))
    before = kernel(lambda values, at: values[at])
    if not numba.config.BOUNDSCHECK:
        found = entry_point(lambda values, at: before(values, at))(np.arange(4)[1:], -1)
        assert found == 0, "Numba no longer runs the pass of rmfs_gym/compiled/indexing.py."
    with pytest.raises((TypingError, RuntimeError)):  # Or Numba ignores the option `_nrt`.
        entry_point(lambda size: len(np.zeros(size)))(3)
