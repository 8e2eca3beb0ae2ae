"""The manual describes the code as it is."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from rmfs_agents.pages import gif
from rmfs_agents.policies import best_rule
from rmfs_agents.tuned import baselines

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
SETUP = ("make", "pip", "ray")
"""CI itself runs the first two, and the tests of sweeps start a cluster."""


def test_the_reference_is_up_to_date():
    """If this fails, run `python docs/make_reference.py`."""
    for path, text in runpy.run_path(str(ROOT / "docs/make_reference.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_row_of_a_table_runs_over_two_lines(page):
    assert not re.findall(r"^\|.*[^|\n]$", page.read_text("utf-8"), re.MULTILINE)


def test_each_command_in_the_manual_has_its_output_below():
    """If this fails, add an empty text block there, and run `python docs/make_samples.py PAGE`."""
    bare = r"```sh\n(?:rmfs|python)[^`]*```(?!\n\n```text\n[^`])"
    found = {p.name: re.findall(bare, p.read_text("utf-8")) for p in ROOT.glob("docs/*.md")}
    assert not {name: own for name, own in found.items() if own}


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, rmfs, monkeypatch):
    """In order, in one folder. A block whose first line names a file is saved as that file."""
    for folder in ("configs", "examples"):
        shutil.copytree(ROOT / folder, folder)
    monkeypatch.setattr(best_rule, "SEEDS_BY_ROUND", (1,))
    monkeypatch.setattr(baselines, "REFIT_STEPS", 1)
    monkeypatch.setattr(baselines, "cache_folder", lambda: Path("baselines").absolute())
    monkeypatch.setattr(gif, "FRAMES", 3)
    monkeypatch.syspath_prepend(Path.cwd())
    names = {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if file := re.match(r"# (\S+\.\w+)\n", code):
            Path(file[1]).write_text(code)
        assert file or language in ("python", "sh", "text", "dockerfile")
        if language == "python":
            exec(re.sub(r"learn\([\d_]+", "learn(1", code), names)
        for line in code.splitlines() if language == "sh" else ():
            run_line(shlex.split(line, comments=True), rmfs)


def run_line(words, rmfs):
    if not words or words[0] in SETUP:
        return
    words, output = (words[:-2], words[-1]) if ">" in words else (words, None)
    if words[0] == "python":
        assert (ROOT / words[1]).is_file()
        words = ["rmfs", words[1].removesuffix(".py"), *words[2:]]
    assert words[0] == "rmfs"
    printed = rmfs("", *words[1:], *shortening(words[1], " ".join(words)).split())
    if output:
        Path(output).write_text(printed)


def shortening(command, line):
    brief = "--set waves=1" if "wave" in line else "--set warmup_h=0 --set measured_h=0.3"
    brief = "--set measured_h=0.3" if "allocation" in line.lower() else brief
    brief = "--set orders=6" if "cobots" in line else brief
    envs = 7 if "ppo-track" in line else 2  # Each of its scenarios needs one.
    if "--resume" in line:
        return "--steps 512"
    return {
        "train": f"--steps 256 {brief} --set ppo.envs={envs} --set test_episodes=0",
        "evaluate": f"--episodes 2 {brief}",
        "replay": brief,
        "benchmark": "--task makespan" if "--track" in line else "--task cobots",
        "size": "--episodes 4",
        "slot": "--seconds 0.5",
        "sweep": "--set episodes=1" + " --dry-run" * ("configs/" in line or "--ray" in line),
    }.get(command, "")
