"""The protocol of every simulation: halt at a decision, list candidates, take an index."""

from .batch import Batch
from .rules import BENCHMARK_SETS, RULES_OF, Decision, Rule, RuleSet

__all__ = ["BENCHMARK_SETS", "RULES_OF", "Batch", "Decision", "Rule", "RuleSet"]
