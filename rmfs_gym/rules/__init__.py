"""The classic rules for orders, pods and storage, and the records of pods that they read."""

from .names import BENCHMARK_SETS, RULES_OF, Decision, Rule, RuleSet

__all__ = ["BENCHMARK_SETS", "RULES_OF", "Decision", "Rule", "RuleSet"]
