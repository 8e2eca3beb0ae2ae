"""Code cached by different processes shares one symbol table once it is loaded."""

import numba
from numba.core.itanium_mangler import mangle_type

from rmfs_gym import load_scenario
from rmfs_gym.compiled.reference import Reference
from rmfs_gym.envs import make_batch


def test_the_two_warehouses_give_a_shared_kernel_different_symbols():
    states = [make_batch(load_scenario(name), 1).state for name in ("realtime-small", "wave-tiny")]
    assert len({mangle_type(Reference(numba.typeof(state))) for state in states}) == 2
