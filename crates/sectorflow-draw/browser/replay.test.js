// Opens the replays of crossing.toml, day.js and the built-in globe in headless Chromium. Run it through check.sh.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, afterEach, before, beforeEach, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { basemap, day } from "./day.js";

const folder = mkdtempSync(join(tmpdir(), "sectorflow-replay-"));
/** @type {(...args: string[]) => Buffer} */
const sectorflow = (...args) => execFileSync(process.env.SECTORFLOW ?? "sectorflow", args, { cwd: folder });

/** @type {import("playwright-core").Browser} */
let browser;
/** @type {import("playwright-core").Page} */
let page;
/** @type {string[]} */
let faults;

before(async () => {
  writeFileSync(join(folder, "day.json"), JSON.stringify(day));
  writeFileSync(join(folder, "basemap.json"), JSON.stringify(basemap));
  writeFileSync(join(folder, "globe.toml"), sectorflow("example", "globe"));
  sectorflow("run", resolve("crossing.toml"), "--html", "crossing.html");
  sectorflow("run", "globe.toml", "--html", "globe.html");
  sectorflow("draw", "day.json", "--html", "day.html", "--basemap", "basemap.json");
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/**
 * Opens a replay at tick 0, and records what goes wrong in it.
 * @param {string} name
 * @param {import("playwright-core").BrowserContextOptions} [options]
 */
async function open(name, options) {
  const url = pathToFileURL(join(folder, `${name}.html`)).href;
  faults = [];
  page = await browser.newPage({ offline: true, ...options });
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() !== url && faults.push(`asked for ${request.url()}`));
  await page.goto(url);
  await seek(0);
}

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

/** @param {string} selector */
const text = (selector) => page.locator(selector).innerText();

/** @param {number} tick */
const seek = (tick) => page.locator("#scrub").fill(String(tick));

/** @param {string} name Chooses the first thing of that name. */
const find = (name) => page.keyboard.type(`/${name}\n`);

/** @param {string | RegExp} name */
const press = (name) => page.getByRole("button", { name }).first().click();

/** What each plot of the panel says that it shows. */
const plots = () => page.locator("#panel .plot").evaluateAll((all) => all.map((plot) => plot.ariaLabel));

/**
 * How many pixels of a layer of the map have a colour of the style sheet, once it has caught up.
 * @param {"#airspace" | "#traffic"} layer
 * @param {string} name
 */
function painted(layer, name) {
  return page.locator(layer).evaluate(async (/** @type {HTMLCanvasElement} */ canvas, name) => {
    for (let frame = 0; frame < 2; frame += 1) await new Promise(globalThis.requestAnimationFrame);
    const wanted = parseInt(globalThis.getComputedStyle(canvas).getPropertyValue(`--${name}`).slice(1), 16);
    const bytes = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? new Uint8ClampedArray();
    let count = 0;
    for (let at = 0; at < bytes.length; at += 4) {
      // A translucent pixel comes back slightly off.
      if ([16, 8, 0].every((shift, channel) => Math.abs(bytes[at + channel] - ((wanted >> shift) & 255)) <= 1)) count += 1;
    }
    return count;
  }, name);
}

/**
 * The pixels of one layer of the map, once it has caught up.
 * @param {"#airspace" | "#traffic"} layer
 */
function pixels(layer) {
  return page.locator(layer).evaluate(async (/** @type {HTMLCanvasElement} */ canvas) => {
    for (let frame = 0; frame < 2; frame += 1) await new Promise(globalThis.requestAnimationFrame);
    return canvas.toDataURL();
  });
}

/** Clicks the middle of the map, where the cell [4, 2] is. */
const clickMiddle = () => page.locator("#traffic").click();

describe("a grid", () => {
  beforeEach(() => open("crossing"));

  test("the page shows the run's totals", async () => {
    assert.match(await text("#totals"), /Flights\s+2\s+Arrived\s+2\s+On time\s+2\s+Mean delay\s+0.5 ticks/);
  });

  test("scrubbing changes the clock and moves the flights", async () => {
    const start = await pixels("#traffic");
    assert.match(await text("footer"), /Tick 0 of 9.*In the air\s+1\s+Delayed\s+1/s);
    await seek(4);
    assert.match(await text("footer"), /Tick 4 of 9.*In the air\s+2\s+Delayed\s+0/s);
    assert.notEqual(await pixels("#traffic"), start);
    await page.keyboard.press("Home");
    assert.equal(await pixels("#traffic"), start);
  });

  test("the keyboard steps, and plays to the end", async () => {
    await page.keyboard.press("ArrowRight");
    assert.equal(await text("#now"), "Tick 1 of 9");
    await page.keyboard.press("Space");
    await page.getByText("Tick 9 of 9").waitFor();
    assert.equal(await text("#play"), "Play");
  });

  test("clicking a flight shows its route, and its name as text", async () => {
    await seek(4);
    const unpicked = await pixels("#traffic");
    await clickMiddle();
    assert.equal(await text("#panel h2"), "</script><b>");
    assert.match(await text("#panel"), /Priority\s+1 of 2/);
    assert.equal(await page.locator("b").count(), 0);
    assert.notEqual(await pixels("#traffic"), unpicked);
  });

  test("a flight found by keyboard shows where its delay came from", async () => {
    await page.keyboard.type("/=1+1\n");
    assert.equal(await text("#panel h2"), "=1+1 <!-- /* data */");
    assert.match(await text("#panel"), /Waiting on the ground\s+1 tick\s+Holding in the air\s+0 ticks/);
  });

  test("clicking a sector plots its occupancy against its capacity", async () => {
    const unpicked = await pixels("#airspace");
    await clickMiddle();
    assert.equal(await text("#panel h2"), "Sector [4, 2]");
    assert.equal(await page.locator("#panel .plot").getAttribute("aria-label"), "Flights in the sector over time: at most 1, against a capacity of 1");
    assert.notEqual(await pixels("#airspace"), unpicked);
    assert.match(await text("#panel"), /Flights now\s+0/);
    await seek(5);
    assert.match(await text("#panel"), /Flights now\s+1/);
  });

  test("mouse and keyboard both pan and zoom", async () => {
    const whole = await pixels("#airspace");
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
      assert.notEqual(await pixels("#airspace"), whole, name);
      await page.keyboard.press("0");
      assert.equal(await pixels("#airspace"), whole, name);
    }
  });

  test("there is no scale, and no choice of heights", async () => {
    assert.deepEqual([await page.locator("#scale").isVisible(), await page.locator("#band").isVisible()], [false, false]);
  });
});

describe("a day on a network", () => {
  beforeEach(() => open("day"));

  test("the basemap is drawn, with a scale bar and its name as text", async () => {
    assert.ok((await painted("#airspace", "land")) > 10_000 && (await painted("#airspace", "sea")) > 10_000);
    assert.match(await text("#scale"), /^\d+ km$/);
    assert.equal(await page.locator("u").count(), 0);
  });

  test("the time axis has the clock, traffic, delay, weather, restrictions and diversions", async () => {
    assert.match(await text("#axis"), /12:00.*13:00.*14:00/s);
    const readings = async (/** @type {number} */ tick) => seek(tick).then(() => page.locator("#readings dd").allInnerTexts());
    assert.deepEqual(await page.locator("#readings dt").allInnerTexts(), ["In the air", "Delayed", "Closed cells", "Restrictions", "Diverting"]);
    assert.deepEqual(await readings(0), ["1", "2", "0", "0", "0"]);
    assert.deepEqual(await readings(3), ["2", "1", "0", "1", "0"]);
    assert.deepEqual(await readings(14), ["2", "2", "1", "0", "0"]);
    assert.deepEqual(await readings(17), ["2", "1", "1", "0", "1"]);
    await page.locator("#strips").click({ force: true });
    assert.equal(await text("#now"), "2024-05-01 13:00 UTC");
  });

  test("queues, weather and diversions are on the map while they last", async () => {
    const shown = async (/** @type {number} */ tick) => {
      await seek(tick);
      return [await painted("#traffic", "waiting"), await painted("#airspace", "closed"), await painted("#traffic", "fuel")].map(Boolean);
    };
    assert.deepEqual([await shown(0), await shown(14), await shown(18)], [[true, false, false], [false, true, false], [false, true, true]]);
  });

  test("delay is shown by time and by airport, and an airport shows its queue", async () => {
    assert.equal(await page.locator(".columns button").first().getAttribute("title"), "12:00 to 12:05: 30 min over 3 flights");
    assert.match(await text(".by-airport"), /^AAA\s+70 min$/);
    await press("Arrivals");
    assert.match(await text(".by-airport"), /^BBB\s+70 min$/);
    await find("AAA");
    assert.deepEqual(await plots(), ["Flights waiting to leave over time: at most 2"]);
    assert.match(await text("#panel"), /Waiting now\s+2.*In the queue\s+second.*low/is);
  });

  test("a sector counts the flights at its heights, against what a restriction leaves", async () => {
    await find("High");
    assert.deepEqual(await plots(), [
      "Flights in the sector over time: at most 1, against a capacity of 2",
      "Entries in the last 20 min: at most 2, against a limit of 2",
    ]);
    const free = await pixels("#airspace");
    await seek(4);
    assert.match(await text("#panel"), /Flights now\s+1\s+Capacity now\s+1.*1 at once, 2 entries in 20 min, 12:15 to 12:40.*Entries\s+4/s);
    assert.notEqual(await pixels("#airspace"), free);
    await press(/^Low/);
    assert.match(await text("#panel"), /Peak\s+1 at 12:40\s+Entries\s+1\s+Heights\s+below FL200/);
  });

  test("a flight shows its height, and what it waited for", async () => {
    await find("second");
    assert.deepEqual(await plots(), ["Height over time: at most FL300"]);
    assert.match(await text("#panel"), /Now\s+Waiting to leave.*as it waited\s+High\s*restricted\s+10 min/is);
    await seek(6);
    assert.match(await text("#panel"), /Now\s+Flying at FL300 · Sector High/);
  });

  test("diversions and overruns are counted, listed and explained", async () => {
    assert.match(await text("#totals"), /Diverted\s+1\s+Overruns\s+1/);
    await press("Events");
    assert.match(await text("#panel"), /Restrictions: 1.*Diversions: 1.*landed at CCC.*Fuel overruns: 1\s+thirsty/is);
    await press(/^turned/);
    assert.match(await text("#panel"), /Diverted to CCC.*Held 10 min · MID\s+13:10\s+Turned for CCC\s+13:25/s);
    await press("Back");
    await press(/^thirsty/);
    assert.match(await text("#panel"), /overran its fuel.*Held 30 min · W1/s);
  });

  test("a link opens at a tick and a choice", async () => {
    await page.goto(`${page.url()}#tick=14&find=thirsty`);
    await page.getByText("Holding at FL222").waitFor();
    assert.deepEqual([await text("#panel h2"), await text("#tick")], ["thirsty", "Tick 14 of 24"]);
  });

  test("a band of heights leaves out the other flights and sectors", async () => {
    assert.deepEqual(await page.locator("#band option").allInnerTexts(), ["All heights", "Below FL200", "FL200 and above"]);
    await seek(8);
    await press("Now");
    const listed = async (/** @type {string} */ label) => {
      await page.locator("#band").selectOption({ label });
      return (await text("#panel .choices")).match(/Low|E1|BBB/g)?.sort();
    };
    const all = await pixels("#traffic");
    assert.deepEqual(await listed("All heights"), ["BBB", "E1", "Low"]);
    assert.deepEqual(await listed("Below FL200"), ["BBB", "Low"]);
    assert.deepEqual(await listed("FL200 and above"), ["E1"]);
    assert.notEqual(await pixels("#traffic"), all);
  });
});

test("an H3 cell is named by its place, and not by its index", async () => {
  await open("globe");
  await seek(Number(await page.locator("#scrub").getAttribute("max")) >> 2);
  await press("Now");
  assert.doesNotMatch(await text("#panel"), /8[0-9a-f]{14}/);
  await page.locator("#panel .choices button").first().click();
  assert.match(await text("#panel h2"), /^Cell \d+\.\d\d°[NS] \d+\.\d\d°[EW]$/);
});

test("on a phone the map and the time axis fill the width of the first screen", async () => {
  await open("day", { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true });
  assert.equal(await page.evaluate(() => globalThis.document.documentElement.scrollWidth), 360);
  const [map, axis] = [await page.locator("#map").boundingBox(), await page.locator("#axis").boundingBox()];
  assert.ok(map && axis && map.width === 360 && map.height >= 200 && axis.y + axis.height <= 720);
  // The middle of the map is on the leg from MID to ALT, and MID is half a leg below.
  await page.touchscreen.tap(180, map.y + map.height / 2 + 36);
  assert.match(await text("#panel h2"), /^Sector (Low|High)$/);
});
