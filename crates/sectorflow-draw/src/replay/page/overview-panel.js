// The side panel while nothing is chosen: where to look first, or the results of a search.

import { delayByAirport, delayByTime, delayKeys } from "./delay-chart.js";
import { element } from "./dom.js";
import { airports, flights, lastAloft, loneSectors, namedSectors, restrictions } from "./run.js";
import { choices, flightRow, hint, subheading, tabs } from "./widgets.js";
import { counted, figure, heightsOf, journey, limitsOf, nameOf, periodName } from "./words.js";

/** @typedef {import("./widgets.js").Actions} Actions */
/** @typedef {import("./widgets.js").Panel} Panel */

/** The tab and the side of the airports that were last shown, to come back to. */
let [overviewTab, airportSide] = [0, 0];

/** @type {(actions: Actions) => Panel} */
function delayTab(actions) {
  const byTime = delayByTime(flights, actions);
  if (byTime.length === 0) return { nodes: [hint("No flight was delayed.")] };
  const bars = element("div", "by-airport");
  const sides = tabs(["Departures", "Arrivals"], airportSide, (side) => {
    airportSide = side;
    bars.replaceChildren(...delayByAirport(airports, side === 0 ? "departures" : "arrivals", actions));
  });
  const delayed = flights.filter(({ delay }) => delay?.total).sort((a, b) => (b.delay?.total ?? 0) - (a.delay?.total ?? 0));
  return {
    nodes: [...byTime, delayKeys(), element("div", "heading", subheading("Delay by airport"), sides), bars, ...choices("Most delayed", delayed, flightRow, actions)],
  };
}

/** @type {(actions: Actions) => Panel} */
function nowTab(actions) {
  const lists = element("div", "stack");
  return {
    nodes: [lists],
    update({ loads, occupied, queues }) {
      const sectors = [...loads].filter(([sector]) => occupied.has(sector));
      sectors.sort(([a, inA], [b, inB]) => inB * a.capacity - inA * b.capacity || inB - inA);
      const waiting = [...queues].sort((a, b) => b[1] - a[1]);
      const nodes = [
        ...choices("Fullest sectors", sectors, ([choice, load]) => ({ choice, detail: heightsOf(choice), note: `${figure(load)} of ${figure(choice.capacity)}` }), actions, 8),
        ...choices("Longest queues", waiting, ([choice, queue]) => ({ choice, note: `${figure(queue)} waiting` }), actions, 8),
      ];
      lists.replaceChildren(...(nodes.length > 0 ? nodes : [hint("Nothing is in the air or waiting.")]));
    },
  };
}

/** @type {(actions: Actions) => Panel} */
function eventsTab(actions) {
  const limited = restrictions.flatMap((restriction) => restriction.sectors.map((sector) => ({ sector, restriction })));
  const [diverted, overran] = [flights.filter(({ alternate }) => alternate), flights.filter(({ overrun }) => overrun)];
  const stranded = flights.filter(({ delay, alternate }) => !delay && !alternate);
  /** @type {(name: string, items: unknown[]) => string} */
  const titled = (name, items) => `${name}: ${figure(items.length)}`;
  const nodes = [
    ...choices(
      titled("Restrictions", restrictions),
      limited,
      ({ sector, restriction }) => ({ choice: sector, detail: limitsOf(restriction), note: periodName(restriction), tick: restriction.from }),
      actions,
    ),
    ...choices(
      titled("Diversions", diverted),
      diverted.sort((a, b) => lastAloft(a) - lastAloft(b)),
      (flight) => ({ choice: flight, detail: journey(flight), note: `landed at ${nameOf(flight.alternate ?? flight.destination)}`, tick: flight.goals[0]?.tick }),
      actions,
    ),
    ...choices(titled("Fuel overruns", overran), overran, (flight) => ({ ...flightRow(flight), tick: lastAloft(flight) }), actions),
    ...choices(titled("Did not land", stranded), stranded, flightRow, actions),
  ];
  return { nodes: nodes.length > 0 ? nodes : [hint("There was no restriction, diversion or overrun, and every flight arrived.")] };
}

/**
 * @param {Actions} actions
 * @returns {Panel}
 */
export function overviewPanel(actions) {
  const body = element("div", "stack");
  /** @type {Panel} */
  let shown;
  /** @type {import("./run.js").Moment | undefined} */
  let latest;
  const bar = tabs(["Delay", "Now", "Events"], overviewTab, (index) => {
    [overviewTab, shown] = [index, [delayTab, nowTab, eventsTab][index](actions)];
    body.replaceChildren(...shown.nodes);
    if (latest) shown.update?.(latest);
  });
  return {
    nodes: [bar, body, hint("Choose a flight, an airport or a sector, here or on the map.")],
    update(moment) {
      latest = moment;
      shown.update?.(moment);
    },
  };
}

/**
 * @param {string} query
 * @param {Actions} actions
 * @returns {Panel}
 */
export function searchPanel(query, actions) {
  const wanted = query.toLowerCase();
  /**
   * The items with a name that holds the query, and first those with one that is the query.
   * @type {<T>(items: T[], names: (item: T) => (string | null)[]) => T[]}
   */
  const search = (items, names) => {
    const found = items.filter((item) => names(item).some((name) => name?.toLowerCase().includes(wanted)));
    const exact = found.filter((item) => names(item)[0]?.toLowerCase() === wanted);
    return [...new Set([...exact, ...found])];
  };
  const lone = [...loneSectors.values()].filter(({ cells: [cell] }) => cell.stack.every(({ floor }) => floor > -Infinity));
  const found = {
    airports: search(airports, ({ code, cell }) => [code ?? (cell.latLon ? null : cell.name)]),
    flights: search(flights, ({ id, origin, destination }) => [id, origin.code, destination.code]),
    // An H3 index is found only whole, since a few hex digits match thousands.
    sectors: search([...namedSectors, ...lone], ({ name, cells: [cell] }) => [name ?? (cell.latLon && cell.name !== wanted ? null : cell.name)]),
  };
  const nodes = [
    ...choices(`Airports: ${figure(found.airports.length)}`, found.airports, (choice) => ({ choice, note: counted(choice.departures.length, "departure") }), actions),
    ...choices(`Flights: ${figure(found.flights.length)}`, found.flights, flightRow, actions, 12),
    ...choices(`Sectors: ${figure(found.sectors.length)}`, found.sectors, (choice) => ({ choice, detail: heightsOf(choice), note: `holds ${figure(choice.capacity)}` }), actions, 12),
  ];
  return { nodes: nodes.length > 0 ? nodes : [hint("Nothing has that name.")] };
}
