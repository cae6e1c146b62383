// The upper layer of the map, which moves between ticks: aircraft, routes, airports and names.

import { longestQueue } from "./counts.js";
import { map } from "./data.js";
import { clamp, colour } from "./dom.js";
import { distance } from "./gestures.js";
import { drawLabels } from "./labels.js";
import { airports, cells, flights, lastAloft, showsCell, visitAt } from "./run.js";
import { figure } from "./words.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./run.js").Flight} Flight */
/** @typedef {import("./run.js").Moment} Moment */
/** @typedef {import("./data.js").Point} Point */
/** @typedef {import("./labels.js").Label} Label */
/** @typedef {{flight: Flight, at: Point, heading: Point, isHolding: boolean}} AircraftMark In pixels. */
/** @typedef {{airport: import("./run.js").Airport, at: Point, inner: number, radius: number, queue: number}} AirportMark In pixels. */

/** With more aircraft than this in view, their trails and names would hide the map. */
const FEW = 40;
const TRAIL_TICKS = 4;
/** A diversion stays on the map for this many ticks after it has landed. */
const DIVERSION_TICKS = 30;
/** The pixels of map for each airport that is drawn, and for each that is named. */
const [AREA_PER_AIRPORT, AREA_PER_NAME] = [3000, 22_000];
/** How many of the busiest airports in view get a larger dot. */
const HUBS = 24;
/** Nodes are named from this many pixels apart. */
const NAMED_PITCH = 40;
const DART = [[1.1, 0], [-0.8, 0.75], [-0.4, 0], [-0.8, -0.75]];

const diverting = flights.filter(({ goals, alternate }) => goals.length > 0 || alternate);

/**
 * Brings a place, or a step, across a map of the whole Earth to within half a turn.
 * @param {number} x
 */
function wrap(x) {
  return map.circumference === null ? x : x - map.circumference * Math.round(x / map.circumference);
}

/**
 * Where a flight that took off is on the map, at a time that need not be whole.
 * @param {Flight} flight
 * @param {number} time
 * @returns {Point}
 */
export function positionAt(flight, time) {
  const { visits, jitter } = flight;
  const clamped = clamp(time, visits.entered[0], lastAloft(flight));
  const visit = visitAt(flight, clamped);
  const [from, to] = [visits.cells[visit].at, (visits.cells[visit + 1] ?? visits.cells[visit]).at];
  const setOff = visits.entered[visit] + visits.held[visit];
  const share = Math.max(clamped - setOff, 0) / (visits.entered[visit + 1] - setOff);
  return [wrap(from[0] + wrap(to[0] - from[0]) * share) + jitter[0], from[1] + (to[1] - from[1]) * share + jitter[1]];
}

/**
 * The aircraft that are in view.
 * @param {Moment} moment
 * @param {number} time
 * @param {Camera} camera
 */
export function aircraftMarks({ airborne }, time, camera) {
  const toScreen = camera.toScreen();
  /** @type {AircraftMark[]} */
  const marks = [];
  for (const flight of airborne) {
    const at = toScreen(positionAt(flight, time));
    if (!camera.sees(at, 20)) continue;
    const [visit, { cells: route, entered, held }] = [visitAt(flight, time), flight.visits];
    const next = Math.min(visit + 1, route.length - 1);
    // Pointing from the last cell to the next evens out the zigzag of a tiling.
    const [from, to] = [route[Math.max(next - (map.isNetwork ? 1 : 2), 0)].at, route[next].at];
    const angle = Math.atan2(to[1] - from[1], wrap(to[0] - from[0]));
    marks.push({ flight, at, heading: [Math.cos(angle), Math.sin(angle)], isHolding: time < entered[visit] + held[visit] });
  }
  return marks;
}

/**
 * The busiest airports in view, as many as the screen has room for, and all that have a queue.
 * A queue is a ring with an area in proportion to its length.
 * @param {Moment} moment
 * @param {Camera} camera
 * @returns {AirportMark[]}
 */
export function airportMarks({ queues }, camera) {
  const [toScreen, [width, height]] = [camera.toScreen(), camera.size];
  // Rings keep one scale throughout the run.
  const unit = Math.min(clamp(camera.pitch * 0.6, 1.5, 8), (0.07 * Math.min(width, height)) / Math.sqrt(longestQueue));
  const inView = airports.filter(({ cell }) => camera.sees(toScreen(cell.at), 0));
  return inView
    .filter((airport, rank) => rank < (width * height) / AREA_PER_AIRPORT || queues.has(airport))
    .map((airport, rank) => {
      const [queue, inner] = [queues.get(airport) ?? 0, clamp(camera.pitch * (rank < HUBS ? 0.36 : 0.22), 1.5, 6)];
      return { airport, at: toScreen(airport.cell.at), inner, radius: Math.hypot(inner, unit * Math.sqrt(queue)), queue };
    });
}

/**
 * The part of a track between two times, in pixels.
 * @param {Flight} flight
 * @param {number} start
 * @param {number} end
 * @param {Camera} camera
 */
function stretch(flight, start, end, camera) {
  const [path, toScreen] = [new Path2D(), camera.toScreen()];
  let before = positionAt(flight, start);
  path.moveTo(...toScreen(before));
  for (const time of [...flight.visits.entered.filter((tick) => start < tick && tick < end), end]) {
    const point = positionAt(flight, time);
    path[wrap(point[0] - before[0]) === point[0] - before[0] ? "lineTo" : "moveTo"](...toScreen(point));
    before = point;
  }
  return path;
}

/** @type {(context: CanvasRenderingContext2D, path: Path2D, name: string, width: number, dash?: number[]) => void} */
function strokePath(context, path, name, width, dash = []) {
  Object.assign(context, { strokeStyle: colour(name), lineWidth: width });
  context.setLineDash(dash);
  context.stroke(path);
  context.setLineDash([]);
}

/** @type {(context: CanvasRenderingContext2D, path: Path2D, name: string) => void} Fills a mark, with a white edge. */
function fillCased(context, path, name) {
  strokePath(context, path, "paper", 3);
  context.fillStyle = colour(name);
  context.fill(path);
}

/** @type {(at: Point, radius: number) => Path2D} */
function disc(at, radius) {
  const path = new Path2D();
  path.arc(...at, radius, 0, 2 * Math.PI);
  return path;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {AircraftMark[]} marks
 * @param {number} radius
 * @param {string} name Their colour.
 */
function drawAircraft(context, marks, radius, name) {
  const [solid, paper] = [name, "paper"].map(colour);
  // Darts too small to show a heading would only merge into a blot.
  if (radius < 2.2) {
    context.fillStyle = solid;
    for (const { at } of marks) context.fillRect(at[0] - radius / 2, at[1] - radius / 2, radius, radius);
  }
  for (const { flight, at: [x, y], heading: [cos, sin] } of radius < 2.2 ? [] : marks) {
    context.beginPath();
    for (const [ahead, aside] of DART) context.lineTo(x + (ahead * cos - aside * sin) * radius, y + (ahead * sin + aside * cos) * radius);
    context.closePath();
    const isHollow = !flight.onTime && radius > 4;
    Object.assign(context, { fillStyle: isHollow ? paper : solid, strokeStyle: isHollow ? solid : paper, lineWidth: isHollow ? 2.6 : 2.2 });
    if (radius > 4) context.stroke();
    context.fill();
  }
  for (const { at } of marks.filter(({ isHolding }) => isHolding)) strokePath(context, disc(at, 1.2 * radius + 1.5), "holding", clamp(radius / 5, 1, 2));
}

/**
 * Draws each flight that has turned away from its destination, and marks those that are past their fuel.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {AircraftMark[]} marks
 * @param {number} time
 */
function drawDiversions(context, camera, marks, time) {
  const [toScreen, size] = [camera.toScreen(), clamp(camera.pitch * 0.25, 2.5, 6)];
  for (const flight of diverting) {
    const [turned, last] = [flight.goals[0]?.tick ?? lastAloft(flight), lastAloft(flight)];
    if (flight.takeoff === null || time < turned || time > last + (flight.alternate ? DIVERSION_TICKS : 0)) continue;
    strokePath(context, stretch(flight, turned - 1, Math.min(time, last), camera), "fuel", size / 2);
    const goal = flight.goals.findLast(({ tick }) => tick <= time)?.cell ?? flight.alternate?.cell;
    if (!goal || goal === flight.destination.cell) continue;
    const [x, y] = toScreen(goal.at);
    strokePath(context, new Path2D(`M${toScreen(positionAt(flight, time))}L${x} ${y}`), "fuel", size / 3, [2, 4]);
    fillCased(context, new Path2D(`M${x - size} ${y - size}h${2 * size}v${2 * size}h${-2 * size}z`), "fuel");
  }
  for (const { flight, at: [x, y] } of marks.filter(({ flight }) => flight.overrun)) {
    if (time < Math.min((flight.takeoff ?? 0) + (flight.endurance ?? 0), lastAloft(flight))) continue;
    const arm = 1.8 * size;
    const cross = new Path2D(`M${x - arm} ${y - arm}L${x + arm} ${y + arm}M${x - arm} ${y + arm}L${x + arm} ${y - arm}`);
    strokePath(context, cross, "paper", 5);
    strokePath(context, cross, "fuel", 2.5);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {AirportMark[]} marks
 */
function drawAirports(context, marks) {
  for (const { at, radius } of marks.filter(({ queue }) => queue > 0).sort((a, b) => b.radius - a.radius)) {
    Object.assign(context, { fillStyle: colour("waiting"), globalAlpha: 0.75 });
    context.fill(disc(at, radius));
    context.globalAlpha = 1;
    if (radius > 4) strokePath(context, disc(at, radius), "holding", 0.8);
  }
  context.fillStyle = colour("paper");
  for (const { at, inner } of marks) {
    context.fill(disc(at, inner));
    strokePath(context, disc(at, inner), "ink", clamp(inner / 3, 0.7, 1.5));
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Flight} flight
 * @param {number} time
 * @param {Camera} camera
 */
function drawRoute(context, flight, time, camera) {
  const toScreen = camera.toScreen();
  if (flight.takeoff !== null) {
    const [first, last] = [flight.takeoff, lastAloft(flight)];
    const now = clamp(time, first, last);
    strokePath(context, stretch(flight, first, last, camera), "paper", 6.5);
    strokePath(context, stretch(flight, now, last, camera), "chosen", 2.5, [5, 6]);
    strokePath(context, stretch(flight, first, now, camera), "chosen", 3);
    const { entered, held } = flight.visits;
    for (const tick of entered.filter((_, visit) => held[visit] > 0)) strokePath(context, disc(toScreen(positionAt(flight, tick)), 7), "holding", 2.5);
  }
  fillCased(context, disc(toScreen(flight.origin.cell.at), 5.5), "chosen");
  fillCased(context, new Path2D(`M${toScreen(flight.destination.cell.at)} m0-8 8 8-8 8-8-8z`), "chosen");
}

/**
 * The airports of the choice, those with the longest queues, and then the busiest.
 * @param {AirportMark[]} marks
 * @param {import("./run.js").Choice | null} chosen
 * @param {Camera} camera
 * @returns {Label[]}
 */
function airportLabels(marks, chosen, camera) {
  const room = Math.max((camera.size[0] * camera.size[1]) / AREA_PER_NAME, 10);
  const own = chosen?.kind === "flight" ? [chosen.origin, chosen.destination, chosen.alternate] : [chosen];
  const queued = marks.filter(({ queue }) => queue > 1).sort((a, b) => b.queue - a.queue);
  const longest = queued.slice(0, room / 3);
  // A code within another airport's ring would be read as that one's.
  const clear = marks.filter((mark) => longest.every((ring) => ring === mark || distance(ring.at, mark.at) > ring.radius));
  const named = new Set([...marks.filter(({ airport }) => own.includes(airport)), ...longest, ...clear]);
  return [...named].slice(0, camera.pitch >= NAMED_PITCH ? 200 : room).flatMap(({ airport, at, radius, queue }) => {
    const name = airport.code ?? (map.isNetwork ? airport.cell.name : null);
    const text = [name?.slice(0, 16), queue > 1 && figure(queue)].filter(Boolean).join(" · ");
    return text ? [{ text, at, radius: own.includes(airport) ? Math.max(radius, 8) : radius, weight: "bold" }] : [];
  });
}

const airportCells = new Set(airports.map(({ cell }) => cell));

/**
 * The nodes that are not airports, and then the places of the basemap.
 * @param {Moment} moment
 * @param {Camera} camera
 * @returns {Label[]}
 */
function placeLabels({ band }, camera) {
  const toScreen = camera.toScreen();
  /** @type {(places: [string, Point][], weight: Label["weight"], most: number) => Label[]} */
  const inView = (places, weight, most) =>
    places.map(([text, at]) => ({ text, at: toScreen(at), radius: 2, weight })).filter(({ text, at }) => text && camera.sees(at, 0)).slice(0, most);
  const nodes = map.isNetwork && camera.pitch >= NAMED_PITCH ? cells.filter((cell) => showsCell(band, cell) && !airportCells.has(cell)) : [];
  const most = camera.isNarrow ? 3 : 24;
  return [
    ...inView(nodes.map(({ name, at }) => [name, at]), "light", 400),
    ...inView(map.basemap?.areas.filter(([name]) => !camera.isNarrow || name.length <= 12) ?? [], "area", most),
    ...inView(map.basemap?.points ?? [], "light", most),
  ];
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {Moment} moment
 * @param {number} time
 * @param {import("./run.js").Choice | null} chosen
 */
export function drawTraffic(canvas, camera, moment, time, chosen) {
  const [context, toScreen] = [camera.prepare(canvas), camera.toScreen()];
  const [marks, ends] = [aircraftMarks(moment, time, camera), airportMarks(moment, camera)];
  const few = marks.length <= FEW;
  // However many aircraft are in view, together they cover only a small share of it.
  const room = 0.17 * Math.sqrt((camera.size[0] * camera.size[1]) / Math.max(marks.length, 1));
  const radius = few ? clamp(camera.pitch * 0.3, 6, camera.isNarrow ? 7 : 10) : clamp(Math.min(Math.max(camera.pitch * 0.3, 3), room), 1.1, 9);
  context.lineCap = "round";
  context.fillStyle = colour("coast");
  for (const [, at] of map.basemap?.points ?? []) context.fill(disc(toScreen(at), 1.8));

  context.globalAlpha = 0.45;
  for (const { flight } of few ? marks : []) strokePath(context, stretch(flight, time - TRAIL_TICKS, time, camera), "muted", 2);
  context.globalAlpha = 1;
  if (few) drawAirports(context, ends);
  /** @type {(mark: AircraftMark) => boolean} */
  const isChosen = ({ flight }) => [flight, flight.origin, flight.destination].some((part) => part === chosen);
  context.globalAlpha = chosen && chosen.kind !== "sector" ? 0.35 : radius < 2.2 ? 0.7 : 1;
  drawAircraft(context, marks, radius, "ink");
  context.globalAlpha = 1;
  if (!few) drawAirports(context, ends);

  if (chosen?.kind === "flight") drawRoute(context, chosen, time, camera);
  drawDiversions(context, camera, marks, time);
  for (const end of ends.filter(({ airport }) => airport === chosen)) strokePath(context, disc(end.at, end.radius + 3), "chosen", 3);
  const own = marks.filter(isChosen);
  drawAircraft(context, own, chosen?.kind === "flight" ? Math.max(1.3 * radius, 10) : Math.max(radius, 4.5), "chosen");

  const named = chosen?.kind === "flight" ? own : few ? marks : [];
  /** @type {Label[]} */
  const flightLabels = named.map(({ flight, at }) => ({ text: flight.id, at, radius: Math.max(radius, 8), weight: "bold" }));
  drawLabels(context, camera, [...flightLabels, ...airportLabels(ends, chosen, camera), ...placeLabels(moment, camera)], few ? marks.map(({ at }) => at) : []);
}
