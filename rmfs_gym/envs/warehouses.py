"""The warehouses behind an environment, in one batch for each scenario among them."""

import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any, Self

import numpy as np
from gymnasium import Space, spaces

from ..compiled import Array
from ..compiled.threads import side_by_side
from ..decisions import Batch, Rules
from ..decisions.batch import AllCandidates, Candidates
from ..decisions.copies import copy_warehouse, empty_like, fork_into
from ..errors import InputError
from ..scenario import Scenario
from ..view.renderer import Renderer
from .description import Description
from .forms import observer_for
from .registry import description_for


@dataclass(frozen=True)
class Settings:
    """What all warehouses of an environment have in common."""

    env: Description
    decisions: Collection[str] | None
    candidates: Candidates
    rules: Rules
    observation: str
    render_mode: str | None = None
    threads: int | None = None

    def make_batch(self, scenario: Scenario, size: int) -> Batch:
        env = description_for(scenario, self.env)
        return env.make_batch(
            scenario, size, self.decisions, self.candidates, self.rules, self.threads
        )

    def makes_same_batches(self, other: Self) -> bool:
        own = ("decisions", "candidates", "rules", "observation")
        return self.env.id == other.env.id and all(
            getattr(self, n) == getattr(other, n) for n in own
        )


class Group:
    """The warehouses that share one scenario. `indexes` has each one's environment index."""

    def __init__(
        self, settings: Settings, scenario: Scenario, batch: Batch, indexes: Sequence[int]
    ) -> None:
        self.scenario, self.batch, self.indexes = scenario, batch, np.array(indexes)
        self.busy_s = 0.0
        """The time that this group's steps and resets have taken in a mixed batch."""
        env, mode = settings.env, settings.render_mode
        self.observer = observer_for(env, settings.observation, batch)
        # Only the first environment has a window.
        mode = None if mode == "human" and indexes[0] else mode
        self.renderer = Renderer(env.camera(batch) if env.camera and mode else None, mode)


class Warehouses:
    """All groups. `places` gives each environment's group, and its index in that group's batch."""

    are_forks = False

    def __init__(self, settings: Settings, groups: list[Group]) -> None:
        self.settings, self.size = settings, sum(group.batch.size for group in groups)
        self.over, self.steps = np.zeros(self.size, bool), np.zeros(self.size, int)
        """Per environment: whether its episode has ended and awaits a reset, and its step count."""
        self.space, self.groups = groups[0].observer.space, groups
        self.rows = groups[0].batch.candidates
        for group in groups[1:]:
            self.check_fits(group, groups[0].scenario)
        self.arrange(groups)

    @classmethod
    def for_scenarios(
        cls, settings: Settings, scenarios: Sequence[Scenario], size: int, group_size: int = 0
    ) -> Self:
        """Environment i gets scenario i modulo their number. A `group_size` of 0 means no limit."""
        shares, most = by_scenario([*islice(cycle(scenarios), size)]), group_size or size
        if settings.candidates == "all":
            rows = max(settings.make_batch(scenario, 1).candidates for scenario, _ in shares)
            settings = replace(settings, candidates=AllCandidates(rows))
        groups = [
            Group(settings, scenario, settings.make_batch(scenario, len(part)), part)
            for scenario, indexes in shares
            for part in (indexes[at : at + most] for at in range(0, len(indexes), most))
        ]
        return cls(settings, groups)

    @classmethod
    def around(cls, settings: Settings, scenario: Scenario, batch: Batch) -> Self:
        return cls(settings, [Group(settings, scenario, batch, range(batch.size))])

    def arrange(self, groups: list[Group]) -> None:
        """Take these groups, and share the threads among them."""
        for old in self.groups:
            if old not in groups:
                old.renderer.close()
        self.groups = groups
        places = {
            i: (g, batch_index) for g in groups for batch_index, i in enumerate(g.indexes.tolist())
        }
        self.places = [places[index] for index in range(self.size)]
        self.threads = self.settings.threads or groups[0].batch.useful_threads(self.size)
        for batch in (group.batch for group in groups if len(groups) > 1):
            batch.threads = min(max(self.threads // len(groups), 1), batch.size)
            batch.forget_views()

    def check_fits(self, group: Group, other: Scenario) -> None:
        if group.observer.space == self.space:
            return
        names = f"The scenario '{group.scenario.name}' does not fit together with '{other.name}'"
        if group.batch.candidates != self.rows:
            raise InputError(
                f"{names}: with candidates='all' it needs {group.batch.candidates:,} rows, and "
                f"this environment has {self.rows:,}. Make the environment with the larger "
                "scenario, and then reset it with the smaller one."
            )
        own, usual = shapes_in(group.observer.space), shapes_in(self.space)
        table = next(name for name in own if own[name] != usual[name])
        raise InputError(
            f"{names}: its table '{table}' has the shape {own[table]}, not {usual[table]}. Use "
            "observation='features', whose shape is the same for all scenarios."
        )

    def change_scenarios(self, changes: Mapping[int, Scenario]) -> None:
        """Change some warehouses' scenarios. These then need a reset, while the others continue."""
        changes = {i: new for i, new in changes.items() if new != self.places[i][0].scenario}
        wanted = [changes.get(i, group.scenario) for i, (group, _) in enumerate(self.places)]
        if changes:
            self.arrange([self.regrouped(*pair, changes) for pair in by_scenario(wanted)])

    def regrouped(self, scenario: Scenario, indexes: list[int], moved: Collection[int]) -> Group:
        for group in self.groups:
            if group.scenario == scenario and group.indexes.tolist() == indexes:
                return group
        batch = self.settings.make_batch(scenario, len(indexes))
        group = Group(self.settings, scenario, batch, indexes)
        self.check_fits(group, self.groups[0].scenario)
        for batch_index, index in enumerate(indexes):
            before, old_index = self.places[index]
            if index not in moved:
                copy_warehouse(batch, batch_index, before.batch, old_index)
            else:  # An unseeded reset still goes on to the seed that follows from the last.
                batch.state.turn["seed"][batch_index] = before.batch.state.turn["seed"][old_index]
                batch.started[batch_index] = before.batch.started[old_index]
        return group

    def is_between_episodes(self) -> bool:
        """Whether each warehouse has yet to take the first step of an episode."""
        is_opening = self.gathered(lambda group: group.batch.state.turn["is_opening"])
        return bool((is_opening | self.over | ~self.started).all()) and not self.are_forks

    def rebuild(self, settings: Settings) -> None:
        """Rebuild the batches with new settings.

        Call this only between episodes. A warehouse that has just been reset is reset again with
        the same seed.
        """
        self.settings, groups = settings, []
        for old in self.groups:
            batch = self.settings.make_batch(old.scenario, old.batch.size)
            (started,) = np.nonzero(old.batch.started)
            batch.reset(old.batch.state.turn["seed"][started], started)
            groups.append(Group(self.settings, old.scenario, batch, old.indexes.tolist()))
        self.arrange(groups)

    def forked(self, index: int, seeds: Array, into: Self | None) -> Self:
        """Copies of one warehouse, with these seeds for their futures."""
        (group, batch_index), size = self.places[index], len(seeds)
        if into is None or [own.scenario for own in into.groups] != [group.scenario]:
            batch = empty_like(group.batch, size, self.settings.threads)
            settings = self.settings
            if settings.render_mode == "human":
                settings = replace(settings, render_mode=None)
            fresh = self.around(settings, group.scenario, batch)
            if into is None:
                into = fresh
            else:
                into.arrange(fresh.groups)
        fork_into(into.groups[0].batch, group.batch, batch_index, seeds)
        into.over[:], into.steps[:], into.are_forks = False, self.steps[index], True
        return into

    def in_each_group(self, work: Callable[[Group], None]) -> None:
        """Run `work` on each group, in parallel threads, since the kernels release the GIL."""
        if len(self.groups) == 1:
            return work(self.groups[0])

        def timed(group: Group) -> None:
            start_s = time.perf_counter()
            work(group)
            group.busy_s += time.perf_counter() - start_s

        # The slowest go first, so that the threads finish at about the same time.
        side_by_side(timed, sorted(self.groups, key=lambda group: -group.busy_s), self.threads)

    def gathered(self, read: Callable[[Group], Any]) -> Any:
        """Join the groups' results, arrays or dictionaries of arrays, in environment order."""
        if len(self.groups) == 1:
            return read(self.groups[0])
        return self.joined([read(group) for group in self.groups])

    def joined(self, parts: list[Any]) -> Any:
        if isinstance(parts[0], dict):
            return {name: self.joined([part[name] for part in parts]) for name in parts[0]}
        whole = np.empty((self.size, *parts[0].shape[1:]), parts[0].dtype)
        for group, part in zip(self.groups, parts, strict=True):
            whole[group.indexes] = part
        return whole

    def observations(self) -> Any:
        if len(self.groups) == 1:
            return self.groups[0].observer.all()
        return self.joined([group.observer.view() for group in self.groups])

    @property
    def started(self) -> Array:
        return self.gathered(lambda group: group.batch.started)

    def reset(self, seeds: Mapping[int, int | None]) -> None:
        """Reset the given warehouses. A seed of None is derived from the warehouse's last seed."""

        def reset_group(group: Group) -> None:
            own = {
                batch_index: seeds[i]
                for batch_index, i in enumerate(group.indexes.tolist())
                if i in seeds
            }
            if given := {
                batch_index: seed for batch_index, seed in own.items() if seed is not None
            }:
                group.batch.reset(list(given.values()), np.array(list(given)))
            if following := [batch_index for batch_index in own if batch_index not in given]:
                group.batch.reset_to_following_seeds(np.array(following))

        self.in_each_group(reset_group)
        self.over[list(seeds)], self.steps[list(seeds)] = False, 0

    def step(self, rows: Array) -> None:
        """A warehouse whose episode is over takes no step."""

        def step_group(group: Group) -> None:
            (batch_indexes,) = np.nonzero(~self.over[group.indexes])
            group.batch.step(rows[group.indexes[batch_indexes]], batch_indexes)

        if self.over.any():
            self.in_each_group(step_group)
        elif len(self.groups) == 1:
            self.groups[0].batch.step(rows)
        else:
            self.in_each_group(lambda group: group.batch.step(rows[group.indexes]))

    def update_window(self) -> None:
        if self.settings.render_mode == "human" and self.started[0]:
            self.places[0][0].renderer.update_window()

    def close(self) -> None:
        for group in self.groups:
            group.renderer.close()


def by_scenario(scenarios: Sequence[Scenario]) -> list[tuple[Scenario, list[int]]]:
    """Each distinct scenario, with the indexes at which it occurs."""
    distinct: list[tuple[Scenario, list[int]]] = []
    for index, scenario in enumerate(scenarios):
        found = (own for other, own in distinct if other is scenario or other == scenario)
        if (indexes := next(found, None)) is None:
            distinct.append((scenario, indexes := []))
        indexes.append(index)
    return distinct


def shapes_in(space: Space[Any]) -> dict[str, Any]:
    parts = space.spaces if isinstance(space, spaces.Dict) else {"features": space}
    return {name: part.shape for name, part in parts.items()}
