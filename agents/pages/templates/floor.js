// Draw a moment of a trace on a canvas, in metres.

class FloorView {
  constructor(canvas) {
    this.canvas = canvas;
    this.backdrop = document.createElement("canvas");
    this.resize();
  }

  resize() {
    const [width, height] = floor.size;
    const room = Math.min(this.canvas.parentElement.clientWidth / width, innerHeight / height);
    this.scale = room * Math.max(devicePixelRatio, 2);
    this.marker = Math.max(0.55 * floor.cell, Math.min(8 / room, 1.5 * floor.cell), 3 / room);
    for (const canvas of [this.canvas, this.backdrop]) {
      [canvas.width, canvas.height] = [width * this.scale, height * this.scale];
    }
    const pen = this.penOf(this.backdrop);
    const locations = new Set(floor.locations);
    floor.points.forEach((point, waypoint) => {
      if (!locations.has(waypoint)) square(pen, point, 1.05 * floor.cell, colours.aisle);
    });
  }

  penOf(canvas) {
    const pen = canvas.getContext("2d");
    pen.setTransform(this.scale, 0, 0, this.scale, 0, 0);
    return pen;
  }

  draw(scene, choice) {
    const [pen, side, marker] = [this.penOf(this.canvas), 0.86 * floor.cell, this.marker];
    const shade = (pod) => colours.demand[scene.shades[pod]];
    pen.clearRect(0, 0, ...floor.size);
    pen.drawImage(this.backdrop, 0, 0, ...floor.size);
    const carried = new Set(scene.robots.map((robot) => robot.pod));
    scene.pods.forEach((point, pod) => carried.has(pod) || square(pen, point, side, shade(pod)));
    floor.stations.forEach((waypoint, station) => {
      const colour = station < floor.pickStations ? colours.picking : colours.replenishing;
      square(pen, floor.points[waypoint], 2.3 * marker, colour);
    });
    for (const waypoint of floor.chargers) square(pen, floor.points[waypoint], 2.3 * marker, colours.charger);
    for (const waypoint of floor.lifts) square(pen, floor.points[waypoint], 2.3 * marker, colours.lift);
    for (const { point, pod, charge } of scene.robots) {
      if (charge !== undefined) gauge(pen, point, marker, charge);
      circle(pen, point, marker).fillStyle = colours.robot;
      pen.fill();
      if (pod === NOBODY) continue;
      square(pen, point, 1.15 * marker, colours.background);
      square(pen, point, 0.9 * marker, shade(pod));
    }
    for (const { point, isFailed } of scene.robots) if (isFailed) cross(pen, point, 1.6 * marker);
    this.label(pen, scene.queues);
    choice?.rows.forEach(([, location], row) => {
      if (location === NOBODY) return;
      const isTaken = row === choice.taken;
      circle(pen, locationPoint(location), floor.cell * (isTaken ? 0.5 : 0.4) + marker * (isTaken ? 0.7 : 0.4));
      [pen.strokeStyle, pen.lineWidth] = [colours.text, marker * (isTaken ? 0.4 : 0.15)];
      pen.stroke();
    });
  }

  /** In pixels, since browsers round the size of small text. */
  label(pen, queues) {
    const size = Math.min(Math.max(1.5 * this.marker * this.scale, 22), 30);
    pen.save();
    pen.resetTransform();
    Object.assign(pen, { font: `600 ${size}px system-ui`, fillStyle: colours.text });
    Object.assign(pen, { strokeStyle: colours.background, lineWidth: size / 4, lineJoin: "round" });
    floor.stations.forEach((waypoint, station) => {
      const [x, y] = floor.points[waypoint];
      const { there, absence } = queues[station];
      const text = stationName(station, absence) + (there ? `: ${there}` : "");
      const width = pen.measureText(text).width;
      const left = Math.min(Math.max(x * this.scale - width / 2, 0), this.canvas.width - width);
      const above = (y - 1.5 * this.marker) * this.scale;
      const base = above > size ? above : (y + 1.3 * this.marker) * this.scale + size;
      pen.strokeText(text, left, base);
      pen.fillText(text, left, base);
    });
    pen.restore();
  }
}

function square(pen, [x, y], side, colour) {
  pen.fillStyle = colour;
  pen.fillRect(x - side / 2, y - side / 2, side, side);
}

function gauge(pen, [x, y], radius, percent) {
  const [left, top, width, height] = [x - 1.5 * radius, y + 1.2 * radius, 3 * radius, 0.9 * radius];
  pen.fillStyle = colours.text;
  pen.fillRect(left, top, width, height);
  pen.fillStyle = colours.charger;
  pen.fillRect(left, top, (width * percent) / 100, height);
}

function cross(pen, [x, y], reach) {
  pen.beginPath();
  for (const side of [-reach, reach]) {
    pen.moveTo(x - side, y - reach);
    pen.lineTo(x + side, y + reach);
  }
  [pen.strokeStyle, pen.lineWidth] = [colours.text, reach / 4];
  pen.stroke();
}

function circle(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  return pen;
}
