"""`rmfs slot` for an assignment problem: from a file to a checked solution."""

from rmfs_gym.formats.assignments import read_assignment

from ...files import write_csv
from ...progress import console
from ..outcome import Job, Outcome, Paths, Request
from .memetic import solve
from .pricing import price


def quadratic_job(request: Request) -> Job:
    problem = read_assignment(request.file, request.problem)
    console.print(f"{request.file}: {problem.items:,} items, {problem.sites:,} sites")

    def run(paths: Paths) -> Outcome:
        sites = solve(problem, request.task)
        cost = price(problem, sites)
        write_csv(paths["assignment.csv"], ["item", "site"], map(list, enumerate(sites)))
        lines = [
            f"The cost is {cost:,}. It is the best that was found, and not proven the least.",
            f"The site of each item, counted from 0: {' '.join(map(str, sites))}",
        ]
        return Outcome(lines, {"cost": cost, "assignment": sites})

    return Job(("assignment.csv",), run, has_page=False)
