// A run's report shows the values that its NetCDF files have, where they have them.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { AWKWARD, centre, folder, stored, thalweg, write, writeGrid, writeValley } from "./desk.js";
import { assertNear, Reader } from "./reader.js";

writeValley();
thalweg("run valley.toml -o out");
const CHANNEL = centre(38, 7);

test("a click gives the peaks and the hydrograph of the pixel under it", async () => {
  const reader = await Reader.open("out");
  for (const place of [CHANNEL, centre(5, 17)]) {
    const values = await reader.click(place);
    const peak = (/** @type {string} */ name) => stored("out/maxima.nc", name, place)[0];
    assert.ok(peak("max_depth") > 0.1);
    assertNear(values.Ground, stored("out/fields.nc", "bed", place)[0]);
    assertNear(values["Peak depth"], peak("max_depth"));
    assertNear(values["Peak level"], peak("max_water_level"));
    assertNear(values["Peak speed"], peak("max_speed"));
    assertNear(values.Arrival, peak("arrival_time") / (values.Arrival.endsWith("min") ? 60 : 1));
    assert.equal(values.Hazard, `H${peak("hazard")}`);
    const [levels, [drawn]] = [
      stored("out/fields.nc", "water_level", place),
      await reader.traces("hydrograph"),
    ];
    assert.equal(drawn.length, 13);
    for (const [record, [minutes, level]] of drawn.entries()) {
      assertNear(minutes * 60, record * 50);
      assertNear(level, levels[record]);
    }
  }
  const hill = await reader.click(centre(40, 28));
  assert.deepEqual([hill["Peak depth"], hill["Peak level"]], ["0.000 m", "–"]);
  await reader.close();
});

test("the slider shows each record, and Play goes through them", async () => {
  const reader = await Reader.open("out");
  const { page } = reader;
  const [depth, u, v] = ["depth", "velocity_x", "velocity_y"].map((of) =>
    stored("out/fields.nc", of, CHANNEL),
  );
  await reader.click(CHANNEL);
  for (const record of [12, 6, 8]) {
    await page.fill("#time", `${record}`);
    const values = await reader.values();
    assertNear(values["Depth now"], depth[record]);
    assertNear(values["Speed now"], Math.hypot(u[record], v[record]), 0.013);
  }
  assert.equal(await page.innerText("#clock"), "6 min 40 s");
  const isBlue = async () => {
    const [red, , blue] = await reader.colourAt(centre(53, 9));
    return blue > red + 20;
  };
  assert.ok(await isBlue());
  await page.fill("#time", "0");
  await reader.settle();
  assert.ok(!(await isBlue()));
  await page.click("#play");
  await page.waitForSelector("#clock:text-is('10 min')");
  assert.equal(await page.innerText("#play"), "Play");
  await reader.close();
});

test("zooming and panning keep every place with its values", async () => {
  const reader = await Reader.open("out");
  const { mouse } = reader.page;
  const apart = async () => (await reader.find(centre(39, 7)))[0] - (await reader.find(CHANNEL))[0];
  const [whole, [x, y]] = [await apart(), await reader.find(CHANNEL)];
  await mouse.click(x, y);
  for (let turn = 0; turn < 4; turn++) await mouse.wheel(0, -100);
  await reader.page.evaluate(() => new Promise(requestAnimationFrame));
  assertNear((await apart()) / whole, 1.25 ** 4, 0.03);
  assertNear((await reader.find(CHANNEL))[0], x, 3);
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(x - 120, y - 50, { steps: 4 });
  await mouse.up();
  assertNear((await reader.find(CHANNEL))[0], x - 120, 3);
  const place = centre(41, 9);
  assertNear(
    (await reader.click(place))["Peak depth"],
    stored("out/maxima.nc", "max_depth", place)[0],
  );
  await reader.page.click("#fit");
  assertNear(await apart(), whole, 0.1);
  await reader.page.click("#zoom-in");
  assertNear(await apart(), 2 * whole, 0.3);
  await reader.close();
});

test("a drawn line gives the ground and the water along it", async () => {
  const reader = await Reader.open("out");
  await reader.page.click("#draw");
  await reader.click(centre(38, 0));
  await reader.click(centre(38, 29));
  const [water, ground] = await reader.traces("section");
  assertNear(ground[ground.length - 1][0], 145, 1);
  /** @type {(trace: number[][]) => number} */
  const inChannel = (trace) => trace.find(([along]) => along > 33.5)?.[1] ?? Number.NaN;
  assertNear(inChannel(ground), stored("out/fields.nc", "bed", CHANNEL)[0]);
  assertNear(inChannel(water), stored("out/maxima.nc", "max_water_level", CHANNEL)[0]);
  assert.ok(water.length < ground.length);
  await reader.close();
});

test("every layer is drawn, names stay text, and the print has pictures for the map", async () => {
  const reader = await Reader.open("out");
  const { page } = reader;
  await page.fill("#time", "6");
  const pictures = new Set();
  for (const label of await page.locator("#layer option").allInnerTexts()) {
    await page.selectOption("#layer", { label });
    await reader.settle();
    pictures.add(await page.evaluate(() => document.querySelector("canvas")?.toDataURL()));
  }
  assert.equal(pictures.size, 8);
  assert.equal(await page.innerText("h1"), AWKWARD);
  await page.emulateMedia({ media: "print" });
  assert.ok(!(await page.isVisible("#map")) && (await page.isVisible(".ground img")));
  await reader.close();
});

test("US units reach the map", async () => {
  thalweg("run valley.toml -o us --set output.units=us");
  const reader = await Reader.open("us");
  await reader.page.fill("#time", "6");
  const values = await reader.click(CHANNEL);
  assert.match(`${values["Peak depth"]} ${values["Speed now"]}`, / ft .* ft\/s$/);
  assertNear(values["Peak depth"], stored("us/maxima.nc", "max_depth", CHANNEL)[0] / 0.3048);
  assertNear(
    values["Level now"],
    stored("us/fields.nc", "water_level", CHANNEL)[6] / 0.3048,
    0.002,
  );
  await reader.close();
});

test("a large and rough run is thinned to under 25 MB, and says so", async () => {
  let seed = 1;
  const noise = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  // Noise does not compress. The pit is the deepest pixel of its block.
  writeGrid("rough.asc", [1400, 1400], (column, row) =>
    column === 701 && row === 701 ? -9 : 9 * noise(),
  );
  write(
    "rough.toml",
    `format = 1
    terrain = { elevation = "rough.asc", crs = "EPSG:32611" }
    grid.cell_size = 100
    time.duration = 2
    friction.manning = 0.03
    initial.water_level = 8
    output.interval = 0.125`,
  );
  thalweg("run rough.toml -o rough");
  assert.ok(statSync(join(folder, "rough/report.html")).size < 25e6);
  const reader = await Reader.open("rough");
  assert.match(await reader.page.innerText("#explorer"), /2 × 2 pixels.*thinned to \d+ of the 17/s);
  for (let turn = 0; turn < 5; turn++) await reader.page.click("#zoom-in");
  await reader.page.fill("#time", "1");
  const values = await reader.click(centre(700, 700));
  assertNear(values["Peak depth"], 17);
  assertNear(values["Depth now"], 17);
  await reader.close();
});
