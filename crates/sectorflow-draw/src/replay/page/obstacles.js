// Why a flight waited on the ground. A run does not record the planner's reasons, so this replays
// the flight's own route from its scheduled time, against the weather and the traffic that there were.

import { countedEntries, leftByRestrictions, leftByWeather, staysIn, staysOf } from "./counts.js";
import { inForce, weatherAt } from "./run.js";

/** @typedef {import("./run.js").Sector} Sector */
/** @typedef {{sector: Sector, tick: number, cause: string}} Obstacle */

/** @type {(periods: {from: number, until: number}[], tick: number) => number} */
const covering = (periods, tick) => periods.filter(({ from, until }) => from <= tick && tick < until).length;

/**
 * Why a sector had no room for one more flight over a period, if it had none.
 * @param {Sector} sector
 * @param {import("./counts.js").Stay} stay
 * @returns {Obstacle | undefined}
 */
function obstacleIn(sector, { flight, from, until }) {
  const others = staysIn(sector).filter((other) => other.flight !== flight);
  const atEntry = covering(others, from);
  const isOverRate = sector.restrictions.some(
    (one) => one.rate && inForce(one, from) && covering(countedEntries(others, one, one.rate[1]), from) >= one.rate[0],
  );
  if (isOverRate) return { sector, tick: from, cause: "at its entry rate" };
  for (let tick = from; tick < until; tick += 1) {
    const load = covering(others, tick);
    if (load >= sector.capacity) return { sector, tick, cause: "full" };
    if (load >= leftByRestrictions(sector, tick)) return { sector, tick, cause: "restricted" };
  }
  // An entry is judged by the weather of the tick before.
  return atEntry >= leftByWeather(sector, weatherAt(from - 1)) ? { sector, tick: from, cause: "cut by weather" } : undefined;
}

/**
 * What a flight would have met, had it flown the same route without waiting, in order of time.
 * @param {import("./run.js").Flight} flight
 */
export function obstaclesOnTime(flight) {
  const { visits, waited } = flight;
  /** @type {Obstacle[]} */
  const found = [];
  let wasClosed = false;
  visits.cells.forEach((cell, visit) => {
    const tick = visits.entered[visit] - waited;
    const isClosed = weatherAt(tick - 1).get(cell) === 0;
    // Closed cells in a row are one storm.
    if (isClosed && !wasClosed) found.push({ sector: visits.sectors[visit], tick, cause: "closed by weather" });
    wasClosed = isClosed;
  });
  for (const { sector, from, until } of staysOf(flight)) {
    const obstacle = found.some((one) => one.sector === sector) ? undefined : obstacleIn(sector, { flight, from: from - waited, until: until - waited });
    if (obstacle) found.push(obstacle);
  }
  return found.sort((a, b) => a.tick - b.tick);
}
