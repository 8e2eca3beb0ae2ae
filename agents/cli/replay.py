"""`rmfs replay`"""

from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Option

from rmfs_gym import InputError
from rmfs_gym.envs import Description
from rmfs_gym.envs.rewards import Reward

from ..claims import new_file
from ..evaluation.names import PolicyName
from ..evaluation.orders import describe_replay
from ..evaluation.running import Evaluation
from ..files import write_atomically
from ..pages.rendering import save_page
from ..pages.replay import replay_page
from ..playing.episodes import play
from ..playing.recording import recorder_of
from ..progress import progress
from ..runs.shipped import USUAL_AGENTS
from ..tuned.baselines import BEST_RULE
from .options import (
    EnvOption,
    LayoutOption,
    OrdersOption,
    RewardOption,
    ScenarioOption,
    SetOption,
    TrafficOption,
    setting_for,
)

MOST_MB = 100
POLICY_HELP = (
    "A policy, named as for rmfs evaluate. Give the option twice to show two side by "
    "side.  [default: a shipped agent and best-rule]"
)


def replay(
    scenario: ScenarioOption = None,
    policy: Annotated[list[str] | None, Option(help=POLICY_HELP)] = None,
    reward: RewardOption = None,
    seed: Annotated[int, Option(help="The test seed.")] = 0,
    hours: Annotated[
        float | None, Option(help="For real-time scenarios: simulated hours to show.  [default: 1]")
    ] = None,
    start_h: Annotated[
        float | None,
        Option(
            help="For real-time scenarios: the simulated hour at which the replay starts.  "
            "[default: the first busy time after the warm-up]"
        ),
    ] = None,
    waves: Annotated[
        int | None, Option(help="For wave scenarios: the number of waves to show.  [default: 5]")
    ] = None,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    traffic: TrafficOption = None,
    out: Annotated[
        Path | None, Option(help="A new .html file, or a folder.  [default: replay-N.html]")
    ] = None,
    gif: Annotated[
        Path | None, Option(help="Also save the first 5 simulated minutes as a GIF with this name.")
    ] = None,
    changes: SetOption = None,
    env: EnvOption = None,
) -> None:
    names, played, warehouse, aim = setting_for(
        policy, env, scenario, reward, changes, orders=orders, layout=layout, traffic=traffic
    )
    recorder = recorder_of(played)
    names = names or [PolicyName(text) for text in (*shipped_agent(played, aim), BEST_RULE)]
    if len(names) > 2:
        raise InputError(f"A replay shows one policy or two, not {len(names)}.")
    stretch = recorder.replay_stretch(warehouse, hours, start_h, waves)
    evaluation = Evaluation({name.text: name for name in names}, warehouse, aim, 1, seed, played)

    with ExitStack() as claims:
        for file in filter(None, (path := page_path(out), gif)):
            claims.enter_context(new_file(file))
        traces = {}
        for name in (name.text for name in names):
            player, tested = evaluation.finders[name](), evaluation.comparison.scenario
            with progress(f"Playing {name}") as report:
                (episode,) = play(player, tested, [seed], report, trace=stretch, with_choices=True)
            traces[name] = episode.recording
        if len(page := replay_page(traces, recorder.facts, warehouse, seed)) > MOST_MB * 1e6:
            raise InputError(
                f"The page would have {len(page) / 1e6:,.0f} MB, and the limit is {MOST_MB}. "
                f"Lower {recorder.length_option}."
            )
        save_page(path, page)
        print(*describe_replay(warehouse), f"Open {path} in a browser.", sep="\n", flush=True)
        if gif:
            from ..pages.gif import animation  # which loads Matplotlib

            write_atomically(gif, animation(traces))
            print(f"The animation is {gif}.")


def shipped_agent(env: Description, reward: Reward) -> list[str]:
    """The shipped agent trained for this reward, or else the environment's first, if any."""
    names = [name for name, (own, _) in USUAL_AGENTS.items() if own == env.id]
    return sorted(names, key=lambda name: USUAL_AGENTS[name][1] != reward)[:1]


def page_path(out: Path | None) -> Path:
    if out is None:
        return next(path for n in count(1) if not (path := Path(f"replay-{n}.html")).exists())
    if out.suffix.lower() == ".gif":
        raise InputError(f"--out names the page. For an animation, use --gif {out}.")
    return out if out.suffix.lower() in (".html", ".htm") else out / "replay.html"
