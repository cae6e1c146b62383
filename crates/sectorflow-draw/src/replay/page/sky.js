// The upper layers of the map, which move between ticks: aircraft, routes and names.

import { colour } from "./dom.js";
import { about, places } from "./run.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./run.js").Flight} Flight */
/** @typedef {import("./run.js").Point} Point */
/** @typedef {{flight: Flight, at: Point, heading: Point}} Mark An aircraft, in pixels. */

/** With more aircraft than this in view, their trails and names would hide the map. */
const FEW = 40;
const TRAIL_TICKS = 4;
const NAMED_AIRPORTS = 30;
const DART = [[1.1, 0], [-0.8, 0.75], [-0.4, 0], [-0.8, -0.75]];

/**
 * Whether a step leaves one edge of a map of the whole Earth and enters at the other.
 * @param {number[]} from
 * @param {number[]} to
 */
function wraps(from, to) {
  return Math.abs(from[0] - to[0]) > Math.max((about.bounds[1][0] - about.bounds[0][0]) / 2, 6 * about.hop);
}

/**
 * Where a flight is on the map, a number of ticks after take-off that need not be whole.
 * @param {Flight} flight
 * @param {number} flown
 * @returns {Point}
 */
function along({ track, lane }, flown) {
  const clamped = Math.min(Math.max(flown, 0), track.length - 1);
  const [from, to] = [track[Math.floor(clamped)].at, track[Math.ceil(clamped)].at];
  const share = wraps(from, to) ? 0 : clamped % 1;
  return [from[0] + (to[0] - from[0]) * share + lane[0], from[1] + (to[1] - from[1]) * share + lane[1]];
}

/**
 * The aircraft that are in view.
 * @param {Flight[]} airborne
 * @param {number} time
 * @param {Camera} camera
 */
export function marksAt(airborne, time, camera) {
  const lens = camera.lens();
  /** @type {Mark[]} */
  const marks = [];
  for (const flight of airborne) {
    const flown = time - (flight.takeoff ?? 0);
    const at = lens(along(flight, flown));
    if (!camera.sees(at, 20)) continue;
    // Looking a tick each way evens out a hex grid's zigzag. A flight that is holding faces its destination.
    const [from, next] = [along(flight, flown - 1), along(flight, flown + 1)];
    const to = from[0] === next[0] && from[1] === next[1] ? flight.destination.cell.at : next;
    const angle = Math.atan2(to[1] - from[1], (to[0] - from[0]) * (wraps(from, next) ? -1 : 1));
    marks.push({ flight, at, heading: [Math.cos(angle), Math.sin(angle)] });
  }
  return marks;
}

/**
 * The part of a track between two times since take-off, in pixels.
 * @param {Flight} flight
 * @param {number} start
 * @param {number} end
 * @param {Camera} camera
 */
function stretch(flight, start, end, camera) {
  const [path, lens] = [new Path2D(), camera.lens()];
  let before = along(flight, start);
  path.moveTo(...lens(before));
  for (let flown = Math.floor(start) + 1; flown < end + 1; flown += 1) {
    const point = along(flight, Math.min(flown, end));
    path[wraps(before, point) ? "moveTo" : "lineTo"](...lens(point));
    before = point;
  }
  return path;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Mark} mark
 * @param {number} radius
 */
function traceDart(context, { at: [x, y], heading: [cos, sin] }, radius) {
  context.beginPath();
  for (const [ahead, aside] of DART) context.lineTo(x + (ahead * cos - aside * sin) * radius, y + (ahead * sin + aside * cos) * radius);
  context.closePath();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Mark[]} marks
 * @param {number} radius
 */
function drawAircraft(context, marks, radius) {
  const [ink, paper, late] = ["ink", "paper", "picked"].map(colour);
  const outlined = radius > 5 && marks.length < 1000;
  Object.assign(context, { strokeStyle: paper, lineWidth: 2.5, fillStyle: ink });
  for (const mark of marks.filter(({ flight }) => flight.onTime)) {
    traceDart(context, mark, radius);
    if (outlined) context.stroke();
    context.fill();
  }
  for (const mark of marks.filter(({ flight }) => !flight.onTime)) {
    traceDart(context, mark, 1.2 * radius);
    if (outlined) context.stroke();
    context.fillStyle = late;
    context.fill();
    context.fillStyle = paper;
    context.fillRect(mark.at[0] - radius / 5, mark.at[1] - radius / 5, radius / 2.5, radius / 2.5);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Flight} flight
 * @param {number} time
 * @param {Camera} camera
 */
function drawRoute(context, flight, time, camera) {
  /** @type {(path: Path2D, name: string, width: number, dash?: number[]) => void} */
  const stroke = (path, name, width, dash = []) => {
    Object.assign(context, { strokeStyle: colour(name), lineWidth: width });
    context.setLineDash(dash);
    context.stroke(path);
  };
  if (flight.takeoff !== null) {
    const last = flight.track.length - 1;
    const flown = Math.min(Math.max(time - flight.takeoff, 0), last);
    stroke(stretch(flight, 0, last, camera), "paper", 7);
    stroke(stretch(flight, flown, last, camera), "ahead", 3, [7, 5]);
    stroke(stretch(flight, 0, flown, camera), "ink", 3);
  }
  const [origin, destination] = [flight.origin, flight.destination].map((end) => camera.lens()(end.cell.at));
  const ends = new Path2D(`M${destination} m0-9 9 9-9 9-9-9z M${origin} m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0`);
  stroke(ends, "paper", 4);
  context.fillStyle = colour("picked");
  context.fill(ends);
}

/**
 * Writes each name above its point, unless it would cover an earlier one.
 * @param {CanvasRenderingContext2D} context
 * @param {[string, Point][]} names
 */
function drawNames(context, names) {
  Object.assign(context, { font: "bold 11.5px sans-serif", textAlign: "center", lineWidth: 3 });
  Object.assign(context, { strokeStyle: colour("paper"), fillStyle: colour("ink") });
  /** @type {number[][]} */
  const taken = [];
  for (const [name, [x, y]] of names) {
    const text = name.length > 16 ? `${name.slice(0, 15)}…` : name;
    const reach = context.measureText(text).width / 2 + 2;
    if (taken.some(([atX, atY, other]) => Math.abs(x - atX) < reach + other && Math.abs(y - atY) < 13)) continue;
    taken.push([x, y, reach]);
    context.strokeText(text, x, y - 12);
    context.fillText(text, x, y - 12);
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {Mark[]} marks
 * @param {number} time
 * @param {Flight | null} picked
 */
export function drawSky(canvas, camera, marks, time, picked) {
  const [context, lens] = [camera.prepare(canvas), camera.lens()];
  const few = marks.length <= FEW;
  const radius = Math.min(Math.max(camera.hop * 0.3, few ? 6 : 3), 11);
  Object.assign(context, { globalAlpha: 0.45, strokeStyle: colour("muted"), lineWidth: 2, lineCap: "round" });
  for (const { flight } of few ? marks : []) {
    const flown = time - (flight.takeoff ?? 0);
    context.stroke(stretch(flight, flown - TRAIL_TICKS, flown, camera));
  }
  context.globalAlpha = picked ? 0.4 : 1;
  drawAircraft(context, marks, radius);
  context.globalAlpha = 1;

  const own = marks.filter(({ flight }) => flight === picked);
  if (picked) drawRoute(context, picked, time, camera);
  drawAircraft(context, own, Math.max(1.3 * radius, 10));

  const airports = places.filter(({ cell, airport }) => airport !== null && camera.sees(lens(cell.at), 0)).slice(0, NAMED_AIRPORTS);
  const ends = picked ? [picked.origin, picked.destination] : [];
  /** @type {[string, Point][]} */
  const names = (few && !picked ? marks : own).map(({ flight, at }) => [flight.id, at]);
  for (const { cell, airport } of [...ends, ...airports]) if (airport !== null) names.push([airport, lens(cell.at)]);
  drawNames(context, names);
}
