// The side panel of an airport: its queue over time, and its delay by hour.

import { TICKS, highest, overlaps } from "./counts.js";
import { delayByTime, delayKeys, delayParts, totalOf } from "./delay-chart.js";
import { element } from "./dom.js";
import { plot } from "./plot.js";
import { isWaiting, loneSectors } from "./run.js";
import { choices, facts, flightRow, heading, keyed, subheading, tabs } from "./widgets.js";
import { duration, figure, heightsOf, journey, nameOf, when } from "./words.js";

/** @param {import("./run.js").Flight[]} some */
function withMeanDelay(some) {
  return some.length === 0 ? "0" : `${figure(some.length)}, mean delay ${duration(totalOf(delayParts(some)) / some.length)}`;
}

/**
 * @param {import("./run.js").Airport} airport
 * @param {import("./widgets.js").Actions} actions
 * @returns {import("./widgets.js").Panel}
 */
export function airportPanel(airport, actions) {
  const { departures, arrivals, diversions, cell } = airport;
  const queue = overlaps(departures.map(({ departure, waited }) => ({ from: departure, until: departure + waited })));
  const longest = highest(queue);
  const queuePlot = plot({
    label: `Flights waiting to leave over time: at most ${longest}`,
    series: [{ name: "waiting", value: (tick) => queue[tick] }],
    period: { from: 0, until: TICKS },
    seek: actions.seek,
  });
  const [now, byTime, waiting] = [new Text(), element("div", "stack"), element("div", "stack")];
  const sides = tabs(["Departures", "Arrivals"], departures.length > 0 ? 0 : 1, (side) => {
    const chart = delayByTime([departures, arrivals][side], actions);
    byTime.replaceChildren(...(chart.length > 0 ? [...chart, delayKeys()] : [subheading("No delay")]));
  });
  const stack = [...new Set(cell.stack.toSorted((a, b) => b.floor - a.floor).map(({ sector }) => sector))];
  const lone = cell.stack.every(({ floor }) => floor > 0) && loneSectors.get(cell);
  return {
    nodes: [
      heading(nameOf(airport), actions),
      subheading("Queue on the ground"),
      queuePlot.node,
      facts(
        [keyed("waiting", "Waiting now"), now],
        longest > 0 && ["Longest queue", `${figure(longest)} at ${when(queue.indexOf(longest))}`],
        ["Departures", withMeanDelay(departures)],
        ["Arrivals", withMeanDelay(arrivals)],
      ),
      sides,
      byTime,
      waiting,
      ...choices(`Diverted here: ${figure(diversions.length)}`, diversions, flightRow, actions),
      ...choices("Sectors over it", lone ? [...stack, lone] : stack, (choice) => ({ choice, detail: heightsOf(choice), note: `holds ${figure(choice.capacity)}` }), actions),
    ],
    update({ tick }) {
      now.data = figure(queue[tick]);
      queuePlot.mark(tick);
      const due = departures.filter((flight) => isWaiting(flight, tick)).sort((a, b) => a.departure - b.departure);
      waiting.replaceChildren(...choices("In the queue", due, (flight) => ({ choice: flight, detail: journey(flight), note: `due ${when(flight.departure)}`, tick }), actions));
    },
  };
}
