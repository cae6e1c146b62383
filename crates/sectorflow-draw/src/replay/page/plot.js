// Counts over time, as small step plots.

import { element } from "./dom.js";
import { about } from "./run.js";
import { figure, when } from "./words.js";

/** The most steps across a plot. Each stands for the extreme of its ticks, so that no peak or dip is lost. */
const STEPS = 600;

/**
 * @typedef {object} Series
 * @property {string} name Its class in the style sheet.
 * @property {Uint32Array} counts One for each tick.
 * @property {"area" | "limit"} kind An area shows its highs, and a limit its lows.
 */

/**
 * @param {Series} series
 * @param {number} top
 */
function outline({ counts, kind }, top) {
  const stride = Math.ceil(counts.length / STEPS);
  let path = "";
  for (let tick = 0; tick < counts.length; tick += stride) {
    const height = top - Math[kind === "area" ? "max" : "min"](...counts.subarray(tick, tick + stride));
    path += `${tick === 0 ? "M0 " : "V"}${height}H${Math.min(tick + stride - 0.5, Math.max(about.lastTick, 1))}`;
  }
  return kind === "area" ? `${path}V${top}H0z` : path;
}

/** @param {Uint32Array} counts */
export function highest(counts) {
  return counts.reduce((most, count) => Math.max(most, count), 0);
}

/**
 * @param {Series[]} series
 * @param {string} [label] What it shows. A plot with no label is a backdrop, and gets no axes.
 */
export function plot(series, label) {
  const top = Math.max(1, ...series.map(({ counts }) => highest(counts)));
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("viewBox", `0 0 ${Math.max(about.lastTick, 1)} ${top}`);
  svg.setAttribute("preserveAspectRatio", "none");
  for (const one of series) {
    const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
    path.setAttribute("class", one.name);
    path.setAttribute("d", outline(one, top));
  }
  const made = element("div", "plot", svg);
  if (label === undefined) return made;

  Object.assign(made, { role: "img", ariaLabel: label });
  for (const level of new Set([0, Math.round(top / 2), top])) {
    made.appendChild(element("b", "level", figure(level))).style.top = `${100 * (1 - level / top)}%`;
  }
  made.append(element("b", "first", when(0)), element("b", "last", when(about.lastTick)));
  return made;
}
