"""The files that jobs need, packed so that a machine without them can do the work."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from rmfs_gym.importing import IMPORT_PATH
from rmfs_gym.scenario.loading import with_files

from ..evaluation.names import PolicyName, is_run
from ..runs.folder import agent_file
from .jobs import Job


def pack(jobs: Iterable[Job]) -> tuple[list[Job], dict[str, bytes]]:
    """Return the jobs with relative paths that depend only on file content, and the files."""
    files: dict[str, bytes] = {}

    @cache
    def packed(path: str) -> str:
        content = Path(path).read_bytes()
        name = f"{hashlib.sha256(content).hexdigest()[:24]}/{Path(path).name}"
        files[name] = content
        return name

    @cache
    def packed_module(name: str) -> str:
        module = Path(name.partition(":")[0].removesuffix(".py").replace(".", "/") + ".py")
        if ":" in name and module.is_file():
            files[str(module)] = module.read_bytes()
        return name

    def packed_name(name: str) -> str:
        for part in filter(IMPORT_PATH.fullmatch, map(str.strip, name.split("/"))):
            packed_module(part)
        if is_run(name) and (config := PolicyName(name).config):
            packed_module(config.ppo.network)
        return packed(str(agent_file(Path(name)))) if is_run(name) else name

    def packed_training(training: dict[str, Any]) -> dict[str, Any]:
        if not (start := (ppo := training.get("ppo", {})).get("warm_start")):
            return training
        return training | {"ppo": ppo | {"warm_start": packed_name(start)}}

    def packed_policy(job: Job) -> str:
        if job.training:
            packed_module(job.training.get("ppo", {}).get("network", ""))
            for part in re.split("[,/]", job.training.get("rules") or ""):
                packed_module(part)
            return job.policy
        head, options = (name := PolicyName(job.policy)).head, name.options
        options |= {"storage": packed_name(options["storage"])} if "storage" in options else {}
        return ",".join([packed_name(head), *map("=".join, options.items())])

    return [
        replace(
            job,
            scenario=with_files(job.scenario, packed),
            env=packed_module(job.env),
            policy=packed_policy(job),
            training=job.training and packed_training(job.training),
        )
        for job in jobs
    ], files


def unpack(files: dict[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
