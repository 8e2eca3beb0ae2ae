"""A sweep's folder: a description of the sweep, and a line for each finished job."""

import hashlib
import json
import os
from collections.abc import Sequence
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.envs.registry import first_of_kind
from rmfs_gym.errors import warn

from ..claims import claim_folder, is_claimed
from ..files import make_folder, reason, write_atomically, write_json
from ..importing import import_environment
from ..provenance import provenance
from ..runs.config import TrainingConfig
from ..runs.folder import check_version
from .bundles import pack
from .jobs import Job, Outcome

FORMAT_VERSION = 1
"""The format version of the whole folder, stored in `sweep.json` or `benchmark.json`."""
LINES = "jobs.jsonl"


def run_of(folder: Path, job: int) -> Path:
    return folder / "runs" / str(job)


def fingerprint(jobs: Sequence[Job], release: str) -> str:
    """A hash of everything that the results depend on, including the content of files."""
    packed, files = pack(jobs)
    digest = hashlib.sha256(release.encode())
    for job in packed:
        digest.update(json.dumps(essentials(job), sort_keys=True).encode())
    for name in sorted(files):
        digest.update(files[name])
    return digest.hexdigest()


def essentials(job: Job) -> dict[str, Any]:
    """The job without newer settings that are at their defaults, so that old sweeps resume."""
    values, env = asdict(job), import_environment(job.env)
    values["scenario"] = env.scenario_type.without_later_defaults(job.scenario)
    values["training"] = job.training and TrainingConfig.without_later_defaults(job.training)
    if env is first_of_kind(env.kind):
        del values["env"]
    return values


def open_folder(folder: Path, kind: str, config: dict[str, Any], jobs: Sequence[Job]) -> None:
    """Start a new folder, or check that an existing one holds the same sweep or benchmark."""
    release, file = version("rmfs-gym"), folder / f"{kind}.json"
    if not file.is_file():
        if not is_claimed(folder):
            claim_folder(folder, "", "")
        identity = {"fingerprint": fingerprint(jobs, release), "config": config}
        write_json(file, {"version": FORMAT_VERSION, **provenance(), **identity})
    try:
        about = json.loads(file.read_bytes())
        found, theirs = int(about["version"]), about["fingerprint"]
        begun_with = str(about["versions"]["rmfs-gym"])
        is_same_suite = about["config"].get("suite") == config.get("suite")
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{file} is damaged. Choose another --out.") from None
    check_version(file, found, FORMAT_VERSION)
    if not is_same_suite or theirs != fingerprint(jobs, begun_with):
        other = "other settings or files" if is_same_suite else "another version of the suite"
        raise InputError(
            f"{folder} holds a {kind} with {other}, and results are never mixed. "
            "Choose another --out."
        )
    if begun_with != release:
        warn(f"{folder} was begun with rmfs-gym {begun_with}, and goes on with {release}.")


class Journal:
    """The jobs' outcomes, as lines in a file.

    A job's last line counts. A line that a crash left incomplete is dropped.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.outcomes = folder, dict[int, Outcome]()
        content = (folder / LINES).read_bytes() if (folder / LINES).exists() else b""
        whole = content[: content.rfind(b"\n") + 1]
        for number, line in enumerate(whole.splitlines(), start=1):
            try:
                entry = json.loads(line)
                self.outcomes[entry["job"]] = Outcome(
                    entry["episodes"], entry["error"], entry["best_rule"]
                )
            except (ValueError, KeyError, TypeError):
                raise InputError(
                    f"{folder / LINES}, line {number} is damaged. Delete it."
                ) from None
        if whole != content:
            write_atomically(folder / LINES, whole)

    def is_done(self, number: int) -> bool:
        return number in self.outcomes and not self.outcomes[number].error

    def record(self, number: int, job: Job, outcome: Outcome) -> None:
        entry: dict[str, Any] = {"job": number, "point": job.point, "policy": job.policy}
        for name, content in outcome.files.items():
            entry["run"] = run_of(Path(), number).as_posix()
            make_folder((path := run_of(self.folder, number) / name).parent)
            write_atomically(path, content)
        entry |= {
            "error": outcome.error,
            "best_rule": outcome.best_rule,
            "episodes": outcome.episodes,
        }
        try:
            with (self.folder / LINES).open("ab") as file:
                file.write(json.dumps(entry).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"Cannot write {self.folder / LINES}: {reason(error)}") from None
        self.outcomes[number] = replace(outcome, files={})
