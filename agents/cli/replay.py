"""`rmfs replay`"""

import math
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Option

from rmfs_gym import InputError
from rmfs_gym.scenario import Scenario, WaveScenario

from ..evaluation.comparison import Contest
from ..evaluation.filming import Stretch, film
from ..files import new_file, write_atomically
from ..pages.replay import replay_page
from ..policies.names import BEST_RULE
from ..progress import progress
from .options import (
    LayoutOption,
    OrdersOption,
    RewardOption,
    ScenarioOption,
    SetOption,
    TrafficOption,
    setting_for,
)

MOST_ROBOT_H, MOST_WAVE_ORDERS, MOST_MB = 200, 10_000, 100
POLICY_HELP = (
    "As for evaluate; twice for two side by side.  [default: a shipped agent and best-rule]"
)


def replay(
    scenario: ScenarioOption = None,
    policy: Annotated[list[str] | None, Option(help=POLICY_HELP)] = None,
    reward: RewardOption = None,
    seed: Annotated[int, Option(help="The test seed.")] = 0,
    hours: Annotated[float | None, Option(help="How long, in real time.  [default: 1]")] = None,
    start_h: Annotated[
        float | None, Option(help="From when, in real time.  [default: after the warm-up]")
    ] = None,
    waves: Annotated[int | None, Option(help="How many waves.  [default: 5]")] = None,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    traffic: TrafficOption = None,
    out: Annotated[
        Path | None, Option(help="A new .html file, or a folder.  [default: replay-N.html]")
    ] = None,
    gif: Annotated[
        Path | None, Option(help="Also draw the first 5 minutes into this file.")
    ] = None,
    changes: SetOption = None,
) -> None:
    warehouse, aim = setting_for(
        policy, scenario, reward, changes, orders=orders, layout=layout, traffic=traffic
    )
    agent = "ppo-energy" if aim == "energy" else "ppo-throughput"
    names = policy or ["ppo-wave" if warehouse.kind == "wave" else agent, BEST_RULE]
    if len(names) > 2:
        raise InputError(f"A replay shows one policy or two, not {len(names)}.")
    stretch = checked_stretch(warehouse, hours, start_h, waves)
    contest = Contest({name: name for name in names}, warehouse, aim, 1, seed)

    with ExitStack() as claims:
        for file in filter(None, (path := page_path(out), gif)):
            claims.enter_context(new_file(file))
        films = {}
        for name in names:
            player, tested = contest.policy(name), contest.comparison.scenario
            with progress(f"Playing {name}") as report:
                films[name] = film(player, tested, seed, stretch, True, report)
        if len(page := replay_page(films, warehouse, seed)) > MOST_MB * 1e6:
            raise InputError(
                f"The page would have {len(page) / 1e6:,.0f} MB, and the limit is {MOST_MB}. "
                f"Lower {'--waves' if warehouse.kind == 'wave' else '--hours'}."
            )
        write_atomically(path, page)
        print(f"Open {path} in a browser.", flush=True)
        if gif:
            from ..pages.gif import animation  # which loads Matplotlib

            write_atomically(gif, animation(films))
            print(f"The animation is {gif}.")


def page_path(out: Path | None) -> Path:
    if out is None:
        return next(path for n in count(1) if not (path := Path(f"replay-{n}.html")).exists())
    if out.suffix.lower() == ".gif":
        raise InputError(f"--out names the page. For an animation, use --gif {out}.")
    return out if out.suffix.lower() in (".html", ".htm") else out / "replay.html"


def checked_stretch(
    scenario: Scenario, hours: float | None, start_h: float | None, waves: int | None
) -> Stretch:
    if isinstance(scenario, WaveScenario):
        if (hours, start_h) != (None, None):
            raise InputError("Waves have no clock. Use --waves, not --hours or --start-h.")
        most_waves = MOST_WAVE_ORDERS // scenario.picking.wave_orders
        return Stretch(checked_length("--waves", waves, 5, most_waves))
    if waves is not None:
        raise InputError(f"{scenario.name} runs in real time. Use --hours, not --waves.")
    end_h = math.inf if scenario.demand.replay else scenario.warmup_h + scenario.measured_h
    if start_h is not None and not 0 <= start_h < end_h:
        raise InputError(
            f"--start-h must lie in the episode, from 0 to {end_h:g}, not {start_h:g}."
        )
    most_h = math.floor(100 * MOST_ROBOT_H / scenario.fleet.robots) / 100
    return Stretch(checked_length("--hours", hours, 1, most_h), start_h)


def checked_length(option: str, given: float | None, usual: float, most: float) -> float:
    if given is not None and not given > 0:
        raise InputError(f"{option} must be above 0, not {given:g}.")
    if given is not None and given > most:
        raise InputError(f"This replay is too long for a page. Lower {option} to {most:g} or less.")
    return given or min(usual, most)
