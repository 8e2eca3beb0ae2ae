"""Write `events.parquet`: all that happened in each episode of an evaluation."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from rmfs_gym import InputError

from ..files import draft_of, writing
from ..playing.base import Policy
from ..playing.episodes import Episode, play
from ..progress import Report
from .comparison import Comparison

NAME, FORMAT_VERSION = "events.parquet", 1


class EventFile:
    """Writes episodes as soon as they end, so that few event logs are in memory at a time."""

    def __init__(self, file: BinaryIO, comparison: Comparison) -> None:
        env = comparison.description
        if (event_tables := env.event_tables) is None:
            raise InputError(
                f"{env.id} has no events. Leave out --events, or choose a real-time scenario."
            )
        self.file, self.scenario = file, comparison.scenario
        self.tables = event_tables(self.scenario)
        self.writer: Any = None

    def play(
        self, label: str, policy: Policy, seeds: Sequence[int], report: Report
    ) -> list[Episode]:
        def finish(episode: Episode) -> Episode:
            self.write(label, episode)
            return replace(episode, recording=None)

        room = self.tables.log_entries
        return play(policy, self.scenario, seeds, report, log_entries=room, finish=finish)

    def write(self, label: str, episode: Episode) -> None:
        import pyarrow as pa
        from pyarrow.parquet import ParquetWriter

        table = self.tables.table_of(episode.recording, episode.seed)
        for name, value in (("seed", episode.seed), ("policy", label)):
            table = table.add_column(0, name, pa.repeat(value, len(table)))
        with writing(NAME):
            if self.writer is None:
                schema = table.schema.with_metadata({"version": str(FORMAT_VERSION)})
                self.writer = ParquetWriter(self.file, schema, compression="zstd")
            self.writer.write_table(table)


@contextmanager
def event_file(folder: Path, comparison: Comparison) -> Iterator[EventFile]:
    """Open the event file. Episodes already written are kept even if the evaluation stops."""
    with ExitStack() as draft:
        with writing(folder / NAME):
            file = draft.enter_context(draft_of(folder / NAME))
        events = EventFile(file, comparison)
        try:
            yield events
        finally:
            if events.writer:
                with writing(folder / NAME):
                    events.writer.close()
                    draft.close()
