// GDAL and QGIS open the GeoPackage and the GeoTIFFs, in their place and with their styles.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { AWKWARD, centre, execute, folder, ROOT, stored, thalweg, writeValley } from "./desk.js";

/** Debian's, which has the bindings of GDAL and QGIS. */
const PYTHON = "/usr/bin/python3";

writeValley();
thalweg("run valley.toml -o out");

/**
 * @param {string} sql
 * @returns {Record<string, string | number>[]}
 */
function query(sql) {
  const text = execute("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", "out/results.gpkg", "-sql", sql);
  return JSON.parse(text).features.map(
    (/** @type {{ properties: object }} */ row) => row.properties,
  );
}

test("GDAL finds the GeoPackage valid, also with no coordinate system", () => {
  thalweg("run valley.toml -o local --set terrain.crs= --set output.assets= --set output.units=us");
  for (const results of ["out", "local"]) {
    execute(PYTHON, "-m", "osgeo_utils.samples.validate_gpkg", `${results}/results.gpkg`);
  }
  assert.match(execute("ogrinfo", "-so", "out/results.gpkg", "extent"), /UTM zone 11N/);
});

test("the polygons are valid, cover the flood once, and lie on their depths", () => {
  const { area } = JSON.parse(readFileSync(join(folder, "out/summary.json"), "utf8")).flood;
  const totals = query(`SELECT min(ST_IsValid(geom)) AS valid, sum(area) AS stated,
    sum(ST_Area(geom)) AS summed, ST_Area(ST_Union(geom)) AS united FROM extent`);
  assert.deepEqual(totals, [{ valid: 1, stated: area, summed: area, united: area }]);
  for (const place of [centre(38, 7), centre(5, 17), centre(12, 20)]) {
    const [depth] = stored("out/maxima.nc", "max_depth", place);
    const found = query(`SELECT depth_from, depth_to FROM extent
      WHERE ST_Intersects(geom, MakePoint(${place}, 32611)) = 1`);
    assert.equal(found.length, 1);
    assert.ok(Number(found[0].depth_from) <= depth && depth < Number(found[0].depth_to));
  }
  const [, gauge] = query("SELECT name, ST_X(geom) AS x, ST_Y(geom) AS y FROM gauges");
  assert.deepEqual(Object.values(gauge), [AWKWARD, ...centre(45, 8)]);
  assert.ok(Number(query("SELECT peak_discharge FROM structures")[0].peak_discharge) > 0);
});

test("QGIS styles each layer by itself", () => {
  const [wet, dry] = [centre(38, 7), centre(40, 28)];
  const vectors = ["extent", "gauges", "structures", "sections", "boundaries", "assets"];
  const sources = [
    ...vectors.map((name) => `out/results.gpkg|layername=${name}`),
    ...["max_depth", "max_water_level", "max_speed", "arrival_time", "hazard"].map(
      (name) => `out/${name}.tif`,
    ),
  ];
  const script = join(ROOT, "tests/pages/open_in_qgis.py");
  const layers = JSON.parse(execute(PYTHON, script, JSON.stringify([wet, dry]), ...sources));
  for (const [index, { crs, legend, colours, labelled }] of layers.entries()) {
    const source = sources[index];
    assert.equal(crs, "EPSG:32611", source);
    assert.equal(labelled, /gauges|structures|sections|boundaries/.test(source), source);
    if (/extent|tif/.test(source)) {
      assert.ok(
        legend.length > 3 && legend.some((/** @type {any} */ key) => key.colour === colours[0]),
        source,
      );
      assert.equal(colours[1], null, source);
    }
  }
  const [depth] = stored("out/maxima.nc", "max_depth", wet);
  for (const { legend, colours } of [layers[0], layers[vectors.length]]) {
    const { label } = legend.find((/** @type {any} */ key) => key.colour === colours[0]);
    const [from, to = Number.POSITIVE_INFINITY] = label.match(/[\d.]+/g).map(Number);
    assert.ok(from <= depth && depth < to, `${depth} in ${label}`);
  }
  assert.equal(layers[1].legend[0].colour, "#111827");
  assert.equal(layers[2].legend[0].colour, "#d92d20");
  assert.equal(layers[5].legend[0].label, "not flooded");
});
