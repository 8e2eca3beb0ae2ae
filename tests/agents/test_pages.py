"""The report and the replay, in a real browser."""

import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from rmfs_agents import evaluate
from rmfs_agents.pages import gif
from rmfs_gym import load_scenario

pytestmark = pytest.mark.slow

NASTY = "</script><img/src=x/onerror=alert(1)>$\\frac{{7*7}}$"
QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
QUIET += "--disable-component-update --disable-sync"
SHOP = Path(__file__).parents[2] / "examples" / "warehouse.yaml"
SCREENS = {"laptop": (1280, 800), "phone": (375, 667)}
PICTURE = "() => [...document.querySelectorAll('canvas')].map((canvas) => canvas.toDataURL())"
LINES = """cells => cells.map((cell) => {
  const text = document.createRange();
  text.selectNodeContents(cell);
  return text.getClientRects().length;
})"""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("There is no chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET.split())
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Open a page, which must fit every screen, report no error and ask for nothing."""
    page, faults = browser.new_page(), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda r: r.is_navigation_request() or faults.append(r.url))

    def open_page(path):
        page.goto(Path(path).absolute().as_uri())
        for width, height in SCREENS.values():
            page.set_viewport_size({"width": width, "height": height})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth)")
        return page

    yield open_page
    page.close()
    assert not faults


def figures(folder):
    return {path.stem for path in Path(folder, "figures").iterdir()}


def test_a_report_opens_with_the_verdict_and_has_every_figure(rmfs, visit):
    line = "evaluate --scenario realtime-small --episodes 3 --policy ppo-throughput"
    printed = rmfs(f"{line} --policy best-rule --out out")
    page, summary = visit("out/report.html"), json.loads(Path("out/summary.json").read_text())
    agent, rule = (
        summary["policies"][n]["units_per_hour"] for n in ("ppo-throughput", "best-rule")
    )
    gain = f"ppo-throughput picks {agent['mean'] / rule['mean'] - 1:.1%} ± "
    assert page.inner_text("h1").startswith(gain)
    assert gain in printed
    assert f"{agent['mean']:.1f}" in page.inner_text("tr.marked")
    assert page.inner_text("pre") == f"rmfs {line} --policy best-rule"
    names = "energy-throughput seeds time-1 time-2 energy time traffic popularity learning"
    assert figures("out") == set(names.split())
    assert page.locator("img").count() == len(names.split())


def test_a_report_shows_disruptions_and_all_of_its_wide_table(rmfs, visit):
    Path("bad.yaml").write_text(
        "extends: realtime-failures\nwarmup_h: 0\nmeasured_h: 1\n"
        "shifts: {closures: [{station: 1, from_h: 0.25, to_h: 0.5}]}\n"
        "demand: {cutoffs: [{order_by_h: 0.25, ship_by_h: 0.75}, {order_by_h: 20, ship_by_h: 33}]}"
    )
    names = "pod-match/pile-on/station-based", "fcfs/random/random"
    rmfs(f"evaluate --scenario bad.yaml --episodes 2 --out out --policy {' --policy '.join(names)}")
    page = visit("out/report.html")
    assert page.inner_text("h1").startswith(names[0])
    assert page.inner_text("tr.marked th") == names[0]
    for words in (
        "each robot fails after 3 h, and its repair takes 20 min",
        "breaks from 9:00 to 9:15, 12:00 to 12:30",
        "station 1 is closed from hour 0.25 to hour 0.5",
        "Orders until 0:15 ship at 0:45. Orders until 20:00 ship at 9:00 on the next day.",
    ):
        assert words in page.inner_text("h1 + p")

    assert page.locator("thead th").count() > 12
    for width in (1024, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator(".scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
        assert page.locator("tbody th").evaluate_all(LINES) == [1] * 4
    for name in ("time-1", "time-2"):
        assert " per hour" in Path(f"out/figures/{name}.svg").read_text("utf-8")


def test_a_sweep_has_a_report_and_the_worst_tenth(rmfs, visit):
    Path("grid.yaml").write_text(
        "scenario: wave-tiny\nepisodes: 10\ngrid: {waves: [2, 3]}\n"
        "policies: [random/random/random, pod-match/demand/class]\n"
    )
    rmfs("sweep grid.yaml --out out")
    assert "pod-match/demand/class is clearly best at 2 of 2" in visit(
        "out/report.html"
    ).inner_text("h1")
    assert "grid" in figures("out")

    rows = [line.split(",") for line in Path("out/episodes.csv").read_text().splitlines()[1:]]
    base, own = ([float(r[5]) for r in rows if r[0].startswith(n)] for n in ("random", "pod"))
    changes = sorted(ours / theirs - 1 for ours, theirs in zip(own, base, strict=True))
    standing = json.loads(Path("out/summary.json").read_text())["standings"][
        "pod-match/demand/class"
    ]
    assert standing["mean"] == pytest.approx(sum(changes) / 20)
    assert standing["worst_tenth"] == pytest.approx(sum(changes[-2:]) / 2)


def test_names_stay_text(rmfs, visit):
    run = Path("_<b>&$_$\u5009")
    run.mkdir()
    (run / "best.json").write_text('{"kind": "wave", "weights": {"pod_out": -1}}')
    options = ["--scenario", "wave-tiny", "--policy", run, "--set", f"name='{NASTY}'"]
    rmfs("evaluate --episodes 2 --out out", *options)
    rmfs("replay --out out", *options)
    for name in ("report", "replay"):
        text = visit(f"out/{name}.html").inner_text("body")
        assert NASTY in text
        assert run.name in text
    assert run.name in "".join(ElementTree.parse("out/figures/seeds.svg").getroot().itertext())


@pytest.mark.parametrize("scenario", ["realtime-small", "wave-small"])
def test_the_controls_of_a_replay_work(rmfs, visit, scenario):
    rmfs(f"replay --scenario {scenario}")
    page = visit("replay-1.html")
    scrub, first = page.locator("#scrub"), page.evaluate(PICTURE)
    start_s = float(scrub.input_value())
    assert len(first) == 2

    page.select_option("#speed", "30")
    page.click("#play")
    while float(scrub.input_value()) < start_s + 15:
        page.wait_for_timeout(50)
    page.click("#play")
    paused_s, paused = scrub.input_value(), page.evaluate(PICTURE)
    page.wait_for_timeout(100)
    assert (scrub.input_value(), page.evaluate(PICTURE)) == (paused_s, paused)
    assert all(before != after for before, after in zip(first, paused, strict=True))

    title = page.locator(".asking h3").first
    number = int(re.search(r"\d+", title.inner_text())[0])
    page.locator(".next").first.click()
    expect(title).to_contain_text(f"Decision {number + 1}:")
    page.locator(".previous").first.click()
    expect(title).to_contain_text(f"Decision {number}:")
    scores = page.locator(".choice").first.locator("td:nth-child(2)").all_inner_texts()
    taken = page.locator(".choice .marked td:nth-child(2)").first.inner_text()
    assert float(taken) == max(map(float, scores))

    scrub.press("End")
    changes = {"waves": 5} if "wave" in scenario else {"measured_h": 1}
    rules = str(evaluate("best-rule", scenario, episodes=1).best_rule)
    alone = evaluate(rules, load_scenario(scenario, changes), episodes=1)
    shown = page.locator(".measures").last.locator("div", has_text="kJ/unit").locator("dd")
    assert float(shown.inner_text()) == pytest.approx(
        alone.mean(rules, "kj_per_unit").mean, rel=0.02
    )


def test_an_hour_of_the_default_warehouse_is_small_and_makes_a_gif(rmfs, monkeypatch):
    monkeypatch.setattr(gif, "FRAMES", 5)
    rmfs("replay --out hour.html --gif hour.gif")
    assert Path("hour.html").stat().st_size < 5e6
    with Image.open("hour.gif") as animation:
        assert animation.n_frames == 5
    assert "nothing is overwritten" in rmfs("replay --out new.html --gif hour.gif", status=2)
    assert not Path("new.html").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--hours 1000", "Lower --hours to 40"),
        ("--scenario wave-large --waves 9999", "Lower --waves to 200"),
        ("--hours nan", "above 0"),
        ("--start-h 24", "--start-h must lie"),
        (f"--scenario {SHOP} --policy greedy --start-h 0", "Raise --start-h"),
        ("--waves 2", "Use --hours"),
        ("--policy greedy --policy speed --policy class", "one policy or two"),
    ],
)
def test_a_bad_replay_is_refused(rmfs, options, message):
    assert message in rmfs(f"replay {options}", status=2)
    assert not list(Path().iterdir())
