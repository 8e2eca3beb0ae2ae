// What a trace holds at any moment.

const data = JSON.parse(document.getElementById("data").textContent);
const { floor, colours } = data;
const NOBODY = -1;

function named(rows, names) {
  const parts = names.split(" ");
  return rows.map((row) => Object.fromEntries(parts.map((name, at) => [name, row[at]])));
}

/** The position of the last row whose `key` is not after the time; -1 if there is none. */
function latest(rows, key, time) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][key] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const current = (rows, key, time) => rows[Math.max(latest(rows, key, time), 0)];
const locationPoint = (location) => floor.points[floor.locations[location]];

function stationName(station, absence) {
  const replenishing = station - floor.pickStations;
  const name = replenishing < 0 ? `P${station + 1}` : `R${replenishing + 1}`;
  return absence ? `${name} (${absence})` : name;
}

/** A robot speeds up, cruises and brakes. */
function pointOn(leg, time) {
  const [[x0, y0], [x1, y1]] = [floor.points[leg.start], floor.points[leg.end]];
  const whole = leg.arrival - leg.departure;
  const isRide = floor.storeys[leg.start] !== floor.storeys[leg.end];
  if (isRide) return time < leg.departure + whole / 2 ? [x0, y0] : [x1, y1];
  const ramp = Math.min(floor.speed / floor.acceleration, whole / 2);
  const way = (s) => s ** 2 - Math.max(s - ramp, 0) ** 2 - Math.max(s - whole + ramp, 0) ** 2;
  const share = way(Math.min(Math.max(time - leg.departure, 0), whole)) / way(whole);
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

class Trace {
  constructor(trace) {
    this.resting = trace.robots;
    this.locations = trace.locations;
    this.legs = trace.legs.map((legs) => named(legs, "start end departure arrival"));
    this.missions = named(trace.missions, "robot pod station goal sent lifted arrived left stored");
    this.snapshots = named(trace.snapshots, "time units orders energy visits waiting overdue slots");
    this.shades = named(trace.shades, "time digits");
    this.charges = named(trace.charges, "time percents");
    this.visits = named(trace.visits, "charger queued plugged unplugged");
    this.outages = named(trace.outages, "robot station from until");
    this.choices = named(trace.choices, "time kind station judge taken rows");
  }

  at(time) {
    const robots = this.legs.map((legs, robot) => ({
      point: legs.length
        ? pointOn(current(legs, "departure", time), time)
        : floor.points[this.resting[robot]],
      pod: NOBODY,
      charge: current(this.charges, "time", time)?.percents[robot],
    }));
    const chargers = floor.chargers.map(() => ({ coming: 0, there: 0 }));
    for (const { charger, queued, plugged, unplugged } of this.visits) {
      if (queued <= time && time < unplugged) chargers[charger][time < plugged ? "coming" : "there"] += 1;
    }
    const pods = this.locations.map(locationPoint);
    const queues = floor.stations.map(() => ({ coming: 0, there: 0 }));
    for (const mission of this.missions) {
      if (mission.stored <= time) {
        pods[mission.pod] = locationPoint(mission.goal);
      } else if (mission.lifted <= time) {
        pods[mission.pod] = robots[mission.robot].point;
        robots[mission.robot].pod = mission.pod;
      }
      if (mission.station !== NOBODY && mission.sent <= time && time < mission.left) {
        queues[mission.station][time < mission.arrived ? "coming" : "there"] += 1;
      }
    }
    const lost = { repairs: 0, breaks: 0, closures: 0 };
    for (const { robot, station, from, until } of this.outages) {
      const cause = robot !== NOBODY ? "repairs" : station !== NOBODY ? "closures" : "breaks";
      lost[cause] += Math.max(Math.min(until, time) - Math.max(from, data.start), 0);
      if (time < from || until <= time) continue;
      if (cause === "repairs") robots[robot].isFailed = true;
      else if (cause === "closures") queues[station].absence = "closed";
      else for (const queue of queues.slice(0, floor.pickStations)) queue.absence ??= "break";
    }
    return {
      lost,
      robots: robots.filter((robot) => !data.wave || robot.pod !== NOBODY),
      pods,
      queues,
      chargers,
      shades: current(this.shades, "time", time).digits,
      snapshot: current(this.snapshots, "time", time),
    };
  }
}
