// The clock, and the controls that move it.

const [play, speed, scrub, clock] = ["play", "speed", "scrub", "clock"].map((id) =>
  document.getElementById(id),
);
const PANELS_EVERY_MS = 200;
const player = { time: data.start, frameMs: null, panelsMs: 0, request: null };

const sides = [...document.querySelectorAll(".side")].map((section, at) => ({
  section,
  trace: new Trace(data.traces[at]),
  view: new FloorView(section.querySelector("canvas")),
  choice: NOBODY,
}));

function clockText(time) {
  if (data.wave) return `Wave ${Math.floor(Math.min(time, data.end - 1e-6) / data.wave) + 1}`;
  const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
  return `${Math.floor(time / 3600)}:${two(time / 60)}:${two(time)}`;
}

function show(withPanels = true) {
  scrub.value = player.time;
  clock.value = clockText(player.time);
  for (const { section, trace, view, choice } of sides) {
    const scene = trace.at(player.time);
    view.draw(scene, player.request ? null : trace.choices[choice]);
    if (!withPanels) continue;
    showMeasures(section.querySelector(".measures"), scene);
    showStations(section.querySelector(".stations table"), scene);
    showChoice(section, trace, choice);
  }
}

function goTo(time) {
  player.time = Math.min(Math.max(time, data.start), data.end);
  for (const side of sides) side.choice = latest(side.trace.choices, "time", player.time);
}

function advance(nowMs) {
  // A tab that was hidden goes on from where it was.
  goTo(player.time + (Math.min(nowMs - (player.frameMs ?? nowMs), 250) / 1000) * speed.value);
  player.frameMs = nowMs;
  player.request = requestAnimationFrame(advance);
  if (player.time >= data.end) return pause();
  const arePanelsDue = nowMs - player.panelsMs > PANELS_EVERY_MS;
  if (arePanelsDue) player.panelsMs = nowMs;
  show(arePanelsDue);
}

function pause() {
  cancelAnimationFrame(player.request);
  [player.request, player.frameMs, play.textContent] = [null, null, "Play"];
  show();
}

play.onclick = () => {
  if (player.request) return pause();
  if (player.time >= data.end) goTo(data.start);
  [player.request, play.textContent] = [requestAnimationFrame(advance), "Pause"];
};
scrub.oninput = () => {
  goTo(Number(scrub.value));
  show();
};
for (const side of sides) {
  for (const [button, step] of [[".previous", -1], [".next", 1]]) {
    side.section.querySelector(button).onclick = () => {
      // Several decisions can have the same time.
      const choice = Math.min(Math.max(side.choice + step, 0), side.trace.choices.length - 1);
      goTo(side.trace.choices[choice].time);
      side.choice = choice;
      pause();
    };
  }
}
addEventListener("resize", () => {
  for (const side of sides) side.view.resize();
  show();
});
goTo(data.start);
show();
