// A folder in which the program is run, and GDAL as an independent reader of what it wrote.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PROGRAM = process.env.THALWEG ?? join(ROOT, "target/release/thalweg");
export const CORNER = [500_000, 5_400_000];
/** A name that would run, or end the script, if it were ever taken as markup. */
export const AWKWARD = "</script><!--<img src=x onerror=alert(1)>";

export const folder = mkdtempSync(join(tmpdir(), "thalweg-pages-"));
after(() => rmSync(folder, { recursive: true }));

/**
 * Standard output of a program that must succeed.
 * @param {string} program
 * @param {(string | number)[]} words
 */
export function execute(program, ...words) {
  return execFileSync(program, words.map(String), { cwd: folder, encoding: "utf8", stdio: "pipe" });
}

/** @param {string} line Split at spaces. */
export const thalweg = (line) => execute(PROGRAM, ...line.split(" "));

/** @type {(name: string, text: string) => void} */
export const write = (name, text) => writeFileSync(join(folder, name), text);

/**
 * An ESRI ASCII grid of 5 m pixels. Row 0 is the south.
 * @param {string} name
 * @param {number[]} size
 * @param {(column: number, row: number) => number} value
 */
export function writeGrid(name, [columns, rows], value) {
  const header = `ncols ${columns}\nnrows ${rows}\nxllcorner ${CORNER[0]}\nyllcorner ${CORNER[1]}`;
  const lines = Array.from({ length: rows }, (_, line) =>
    Array.from({ length: columns }, (_, k) => value(k, rows - 1 - line).toFixed(3)).join(" "),
  );
  write(name, `${header}\ncellsize 5\n${lines.join("\n")}\n`);
}

/**
 * The middle of a pixel.
 * @type {(column: number, row: number) => number[]}
 */
export const centre = (column, row) => [CORNER[0] + 5 * column + 2.5, CORNER[1] + 5 * row + 2.5];

/**
 * A NetCDF variable at a place, with one value for each time.
 * @type {(file: string, name: string, place: number[]) => number[]}
 */
export const stored = (file, name, place) =>
  execute("gdallocationinfo", "-valonly", "-geoloc", `NETCDF:${file}:${name}`, ...place)
    .trim()
    .split("\n")
    .map(Number);

/** Writes `valley.toml`: a flood down a dry valley of 60 × 30 pixels, with no mirror symmetry. */
export function writeValley() {
  writeGrid("bed.asc", [60, 30], (column, row) => {
    return 100 - column / 64 + (row - 11 - 3 * Math.sin(column / 9)) ** 2 / 90;
  });
  const ring = [centre(20, 13), centre(22, 13), centre(22, 15), centre(20, 13)];
  const geometry = { type: "Polygon", coordinates: [ring] };
  const house = { type: "Feature", properties: { name: AWKWARD }, geometry };
  write("houses.geojson", JSON.stringify({ type: "FeatureCollection", features: [house] }));
  write("seen.csv", "gauge,time_s,water_level\nford,200,100.1\nford,300,100.3\nford,400,100.2\n");
  write(
    "valley.toml",
    `format = 1
    title = "${AWKWARD}"
    terrain = { elevation = "bed.asc", crs = "EPSG:32611" }
    time.duration = 600
    friction.manning = 0.04
    boundary = [
      { name = "inlet", edge = "west", type = "discharge", value = [[0, 0], [200, 40], [600, 5]] },
      { name = "outlet", edge = "east", type = "normal_depth", slope = 0.003 },
    ]
    gauge = [
      { name = "ford", at = [${centre(30, 10)}] },
      { name = "${AWKWARD}", at = [${centre(45, 8)}] },
    ]
    section = [{ name = "middle", line = [[500150, 5400000], [500150, 5400150]] }]
    [[structure]]
    name = "drain"
    type = "culvert"
    from = [${centre(10, 14)}]
    to = [${centre(16, 14)}]
    diameter = 0.6
    invert = 99.9
    [output]
    interval = 50
    formats = ["netcdf", "geotiff", "geopackage"]
    assets = "houses.geojson"
    observations = "seen.csv"
    profile = [{ name = "axis", line = [[${centre(0, 11)}], [${centre(59, 11)}]] }]
    [ensemble]
    product = { "boundary.inlet.scale" = [0.4, 1], "friction.manning" = [0.03, 0.06] }`,
  );
}
