// What lies around the map and tells of the whole run: totals, legend and time axis.

import { TICKS, highest, timeline } from "./counts.js";
import { about, map } from "./data.js";
import { byId, element } from "./dom.js";
import { across, strip, timeAxis } from "./plot.js";
import { bands, flights, namedSectors, restrictions } from "./run.js";
import { clockTime, duration, figure } from "./words.js";

const WHOLE_RUN = { from: 0, until: TICKS };
/** The pixels that a label of the time axis needs. */
const LABEL_ROOM = 52;

export function showTotals() {
  const { summary } = about;
  byId("policy", HTMLElement).textContent = `policy ${about.policy}, priority by ${about.priorityRule}`;
  const hasFuel = flights.some(({ endurance, alternate, overrun }) => endurance !== null || alternate || overrun);
  const totals = [
    ["Flights", figure(summary.flights), "Flights in the schedule"],
    ["Arrived", figure(summary.arrived), "Flights that reached their destination"],
    ["On time", figure(summary.on_time), "Flights that arrived within their deadline"],
    ["Mean delay", duration(summary.mean_delay), "Time spent beyond the least, of those that arrived"],
    hasFuel && ["Diverted", figure(summary.diverted ?? 0), "Flights that landed at an alternate"],
    hasFuel && ["Overruns", figure(summary.overruns ?? 0), "Flights that were aloft for longer than their fuel allows"],
    ["Overloads", figure(summary.overloads), "Flights above nominal capacity, summed over sectors and ticks"],
    ["Exposure", figure(summary.exposure), "Ticks that flights spent in closed cells"],
  ];
  for (const [name, value, title] of totals.filter((total) => total !== false)) {
    byId("totals", HTMLElement).appendChild(element("div", "", element("dt", "", name), element("dd", "", value))).title = title;
  }
}

/** Hides the keys to what this run never shows. */
export function trimLegend() {
  const shown = {
    late: flights.some(({ onTime }) => !onTime),
    holding: highest(timeline.holding) > 0,
    waiting: highest(timeline.waiting) > 0,
    closed: highest(timeline.closed) > 0,
    reduced: highest(timeline.reduced) > 0,
    "no-fly": map.noFly !== "",
    restricted: restrictions.length > 0,
    diversion: flights.some(({ goals, alternate }) => goals.length > 0 || alternate),
    overrun: flights.some(({ overrun }) => overrun),
    border: namedSectors.length > 0 && !map.isNetwork,
    named: namedSectors.length > 0 && map.isNetwork,
    load: [about, ...namedSectors].some(({ capacity }) => capacity > 1),
    overloaded: about.summary.overloads > 0,
  };
  for (const [key, isShown] of Object.entries(shown)) byId(`key-${key}`, HTMLElement).hidden = !isShown;
}

/**
 * Says which sectors' borders are on the map, where sectors lie above each other.
 * @param {import("./run.js").Band} band
 */
export function showBorderKey(band) {
  const drawn = bands[band.index || about.mainBand];
  byId("border-name", HTMLElement).textContent = drawn.index > 0 ? `Sector borders, ${drawn.name}` : "Sector border";
}

/** Draws the strips of the time axis, and returns a function that shows a tick on them. */
export function showTimeAxis() {
  const { airborne, waiting, holding, closed, reduced, diverting } = timeline;
  /** @type {[title: string, shown: number[], ...[name: string, counts: number[]][]][]} Each series is stacked on those after it. */
  const rows = [
    ["In the air", airborne, ["airborne", airborne]],
    ["Delayed", waiting.map((count, tick) => count + holding[tick]), ["waiting", waiting], ["holding", holding]],
    ["Closed cells", closed, ["reduced", reduced], ["closed", closed]],
  ];
  if (restrictions.length > 0) rows.push(["Restrictions", timeline.restrictions, ["limited", timeline.restrictions]]);
  if (highest(diverting) > 0) rows.push(["Diverting", diverting, ["diverting", diverting]]);
  const readings = rows.map(([title, shown, ...layers], row) => {
    const series = layers.map(([name], layer) => ({
      name,
      value: (/** @type {number} */ tick) => layers.slice(layer).reduce((total, [, counts]) => total + counts[tick], 0),
    }));
    const [reading, size] = [new Text(), row < 3 ? "tall" : "low"];
    byId("readings", HTMLElement).append(element("div", size, element("dt", "", title), element("dd", "", reading)));
    byId("strips", HTMLElement).append(element("div", size, strip(series, WHOLE_RUN).node));
    return { reading, shown };
  });
  const axis = byId("axis", HTMLElement);
  new ResizeObserver(() => axis.replaceChildren(timeAxis(WHOLE_RUN, Math.max(Math.floor(axis.clientWidth / LABEL_ROOM), 2)))).observe(axis);

  return (/** @type {number} */ tick) => {
    for (const { reading, shown } of readings) reading.data = figure(shown[tick]);
    const [ticks, clock] = [`Tick ${figure(tick)} of ${figure(about.lastTick)}`, clockTime(tick)];
    byId("now", HTMLElement).textContent = clock ? `${clock} UTC` : ticks;
    byId("tick", HTMLElement).textContent = clock ? ticks : "";
    byId("playhead", HTMLElement).style.left = across(WHOLE_RUN, tick + 0.5);
  };
}
