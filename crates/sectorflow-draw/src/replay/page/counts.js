// Counts over time: of the whole run, of a sector and of an airport.

import { about, unpack } from "./data.js";
import { airports, flights, inForce, weatherAt } from "./run.js";

/** @typedef {import("./run.js").Sector} Sector */
/** @typedef {{flight: import("./run.js").Flight, from: number, until: number}} Stay */

export const TICKS = about.lastTick + 1;

export const timeline = {
  airborne: unpack(about.timeline.airborne),
  waiting: unpack(about.timeline.waiting),
  holding: unpack(about.timeline.holding),
  closed: unpack(about.timeline.closed),
  reduced: unpack(about.timeline.reduced),
  restrictions: unpack(about.timeline.restrictions),
  diverting: unpack(about.timeline.diverting),
};

/** @type {(count: (tick: number) => number) => number[]} */
export const eachTick = (count) => Array.from({ length: TICKS }, (_, tick) => count(tick));

/** @type {(counts: number[]) => number} */
export const highest = (counts) => counts.reduce((most, count) => Math.max(most, count), 0);

/** @type {(counts: number[]) => number} */
export const sum = (counts) => counts.reduce((total, count) => total + count, 0);

/**
 * How many periods cover each tick, as the running sum of their starts and ends.
 * @param {{from: number, until: number}[]} periods
 */
export function overlaps(periods) {
  const changes = new Int32Array(TICKS + 1);
  for (const { from, until } of periods) {
    changes[Math.min(from, TICKS)] += 1;
    changes[Math.min(until, TICKS)] -= 1;
  }
  let count = 0;
  return eachTick((tick) => (count += changes[tick]));
}

/** The longest queue at any airport and tick. A sweep over the changes, since a run may have a million ticks. */
export const longestQueue = highest(
  airports.map(({ departures }) => {
    const waiting = departures.filter(({ waited }) => waited > 0);
    const changes = waiting.flatMap(({ departure, waited }) => [[departure, 1], [departure + waited, -1]]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    let queue = 0;
    return highest(changes.map(([, change]) => (queue += change)));
  }),
);

/** @type {Map<Sector, Stay[]> | undefined} Made when first needed. */
let staysBySector;

/**
 * Each time that a flight was in a sector, from entering it to leaving.
 * @param {Sector} sector
 */
export function staysIn(sector) {
  if (!staysBySector) {
    staysBySector = new Map();
    for (const flight of flights) {
      for (const stay of staysOf(flight)) {
        const stays = staysBySector.get(stay.sector);
        if (stays) stays.push(stay);
        else staysBySector.set(stay.sector, [stay]);
      }
    }
  }
  return staysBySector.get(sector) ?? [];
}

/**
 * The sectors that a flight passed through, in order.
 * @param {import("./run.js").Flight} flight
 */
export function staysOf(flight) {
  const { sectors, entered } = flight.visits;
  /** @type {(Stay & {sector: Sector})[]} */
  const stays = [];
  sectors.forEach((sector, visit) => {
    if (sector === sectors[visit - 1]) stays[stays.length - 1].until = entered[visit + 1];
    else stays.push({ flight, sector, from: entered[visit], until: entered[visit + 1] });
  });
  return stays;
}

/**
 * The capacity that a frame of weather leaves a sector.
 * @param {Sector} sector
 * @param {ReturnType<typeof weatherAt>} weather
 */
export function leftByWeather({ capacity, cells }, weather) {
  const share = weather.size === 0 || cells.length === 0 ? 1 : sum(cells.map((cell) => weather.get(cell) ?? 1)) / cells.length;
  return Math.floor(capacity * share + 1e-9);
}

/**
 * The capacity that restrictions leave a sector at a tick.
 * @param {Sector} sector
 * @param {number} tick
 */
export function leftByRestrictions({ capacity, restrictions }, tick) {
  return restrictions.reduce((least, one) => (inForce(one, tick) ? Math.min(least, one.capacity ?? least) : least), capacity);
}

/**
 * The capacity that weather and restrictions leave a sector at each tick.
 * @param {Sector} sector
 */
export function availableCapacity(sector) {
  let [frame, left] = [new Map(), sector.capacity];
  return eachTick((tick) => {
    const weather = weatherAt(tick);
    if (weather !== frame) [frame, left] = [weather, leftByWeather(sector, weather)];
    return Math.min(left, leftByRestrictions(sector, tick));
  });
}

/**
 * The periods in which each entry into a sector counts against a limit on their rate.
 * @param {Stay[]} stays
 * @param {import("./run.js").Restriction} restriction
 * @param {number} per
 */
export function countedEntries(stays, restriction, per) {
  return stays.filter(({ from }) => inForce(restriction, from)).map(({ from }) => ({ from, until: Math.min(from + per, restriction.until) }));
}
