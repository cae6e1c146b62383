// The data in the page, as `data.rs` writes it. Rows are lists, to keep the file small.

import { byId } from "./dom.js";

/** @typedef {[number, number]} Point */
/** @typedef {string} Packed Whole numbers, which `unpack` reads. */
/** @typedef {string} Outline An SVG path in units of the map. */

/**
 * Cells and airports are named by their place in their list. So are sectors: the named ones, and then each cell.
 * A null floor or ceiling is infinite. A list with an outline for each band has null where it is the same as the first.
 * @typedef {object} Data
 * @property {About} about
 * @property {MapData} map
 * @property {Point[][]} shapes
 * @property {[name: string, at: Point, shape: number, latLon?: Point | null, z?: number][]} cells
 * @property {[name: string, capacity: number, volumes: VolumeRow[], outlines: (Outline | null)[]][]} sectors
 * @property {[cell: number, code: string | null][]} airports The busiest first.
 * @property {[tick: number, groups: [share: number, cells: Packed][]][]} weather The frames that differ from the one before.
 * @property {[sectors: Packed, from: number, until: number | null, capacity: number | null, rate: [entries: number, per: number] | null][]} restrictions
 * @property {FlightRow[]} flights
 */

/** @typedef {[floor: number | null, ceiling: number | null, cells: Packed]} VolumeRow */

/**
 * @typedef {object} About
 * @property {string} policy
 * @property {string} priorityRule
 * @property {Record<"flights" | "arrived" | "on_time" | "mean_delay" | "peak_occupancy" | "overloads" | "exposure", number>
 *   & {diverted?: number, overruns?: number}} summary
 * @property {number | null} start Milliseconds since 1970.
 * @property {number | null} tickMinutes
 * @property {number} lastTick
 * @property {number} busiestTick
 * @property {number} capacity Of a cell in no named sector.
 * @property {string | null} heightPrefix Null if the run has no heights.
 * @property {[name: string, floor: number | null, ceiling: number | null][]} bands All heights first.
 * @property {number} mainBand The band whose sector borders stand for all heights.
 * @property {Record<"airborne" | "waiting" | "holding" | "closed" | "reduced" | "restrictions" | "diverting", Packed>} timeline
 */

/**
 * @typedef {object} MapData
 * @property {number} pitch The usual distance between neighbouring cells.
 * @property {[Point, Point]} bounds
 * @property {Outline} frame
 * @property {Outline} noFly
 * @property {Outline} graticule
 * @property {[label: string, at: Point, atBottom: boolean][]} graticuleLabels
 * @property {boolean} hasLattice Whether `cells` has every tile, or only those that something touched.
 * @property {boolean} isNetwork
 * @property {(Outline | null)[]} legs For each band.
 * @property {number} jitter The side of the square in which flights are set off a cell's centre.
 * @property {number | null} circumference The width of a turn of the Earth, if the map has a seam.
 * @property {[km: number, isTrueEveryWay: boolean] | null} scale Of a unit of the map.
 * @property {{land: Outline, lines: Outline, areas: [string, Point][], points: [string, Point][]} | null} basemap
 */

/**
 * A flight's visits are columns, with a number for each cell that it entered.
 * @typedef {[cells: Packed, ticks: Packed, held: Packed, levels?: Packed, sectors?: Packed]} VisitColumns
 * @typedef {[id: string, airports: [origin: number, destination: number, alternate: number | null], priority: number,
 *   slack: number | null, status: string, reason: string | null, onTime: number,
 *   delay: [ground: number, holding: number, detour: number] | null, reroutes: number, departure: number,
 *   takeoff: number | null, visits: VisitColumns, goals: [tick: number, cell: number][],
 *   endurance: number | null, overrun: number]} FlightRow
 */

/** @type {Data} */
export const data = JSON.parse(byId("data", HTMLScriptElement).text);
export const { about, map } = data;

const DIGITS = new Uint8Array(128);
[..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].forEach((digit, value) => (DIGITS[digit.charCodeAt(0)] = value));

/**
 * Reads base64 VLQ, in which each number is a difference from the one before.
 * @param {Packed} text
 * @param {number} [length] The list is filled to this length with its last number.
 */
export function unpack(text, length = 0) {
  const numbers = [];
  let [number, bits, weight] = [0, 0, 1];
  for (let at = 0; at < text.length; at += 1) {
    const digit = DIGITS[text.charCodeAt(at)];
    bits += (digit & 31) * weight;
    weight *= 32;
    if (digit >= 32) continue;
    number += bits % 2 === 0 ? bits / 2 : (1 - bits) / 2;
    numbers.push(number);
    bits = 0;
    weight = 1;
  }
  while (numbers.length < length) numbers.push(number);
  return numbers;
}
