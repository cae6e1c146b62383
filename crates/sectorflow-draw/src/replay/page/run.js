// The run, and what can be worked out from it. Cells, flights and sectors are objects that point at each other.

import { byId } from "./dom.js";

/** @typedef {[number, number]} Point */

/**
 * The data in the page, as `data.rs` writes it. Rows are lists to keep the file small,
 * and name a cell by its place in `cells`. Outlines are SVG paths.
 * @typedef {object} Data
 * @property {About} about
 * @property {[name: string, x: number, y: number, shape: number, sector: number | null][]} cells
 * @property {[tick: number, cells: number[], shares: number[]][]} weather The frames that differ from the one before.
 * @property {FlightRow[]} flights
 */

/**
 * @typedef {object} About
 * @property {string} policy
 * @property {string} priorityRule
 * @property {Record<"flights" | "arrived" | "on_time" | "mean_delay" | "worst_delay" | "peak_occupancy" | "overloads" | "exposure", number>} summary
 * @property {number | null} start Milliseconds since 1970.
 * @property {number | null} tickMinutes
 * @property {number} lastTick
 * @property {number} busiestTick
 * @property {number} capacity Of a cell in no named sector.
 * @property {number} hop The distance between neighbours.
 * @property {[Point, Point]} bounds
 * @property {string} frame
 * @property {string} noFly
 * @property {string} graticule
 * @property {[label: string, at: Point, atBottom: boolean][]} guides
 * @property {boolean} hasLattice Whether `cells` has every cell, or only those that something touched.
 * @property {Point[][]} shapes
 * @property {[name: string, capacity: number, outline: string][]} sectors
 */

/**
 * @typedef {[cell: number, airport: string | null]} EndRow
 * @typedef {[id: string, origin: EndRow, destination: EndRow, priority: number, slack: number | null,
 *   status: string, reason: string | null, onTime: boolean, delay: [number, number, number] | null,
 *   reroutes: number, departure: number, takeoff: number | null, track: number[]]} FlightRow
 */

/**
 * @typedef {object} Sector
 * @property {string} name
 * @property {number} capacity
 * @property {Path2D | null} outline A cell that is its own sector has none.
 * @property {Cell[]} cells
 */

/** @typedef {{name: string, at: Point, corners: Point[], sector: Sector}} Cell */
/** @typedef {ReturnType<typeof readFlight>} Flight */

/** @type {Data} */
const data = JSON.parse(byId("data", HTMLScriptElement).text);

export const about = data.about;

/** @type {Sector[]} */
export const namedSectors = about.sectors.map(([name, capacity, outline]) => ({ name, capacity, outline: new Path2D(outline), cells: [] }));

export const cells = data.cells.map(([name, x, y, shape, named]) => {
  const sector = named === null ? { name, capacity: about.capacity, outline: null, cells: [] } : namedSectors[named];
  /** @type {Cell} */
  const cell = { name, at: [x, y], corners: about.shapes[shape], sector };
  sector.cells.push(cell);
  return cell;
});

/**
 * @param {FlightRow} row
 * @param {number} index
 */
function readFlight([id, from, to, priority, slack, status, reason, onTime, split, reroutes, departure, takeoff, hops], index) {
  const [origin, destination] = [from, to].map(([cell, airport]) => ({ cell: cells[cell], airport }));
  const delay = split && { ground: split[0], air: split[1], detour: split[2], total: split[0] + split[1] + split[2] };
  // As in the pictures, each flight keeps a little off the centre if cells are ever shared.
  const spread = about.summary.peak_occupancy > 1 ? 0.55 * about.hop : 0;
  const lane = [0.754877666, 0.569840291].map((step) => (((0.5 + step * index) % 1) - 0.5) * spread);
  const track = hops.map((cell) => cells[cell]);
  return { id, origin, destination, priority, slack, status, reason, onTime, delay, reroutes, departure, takeoff, track, lane };
}

export const flights = data.flights.map(readFlight);

export const hasReducedCells = data.weather.some(([, , shares]) => shares.some((share) => share > 0));

/** Each airport or cell where flights start or end, the busiest first. */
export const places = (() => {
  /** @type {Map<Cell | string, {cell: Cell, airport: string | null, flights: number}>} */
  const found = new Map();
  for (const end of flights.flatMap((flight) => [flight.origin, flight.destination])) {
    const place = found.get(end.airport ?? end.cell) ?? { ...end, flights: 0 };
    place.flights += 1;
    found.set(end.airport ?? end.cell, place);
  }
  return [...found.values()].sort((a, b) => b.flights - a.flights);
})();

/**
 * @param {Flight} flight
 * @param {number} tick
 * @returns {Cell | undefined}
 */
export function position({ takeoff, track }, tick) {
  return takeoff === null || tick < takeoff ? undefined : track[tick - takeoff];
}

/** @param {Data["weather"][number] | undefined} frame */
function sharesOf(frame) {
  return new Map(frame?.[1].map((cell, index) => [cells[cell], frame[2][index]]));
}

/** @typedef {ReturnType<typeof momentAt>} Moment */

/**
 * What is in the air, the load of each sector that has any, and the share left to each cell under weather.
 * @param {number} tick
 */
export function momentAt(tick) {
  /** @type {Map<Sector, number>} */
  const loads = new Map();
  const airborne = flights.filter((flight) => {
    const sector = position(flight, tick)?.sector;
    if (sector) loads.set(sector, (loads.get(sector) ?? 0) + 1);
    return sector;
  });
  return { tick, airborne, loads, weather: sharesOf(data.weather.findLast(([from]) => from <= tick)) };
}

/**
 * How many flights are in the air at each tick: in one sector, or anywhere.
 * @param {Sector} [sector]
 */
export function occupancy(sector) {
  const counts = new Uint32Array(about.lastTick + 1);
  for (const { takeoff, track } of flights) {
    track.forEach((cell, hop) => {
      if (!sector || cell.sector === sector) counts[(takeoff ?? 0) + hop] += 1;
    });
  }
  return counts;
}

/**
 * The capacity that the weather leaves a sector at each tick.
 * @param {Sector} sector
 */
export function availableCapacity(sector) {
  const left = new Uint32Array(about.lastTick + 1).fill(sector.capacity);
  data.weather.forEach(([tick, listed, shares], index) => {
    const lost = listed.reduce((sum, cell, at) => sum + (cells[cell].sector === sector ? 1 - shares[at] : 0), 0);
    if (lost > 0) left.fill(sector.capacity * (1 - lost / sector.cells.length) + 1e-9, tick, data.weather[index + 1]?.[0]);
  });
  return left;
}
