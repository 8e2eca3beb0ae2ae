"""Make a trace of a batch of one, which halts at every decision."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..compiled import NOBODY, Array
from ..errors import InputError
from ..rules import Decision, Rule
from ..rules.preferences import preference
from .choices import Choice, Facts, Row
from .legs import Router, in_python
from .scenes import Camera
from .trace import Snapshot, Trace


class Stretch(NamedTuple):
    length: float
    """The length in hours, or in waves."""
    start_h: float | None = None
    """The hour at which the recording starts. If unset, the first busy time after the warm-up."""


class Recorder(ABC):
    """Records a trace of an episode.

    Build it after the reset. Call `look` then, and after every step until `is_done`.
    """

    facts: ClassVar[Facts]
    length_option: ClassVar[str]
    """The name of the option that sets the length of a replay."""
    batch_settings: ClassVar[dict[str, Any]] = {}
    """Further arguments that the recorded batch needs."""
    start_s: float
    end_s: float

    def __init__(self, camera: Camera, stretch: Stretch) -> None:
        self.camera, self.batch = camera, camera.batch
        self.router = Router(self.state.floor)
        self.snapshots: list[Snapshot] = []
        self.demands: list[tuple[float, Array]] = []
        self.choices: list[Choice] = []
        self.popularity = np.zeros(len(self.state.floor.locations))

    @classmethod
    @abstractmethod
    def replay_stretch(
        cls, scenario: Any, hours: float | None, start_h: float | None, waves: int | None
    ) -> Stretch:
        """The stretch to record, given the options of `rmfs replay`."""

    @classmethod
    @abstractmethod
    def report_stretch(cls, scenario: Any) -> tuple[Stretch, str]:
        """The stretch that a report's maps show, and a description of it in words."""

    @classmethod
    def checked_length(cls, given: float | None, usual: float, most: float) -> float:
        option = cls.length_option
        if given is not None and not given > 0:
            raise InputError(f"{option} must be above 0, not {given:g}.")
        if given is not None and given > most:
            raise InputError(
                f"This replay is too long for a page. Lower {option} to {most:g} or less."
            )
        return given or min(usual, most)

    @property
    @abstractmethod
    def now_s(self) -> float: ...

    @abstractmethod
    def look(self) -> None: ...

    @abstractmethod
    def trace(self) -> Trace: ...

    @property
    def is_done(self) -> bool:
        return bool(self.batch.ended[0]) or self.now_s >= self.end_s

    def survey(self, time_s: float, popularity: Array) -> None:
        self.demands.append((time_s, self.camera.demand(0)))
        np.add.at(self.popularity, self.state.pods["location"][0], popularity)

    def note_choice(self, taken: int, scores: Array | None, by_rule: bool) -> None:
        """Record the pending decision. A rule's score is the first part of its sort key."""
        batch, state, decision = self.batch, self.state, self.batch.pending(0)
        ids, judge = batch.candidate_ids(0).tolist(), ""
        if by_rule:
            rule = Rule(state.rules[0, decision])
            options = state.options[0, state.candidates[0, : len(ids)]].view(np.recarray)
            judge = (batch.rules[0].of(decision) if rule == Rule.OWN else rule).label
            scores = np.array([in_python(preference)(rule, option)[0] for option in options], float)

        features = state.observation[0, : -len(batch.context_row.fields)]
        features = features.view(batch.candidate_row.dtype)[: len(ids)]
        shown = self.factors(decision.label).items()
        facts = np.transpose([features[name] * factor for name, factor in shown]).tolist()
        rules: list[list[str]] = [[] for _ in ids]
        for name, listed in batch.rules_of(0).items():
            if listed not in (Rule.RANDOM, *batch.mode_rules):
                rules[state.rule_rows[0, listed]].append(name)
        rows = [
            Row(
                *self.name_of(decision, subject),
                None if scores is None else float(scores[row]),
                facts[row],
                rules[row],
            )
            for row, subject in enumerate(ids)
        ]
        station = self.station_of(decision)
        self.choices.append(
            Choice(self.now_s, decision.label, station, judge, rows, taken % len(rows))
        )

    @property
    def state(self) -> Any:
        """The batch's current state, which the batch replaces whenever its arrays grow."""
        return self.batch.state

    def station_of(self, decision: int) -> int:
        """The station that the pending decision is about, or NOBODY."""
        return int(self.state.status["station"][0])

    def factors(self, decision: str) -> dict[str, float]:
        """For each feature that is shown, the factor that undoes its scaling."""
        return dict(self.facts[decision].values())

    def name_of(self, decision: int, subject: int) -> tuple[str, int]:
        """A candidate's label, and the location to point at."""
        if decision == Decision.POD:
            return f"Pod {subject}", int(self.state.pods["location"][0, subject])
        if decision == Decision.STORAGE:
            return f"Location {subject}", subject
        return str(subject), NOBODY
