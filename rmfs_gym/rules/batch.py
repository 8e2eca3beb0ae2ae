"""The base of the real-time and wave batches, with support for classic and user-defined rules."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numba
import numpy as np

from ..compiled.reference import selected
from ..decisions import Batch, Named, Rules
from ..decisions.batch import Indexes
from ..decisions.turn import Command
from ..errors import InputError
from .names import Decision, Rule, RuleSet
from .own import FAULTS, Choices, OwnRule
from .preferences import Option


class PodBatch(Batch):
    """The state's `own_rules` holds, per decision, the address of a user's rule, or zero."""

    decision_kinds, rule_names, rule_set, option_record = Decision, Rule, RuleSet, Option
    own_choices: ClassVar[Mapping[Decision, Choices]]
    has_own_rules = False

    @classmethod
    def check_rules(cls, scenario: Any, rules: Any) -> None:
        for decision, own in rules.own.items():
            if decision not in cls.own_choices:
                raise cls.no_such_decision(scenario, [own.decision])
        super().check_rules(scenario, rules.without_own())

    def rules_of(self, index: int) -> dict[str, Named]:
        known = super().rules_of(index)
        if known.pop(Rule.OWN.label, None):
            known[self.rules[index].of(self.pending(index)).label] = Rule.OWN
        return known

    def arguments(self) -> tuple[Any, Any]:
        """Look up the addresses of users' rules each time, since they hold only in this process."""
        state, buffers = super().arguments()
        own: dict[Rules, dict[Decision, OwnRule]] = {rules: rules.own for rules in set(self.rules)}
        self.has_own_rules = any(own.values())
        if self.has_own_rules:
            kind = selected(numba.typeof(state))
            for addresses, rules in zip(state.own_rules, self.rules, strict=True):
                for decision, rule in own[rules].items():
                    addresses[decision] = rule.address_for(self.own_choices[decision], kind)
        return state, buffers

    def run(self, command: Command, arguments: Any, indexes: Indexes) -> None:
        super().run(command, arguments, indexes)
        for index in np.flatnonzero(self.state.turn["rule_fault"]) if self.has_own_rules else ():
            turn = self.state.turn[index]
            rule = self.rules[int(index)].of(Decision(turn["faulty_decision"]))
            fault, self.state.turn["rule_fault"] = FAULTS[turn["rule_fault"]], 0
            raise InputError(
                f"After {turn['decisions']:,} decisions with seed {turn['seed']}, the rule "
                f"'{rule.label}' {fault}."
            )
