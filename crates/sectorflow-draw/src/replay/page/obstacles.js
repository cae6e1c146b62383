// Why a flight waited on the ground. A run does not record the planner's reasons, so this replays
// the flight's own route from each time in its wait, against the weather and the traffic that there were.

import { countedEntries, leftByRestrictions, leftByWeather, staysIn, staysOf } from "./counts.js";
import { inForce, weatherAt } from "./run.js";

/** @typedef {import("./run.js").Sector} Sector */
/** @typedef {{sector: Sector, tick: number, cause: string}} Obstacle */

/** The most take-off times that are tried. Each stands for the ticks up to the next. */
const TRIALS = 48;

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
 * The first thing that a flight would have met, had it flown the same route some ticks earlier.
 * @param {import("./run.js").Flight} flight
 * @param {number} early
 * @returns {Obstacle | undefined}
 */
function firstObstacle(flight, early) {
  const { cells, entered, sectors } = flight.visits;
  const storm = cells.findIndex((cell, visit) => weatherAt(entered[visit] - early - 1).get(cell) === 0);
  const stormTick = storm < 0 ? Infinity : entered[storm] - early;
  for (const { sector, from, until } of staysOf(flight).filter(({ from }) => from - early < stormTick)) {
    const obstacle = obstacleIn(sector, { flight, from: from - early, until: Math.min(until - early, stormTick) });
    if (obstacle) return obstacle;
  }
  return storm < 0 ? undefined : { sector: sectors[storm], tick: stormTick, cause: "a closed cell" };
}

/**
 * What barred a flight's route while it waited, each with when it first did and for how many ticks, the longest first.
 * @param {import("./run.js").Flight} flight
 */
export function obstaclesOf(flight) {
  const stride = Math.ceil(flight.waited / TRIALS);
  /** @type {(Obstacle & {ticks: number})[]} */
  const found = [];
  for (let early = flight.waited; early > 0; early -= stride) {
    const obstacle = firstObstacle(flight, early);
    if (!obstacle) continue;
    const known = found.find(({ sector, cause }) => sector === obstacle.sector && cause === obstacle.cause);
    if (known) known.ticks += Math.min(stride, early);
    else found.push({ ...obstacle, ticks: Math.min(stride, early) });
  }
  return found.sort((a, b) => b.ticks - a.ticks);
}
