"""The table of the real-time track. Each METHOD is a folder in benchmarks/realtime-track.

python benchmarks/track.py play METHOD             play its policies, and store its scores.json
python benchmarks/track.py check METHOD [TASK]...  play them again, and compare with that file
python benchmarks/track.py table                   write the tables and the profile of docs/track.md
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from comparing import RMFS, run_part
from pages import DOCS

from rmfs_agents.benchmark.report import profiles
from rmfs_agents.benchmark.scores import SCORES, Method, read_scores
from rmfs_agents.benchmark.suite import suite
from rmfs_agents.benchmark.tables import ends, key, late_and_ms, markdown_rows, shown
from rmfs_agents.files import write_atomically
from rmfs_gym import InputError
from rmfs_gym.errors import look_up
from rmfs_gym.formats.settings import read_settings
from rmfs_gym.scenario.section import Section

FOLDER, PAGE, TRACK = Path(__file__).with_name("realtime-track"), DOCS / "track.md", "realtime"
TOLERANCE = 0.005
"""A score that is played again must lie this close to the stored one."""


class About(Section):
    """A method's `method.yaml`."""

    name: str
    policies: list[str]
    trained_on: str
    training_time: str


class Entry(NamedTuple):
    about: About
    scores: Method


def folders() -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted(FOLDER.glob("*/method.yaml"))}


def about_of(folder: Path) -> About:
    try:
        about = About.checked(read_settings(folder / "method.yaml"))
    except InputError as error:
        raise InputError(f"The method.yaml of {folder.name}: {error}") from None
    for name in about.policies:
        if name.endswith(".safetensors") and not (folder / name).exists():
            raise InputError(f"{folder} has no {name}. Copy it there, or correct method.yaml.")
    return about


def stored_scores(folder: Path) -> Method:
    if not (folder / SCORES).exists():
        raise InputError(f"{folder} has no scores. Run: python {sys.argv[0]} play {folder.name}")
    return read_scores(folder)[0]


def entries() -> list[Entry]:
    """The best method comes first."""
    found = [Entry(about_of(own), stored_scores(own)) for own in folders().values()]
    return sorted(found, key=lambda entry: entry.scores.overall, reverse=True)


@contextmanager
def played(folder: Path, tasks: tuple[str, ...] = ()) -> Iterator[Path]:
    """Play in a copy of the folder, which shows that it holds all that the policies need."""
    about = about_of(folder)
    words = ["benchmark", "--track", TRACK, "--name", about.name, "--out", "played"]
    words += [f"--policy={own}" for own in about.policies] + [f"--task={own}" for own in tasks]
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(folder, copy, dirs_exist_ok=True)
        ran = subprocess.run([RMFS, *words], cwd=copy, stdout=subprocess.PIPE, text=True)
        print(ran.stdout.partition("\nResults are in")[0])  # That folder will not last.
        if ran.returncode:
            sys.exit(f"The method could not be played. All its files must be in {folder}.")
        yield Path(copy, "played", SCORES)


def play(method: str) -> None:
    folder = look_up("method", method, folders())
    with played(folder) as path:
        if not read_scores(path)[0].overall:
            sys.exit("The table takes only methods that play every task. Nothing was stored.")
        write_atomically(folder / SCORES, path.read_bytes())
    print(f"The scores are stored in {folder / SCORES}.")


def check(method: str, *tasks: str) -> None:
    folder = look_up("method", method, folders())
    stored = stored_scores(folder).tasks
    with played(folder, tasks) as path:
        again = read_scores(path)[0].tasks
    gaps = {
        task: np.abs(np.subtract(*([r.scores for r in own[task].runs] for own in (stored, again))))
        for task in again
    }
    print(f"A seed's score differs by at most {max(own.max() for own in gaps.values()):.2g}.")
    if differing := [task for task, own in gaps.items() if own.max() > TOLERANCE]:
        sys.exit(f"These tasks do not give their stored scores: {', '.join(differing)}.")
    print(f"The check has passed. It allows a difference of {TOLERANCE}.")


def ranking(ranked: list[Entry]) -> list[list[str]]:
    rows = [
        ["Method", "Score", "95% interval", "Late", "ms per decision", "Training", "Trained on"]
    ]
    for about, scores in ranked:
        late, ms = late_and_ms(scores.runs)
        ms = "under 0.01" if ms == "0.00" else ms
        overall = shown(scores.overall.value), ends(scores.overall)
        rows.append([about.name, *overall, late, ms, about.training_time, about.trained_on])
    return rows


def by_task(ranked: list[Entry]) -> list[list[str]]:
    return [
        ["Task", *(entry.about.name for entry in ranked)],
        *(
            [task, *(shown(entry.scores.tasks[task].score.value) for entry in ranked)]
            for task in suite(TRACK).tasks
        ),
    ]


def tasks() -> list[list[str]]:
    """The table of the tasks, without its column for `best-rule`, which would not fit."""
    rows = key(suite(TRACK)).rows
    return [[*row[:4], row[5].replace(",", ", "), row[6]] for row in rows]


def page() -> str:
    """The manual's page, with each table that a comment marks written anew."""
    ranked, text = entries(), PAGE.read_text("utf-8")
    tables = {
        "ranking": ranking(ranked),
        "by task": by_task(ranked),
        "tasks": tasks(),
    }
    for name, rows in tables.items():
        new = f"<!-- {name} -->\n\n{markdown_rows(rows)}\n"
        text = re.sub(rf"<!-- {name} -->\n\n(\|.*\n)+", lambda _, new=new: new, text)
    return text


def table() -> None:
    write_atomically(PAGE, page())
    write_atomically(DOCS / "track.svg", profiles([entry.scores for entry in entries()]))
    print(f"{PAGE} has the table of {len(folders())} methods.")


if __name__ == "__main__":
    try:
        run_part(__doc__, play, check, table)
    except InputError as error:
        sys.exit(str(error))
