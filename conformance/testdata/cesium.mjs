// Loads a CZML file into Cesium, and prints what Cesium would draw at some times.
// Usage: node cesium.mjs ENGINE FILE JOB, where JOB is a JSON file of [{date, places: {name: [lat, lon, km]}}].
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

// The loader compares types with this class of the browser, even if a file has no images.
globalThis.Image = class {};

const [engine, file, job] = process.argv.slice(2);
const { Cartesian3, CzmlDataSource, JulianDate } = await import(pathToFileURL(engine));
const read = (path) => JSON.parse(readFileSync(path, "utf8"));
const entities = (await CzmlDataSource.load(read(file))).entities.values;

function view({ date, places }) {
  const time = JulianDate.fromIso8601(date);
  const shown = entities.filter((entity) => entity.isAvailable(time));
  const nodes = shown.map((entity) => ({ entity, at: entity.position?.getValue(time) })).filter((node) => node.at);
  const missKm = {};
  for (const { entity, at } of nodes) {
    const [lat, lon, km] = places[entity.name] ?? [0, 0, 0];
    missKm[entity.name] = Cartesian3.distance(at, Cartesian3.fromDegrees(lon, lat, 1000 * km)) / 1000;
  }
  const lines = {};
  for (const entity of shown.filter((entity) => entity.polyline)) {
    const corners = entity.polyline.positions.getValue(time) ?? [];
    lines[entity.id] = corners.map((corner) => nodes.find((node) => Cartesian3.distance(node.at, corner) < 1)?.entity.name);
  }
  return { missKm, lines };
}

console.log(JSON.stringify(read(job).map(view)));
