// The measures, the stations and the decision under each floor.

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function fillTable(table, header, rows, marked) {
  const line = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  const lines = rows.map((row) => line("td", row));
  lines[marked]?.classList.add("marked");
  table.replaceChildren(element("thead", line("th", header)), element("tbody", ...lines));
}

function number(value, digits = 0) {
  if (!Number.isFinite(value)) return "-";
  return value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

function showMeasures(list, { snapshot, robots, lost }) {
  const lowest = Math.min(...robots.map((robot) => robot.charge));
  const hours = (snapshot.time - data.start) / 3600;
  const measures = {
    Units: number(snapshot.units),
    ...(data.wave
      ? { Visits: number(snapshot.visits), kJ: number(snapshot.energy) }
      : { "Units/h": number(hours > 0.02 ? snapshot.units / hours : NaN) }),
    "kJ/unit": number(snapshot.energy / snapshot.units, 2),
    "Pile-on": number(snapshot.units / snapshot.visits, 2),
    Waiting: number(snapshot.waiting),
    ...(data.wave ? {} : { Overdue: number(snapshot.overdue) }),
    ...(floor.chargers.length ? { Emptiest: `${lowest}%` } : {}),
  };
  const causes = { repairs: "Repairs, robot-min", breaks: "Breaks, min", closures: "Closed, station-min" };
  for (const cause in data.disrupted ? causes : {}) measures[causes[cause]] = number(lost[cause] / 60);
  const pair = ([name, value]) => element("div", element("dt", name), element("dd", value));
  list.replaceChildren(...Object.entries(measures).map(pair));
}

function showStations(table, scene) {
  const rows = scene.queues.map(({ coming, there, absence }, station) => [
    stationName(station, absence),
    scene.snapshot.slots[station] ?? "",
    coming,
    `${there} ${"\u25a0".repeat(Math.min(there, 12))}`,
  ]);
  const chargers = scene.chargers.map(({ coming, there }, at) => [`Charger ${at + 1}`, "", coming, there]);
  fillTable(table, ["Station", "Orders", "Coming", "Queue"], [...rows, ...chargers]);
}

function showChoice(side, trace, at) {
  const [title, table] = [side.querySelector("h3"), side.querySelector(".choice table")];
  const choice = trace.choices[at];
  side.querySelector(".previous").disabled = at <= 0;
  side.querySelector(".next").disabled = at >= trace.choices.length - 1;
  if (!choice) {
    title.textContent = trace.choices.length ? "No decision yet" : "No list of candidates to show";
    table.replaceChildren();
    return;
  }
  const place = choice.station === NOBODY ? "" : ` at ${stationName(choice.station)}`;
  title.textContent = `Decision ${number(at + 1)}: ${choice.kind}${place}`;
  const score = choice.judge ? `Score of ${choice.judge}` : "Score";
  const header = ["Candidate", score, ...data.facts[choice.kind], "Choice of"];
  const cells = ([label, , own, facts, rules]) => [label, own, ...facts, rules.join(", ")];
  fillTable(table, header, choice.rows.map(cells), choice.taken);
}
