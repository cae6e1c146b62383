// The run, as cells, sectors, airports and flights that point at each other.

import { about, data, map, unpack } from "./data.js";

/** @typedef {import("./data.js").Point} Point */
/** @typedef {{floor: number, ceiling: number}} Span From a height up to, but not including, another. */
/** @typedef {Span & {name: string, index: number}} Band */

/**
 * @typedef {object} Cell
 * @property {string} name
 * @property {Point} at
 * @property {Point[]} corners Around `at`.
 * @property {Point | null} latLon Of an H3 cell.
 * @property {number | null} z Of a node, in a network with heights.
 * @property {(Span & {sector: Sector})[]} stack The named sectors over it.
 */

/**
 * @typedef {object} Sector
 * @property {"sector"} kind
 * @property {string | null} name A cell that is its own sector has none.
 * @property {number} capacity
 * @property {Cell[]} cells
 * @property {Span} span
 * @property {(Path2D | null)[] | null} outlines For each band, or null where it does not reach. A lone cell has no list.
 * @property {Restriction[]} restrictions
 */

/** @typedef {{sectors: Sector[], from: number, until: number, capacity: number | null, rate: [entries: number, per: number] | null}} Restriction */
/** @typedef {{kind: "airport", cell: Cell, code: string | null, departures: Flight[], arrivals: Flight[], diversions: Flight[]}} Airport */

/**
 * A flight's stays in cells, as columns. It holds first, and then flies the leg to the next cell.
 * @typedef {object} Visits
 * @property {Cell[]} cells
 * @property {number[]} entered With one more at the end: the tick after its last.
 * @property {number[]} held
 * @property {number[]} heights
 * @property {Sector[]} sectors
 */

/**
 * @typedef {object} Flight
 * @property {"flight"} kind
 * @property {string} id
 * @property {Airport} origin
 * @property {Airport} destination
 * @property {Airport | null} alternate Where it landed, if it diverted.
 * @property {number} priority
 * @property {number | null} slack
 * @property {string} status
 * @property {string | null} reason
 * @property {boolean} onTime
 * @property {{ground: number, holding: number, detour: number, total: number} | null} delay If it arrived.
 * @property {number} reroutes
 * @property {number} departure
 * @property {number | null} takeoff
 * @property {number} waited The ticks for which it was due to leave, and had not.
 * @property {Visits} visits
 * @property {{tick: number, cell: Cell}[]} goals Each change of where it was bound.
 * @property {number | null} endurance The time that its fuel lasts.
 * @property {boolean} overrun
 * @property {number[]} jitter Its own step from the centre of any cell.
 */

/** @typedef {Flight | Sector | Airport} Choice */

/** @type {(floor: number | null, ceiling: number | null) => Span} */
const spanOf = (floor, ceiling) => ({ floor: floor ?? -Infinity, ceiling: ceiling ?? Infinity });

/** @type {(span: Span, height: number) => boolean} */
export const holds = ({ floor, ceiling }, height) => floor <= height && height < ceiling;

/** @type {(band: Band, cell: Cell) => boolean} Only a node with a `z` can lie outside a band. */
export const showsCell = (band, { z }) => z === null || holds(band, z);

/** @type {Band[]} */
export const bands = about.bands.map(([name, floor, ceiling], index) => ({ name, index, ...spanOf(floor, ceiling) }));

/** @type {Cell[]} */
export const cells = data.cells.map(([name, at, shape, latLon = null, z = null]) => ({ name, at, corners: data.shapes[shape], latLon, z, stack: [] }));

/** @type {Sector[]} */
export const namedSectors = data.sectors.map(([name, capacity, volumes, paths]) => {
  const whole = new Path2D(paths[0] ?? "");
  const outlines = paths.map((path, band) => ((path ?? paths[0]) === "" ? null : band === 0 || path === null ? whole : new Path2D(path)));
  /** @type {Sector} */
  const sector = { kind: "sector", name, capacity, cells: [], span: { floor: Infinity, ceiling: -Infinity }, outlines, restrictions: [] };
  const members = new Set();
  for (const [floor, ceiling, packed] of volumes) {
    const volume = { sector, ...spanOf(floor, ceiling) };
    sector.span = { floor: Math.min(sector.span.floor, volume.floor), ceiling: Math.max(sector.span.ceiling, volume.ceiling) };
    for (const number of unpack(packed)) {
      cells[number].stack.push(volume);
      members.add(cells[number]);
    }
  }
  sector.cells = [...members];
  return sector;
});

/** @type {Map<Cell, Sector>} Each cell as the sector that it is wherever no named one covers it. */
export const loneSectors = new Map(
  cells.map((cell) => [cell, { kind: "sector", name: null, capacity: about.capacity, cells: [cell], span: bands[0], outlines: null, restrictions: [] }]),
);

const numberedSectors = [...namedSectors, ...loneSectors.values()];

/** @type {Restriction[]} */
export const restrictions = data.restrictions.map(([packed, from, until, capacity, rate]) => {
  const restriction = { sectors: unpack(packed).map((number) => numberedSectors[number]), from, until: until ?? Infinity, capacity, rate };
  for (const sector of restriction.sectors) sector.restrictions.push(restriction);
  return restriction;
});

/** @type {(restriction: Restriction, tick: number) => boolean} */
export const inForce = ({ from, until }, tick) => from <= tick && tick < until;

/** @type {Airport[]} */
export const airports = data.airports.map(([cell, code]) => ({ kind: "airport", cell: cells[cell], code, departures: [], arrivals: [], diversions: [] }));

/**
 * @param {import("./data.js").VisitColumns} columns
 * @param {number} takeoff
 * @returns {Visits}
 */
function readVisits([packedCells, ticks, held, levels, sectors], takeoff) {
  const numbers = unpack(packedCells);
  const entered = [takeoff];
  for (const stay of unpack(ticks)) entered.push(entered[entered.length - 1] + stay);
  /** @param {number} cell */
  const atLevelZero = (cell) => cells[cell].stack.find((volume) => holds(volume, 0))?.sector ?? numberedSectors[namedSectors.length + cell];
  return {
    cells: numbers.map((cell) => cells[cell]),
    entered,
    held: unpack(held, numbers.length),
    heights: levels ? unpack(levels) : numbers.map((cell) => cells[cell].z ?? 0),
    sectors: sectors ? unpack(sectors).map((sector) => numberedSectors[sector]) : numbers.map(atLevelZero),
  };
}

export const flights = data.flights.map((row, index) => {
  const [id, [from, to, other], priority, slack, status, reason, onTime, split, reroutes, departure, takeoff, columns, goals, endurance, overrun] = row;
  /** @type {Flight} */
  const flight = {
    kind: "flight",
    id,
    origin: airports[from],
    destination: airports[to],
    alternate: other === null ? null : airports[other],
    priority,
    slack,
    status,
    reason,
    onTime: onTime === 1,
    delay: split && { ground: split[0], holding: split[1], detour: split[2], total: split[0] + split[1] + split[2] },
    reroutes,
    departure,
    takeoff,
    waited: Math.max((takeoff ?? (status === "waiting" ? about.lastTick + 1 : 0)) - departure, 0),
    visits: readVisits(columns, takeoff ?? 0),
    goals: goals.map(([tick, cell]) => ({ tick, cell: cells[cell] })),
    endurance,
    overrun: overrun === 1,
    // The R2 sequence, as in the pictures.
    jitter: [0.754877666, 0.569840291].map((step) => (((0.5 + step * index) % 1) - 0.5) * map.jitter),
  };
  flight.origin.departures.push(flight);
  flight.destination.arrivals.push(flight);
  flight.alternate?.diversions.push(flight);
  return flight;
});

/**
 * The place of the last number that is not above a value, in a sorted list; -1 if there is none.
 * @param {number[]} sorted
 * @param {number} value
 */
function lastAtMost(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/**
 * The place in a flight's visits of the one at a time, or -1 if it is not in the air.
 * @param {Flight} flight
 * @param {number} time
 */
export function visitAt({ visits: { entered } }, time) {
  return time < entered[0] || time >= entered[entered.length - 1] ? -1 : lastAtMost(entered, time);
}

/** @type {(flight: Flight) => number} The last tick at which it was in the air. */
export const lastAloft = ({ visits: { entered } }) => entered[entered.length - 1] - 1;

/** @type {(flight: Flight, tick: number) => boolean} */
export const isWaiting = ({ departure, waited }, tick) => departure <= tick && tick < departure + waited;

const frameTicks = data.weather.map(([tick]) => tick);
/** @type {Map<Cell, number>[]} */
const frames = [];

/**
 * The share of its capacity that is left to each cell under weather.
 * @param {number} tick
 * @returns {Map<Cell, number>}
 */
export function weatherAt(tick) {
  const index = lastAtMost(frameTicks, Math.max(tick, 0));
  if (index < 0) return new Map();
  frames[index] ??= new Map(data.weather[index][1].flatMap(([share, packed]) => unpack(packed).map((cell) => [cells[cell], share])));
  return frames[index];
}

/** @typedef {ReturnType<typeof momentAt>} Moment */

/**
 * The state of the run at a tick. Loads count every flight, but only those within the band are listed as airborne.
 * @param {number} tick
 * @param {Band} band
 */
export function momentAt(tick, band) {
  /** @type {Map<Sector, number>} */
  const loads = new Map();
  /** @type {Map<Airport, number>} */
  const queues = new Map();
  /** @type {Set<Sector>} The sectors with a flight in them that reach into the band. */
  const occupied = new Set();
  const airborne = flights.filter((flight) => {
    if (isWaiting(flight, tick)) queues.set(flight.origin, (queues.get(flight.origin) ?? 0) + 1);
    const visit = visitAt(flight, tick);
    if (visit < 0) return false;
    const [sector, isShown] = [flight.visits.sectors[visit], holds(band, flight.visits.heights[visit])];
    loads.set(sector, (loads.get(sector) ?? 0) + 1);
    if (isShown || sector.outlines?.[band.index]) occupied.add(sector);
    return isShown;
  });
  return { tick, band, airborne, loads, occupied, queues, weather: weatherAt(tick) };
}
