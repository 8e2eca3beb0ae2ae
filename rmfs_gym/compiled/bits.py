"""Operations on the bits of a word that Python has no name for."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def trailing_zeros(_: Any, word: Any) -> Any:
    """In a kernel, the position of the lowest bit that is set, or the word's width if none is."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.false_bit)

    return (word(word), generate) if isinstance(word, types.Integer) else None
