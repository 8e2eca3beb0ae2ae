"""Report a user's mistake as one message, without a traceback."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from rmfs_gym import InputError, InputWarning

from ..claims import end_claims
from ..files import MAKE_ROOM, NO_ROOM
from ..interruption import INTERRUPTED, exit_if_work_was_abandoned
from ..notebook import is_in_notebook

MISTAKE = 2


@contextmanager
def plain_messages() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("once", InputWarning)
            warnings.showwarning = lambda text, *_: print(f"Warning: {text}", file=sys.stderr)
            yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(MISTAKE)
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        print(f"Error: Cannot write: {error.strerror}. {MAKE_ROOM}", file=sys.stderr)
        sys.exit(MISTAKE)
    except SystemExit as stop:
        if stop.code == INTERRUPTED and not is_in_notebook():
            exit_if_work_was_abandoned()
        raise
    finally:
        end_claims()
