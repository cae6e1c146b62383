// The side panel: lists to pick from, and what there is to say about the pick.

import { element } from "./dom.js";
import { highest, plot } from "./plot.js";
import { about, availableCapacity, cells, flights, momentAt, namedSectors, occupancy, position } from "./run.js";
import { duration, figure, journey, when } from "./words.js";

/** @typedef {import("./run.js").Flight} Flight */
/** @typedef {import("./run.js").Sector} Sector */
/** @typedef {(choice: Flight | Sector | null) => void} Choose */

/**
 * @typedef {object} Panel
 * @property {Node[]} nodes
 * @property {(moment: import("./run.js").Moment) => void} [update] Refreshes what depends on the tick.
 */

/** @param {([Node | string, Node | string] | null)[]} rows */
function facts(...rows) {
  return element("dl", "facts", ...rows.flatMap((row) => (row ? [element("dt", "", row[0]), element("dd", "", row[1])] : [])));
}

/** @type {(shade: string, label: string) => Node} */
const keyed = (shade, label) => element("span", "", element("i", shade), label);

/** @type {(className: string, action: () => void, ...children: (Node | string)[]) => Node} */
function button(className, action, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", action);
  return made;
}

/**
 * A list of flights or sectors, each with a figure beside it.
 * @param {string} heading
 * @param {[Flight | Sector, string][]} rows
 * @param {Choose} choose
 */
function choices(heading, rows, choose) {
  const buttons = rows.map(([choice, note]) => {
    const name = "track" in choice ? [choice.id, element("small", "", journey(choice))] : [choice.name];
    return button("", () => choose(choice), element("span", "", ...name), element("span", "", note));
  });
  return rows.length === 0 ? [] : [element("h3", "", heading), element("div", "choices", ...buttons)];
}

/** @type {(flight: Flight) => [Flight, string]} */
const withDelay = (flight) => [flight, flight.delay ? `+${duration(flight.delay.total)}` : flight.status];

/**
 * @param {Choose} choose
 * @returns {Panel}
 */
export function overviewPanel(choose) {
  const delayed = flights.filter(({ delay }) => delay?.total).sort((a, b) => (b.delay?.total ?? 0) - (a.delay?.total ?? 0));
  const fullest = [...momentAt(about.busiestTick).loads].sort((a, b) => b[1] - a[1]).slice(0, 5);
  return {
    nodes: [
      element("p", "hint", "Click a flight or a sector on the map. Drag to pan, and scroll to zoom."),
      ...choices("Did not arrive", flights.filter(({ delay }) => !delay).slice(0, 5).map(withDelay), choose),
      ...choices("Most delayed", delayed.slice(0, 6).map(withDelay), choose),
      ...choices(
        `Fullest sectors at tick ${figure(about.busiestTick)}`,
        fullest.map(([sector, load]) => [sector, `${figure(load)} of ${figure(sector.capacity)}`]),
        choose,
      ),
    ],
  };
}

/**
 * @param {string} query
 * @param {Choose} choose
 * @returns {Panel}
 */
export function searchPanel(query, choose) {
  /** @type {(name: string | null) => boolean | undefined} */
  const matches = (name) => name?.toLowerCase().includes(query.toLowerCase());
  const found = flights.filter(({ id, origin, destination }) => [id, origin.airport, destination.airport].some(matches));
  const lone = cells.map((cell) => cell.sector).filter((sector) => !sector.outline);
  const sectors = [...namedSectors, ...lone].filter(({ name }) => matches(name));
  const nodes = [
    ...choices(`Flights: ${figure(found.length)}`, found.slice(0, 40).map(withDelay), choose),
    ...choices(`Sectors: ${figure(sectors.length)}`, sectors.slice(0, 20).map((sector) => [sector, `holds ${figure(sector.capacity)}`]), choose),
  ];
  return { nodes: nodes.length > 0 ? nodes : [element("p", "hint", "Nothing has that name.")] };
}

/** @type {(title: string, choose: Choose) => Node[]} */
const heading = (title, choose) => [button("back", () => choose(null), "← Back"), element("h2", "", title)];

/** @param {NonNullable<Flight["delay"]>} delay */
function delaySources({ ground, air, detour, total }) {
  /** @type {[string, string, number][]} */
  const parts = [["load-2", "Waiting on the ground", ground], ["ink", "Holding in the air", air], ["reduced", "Detour", detour]];
  const bar = element("div", "split");
  for (const [shade, , ticks] of parts) {
    if (ticks > 0) bar.appendChild(element("i", shade)).style.flexGrow = String((100 * ticks) / total);
  }
  bar.hidden = total === 0;
  const rows = parts.map(([shade, label, ticks]) => /** @type {[Node, string]} */ ([keyed(shade, label), duration(ticks)]));
  return [element("h3", "", `Delay: ${duration(total)}`), bar, facts(...rows)];
}

/**
 * @param {Flight} flight
 * @param {Choose} choose
 * @returns {Panel}
 */
export function flightPanel(flight, choose) {
  const { delay, takeoff, slack } = flight;
  const now = new Text();
  const outcome = delay ? `Arrived ${flight.onTime ? "on time" : "late"}` : `Did not arrive: ${flight.reason ?? flight.status}`;
  return {
    nodes: [
      ...heading(flight.id, choose),
      facts(
        ["Route", journey(flight)],
        ["Outcome", outcome],
        ["Priority", `${figure(flight.priority)} of ${figure(flights.length)}`],
        ["Slack", slack === null ? "None set" : duration(slack)],
        ["Scheduled", when(flight.departure)],
        takeoff === null ? null : ["Took off", when(takeoff)],
        takeoff === null || !delay ? null : ["Arrived", when(takeoff + flight.track.length - 1)],
        ["Reroutes", figure(flight.reroutes)],
        ["Now", now],
      ),
      ...(delay ? delaySources(delay) : []),
      element("p", "hint", "On the map, the solid line is flown and the dashed line is still to fly. The diamond is the destination."),
    ],
    update({ tick }) {
      const cell = position(flight, tick);
      now.data = cell ? `In sector ${cell.sector.name}` : "On the ground";
    },
  };
}

/**
 * @param {Sector} sector
 * @param {Choose} choose
 * @returns {Panel}
 */
export function sectorPanel(sector, choose) {
  const [counts, available] = [occupancy(sector), availableCapacity(sector)];
  const peak = highest(counts);
  const [load, left, inside] = [new Text(), new Text(), element("div", "")];
  /** @type {import("./plot.js").Series[]} */
  const series = [
    { name: "occupancy", kind: "area", counts },
    { name: "available", kind: "limit", counts: available },
    { name: "nominal", kind: "limit", counts: counts.map(() => sector.capacity) },
  ];
  return {
    nodes: [
      ...heading(`Sector ${sector.name}`, choose),
      plot(series, `Flights in the sector over time: at most ${peak}, against a capacity of ${sector.capacity}`),
      facts(
        [keyed("load-2", "Flights now"), load],
        [keyed("nominal", "Capacity"), figure(sector.capacity)],
        [keyed("available", "Left by weather"), left],
        ["Peak", peak > 0 ? `${figure(peak)} at ${when(counts.indexOf(peak))}` : "No flight entered"],
      ),
      inside,
    ],
    update({ tick, airborne }) {
      [load.data, left.data] = [figure(counts[tick]), figure(available[tick])];
      const present = airborne.filter((flight) => position(flight, tick)?.sector === sector);
      inside.replaceChildren(...choices("In it now", present.slice(0, 30).map(withDelay), choose));
    },
  };
}
