// Values over time, as step plots with a time axis.

import { about } from "./data.js";
import { clamp, element } from "./dom.js";
import { roundUp } from "./labels.js";
import { clockTime, figure } from "./words.js";

/** The most steps across a plot. Each stands for the extreme of its ticks, so that no peak or dip is lost. */
const STEPS = 500;
/** The steps of a clock's axis, in minutes, up to a day. */
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];

/** @typedef {{from: number, until: number}} Period In ticks. */

/**
 * @typedef {object} Series
 * @property {string} name Its class in the style sheet.
 * @property {(tick: number) => number} value
 * @property {"area" | "limit"} [kind] An area shows its highs, and a limit is a line that shows its lows.
 */

/** @type {(period: Period, tick: number) => string} How far across a plot a tick lies. */
export const across = ({ from, until }, tick) => `${(100 * (tick - from)) / (until - from)}%`;

/**
 * Round times of the clock, or else round ticks: at most `most` of them, `step` ticks apart.
 * @param {Period} period
 * @param {number} most
 */
export function timeMarks({ from, until }, most) {
  const { start, tickMinutes } = about;
  const rough = (until - from) / most;
  let [step, offset] = [roundUp(Math.max(rough, 1)), 0];
  if (start !== null && tickMinutes !== null) {
    const least = Math.max(rough, 1) * tickMinutes;
    step = (CLOCK_STEPS.find((minutes) => minutes >= least) ?? 1440 * Math.ceil(least / 1440)) / tickMinutes;
    offset = start / 60_000 / tickMinutes;
  }
  const first = Math.ceil((from + offset) / step - 1e-9) * step - offset;
  const ticks = Array.from({ length: most + 1 }, (_, count) => Math.round((first + count * step) * 1e6) / 1e6);
  /** @param {number} tick */
  const label = (tick) => {
    const [date, time] = clockTime(tick)?.split(" ") ?? [];
    if (!time) return figure(tick);
    return time.startsWith("00:00") ? new Date(date).toLocaleDateString("en", { month: "short", day: "numeric", timeZone: "UTC" }) : time.slice(0, 5);
  };
  return { step, marks: ticks.filter((tick) => tick < until).map((tick) => ({ tick, label: label(tick) })) };
}

/**
 * @param {Period} period
 * @param {number} most
 */
export function timeAxis(period, most) {
  const labels = timeMarks(period, most).marks.map(({ tick, label }) => {
    const made = element("span", "", label);
    made.style.left = across(period, tick);
    return made;
  });
  return element("div", "time-marks", ...labels);
}

/**
 * The highs or lows of a series, each with the tick after its step.
 * @param {Series} series
 * @param {Period} period
 */
function stepsOf({ value, kind }, { from, until }) {
  const [stride, extreme] = [Math.ceil((until - from) / STEPS), kind === "limit" ? Math.min : Math.max];
  const steps = [];
  for (let start = from; start < until; start += stride) {
    const end = Math.min(start + stride, until);
    let level = value(start);
    for (let tick = start + 1; tick < end; tick += 1) level = extreme(level, value(tick));
    steps.push({ end, level });
  }
  return steps;
}

/**
 * The series alone, stretched to fill their box. Later ones are drawn over earlier ones.
 * @param {Series[]} series
 * @param {Period} period
 * @param {number} [bottom] The value at the foot of the plot.
 */
export function strip(series, period, bottom = 0) {
  const steps = series.map((one) => stepsOf(one, period));
  const top = Math.max(bottom + 1, ...steps.flat().map(({ level }) => level));
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("viewBox", `${period.from} 0 ${period.until - period.from} 1`);
  svg.setAttribute("preserveAspectRatio", "none");
  series.forEach(({ name, kind }, index) => {
    const line = steps[index].map(({ end, level }, at) => `${at === 0 ? `M${period.from} ` : "V"}${(top - level) / (top - bottom)}H${end}`).join("");
    const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
    path.setAttribute("class", name);
    path.setAttribute("d", kind === "limit" ? line : `${line}V1H${period.from}z`);
  });
  return { node: element("div", "strip", svg), top };
}

/**
 * A plot with axes and a line at the present tick. A click on it goes to that time.
 * @param {object} options
 * @param {string} options.label What it shows, for a screen reader.
 * @param {Series[]} options.series
 * @param {Period} options.period
 * @param {(tick: number) => void} options.seek
 * @param {Period[]} [options.shaded] Periods to hatch.
 * @param {number} [options.bottom]
 */
export function plot({ label, series, period, seek, shaded = [], bottom = 0 }) {
  const { node: area, top } = strip(series, period, bottom);
  for (const { from, until } of shaded.filter(({ from, until }) => from < period.until && period.from < until)) {
    const [left, right] = [from, until].map((tick) => across(period, clamp(tick, period.from, period.until)));
    Object.assign(area.appendChild(element("i", "restricted")).style, { left, right: `calc(100% - ${right})` });
  }
  for (const level of new Set([bottom, Math.round((bottom + top) / 2), top])) {
    area.appendChild(element("span", "level", figure(level))).style.top = `${(100 * (top - level)) / (top - bottom)}%`;
  }
  const cursor = area.appendChild(element("span", "cursor"));
  area.addEventListener("click", ({ clientX }) => {
    const { left, width } = area.getBoundingClientRect();
    seek(Math.floor(period.from + ((clientX - left) / width) * (period.until - period.from)));
  });
  return {
    node: Object.assign(element("div", "plot", area, timeAxis(period, 6)), { role: "img", ariaLabel: label }),
    /** @param {number} tick */
    mark(tick) {
      cursor.hidden = tick < period.from || tick >= period.until;
      cursor.style.left = across(period, tick + 0.5);
    },
  };
}
