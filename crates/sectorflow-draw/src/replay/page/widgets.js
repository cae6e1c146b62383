// The parts that the side panels are made of.

import { element } from "./dom.js";
import { duration, journey, nameOf } from "./words.js";

/** @typedef {import("./run.js").Choice} Choice */

/**
 * What a panel can do to the replay.
 * @typedef {object} Actions
 * @property {(choice: Choice | null, tick?: number) => void} choose
 * @property {(tick: number) => void} seek
 */

/**
 * @typedef {object} Panel
 * @property {Node[]} nodes
 * @property {(moment: import("./run.js").Moment) => void} [update] Refreshes what depends on the tick.
 */

/** @typedef {{choice: Choice, note: string, detail?: string, tick?: number}} Row Choosing it goes to its tick, if it has one. */

/** @param {([Node | string, Node | string] | null | false)[]} rows */
export function facts(...rows) {
  return element("dl", "facts", ...rows.flatMap((row) => (row ? [element("dt", "", row[0]), element("dd", "", row[1])] : [])));
}

/** @type {(shade: string, label: string) => Node} */
export const keyed = (shade, label) => element("span", "key", element("i", shade), label);

/** @type {(text: string) => Node} */
export const hint = (text) => element("p", "hint", text);

/** @type {(text: string) => Node} */
export const subheading = (text) => element("h3", "", text);

/** @type {(className: string, action: () => void, ...children: (Node | string)[]) => HTMLElement} */
export function button(className, action, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", action);
  return made;
}

/** @type {(choice: Choice, actions: Actions) => Node} */
export const link = (choice, { choose }) => button("link", () => choose(choice), nameOf(choice));

/** @type {(title: string, actions: Actions) => Node} */
export const heading = (title, { choose }) => element("div", "heading", element("h2", "", title), button("", () => choose(null), "← Back"));

/**
 * Buttons of which one is pressed.
 * @param {string[]} names
 * @param {number} first
 * @param {(index: number) => void} show Called at once, and on each press.
 */
export function tabs(names, first, show) {
  /** @param {number} index */
  const press = (index) => {
    buttons.forEach((one, other) => (one.ariaPressed = String(other === index)));
    show(index);
  };
  const buttons = names.map((name, index) => button("", () => press(index), name));
  press(first);
  return element("div", "tabs", ...buttons);
}

/**
 * A list to choose from, under a heading. It shows `most` rows at a time, and nothing if there are none.
 * @template T
 * @param {string} title
 * @param {T[]} items
 * @param {(item: T) => Row} rowOf
 * @param {Actions} actions
 */
export function choices(title, items, rowOf, { choose }, most = 6) {
  if (items.length === 0) return [];
  const list = element("div", "choices");
  let shown = 0;
  const showMore = () => {
    for (const { choice, note, detail = "", tick } of items.slice(shown, (shown += most)).map(rowOf)) {
      list.append(button("", () => choose(choice, tick), element("span", "", nameOf(choice), element("small", "", detail)), element("span", "", note)));
    }
    most *= 2;
    more.hidden = shown >= items.length;
  };
  const more = button("link more", showMore, "Show more");
  showMore();
  return [subheading(title), list, more];
}

/** @type {(flight: import("./run.js").Flight) => Row} */
export const flightRow = (flight) => ({
  choice: flight,
  detail: journey(flight),
  note: flight.delay ? (flight.delay.total > 0 ? `+${duration(flight.delay.total)}` : "no delay") : flight.status,
});

/**
 * A bar of parts side by side.
 * @param {[shade: string, length: number][]} parts
 * @param {number} whole The length that fills its box.
 */
export function stackedBar(parts, whole) {
  const bar = element("span", "bar");
  for (const [shade, length] of parts) {
    if (length > 0) bar.appendChild(element("i", shade)).style.flexBasis = `${(100 * length) / whole}%`;
  }
  return bar;
}
