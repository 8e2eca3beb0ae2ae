"""From an order export to pod contents and a scenario: anew, or by moves from those of today."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from rmfs_gym import InputError

from ...planners.limits import TimeLimit
from ...statistics import Estimate, estimate
from ..charts import Points
from ..outcome import Job, Outcome, Paths, Request
from . import judging
from .affinity import affinities
from .fitting import FINAL_TRIES, TRIAL_TRIES, Fitter, Recipe
from .goods import goods_of
from .moving import Present, present_in, write_moves
from .pairing import pair_holdings
from .pictures import visits_chart
from .scenarios import changed, write_contents
from .study import (
    CONTENTS,
    MOVES,
    RANDOM,
    SCENARIO,
    SLOTTED,
    Study,
    study_for,
)
from .trials import Trial, trial

CHOOSING_SHARE, FITTING_SHARE = 0.35, 0.2
"""Shares of the time for choosing a recipe and for fitting. The time left after the evaluation goes
to the curve of visits against puts."""
CURVE_FACTORS, CURVE_SEEDS = (2, 0.5, 4 / 3), judging.SEEDS[:4]


def pods_job(request: Request) -> Job:
    if request.moves is not None and not request.contents:
        raise InputError("--moves needs the present --contents.")
    if request.puts is not None and request.contents:
        raise InputError("--puts is for a new slotting. With --contents, set a limit by --moves.")
    study = study_for(request)
    if request.contents:
        present = present_in(study.scenario, study.history, request.changes)
        return Job((CONTENTS, SCENARIO, MOVES), lambda paths: by_moves(study, present, paths))

    def run(paths: Paths) -> Outcome:
        with TemporaryDirectory() as drafts:
            fitter = Fitter(study.scenario, study.history, goods, request.task, Path(drafts))
            return anew(study, fitter, paths)

    goods = goods_of(study.scenario, study.history)
    goods.check_budget(goods.puts if request.puts is None else request.puts)
    return Job((CONTENTS, SCENARIO), run)


def anew(study: Study, fitter: Fitter, paths: Paths) -> Outcome:
    seconds, goods, puts = (
        fitter.task.seconds,
        fitter.goods,
        study.request.puts or fitter.goods.puts,
    )
    limit, recipe = TimeLimit(seconds), Recipe()
    if study.has_enough_orders:
        recipe = fitter.best_recipe(study.policy, puts, TimeLimit(CHOOSING_SHARE * seconds))
    holdings = fitter.holdings(
        recipe.spread, puts, study.fitted, FINAL_TRIES, FITTING_SHARE * seconds
    )
    slotted = fitter.stocked(holdings, puts, recipe.restock, paths[CONTENTS])
    trials = judging.judged(study.policy, both := study.beside(RANDOM, slotted, paths), fitter.task)
    points = curve(study, fitter, recipe, trials["at first"], limit) if trials else {}
    line = (
        f"{goods.units.sum():,} units of {len(goods.units):,} SKUs go onto "
        f"{len({*holdings['pod']}):,} of {goods.room.pods:,} pods in {len(holdings):,} puts, "
        f"where random placing takes {goods.puts:,}. The restock rule is {recipe.restock}."
    )
    facts = {
        "puts": len(holdings),
        "random_puts": goods.puts,
        "restock": recipe.restock,
        "curve": {
            name: [{"puts": x, "visits_per_unit": y.mean / 100} for x, y in own]
            for name, own in points.items()
        },
    }
    charts = [visits_chart(points)] if len(points.get(SLOTTED, ())) > 1 else []
    return study.outcome(trials, line, facts, [*charts, study.chart(both)])


def curve(
    study: Study, fitter: Fitter, recipe: Recipe, first: dict[str, Trial], limit: TimeLimit
) -> Points:
    """Visits against puts. Other budgets are tried while there is time."""

    def visits(found: Trial) -> Estimate:
        return estimate([100 * own for own in found["visits_per_unit"]])

    usual = fitter.goods.puts
    budgets = {RANDOM: usual, SLOTTED: study.request.puts or usual}
    points = {name: [(budgets[name], visits(found))] for name, found in first.items()}
    for puts in (int(factor * usual) for factor in CURVE_FACTORS):
        if limit.left_s < limit.seconds / 10 or fitter.task.interrupt.is_set():
            break
        with suppress(InputError):
            fitter.goods.check_budget(puts)
            holdings = fitter.holdings(
                recipe.spread, puts, study.fitted, TRIAL_TRIES, limit.left_s / 4
            )
            both = fitter.with_puts(puts), fitter.stocked(holdings, puts, recipe.restock)
            for own, scenario in zip(points.values(), both, strict=True):
                found = trial(study.policy, scenario.on_part("test"), CURVE_SEEDS)
                own.append((puts, visits(found)))
    return {name: sorted(own) for name, own in points.items()}


def by_moves(study: Study, present: Present, paths: Paths) -> Outcome:
    request, seed = study.request, study.request.task.seed
    weights = affinities(study.history, study.fitted, len(present.skus), seed)
    most = len(present.holdings) if request.moves is None else request.moves
    task = replace(request.task, seconds=request.task.seconds / 2)
    holdings = pair_holdings(present.holdings, weights, present.room, FINAL_TRIES, task, most)
    write_contents(paths[CONTENTS], holdings, present.skus, present.pods)
    moves = write_moves(paths[MOVES], present, holdings)
    moved = changed(study.scenario, {"stock.contents": str(paths[CONTENTS])})
    both = study.beside("the present contents", moved, paths)
    trials = judging.judged(study.policy, both, request.task)
    line = (
        f"{len(moves):,} of {len(holdings):,} holdings move, each with all its units. No pod gets "
        f"more than {present.room.pod_units:,} units or {present.room.pod_skus:,} SKUs."
    )
    return study.outcome(trials, line, {"moves": moves}, [study.chart(both)])
