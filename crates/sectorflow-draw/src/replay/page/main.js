// The state of the replay, and the controls that change it.

import { Camera } from "./camera.js";
import { byId, element } from "./dom.js";
import { distance, watchGestures } from "./gestures.js";
import { drawGround } from "./ground.js";
import { flightPanel, overviewPanel, searchPanel, sectorPanel } from "./panel.js";
import { plot } from "./plot.js";
import { about, cells, hasReducedCells, momentAt, namedSectors, occupancy, position } from "./run.js";
import { drawSky, marksAt } from "./sky.js";
import { clockTime, duration, figure, journey } from "./words.js";

/** @typedef {import("./run.js").Flight | import("./run.js").Sector} Choice */
/** @typedef {import("./run.js").Point} Point */

const PAN_STEP = 80;
const ZOOM_STEP = 1.5;

const [groundCanvas, skyCanvas] = ["ground", "sky"].map((id) => byId(id, HTMLCanvasElement));
const [scrub, search] = ["scrub", "search"].map((id) => byId(id, HTMLInputElement));
const [playButton, tip, panelBox] = ["play", "tip", "panel"].map((id) => byId(id, HTMLElement));
const speed = byId("speed", HTMLSelectElement);
const camera = new Camera();

/** In ticks; between two of them while playing. */
let time = about.busiestTick;
let moment = momentAt(time);
/** @type {Choice | null} */
let picked = null;
let panel = overviewPanel(choose);
/** @type {number | null} When the last frame was drawn, or null while paused. */
let playedAt = null;
let [frameRequested, groundIsStale] = [false, true];

/** Asks for one frame, however often it is called before that comes. */
function redraw(groundToo = true) {
  groundIsStale ||= groundToo;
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
  const [flight, sector] = picked && "track" in picked ? [picked, null] : [null, picked];
  if (groundIsStale) drawGround(groundCanvas, camera, moment, sector);
  groundIsStale = false;
  drawSky(skyCanvas, camera, marksAt(moment.airborne, time, camera), time, flight);
}

/** @param {number} to */
function seek(to) {
  time = Math.min(Math.max(to, 0), about.lastTick);
  const isNewTick = Math.floor(time) !== moment.tick;
  if (isNewTick) {
    moment = momentAt(Math.floor(time));
    showMoment();
  }
  redraw(isNewTick);
}

function showMoment() {
  const ticks = `Tick ${figure(moment.tick)} of ${figure(about.lastTick)}`;
  const [clock, aloft] = [clockTime(moment.tick), `${figure(moment.airborne.length)} in the air`];
  byId("now", HTMLElement).textContent = clock ?? ticks;
  byId("aloft", HTMLElement).textContent = clock ? `${ticks} · ${aloft}` : aloft;
  scrub.valueAsNumber = moment.tick;
  panelBox.style.setProperty("--progress", `${(100 * moment.tick) / Math.max(about.lastTick, 1)}%`);
  panel.update?.(moment);
}

/** @param {boolean} playing */
function setPlaying(playing) {
  playedAt = playing ? performance.now() : null;
  playButton.textContent = playing ? "Pause" : "Play";
  seek(playing && time >= about.lastTick ? 0 : moment.tick);
}

/**
 * Shows a pick from a list, and goes to a flight's take-off if it is not in the air.
 * @param {Choice | null} choice
 */
function choose(choice) {
  if (choice && "track" in choice && !position(choice, moment.tick)) seek(choice.takeoff ?? choice.departure);
  picked = choice;
  const query = search.value.trim();
  if (choice) panel = "track" in choice ? flightPanel(choice, choose) : sectorPanel(choice, choose);
  else panel = query ? searchPanel(query, choose) : overviewPanel(choose);
  panelBox.replaceChildren(...panel.nodes);
  showMoment();
  redraw();
}

/**
 * The aircraft under a pixel, or else the sector.
 * @param {Point} pixel
 * @returns {Choice | null}
 */
function choiceAt(pixel) {
  /** @type {<T>(items: T[], place: (item: T) => Point, reach: number) => T | undefined} */
  const nearest = (items, place, reach) => {
    let best;
    for (const item of items) {
      const away = distance(place(item), pixel);
      if (away < reach) [best, reach] = [item, away];
    }
    return best;
  };
  const [lens, marks] = [camera.lens(), marksAt(moment.airborne, time, camera)];
  // In a crowd the reach shrinks, or no sector could ever be picked.
  const mark = nearest(marks, ({ at }) => at, Math.min(Math.max(camera.hop * 0.35, marks.length > 200 ? 3.5 : 9), 14));
  return mark?.flight ?? nearest(cells, ({ at }) => lens(at), Math.max(camera.hop * 0.72, 3))?.sector ?? null;
}

/** @param {Point | null} pixel */
function showTip(pixel) {
  const choice = pixel && choiceAt(pixel);
  tip.hidden = !choice;
  skyCanvas.classList.toggle("pointing", Boolean(choice && "track" in choice));
  if (!pixel || !choice) return;
  tip.textContent =
    "track" in choice
      ? `${choice.id} · ${journey(choice)}`
      : `Sector ${choice.name} · ${figure(moment.loads.get(choice) ?? 0)} of ${figure(choice.capacity)}`;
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
  const action = KEYS[key.toLowerCase()];
  if (!action || pressesControl || target === search || target === speed || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event.shiftKey ? 10 : 1);
  redraw();
}

function showRun() {
  const { summary } = about;
  byId("policy", HTMLElement).textContent = `policy ${about.policy}, priority by ${about.priorityRule}`;
  const totals = [
    ["Flights", figure(summary.flights), "Flights in the schedule"],
    ["Arrived", figure(summary.arrived), "Flights that reached their destination"],
    ["On time", figure(summary.on_time), "Flights that arrived within their deadline"],
    ["Mean delay", duration(summary.mean_delay), "Time spent beyond the shortest route, of those that arrived"],
    ["Peak load", figure(summary.peak_occupancy), "The most flights in one sector at one tick"],
    ["Overloads", figure(summary.overloads), "Flights above capacity, summed over sectors and ticks"],
    ["Exposure", figure(summary.exposure), "Ticks that flights spent in closed cells"],
  ];
  for (const [name, value, title] of totals) {
    byId("totals", HTMLElement).appendChild(element("div", "", element("dt", "", name), element("dd", "", value))).title = title;
  }
  byId("key-reduced", HTMLElement).hidden = !hasReducedCells;
  byId("key-no-fly", HTMLElement).hidden = about.noFly === "";
  byId("key-load", HTMLElement).hidden = [about, ...namedSectors].every(({ capacity }) => capacity <= 1);
  byId("timeline", HTMLElement).append(plot([{ name: "airborne", kind: "area", counts: occupancy() }]));
  scrub.max = String(about.lastTick);
  speed.value = about.lastTick > 300 ? "10" : "3";
  choose(null);
}

function connectControls() {
  playButton.addEventListener("click", () => setPlaying(playedAt === null));
  scrub.addEventListener("input", () => seek(scrub.valueAsNumber));
  search.addEventListener("input", () => choose(null));
  search.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") panelBox.querySelector(".choices")?.querySelector("button")?.click();
    if (key === "Enter" || key === "Escape") search.blur();
  });
  document.addEventListener("keydown", onKey);
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
    byId(id, HTMLElement).addEventListener("click", () => {
      KEYS[key](1);
      redraw();
    });
  }
  watchGestures(skyCanvas, {
    pan(pixels) {
      camera.pan(pixels);
      redraw();
    },
    zoom(factor, fixed) {
      camera.zoom(factor, fixed);
      redraw();
    },
    click: (pixel) => choose(choiceAt(pixel)),
    hover: showTip,
  });
  new ResizeObserver(([{ contentRect }]) => {
    camera.size = [contentRect.width, contentRect.height];
    redraw();
  }).observe(skyCanvas);
}

showRun();
connectControls();
