// The pages of the other commands, and every page on a phone and on a desk.
// With SCREENSHOTS set to a folder, a picture of each goes there.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { centre, execute, PROGRAM, ROOT, stored, thalweg, writeValley } from "./desk.js";
import { assertNear, Reader } from "./reader.js";

writeValley();
thalweg("run valley.toml -o run");
thalweg("run valley.toml -o rougher --set friction.manning=0.07");
thalweg("compare run rougher -o compare");
thalweg("compare run houses.geojson -o outline");
thalweg("verify valley.toml -o verify");
thalweg("ensemble valley.toml -o ensemble");
execute(PROGRAM, "calibrate", join(ROOT, "scenarios/calibration.toml"), "-o", "calibrate");
execute(PROGRAM, "design", join(ROOT, "scenarios/design.toml"), "-o", "design");

for (const [results, file, layers] of /** @type {const} */ ([
  ["compare", "difference.nc", { "Change in peak level": "level_change" }],
  [
    "verify",
    "verify.nc",
    { "Error from the step": "step_error", "Error from the cells": "grid_error" },
  ],
  [
    "ensemble",
    "ensemble.nc",
    { "Probability of flooding": "flood_probability", "Greatest depth": "max_depth" },
  ],
])) {
  test(`the map of ${results} has the values of ${file}`, async () => {
    const reader = await Reader.open(results);
    for (const place of [centre(38, 7), centre(12, 20)]) {
      const values = await reader.click(place);
      for (const [title, name] of Object.entries(layers)) {
        assertNear(values[title], stored(`${results}/${file}`, name, place)[0]);
      }
    }
    await reader.close();
  });
}

for (const results of ["run", "compare", "outline", "verify", "ensemble", "calibrate", "design"]) {
  test(`the page of ${results} fits 360 and 1,200 pixels`, async () => {
    for (const width of [360, 1200]) {
      const reader = await Reader.open(results, width);
      if (await reader.page.locator("#map").count()) await reader.click(centre(38, 7));
      assert.equal(await reader.page.evaluate(() => document.documentElement.scrollWidth), width);
      if (process.env.SCREENSHOTS) {
        const path = join(process.env.SCREENSHOTS, `${results}-${width}.png`);
        await reader.page.screenshot({ path, fullPage: true });
      }
      await reader.close();
    }
  });
}
