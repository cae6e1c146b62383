// Delay by hour of scheduled departure, and by airport.

import { highest, sum } from "./counts.js";
import { about } from "./data.js";
import { element } from "./dom.js";
import { timeAxis, timeMarks } from "./plot.js";
import { flights } from "./run.js";
import { button, keyed, stackedBar, subheading } from "./widgets.js";
import { counted, duration, nameOf, periodName } from "./words.js";

/** @typedef {import("./run.js").Flight} Flight */
/** @typedef {import("./widgets.js").Actions} Actions */

/** The most columns of the chart by hour. A day gets one for each hour. */
const COLUMNS = 30;

const lastDeparture = highest(flights.map(({ departure }) => departure));
const columnMarks = timeMarks({ from: 0, until: lastDeparture + 1 }, COLUMNS);
const columnTicks = columnMarks.step;
/** Columns start at round times, so the first may start before the run. */
const columnsFrom = (columnMarks.marks[0]?.tick ?? 0) === 0 ? 0 : columnMarks.marks[0].tick - columnTicks;
/** @type {(tick: number) => number} */
const columnOf = (tick) => Math.floor((tick - columnsFrom) / columnTicks + 1e-6);

/**
 * The delay of some flights, as the parts of a bar. A flight that did not arrive has only its waiting and holding.
 * @param {Flight[]} some
 * @returns {[shade: string, ticks: number][]}
 */
export function delayParts(some) {
  return [
    ["waiting", sum(some.map(({ waited }) => waited))],
    ["holding", sum(some.map(({ delay, visits }) => delay?.holding ?? sum(visits.held)))],
    ["detour", sum(some.map(({ delay }) => delay?.detour ?? 0))],
  ];
}

/** @type {(parts: [string, number][]) => number} */
export const totalOf = (parts) => sum(parts.map(([, ticks]) => ticks));

export const delayKeys = () => element("p", "keys", keyed("waiting", "On the ground"), keyed("holding", "Holding"), keyed("detour", "Detour"));

/**
 * A column for the flights that were due to leave in each period. A click on one goes to its start.
 * @param {Flight[]} some
 * @param {Actions} actions
 */
export function delayByTime(some, { seek }) {
  /** @type {Flight[][]} */
  const groups = Array.from({ length: columnOf(lastDeparture) + 1 }, () => []);
  for (const flight of some) groups[columnOf(flight.departure)].push(flight);
  const parts = groups.map(delayParts);
  const most = highest(parts.map(totalOf));
  if (most === 0) return [];
  const columns = parts.map((split, index) => {
    const from = columnsFrom + index * columnTicks;
    const title = `${periodName({ from, until: from + columnTicks })}: ${duration(totalOf(split))} over ${counted(groups[index].length, "flight")}`;
    return Object.assign(button("", () => seek(Math.ceil(from)), stackedBar(split, most)), { title, ariaLabel: title });
  });
  const axis = timeAxis({ from: columnsFrom, until: columnsFrom + groups.length * columnTicks }, 6);
  const isHourly = Math.round(columnTicks * (about.tickMinutes ?? 0)) === 60;
  return [
    subheading(`Delay by ${isHourly ? "hour" : "time"} of scheduled departure`),
    element("div", "by-time", element("p", "hint", duration(most)), element("div", "columns", ...columns), axis),
  ];
}

/**
 * A bar for each of the airports whose departures, or arrivals, had the most delay.
 * @param {import("./run.js").Airport[]} some
 * @param {"departures" | "arrivals"} side
 * @param {Actions} actions
 */
export function delayByAirport(some, side, { choose }) {
  const rows = some.map((airport) => ({ airport, parts: delayParts(airport[side]) })).filter(({ parts }) => totalOf(parts) > 0);
  rows.sort((a, b) => totalOf(b.parts) - totalOf(a.parts));
  return rows.slice(0, 8).map(({ airport, parts }) => {
    const [bar, total] = [stackedBar(parts, totalOf(rows[0].parts)), totalOf(parts)];
    const row = button("", () => choose(airport), element("span", "", nameOf(airport)), bar, element("span", "", duration(total)));
    return Object.assign(row, { title: `${duration(total / airport[side].length)} each, over ${counted(airport[side].length, "flight")}` });
  });
}
