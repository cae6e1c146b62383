// The side panel of a flight: its route, its height, and where its delay came from.

import { staysOf, sum } from "./counts.js";
import { about } from "./data.js";
import { delayParts, totalOf } from "./delay-chart.js";
import { element } from "./dom.js";
import { obstaclesOf } from "./obstacles.js";
import { plot } from "./plot.js";
import { flights, isWaiting, lastAloft, visitAt } from "./run.js";
import { button, choices, facts, heading, hint, keyed, link, stackedBar, subheading } from "./widgets.js";
import { duration, figure, heightName, heightsOf, nameOf, placeName, sectorTitle, when } from "./words.js";

/** @typedef {import("./run.js").Flight} Flight */
/** @typedef {import("./widgets.js").Actions} Actions */

/** The most holds that are listed. */
const LISTED_HOLDS = 5;

/** @param {Flight} flight */
function outcomeOf({ delay, onTime, alternate, reason, status, overrun }) {
  let outcome = `Did not arrive: ${reason ?? status}`;
  if (delay) outcome = `Arrived ${onTime ? "on time" : "late"}`;
  if (alternate) outcome = `Diverted to ${nameOf(alternate)}`;
  return overrun ? `${outcome}, and overran its fuel` : outcome;
}

/**
 * @param {Flight} flight
 * @param {number} tick
 */
function stateAt(flight, tick) {
  const [visit, { sectors, heights, entered, held }] = [visitAt(flight, tick), flight.visits];
  if (visit < 0) return isWaiting(flight, tick) ? "Waiting to leave" : "On the ground";
  const doing = tick < entered[visit] + held[visit] ? "Holding" : "Flying";
  return `${doing}${about.heightPrefix ? ` at ${heightName(heights[visit])}` : ""} · ${sectorTitle(sectors[visit])}`;
}

/**
 * Its height from departure to landing, over the times when it waited or held.
 * @param {Flight} flight
 * @param {Actions} actions
 */
function heightPlot(flight, { seek }) {
  const { heights, entered, held } = flight.visits;
  const [lowest, top] = [Math.min, Math.max].map((extreme) => heights.reduce((a, b) => extreme(a, b), 0));
  /** @type {(isShown: (visit: number, tick: number) => boolean) => (tick: number) => number} */
  const heightWhere = (isShown) => (tick) => {
    const visit = visitAt(flight, tick);
    return visit >= 0 && isShown(visit, tick) ? heights[visit] : lowest;
  };
  return plot({
    label: `Height over time: at most ${heightName(top)}`,
    series: [
      { name: "waiting", value: (tick) => lowest + (isWaiting(flight, tick) ? (top - lowest) / 12 : 0) },
      { name: "height", value: heightWhere(() => true) },
      { name: "holding", value: heightWhere((visit, tick) => tick < entered[visit] + held[visit]) },
    ],
    period: { from: flight.departure, until: lastAloft(flight) + 1 },
    bottom: lowest,
    seek,
  });
}

/**
 * @param {Flight} flight
 * @param {Actions} actions
 */
function delaySources(flight, actions) {
  const parts = delayParts([flight]);
  const total = totalOf(parts);
  if (total === 0 && flight.goals.length === 0) return flight.delay ? [subheading("No delay")] : [];
  const names = ["Waiting on the ground", "Holding in the air", "Detour"];
  const { cells, entered, held } = flight.visits;
  const longest = [...held.keys()].filter((visit) => held[visit] > 0).sort((a, b) => held[b] - held[a]).slice(0, LISTED_HOLDS);
  const events = [
    ...longest.map((visit) => ({ tick: entered[visit], text: `Held ${duration(held[visit])} · ${placeName(cells[visit])}` })),
    ...flight.goals.map(({ tick, cell }) => ({ tick, text: `Turned for ${placeName(cell)}` })),
  ].sort((a, b) => a.tick - b.tick);
  const rows = events.map(({ tick, text }) => button("", () => actions.seek(tick), element("span", "", text), element("span", "", when(tick))));
  return [
    subheading(`${flight.delay ? "Delay" : "Waiting and holding"}: ${duration(total)}`),
    stackedBar(parts, total),
    facts(...parts.map(([shade, ticks], part) => (part < 2 || flight.delay ? /** @type {[Node, string]} */ ([keyed(shade, names[part]), duration(ticks)]) : null))),
    ...(rows.length > 0 ? [element("div", "choices", ...rows)] : []),
    ...(flight.waited > 0 && flight.takeoff !== null ? causesOfWaiting(flight, actions) : []),
  ];
}

/**
 * @param {Flight} flight
 * @param {Actions} actions
 */
function causesOfWaiting(flight, actions) {
  const found = obstaclesOf(flight);
  const clear = flight.waited - sum(found.map(({ ticks }) => ticks));
  const rest = `For ${duration(clear)} its route turned out to be clear. It may have waited for a forecast, an airport's limit, or a booking that later moved.`;
  return [
    ...choices("What barred its route as it waited", found, ({ sector, tick, cause, ticks }) => ({ choice: sector, detail: cause, note: duration(ticks), tick }), actions, 4),
    ...(clear > 0 ? [hint(rest)] : []),
  ];
}

/**
 * @param {Flight} flight
 * @param {Actions} actions
 * @returns {import("./widgets.js").Panel}
 */
export function flightPanel(flight, actions) {
  const { takeoff, slack, endurance, alternate } = flight;
  const now = new Text();
  const profile = about.heightPrefix && takeoff !== null ? heightPlot(flight, actions) : null;
  const named = staysOf(flight).filter(({ sector }) => sector.name !== null);
  return {
    nodes: [
      heading(flight.id, actions),
      facts(
        ["Route", element("span", "", link(flight.origin, actions), " → ", link(flight.destination, actions))],
        ["Outcome", outcomeOf(flight)],
        ["Now", now],
        ["Scheduled", when(flight.departure)],
        takeoff !== null && ["Took off", when(takeoff)],
        Boolean(flight.delay ?? alternate) && ["Landed", when(lastAloft(flight))],
        endurance !== null && ["Fuel for", duration(endurance)],
        ["Priority", `${figure(flight.priority)} of ${figure(flights.length)}`],
        slack !== null && ["Slack", duration(slack)],
        ["Reroutes", figure(flight.reroutes)],
      ),
      ...(profile ? [subheading(about.heightPrefix === "FL" ? "Flight level" : "Height"), profile.node] : []),
      ...delaySources(flight, actions),
      ...choices("Sectors flown", named, ({ sector, from }) => ({ choice: sector, detail: heightsOf(sector), note: when(from), tick: from }), actions, 4),
      hint("On the map, the solid line is flown and the dashed line is still to fly. Rings are holds, and the diamond is the destination."),
    ],
    update({ tick }) {
      now.data = stateAt(flight, tick);
      profile?.mark(tick);
    },
  };
}
