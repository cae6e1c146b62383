// The side panel of a sector: its load against its capacity over time.

import { TICKS, availableCapacity, countedEntries, highest, overlaps, staysIn, sum } from "./counts.js";
import { clamp, element } from "./dom.js";
import { distance } from "./gestures.js";
import { nearestOf } from "./picking.js";
import { plot } from "./plot.js";
import { choices, facts, flightRow, heading, hint, keyed, subheading } from "./widgets.js";
import { coordinates, duration, figure, heightsOf, limitsOf, periodName, placeName, sectorTitle, when } from "./words.js";

/** @typedef {import("./run.js").Sector} Sector */
/** @typedef {import("./widgets.js").Actions} Actions */

/** A run of more than twice these ticks also gets a close view, this long, around the present. */
const CLOSE_VIEW = 80;

/**
 * For each limit on the rate of entry, the entries within its window against that limit.
 * @param {Sector} sector
 * @param {Actions} actions
 */
function ratePlots(sector, { seek }) {
  return sector.restrictions.flatMap((restriction) => {
    const period = { from: restriction.from, until: Math.min(restriction.until, TICKS) };
    if (!restriction.rate || period.from >= period.until) return [];
    const [limit, per] = restriction.rate;
    const counts = overlaps(countedEntries(staysIn(sector), restriction, per));
    const title = `Entries in the last ${duration(per)}`;
    /** @type {import("./plot.js").Series[]} */
    const series = [{ name: "load", value: (tick) => counts[tick] }, { name: "available", kind: "limit", value: () => limit }];
    return [{ title, ...plot({ label: `${title}: at most ${highest(counts)}, against a limit of ${limit}`, series, period, seek }) }];
  });
}

/**
 * The cell nearest to the mean of a sector's cells.
 * @param {Sector} sector
 */
export function middleOf({ cells }) {
  const [x, y] = [0, 1].map((axis) => sum(cells.map(({ at }) => at[axis])) / cells.length);
  return nearestOf(cells, ({ at }) => distance(at, [x, y]), Infinity);
}

/**
 * The named sectors that share a cell with one, from the highest.
 * @param {Sector} sector
 */
function stackedWith(sector) {
  const others = new Set(sector.cells.flatMap(({ stack }) => stack.map((volume) => volume.sector)));
  return [...others].filter((other) => other !== sector).sort((a, b) => b.span.floor - a.span.floor);
}

/**
 * @param {Sector} sector
 * @param {Actions} actions
 * @returns {import("./widgets.js").Panel}
 */
export function sectorPanel(sector, actions) {
  const stays = staysIn(sector);
  const [loads, available] = [overlaps(stays), availableCapacity(sector)];
  const peak = highest(loads);
  /** @type {import("./plot.js").Series[]} */
  const series = [
    { name: "excess", value: (tick) => loads[tick] },
    { name: "load", value: (tick) => Math.min(loads[tick], available[tick]) },
    { name: "nominal", kind: "limit", value: () => sector.capacity },
    { name: "available", kind: "limit", value: (tick) => available[tick] },
  ];
  /** @type {(label: string, from: number, until: number) => ReturnType<typeof plot>} */
  const loadPlot = (label, from, until) => plot({ label, series, period: { from, until }, shaded: sector.restrictions, seek: actions.seek });
  const whole = loadPlot(`Flights in the sector over time: at most ${peak}, against a capacity of ${sector.capacity}`, 0, TICKS);
  const rates = ratePlots(sector, actions);
  const [load, left, close, inside] = [new Text(), new Text(), element("div", ""), element("div", "stack")];
  const hasCloseView = TICKS > 2 * CLOSE_VIEW;
  const ticksOver = loads.filter((count, tick) => count > available[tick]).length;
  const middle = middleOf(sector);
  const lone = sector.name === null ? middle : null;
  return {
    nodes: [
      heading(sectorTitle(sector), actions),
      ...(hasCloseView ? [subheading("Load and capacity around now"), close, subheading("Over the whole run")] : [subheading("Load and capacity")]),
      whole.node,
      facts(
        [keyed("load", "Flights now"), load],
        [keyed("available", "Capacity now"), left],
        [keyed("nominal", "Nominal capacity"), figure(sector.capacity)],
        ticksOver > 0 && [keyed("excess", "Above capacity"), `for ${duration(ticksOver)}`],
        ...sector.restrictions.map((one) => /** @type {[Node, string]} */ ([keyed("restricted", "Restricted"), `${limitsOf(one)}, ${periodName(one)}`])),
        ["Peak", peak > 0 ? `${figure(peak)} at ${when(loads.indexOf(peak))}` : "No flight entered"],
        ["Entries", figure(stays.length)],
        heightsOf(sector) !== "" && ["Heights", heightsOf(sector)],
        !lone && middle?.latLon ? ["Centre", placeName(middle)] : null,
        lone?.latLon ? ["H3 cell", `${lone.name} at ${coordinates(lone.latLon)}`] : null,
      ),
      ...(ticksOver > 0 && peak <= sector.capacity ? [hint("Flights that are already inside stay when capacity falls.")] : []),
      ...rates.flatMap(({ title, node }) => [subheading(title), node]),
      inside,
      ...choices("Above and below", stackedWith(sector), (choice) => ({ choice, note: heightsOf(choice) }), actions, 4),
    ],
    update({ tick }) {
      [load.data, left.data] = [figure(loads[tick]), figure(available[tick])];
      for (const { mark } of [whole, ...rates]) mark(tick);
      if (hasCloseView) {
        const from = clamp(tick - CLOSE_VIEW / 2, 0, TICKS - CLOSE_VIEW);
        const { node, mark } = loadPlot("The same around the present", from, from + CLOSE_VIEW);
        mark(tick);
        close.replaceChildren(node);
      }
      const present = stays.filter(({ from, until }) => from <= tick && tick < until);
      inside.replaceChildren(...choices("In it now", present, ({ flight }) => flightRow(flight), actions));
    },
  };
}
