// The state of the replay, and the controls that change it.

import { airportPanel } from "./airport-panel.js";
import { drawAirspace } from "./airspace-layer.js";
import { Camera } from "./camera.js";
import { about, map } from "./data.js";
import { byId, clamp } from "./dom.js";
import { flightPanel } from "./flight-panel.js";
import { watchGestures } from "./gestures.js";
import { showScale } from "./labels.js";
import { overviewPanel, searchPanel } from "./overview-panel.js";
import { choiceAt } from "./picking.js";
import { bands, isWaiting, momentAt, visitAt } from "./run.js";
import { middleOf, sectorPanel } from "./sector-panel.js";
import { showBorderKey, showTimeAxis, showTotals, trimLegend } from "./surround.js";
import { drawTraffic, positionAt } from "./traffic-layer.js";
import { figure, journey, nameOf, sectorTitle } from "./words.js";

/** @typedef {import("./run.js").Choice} Choice */
/** @typedef {import("./data.js").Point} Point */

const PAN_STEP = 80;
const ZOOM_STEP = 1.5;

const [airspaceCanvas, trafficCanvas] = ["airspace", "traffic"].map((id) => byId(id, HTMLCanvasElement));
const [scrub, search] = ["scrub", "search"].map((id) => byId(id, HTMLInputElement));
const [playButton, tip, panelBox, scaleBar] = ["play", "tip", "panel", "scale"].map((id) => byId(id, HTMLElement));
const [speed, bandMenu] = ["speed", "band"].map((id) => byId(id, HTMLSelectElement));
const camera = new Camera();
const showTick = showTimeAxis();
const actions = { choose: chooseAndReveal, seek };

/** In ticks; between two of them while playing. */
let time = about.busiestTick;
let moment = momentAt(time, bands[0]);
/** @type {Choice | null} */
let chosen = null;
/** @type {import("./widgets.js").Panel} */
let panel = { nodes: [] };
/** @type {number | null} When the last frame was drawn, or null while paused. */
let playedAt = null;
let [frameRequested, airspaceIsStale] = [false, true];

/** Asks for one frame, however often it is called before that comes. */
function redraw(airspaceToo = true) {
  airspaceIsStale ||= airspaceToo;
  if (!frameRequested) requestAnimationFrame(drawFrame);
  frameRequested = true;
}

function drawFrame() {
  frameRequested = false;
  if (playedAt !== null) {
    const now = performance.now();
    // A hidden tab draws no frames, and should not leap ahead on its return.
    seek(time + (Math.min(now - playedAt, 250) / 1000) * Number(speed.value));
    playedAt = now;
    if (time >= about.lastTick) setPlaying(false);
  }
  if (airspaceIsStale) {
    drawAirspace(airspaceCanvas, camera, moment, chosen?.kind === "sector" ? chosen : null);
    showScale(scaleBar, camera);
  }
  airspaceIsStale = false;
  drawTraffic(trafficCanvas, camera, moment, time, chosen);
}

/** @param {number} to */
function seek(to) {
  time = clamp(to, 0, about.lastTick);
  if (Math.floor(time) === moment.tick) redraw(false);
  else showMoment();
}

function showMoment() {
  moment = momentAt(Math.floor(time), bands[Math.max(bandMenu.selectedIndex, 0)]);
  showTick(moment.tick);
  showBorderKey(moment.band);
  scrub.valueAsNumber = moment.tick;
  panel.update?.(moment);
  redraw();
}

/** @param {boolean} playing */
function setPlaying(playing) {
  playedAt = playing ? performance.now() : null;
  playButton.textContent = playing ? "Pause" : "Play";
  seek(playing && time >= about.lastTick ? 0 : moment.tick);
}

/** @param {Choice | null} choice */
function panelOf(choice) {
  if (choice?.kind === "flight") return flightPanel(choice, actions);
  if (choice?.kind === "sector") return sectorPanel(choice, actions);
  if (choice) return airportPanel(choice, actions);
  const query = search.value.trim();
  return query ? searchPanel(query, actions) : overviewPanel(actions);
}

/**
 * Shows a choice, at a tick if one is given. A flight that is neither waiting nor in the air is shown at take-off.
 * @param {Choice | null} choice
 * @param {number} [tick]
 */
function choose(choice, tick = time) {
  const isIdle = choice?.kind === "flight" && visitAt(choice, tick) < 0 && !isWaiting(choice, tick);
  time = clamp(isIdle ? (choice.takeoff ?? choice.departure) : tick, 0, about.lastTick);
  [chosen, panel] = [choice, panelOf(choice)];
  panelBox.replaceChildren(...panel.nodes);
  panelBox.parentElement?.scrollTo(0, 0);
  showMoment();
}

/**
 * Shows a choice from a list, which may be out of sight on the map.
 * @type {typeof choose}
 */
function chooseAndReveal(choice, tick) {
  choose(choice, tick);
  if (choice?.kind === "flight") camera.reveal(choice.takeoff === null ? choice.origin.cell.at : positionAt(choice, time));
  else if (choice) camera.reveal((choice.kind === "airport" ? choice.cell : middleOf(choice))?.at ?? map.bounds[0]);
  // On a phone the list was below the map.
  if (choice) trafficCanvas.scrollIntoView({ block: "nearest" });
}

/** @param {Choice} choice */
function tipOf(choice) {
  if (choice.kind === "flight") return `${choice.id} · ${journey(choice)}`;
  if (choice.kind === "airport") return `${nameOf(choice)} · ${figure(moment.queues.get(choice) ?? 0)} waiting`;
  return `${sectorTitle(choice)} · ${figure(moment.loads.get(choice) ?? 0)} of ${figure(choice.capacity)}`;
}

/** @param {Point | null} pixel */
function showTip(pixel) {
  const choice = pixel && choiceAt(pixel, camera, moment, time);
  tip.hidden = !choice;
  trafficCanvas.classList.toggle("pointing", Boolean(choice && choice.kind !== "sector"));
  if (!pixel || !choice) return;
  tip.textContent = tipOf(choice);
  tip.style.left = `${Math.min(pixel[0] + 12, camera.size[0] - tip.offsetWidth)}px`;
  tip.style.top = `${Math.max(pixel[1] - 30, 0)}px`;
}

/** @type {Record<string, (stride: number) => void>} */
const KEYS = {
  " ": () => setPlaying(playedAt === null),
  arrowleft: (stride) => seek(moment.tick - stride),
  arrowright: (stride) => seek(moment.tick + stride),
  home: () => seek(0),
  end: () => seek(about.lastTick),
  w: () => camera.pan([0, PAN_STEP]),
  a: () => camera.pan([PAN_STEP, 0]),
  s: () => camera.pan([0, -PAN_STEP]),
  d: () => camera.pan([-PAN_STEP, 0]),
  "+": () => camera.zoom(ZOOM_STEP),
  "=": () => camera.zoom(ZOOM_STEP),
  "-": () => camera.zoom(1 / ZOOM_STEP),
  0: () => camera.fit(),
  "/": () => search.focus(),
  escape: () => choose(null),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
  const pressesControl = key === " " && target instanceof Element && target.matches("button, summary");
  const isTyping = target === search || target instanceof HTMLSelectElement;
  const action = KEYS[key.toLowerCase()];
  if (!action || pressesControl || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event.shiftKey ? 10 : 1);
  redraw();
}

function setUpControls() {
  scrub.max = String(about.lastTick);
  speed.value = about.lastTick > 300 ? "10" : "3";
  bandMenu.append(...bands.map(({ name }) => new Option(name.replace(/^[ab]/, (first) => first.toUpperCase()))));
  bandMenu.hidden = bands.length < 2;
  const [[left, top], [right, bottom]] = map.bounds;
  document.body.style.setProperty("--aspect", String((bottom - top) / (right - left)));
}

/** Chooses the first result of the search. */
function chooseFound() {
  panelBox.querySelector(".choices")?.querySelector("button")?.click();
}

/** Opens at what the address asks for, as in `#tick=120&find=ORD`. */
function followLink() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const tick = Number.parseInt(asked.get("tick") ?? "");
  search.value = asked.get("find") ?? "";
  choose(null);
  if (search.value) chooseFound();
  if (Number.isFinite(tick)) seek(tick);
}

function connectControls() {
  window.addEventListener("hashchange", followLink);
  playButton.addEventListener("click", () => setPlaying(playedAt === null));
  scrub.addEventListener("input", () => seek(scrub.valueAsNumber));
  bandMenu.addEventListener("change", showMoment);
  search.addEventListener("input", () => choose(null));
  search.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") chooseFound();
    if (key === "Enter" || key === "Escape") search.blur();
  });
  document.addEventListener("keydown", onKey);
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
    byId(id, HTMLElement).addEventListener("click", () => {
      KEYS[key](1);
      redraw();
    });
  }
  watchGestures(trafficCanvas, {
    pan(pixels) {
      camera.pan(pixels);
      redraw();
    },
    zoom(factor, fixed) {
      camera.zoom(factor, fixed);
      redraw();
    },
    click: (pixel) => choose(choiceAt(pixel, camera, moment, time)),
    hover: showTip,
  });
  new ResizeObserver(([{ contentRect }]) => {
    camera.size = [contentRect.width, contentRect.height];
    redraw();
  }).observe(trafficCanvas);
}

showTotals();
trimLegend();
setUpControls();
connectControls();
followLink();
