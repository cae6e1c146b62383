// Opens the replay of crossing.toml in headless Chromium. Run it through check.sh.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "sectorflow-replay-"));
const replay = pathToFileURL(join(folder, "replay.html")).href;

/** @type {import("playwright-core").Browser} */
let browser;
/** @type {import("playwright-core").Page} */
let page;
/** @type {string[]} */
let faults;

before(async () => {
  execFileSync(process.env.SECTORFLOW ?? "sectorflow", ["run", "crossing.toml", "--html", join(folder, "replay.html")]);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

beforeEach(async () => {
  faults = [];
  page = await browser.newPage({ offline: true });
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() !== replay && faults.push(`asked for ${request.url()}`));
  await page.goto(replay);
  await page.locator("#scrub").fill("0");
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

/** @param {string} selector */
const text = (selector) => page.locator(selector).innerText();

/**
 * The pixels of one layer of the map, once it has caught up.
 * @param {"#ground" | "#sky"} layer
 */
function pixels(layer) {
  return page.locator(layer).evaluate(async (/** @type {HTMLCanvasElement} */ canvas) => {
    for (let frame = 0; frame < 2; frame += 1) await new Promise(globalThis.requestAnimationFrame);
    return canvas.toDataURL();
  });
}

/** Clicks the middle of the map, where the cell [4, 2] is. */
const clickMiddle = () => page.locator("#sky").click();

test("the page shows the run's totals", async () => {
  assert.match(await text("#totals"), /Flights\s+2\s+Arrived\s+2\s+On time\s+2\s+Mean delay\s+0.5 ticks/);
});

test("scrubbing changes the clock and moves the flights", async () => {
  const start = await pixels("#sky");
  assert.match(await text("#clock"), /Tick 0 of 9\s+1 in the air/);
  await page.locator("#scrub").fill("4");
  assert.match(await text("#clock"), /Tick 4 of 9\s+2 in the air/);
  assert.notEqual(await pixels("#sky"), start);
  await page.keyboard.press("Home");
  assert.equal(await pixels("#sky"), start);
});

test("the keyboard steps, and plays to the end", async () => {
  await page.keyboard.press("ArrowRight");
  assert.equal(await text("#now"), "Tick 1 of 9");
  await page.keyboard.press("Space");
  await page.getByText("Tick 9 of 9").waitFor();
  assert.equal(await text("#play"), "Play");
});

test("clicking a flight shows its route, and its name as text", async () => {
  await page.locator("#scrub").fill("4");
  const unpicked = await pixels("#sky");
  await clickMiddle();
  assert.equal(await text("#panel h2"), "</script><b>");
  assert.match(await text("#panel"), /Priority\s+1 of 2/);
  assert.equal(await page.locator("b").count(), 0);
  assert.notEqual(await pixels("#sky"), unpicked);
});

test("a flight found by keyboard shows where its delay came from", async () => {
  await page.keyboard.type("/=1+1\n");
  assert.equal(await text("#panel h2"), "=1+1 <!-- /* data */");
  assert.match(await text("#panel"), /Waiting on the ground\s+1 tick\s+Holding in the air\s+0 ticks/);
});

test("clicking a sector plots its occupancy against its capacity", async () => {
  const unpicked = await pixels("#ground");
  await clickMiddle();
  assert.equal(await text("#panel h2"), "Sector [4, 2]");
  assert.equal(await page.locator("#panel .plot").getAttribute("aria-label"), "Flights in the sector over time: at most 1, against a capacity of 1");
  assert.notEqual(await pixels("#ground"), unpicked);
  assert.match(await text("#panel"), /Flights now\s+0/);
  await page.locator("#scrub").fill("5");
  assert.match(await text("#panel"), /Flights now\s+1/);
});

test("mouse and keyboard both pan and zoom", async () => {
  const whole = await pixels("#ground");
  const moves = {
    "zoom key": () => page.keyboard.press("+"),
    "pan key": () => page.keyboard.press("d"),
    wheel: () => page.mouse.wheel(0, -200),
    async drag() {
      await page.mouse.down();
      await page.mouse.move(420, 350);
      await page.mouse.up();
    },
  };
  for (const [name, move] of Object.entries(moves)) {
    await page.mouse.move(300, 300);
    await move();
    assert.notEqual(await pixels("#ground"), whole, name);
    await page.keyboard.press("0");
    assert.equal(await pixels("#ground"), whole, name);
  }
});
