// Numbers, times and places as the reader sees them.

import { about } from "./run.js";

const decimal = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

/** @param {number} value */
export function figure(value) {
  return decimal.format(value);
}

/** @param {number} ticks */
export function duration(ticks) {
  if (about.tickMinutes !== null) return `${figure(Math.round(ticks * about.tickMinutes * 10) / 10)} min`;
  return `${figure(ticks)} ${ticks === 1 ? "tick" : "ticks"}`;
}

/**
 * The date and time of a tick, if the run has a clock.
 * @param {number} tick
 */
export function clockTime(tick) {
  if (about.start === null || about.tickMinutes === null) return null;
  const time = new Date(about.start + tick * about.tickMinutes * 60_000);
  return Number.isNaN(time.getTime()) ? null : `${time.toISOString().slice(0, -8).replace("T", " ")} UTC`;
}

/** @param {number} tick */
export function when(tick) {
  return clockTime(tick) ?? `tick ${figure(tick)}`;
}

/** @param {import("./run.js").Flight} flight */
export function journey({ origin, destination }) {
  return [origin, destination].map((end) => end.airport ?? end.cell.name).join(" → ");
}
