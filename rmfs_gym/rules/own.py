"""A user's function as a compiled rule."""

import inspect
import linecache
import math
import re
import sys
from collections.abc import Callable
from functools import update_wrapper
from pathlib import Path
from typing import Any, NamedTuple

from numba import types
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.extending import is_jitted

from ..compiled import NOBODY, kernel
from ..compiled.kernels import checked_function
from ..compiled.parts import call_users_code, compile_uncached
from ..errors import InputError, remedy_for, unknown

OWN_DECISIONS = "order", "pod", "storage", "restock"
OWN = 25
"""The number that stands for any user's rule inside the simulation. `Rule.OWN` has it too."""
NOT_FINITE, RAISED = -2, -3
FAULTS = {
    NOT_FINITE: "gave a value that is not finite. Return a large negative number for a choice "
    "that it should avoid",
    RAISED: "divided by zero, read past the end of an array, or raised an error. Guard against "
    "that case",
}
ALLOWED = "numbers, math, NumPy arrays, and functions that are decorated with numba.njit"


class Choices(NamedTuple):
    """How a simulation shows the legal choices of one kind of decision to a user's rule."""

    fields: type
    """The named tuple that the rule gets. Its first field is `id`."""
    following: Callable[[Any, int], int]
    """A kernel that returns the next legal position after the given one. Pass NOBODY to get the
    first position. NOBODY is returned after the last."""
    described: Callable[[Any, int], Any]
    """A kernel that returns the `fields` of the choice at a position."""


class OwnRule:
    """A function decorated with `rule`. In a rule set it takes the place of a `Rule`."""

    def __init__(self, decision: str, function: Callable[[Any], float]) -> None:
        update_wrapper(self, function, updated=())
        self.decision, self.function = decision, function
        self.label = f"{function.__module__}:{function.__name__}"
        self.addresses: dict[Any, tuple[int, Any]] = {}

    def __call__(self, option: Any) -> float:
        """Call the plain Python function, so that a test can pass any object."""
        return self.function(option)

    def __index__(self) -> int:
        return OWN

    def __repr__(self) -> str:
        return f"<{self.decision} rule {self.label}>"

    def __reduce__(self) -> Any:
        """Pickle by name if another process can import the rule, and otherwise by its function."""
        module, name = sys.modules.get(self.__module__), self.function.__name__
        if self.__module__ != "__main__" and getattr(module, name, None) is self:
            return name
        return OwnRule, (self.decision, self.function)

    def __deepcopy__(self, _: Any) -> "OwnRule":
        return self

    def address_for(self, choices: Choices, warehouse_type: Any) -> int:
        """The address of compiled code that returns the position of this rule's choice."""
        if (key := (choices, warehouse_type)) not in self.addresses:
            value_of = checked_function(self.function)
            try:
                found = compile_uncached(chooser(choices, value_of), types.int64(warehouse_type))
            except (NumbaError, UnsupportedBytecodeError) as error:
                self.check_result(value_of)
                raise InputError(self.explain(str(error), choices.fields)) from None
            self.check_result(value_of)
            self.addresses[key] = found
        return self.addresses[key][0]

    def check_result(self, compiled: Any) -> None:
        for signature in compiled.nopython_signatures:
            if not isinstance(signature.return_type, types.Integer | types.Float | types.Boolean):
                raise InputError(
                    f"The rule '{self.label}' must return one number on every path, and it "
                    f"returns {signature.return_type}."
                )

    def explain(self, text: str, fields: Any) -> str:
        """Condense Numba's long error into one message with the user's line and the cause."""
        code = self.function.__code__
        places = re.findall(rf'{re.escape(Path(code.co_filename).name)}(?: \(|", line )(\d+)', text)
        first = code.co_firstlineno
        number = next((int(line) for line in places if int(line) != first), first)
        line = linecache.getline(code.co_filename, number).strip()
        where = f"The rule '{self.label}' cannot be compiled at line {number}"
        where += f", `{line}`" * bool(line)
        if found := re.search(rf"Unknown attribute '(\w+)' of type {fields.__name__}", text):
            nearest = remedy_for(found[1], fields._fields)
            nearest = f" {nearest}" * nearest.startswith("Did")
            return (
                f"{where}: an option of the {self.decision} decision has no field '{found[1]}' "
                f"here.{nearest} The fields are: {', '.join(fields._fields)}."
            )
        lines = (own.strip() for own in re.sub(r"\x1b\[[\d;]*m", "", text).splitlines())
        cause = next((own for own in lines if own and not own.startswith("Failed in")), "")
        cause = re.sub(r"Function\(<(?:built-in )?\w+ (\w+).*?>\)", r"\1", cause)
        cause = re.split(r": Cannot|\. Raised| found for signature", cause)[0].rstrip(".:")[:160]
        return f"{where}: {cause}. A rule may use only {ALLOWED}."


def chooser(choices: Choices, value_of: Callable[[Any], float]) -> Callable[[Any], int]:
    _, following, described = choices

    def choose(warehouse: Any) -> int:
        best, best_id, highest, at = NOBODY, 0, -math.inf, following(warehouse, NOBODY)
        while at != NOBODY:
            option = described(warehouse, at)
            value = float(value_of(option))
            if not math.isfinite(value):
                return NOT_FINITE
            if value > highest or (value == highest and option.id < best_id):
                best, best_id, highest = at, option.id, value
            at = following(warehouse, at)
        return best

    return choose


@kernel
def own_choice(warehouse: Any, decision: int) -> int:
    """The position that the user's rule chooses, or NOBODY. A faulty rule ends the episode."""
    at = call_users_code(warehouse.own_rules[decision], warehouse, RAISED)
    if at < NOBODY:
        turn = warehouse.turn
        turn.ended, turn.rule_fault, turn.faulty_decision = True, at, decision
    return max(at, NOBODY)


@kernel
def following_option(warehouse: Any, at: int) -> int:
    """The next position, for a decision whose options include every legal choice."""
    return at + 1 if at + 1 < warehouse.turn.options else NOBODY


def rule(decision: str) -> Callable[[Callable[[Any], float]], OwnRule]:
    """Compile a function into a rule, which takes the legal option with the highest value.

    - `decision`: `order`, `pod`, `storage` or `restock`.

    The function gets one option, whose [fields](own-rules.md#the-fields) depend on the decision,
    and returns a number. Among equal values, the option with the lowest `id` is taken. The result
    is a policy for `evaluate`, and a value for the argument `rules` of an environment.

    ```python
    import gymnasium as gym

    import rmfs_gym


    @rmfs_gym.rule("pod")
    def nearest(option):
        return -option.travel_s


    env = gym.make("RMFS-Realtime-v1", decisions=["order"], rules=nearest)
    ```
    """
    if callable(decision):
        raise InputError('Say which decision the rule takes, as in @rmfs_gym.rule("pod").')
    if decision not in OWN_DECISIONS:
        raise InputError(unknown("decision for a rule", decision, OWN_DECISIONS))

    def decorate(function: Any) -> OwnRule:
        function = function.py_func if is_jitted(function) else function
        if not inspect.isfunction(function) or len(inspect.signature(function).parameters) != 1:
            raise InputError("A rule is a plain function of one argument, the option.")
        return OwnRule(decision, function)

    return decorate
