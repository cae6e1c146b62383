// Numbers, times and places as the reader sees them.

import { about } from "./data.js";
import { airports } from "./run.js";

/** @typedef {import("./run.js").Cell} Cell */

const decimal = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
/** An airport farther off than this many kilometres does not help to place a cell. */
const LANDMARK_KM = 400;

/** @type {(value: number) => string} */
export const figure = (value) => decimal.format(value);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} ticks */
export function duration(ticks) {
  if (about.tickMinutes === null) return counted(ticks, "tick");
  const minutes = ticks * about.tickMinutes;
  return `${figure(minutes < 1 ? minutes : Math.round(minutes * 10) / 10)} min`;
}

/**
 * The date and time of a tick, as `YYYY-MM-DD hh:mm`, if the run has a clock. Ticks under a minute get seconds.
 * @param {number} tick
 */
export function clockTime(tick) {
  if (about.start === null || about.tickMinutes === null) return null;
  const time = new Date(about.start + 1000 * Math.round(tick * about.tickMinutes * 60));
  if (Number.isNaN(time.getTime())) return null;
  return time.toISOString().slice(0, about.tickMinutes < 1 ? -5 : -8).replace("T", " ");
}

/**
 * A tick as a time of day. As in a timetable, `+1` is the day after the run began.
 * @param {number} tick
 */
export function when(tick) {
  const [[first], [date, time]] = [0, tick].map((at) => clockTime(at)?.split(" ") ?? []);
  if (!time) return `tick ${figure(tick)}`;
  const days = Math.round((Date.parse(date) - Date.parse(first)) / 86_400_000);
  return days > 0 ? `${time} +${days}` : time;
}

/** @type {(height: number) => string} */
export const heightName = (height) => `${about.heightPrefix}${figure(height)}`;

/**
 * The heights of a sector, or nothing if it has no volumes.
 * @param {import("./run.js").Sector} sector
 */
export function heightsOf({ span: { floor, ceiling } }) {
  if (floor === -Infinity) return "";
  if (ceiling === Infinity) return floor > 0 ? `${heightName(floor)} and above` : "all heights";
  return floor > 0 ? `${heightName(floor)} to below ${heightName(ceiling)}` : `below ${heightName(ceiling)}`;
}

/** @param {import("./data.js").Point} latLon */
export function coordinates([lat, lon]) {
  return `${Math.abs(lat).toFixed(2)}°${lat < 0 ? "S" : "N"} ${Math.abs(lon).toFixed(2)}°${lon < 0 ? "W" : "E"}`;
}

/**
 * A cell by its airport, or an H3 cell by its bearing from the nearest. An index would tell a reader nothing.
 * @param {Cell} cell
 */
export function placeName(cell) {
  const here = airports.find((airport) => airport.cell === cell && airport.code !== null);
  if (here || !cell.latLon) return here?.code ?? cell.name;
  const [lat, lon] = cell.latLon;
  let [name, nearest] = [coordinates(cell.latLon), LANDMARK_KM];
  for (const { code, cell: { latLon } } of airports) {
    if (code === null || !latLon) continue;
    // Over so short a way the Earth is flat enough.
    const north = 111.2 * (lat - latLon[0]);
    const east = 111.2 * (((lon - latLon[1] + 540) % 360) - 180) * Math.cos(((lat + latLon[0]) * Math.PI) / 360);
    const km = Math.hypot(north, east);
    if (km >= nearest) continue;
    const bearing = COMPASS.at(Math.round(Math.atan2(east, north) / (Math.PI / 4)));
    [name, nearest] = [`${figure(Number(km.toPrecision(2)))} km ${bearing} of ${code}`, km];
  }
  return name;
}

/** @param {import("./run.js").Choice} choice */
export function nameOf(choice) {
  if (choice.kind === "flight") return choice.id;
  if (choice.kind === "airport") return choice.code ?? placeName(choice.cell);
  return choice.name ?? placeName(choice.cells[0]);
}

/** @type {(sector: import("./run.js").Sector) => string} */
export const sectorTitle = (sector) => `${sector.name === null && sector.cells[0].latLon ? "Cell" : "Sector"} ${nameOf(sector)}`;

/** @type {(flight: import("./run.js").Flight) => string} */
export const journey = ({ origin, destination }) => `${nameOf(origin)} → ${nameOf(destination)}`;

/** @param {import("./run.js").Restriction} restriction */
export function limitsOf({ capacity, rate }) {
  const atOnce = capacity === 0 ? "closed" : capacity !== null && `${figure(capacity)} at once`;
  return [atOnce, rate && `${figure(rate[0])} ${rate[0] === 1 ? "entry" : "entries"} in ${duration(rate[1])}`].filter(Boolean).join(", ");
}

/** @type {(period: {from: number, until: number}) => string} */
export const periodName = ({ from, until }) => (until === Infinity ? `from ${when(from)}` : `${when(from)} to ${when(until)}`);
