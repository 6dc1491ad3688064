// The maps of cells and of terminals. Each is a figure.PlaceMap, and all of a page's show the same part of the world.

const KM_PER_DEGREE = 111.195, placeFrames = [];
let outlook = { zoom: 1 }; // and once it has moved, the lon and lat of its middle, and any site that was found

const folded = (name) => name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

// halfCell returns half the width and the height of a cell at a latitude, in degrees. Both are 0 for terminals.
const halfCell = ({ cellDegrees, cellKm }, lat) => (cellDegrees
  ? [cellDegrees / 2, cellDegrees / 2]
  : [Math.min(180, cellKm[0] / 2 / KM_PER_DEGREE / Math.cos((lat * Math.PI) / 180)), cellKm[1] / 2 / KM_PER_DEGREE]);

// scaleOf fits a map to its canvas, and keeps the view within the map's bounds.
function scaleOf({ map, canvas }) {
  const [west, south, east, north] = map.bounds, { clientWidth: width, clientHeight: height } = canvas;
  const perLon = (outlook.zoom * Math.min(width, height * map.aspect)) / (east - west), perLat = (perLon * (east - west)) / map.aspect / (north - south);
  const within = (middle, least, most, half = (most - least) / 2 / outlook.zoom) => clamp(middle ?? (least + most) / 2, least + half, most - half);
  const lon = within(outlook.lon, west, east), lat = within(outlook.lat, south, north);
  return {
    lon, lat, perLon, perLat, width, height,
    x: (degrees) => width / 2 + (degrees - lon) * perLon, y: (degrees) => height / 2 - (degrees - lat) * perLat,
    placeAt: (x, y) => [lon + (x - width / 2) / perLon, lat - (y - height / 2) / perLat],
  };
}

function sitesOf(map) {
  const named = (map.names ?? []).map((name, i) => ({ name, lon: column(map.lon)[i], lat: column(map.lat)[i], place: i }));
  return [...named, ...(map.sites ?? [])];
}

function drawPlaces(frame) {
  const { map, canvas } = frame, scale = scaleOf(frame), { x, y, width, height } = scale, density = Math.min(devicePixelRatio, 2);
  const c = Object.assign(canvas, { width: width * density, height: height * density }).getContext("2d");
  const [lons, lats, classes] = [map.lon, map.lat, map.class].map(column), ink = getComputedStyle(canvas).color;
  const isWorld = map.bounds[3] - map.bounds[1] === 180;
  c.scale(density, density);
  for (let i = 0; !map.names && i < lons.length; i++) {
    const [across, up] = halfCell(map, lats[i]), left = Math.floor(x(lons[i] - across)), top = Math.floor(y(lats[i] + up));
    const size = [Math.ceil(x(lons[i] + across)) - left, Math.ceil(y(lats[i] - up)) - top]; // whole pixels, so that no seam shows
    if (left > width || top > height || left + size[0] < 0 || top + size[1] < 0 || !map.classes[classes[i]]) continue;
    c.fillStyle = map.classes[classes[i]].colour;
    c.fillRect(left, top, ...size);
  }
  const [coastLons, coastLats] = map.coasts.map(column);
  coastLons.forEach((lon, i) => c[Number.isNaN(coastLons[i - 1] ?? NaN) ? "moveTo" : "lineTo"](x(lon), y(coastLats[i])));
  Object.assign(c, { strokeStyle: map.cellDegrees && isWorld ? "#333" : "#7b8794", lineWidth: 0.7 });
  c.stroke();

  const sites = [outlook.found ?? [], frame.sites].flat(), inView = ({ lon, lat }) => x(lon) > 0 && x(lon) < width && y(lat) > 0 && y(lat) < height;
  const cities = drawings.cities.filter(inView).slice(0, outlook.zoom > 1 || !isWorld ? width / 60 : 0);
  for (const site of [...cities, ...sites.toReversed()].filter(inView)) drawSite(c, map, site, x(site.lon), y(site.lat), cities.includes(site), ink);
  const taken = [];
  Object.assign(c, { font: `12px ${FONT}`, textBaseline: "middle", fillStyle: ink, strokeStyle: getComputedStyle(canvas).backgroundColor, lineWidth: 3, lineJoin: "round" });
  for (const site of [...sites.filter(inView).slice(0, 300), ...cities]) {
    const text = fitted(cities.includes(site) ? site.name.replace(/, ..$/, "") : site.name, 160), length = c.measureText(text).width;
    const left = x(site.lon) + (x(site.lon) + 10 + length < width ? 10 : -10 - length), middle = y(site.lat);
    if (taken.some((box) => left < box.right && left + length > box.left && Math.abs(middle - box.middle) < 15)) continue;
    taken.push({ left: left - 14, right: left + length + 6, middle });
    c.strokeText(text, left, middle);
    c.fillText(text, left, middle);
  }
  Object.assign(canvas.dataset, { lon: scale.lon, lat: scale.lat, zoom: outlook.zoom });
}

// drawSite draws a terminal as a dot, a gateway as a triangle, a city as a small dot, and what a search found as a ring.
function drawSite(c, map, site, x, y, isCity, ink) {
  c.beginPath();
  if (site.gateway) [[0, -7], [6, 4], [-6, 4]].forEach(([dx, dy]) => c.lineTo(x + dx, y + dy));
  else c.arc(x, y, site === outlook.found ? 8 : isCity ? 2.2 : 5, 0, 2 * Math.PI);
  c.closePath();
  const fillStyle = map.classes[column(map.class)[site.place]]?.colour ?? "#1f2933";
  Object.assign(c, { fillStyle, strokeStyle: site.place >= 0 ? ink : "#fff", lineWidth: 1.2 });
  if (site === outlook.found) Object.assign(c, { fillStyle: "transparent", strokeStyle: "#e0218a", lineWidth: 3 });
  c.fill();
  c.stroke();
}

// cellAt returns the place of the cell that holds a point, or -1.
function cellAt(map, [lon, lat]) {
  const lons = column(map.lon);
  return map.names ? -1 : column(map.lat).findIndex((middle, i) => {
    const [across, up] = halfCell(map, middle);
    return Math.abs(middle - lat) <= 1.01 * up && Math.abs(lons[i] - lon) <= 1.01 * across;
  });
}

// linesAbout describes a site or a point, with the figures of its cell.
function linesAbout(map, { name, gateway, lon, lat, place = cellAt(map, [lon, lat]) }) {
  const east = ((lon + 540) % 360) - 180, angle = (degrees, signs) => `${Math.abs(degrees).toFixed(2)}° ${signs[Number(degrees < 0)]}`;
  const where = `${name ? `${name}${gateway ? ", a gateway" : ""}, at ` : ""}${angle(lat, "NS")}, ${angle(east, "EW")}`;
  if (place < 0) return [where, ...(map.names ? [] : ["No cell of this map lies here."])];
  const figure = (value, names) => (Number.isNaN(value) ? "-" : names?.[value] ?? digits(value, 5));
  return [where, ...map.details.map(({ label, column: values, names }) => `${label}: ${figure(column(values)[place], names)}`)];
}

function lookAt(changes) {
  outlook = { ...outlook, ...changes };
  placeFrames.forEach(drawPlaces);
}

// find goes to the first terminal or city of a name, or else the first whose name starts so.
function find(frame, text) {
  const known = [...frame.sites, ...drawings.cities], wanted = folded(text), names = known.map((site) => folded(site.name));
  const exact = names.findIndex((name) => name === wanted || name.startsWith(`${wanted},`));
  const site = wanted ? known[exact >= 0 ? exact : names.findIndex((name) => name.startsWith(wanted))] : undefined;
  const missing = wanted ? `This map knows no terminal or large city called “${text}”.` : "";
  for (const { map, result } of placeFrames) result.textContent = site ? linesAbout(map, site).join(". ").replace(/\.?$/, ".") : missing;
  const closeUp = clamp((frame.map.bounds[2] - frame.map.bounds[0]) / Math.max(3, 40 * halfCell(frame.map, 0)[0] || 45), 2, 200);
  lookAt(site ? { found: { ...site, place: undefined }, lon: site.lon, lat: site.lat, zoom: Math.max(outlook.zoom, closeUp) } : { found: undefined });
}

function addPlaces(parent, map) {
  const canvas = element("canvas", { role: "img", ariaLabel: `A map. ${map.label}` });
  const frame = { map, canvas, sites: sitesOf(map), result: element("p", { className: "found", role: "status" }) };
  const zoom = (factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) => {
    const scale = scaleOf(frame), [lon, lat] = scale.placeAt(x, y), change = clamp(outlook.zoom * factor, 1, 2000) / outlook.zoom;
    lookAt({ zoom: outlook.zoom * change, lon: lon + (scale.lon - lon) / change, lat: lat + (scale.lat - lat) / change });
  };
  const reset = () => lookAt({ zoom: 1 });
  const search = element("input", { type: "search", placeholder: "Find a city or terminal", ariaLabel: "Find a city or terminal", autocomplete: "off" });
  search.setAttribute("list", "sites");
  search.onchange = () => find(frame, search.value);
  const legend = map.classes.map(({ label, colour }) => element("span", { className: "label" }, swatch(colour), label));
  if (map.sites?.some((site) => site.gateway)) legend.push(element("span", { className: "label" }, "▲ a gateway"));
  canvas.style.aspectRatio = map.aspect;
  parent.append(
    element("p", { className: "classes" }, element("span", { className: "label" }, map.label), ...legend), canvas,
    element("div", { className: "controls tools" },
      button("+", "Zoom in", () => zoom(2)), button("−", "Zoom out", () => zoom(0.5)), button("Reset", "Show the whole map", reset), search),
    frame.result);
  watch(canvas, {
    zoom, reset, leave: hideTip,
    pan(dx, dy) {
      const [lon, lat] = scaleOf(frame).placeAt(canvas.clientWidth / 2 - dx, canvas.clientHeight / 2 - dy);
      lookAt({ lon, lat });
    },
    hover(x, y, event) {
      const scale = scaleOf(frame), [lon, lat] = scale.placeAt(x, y), away = (site) => Math.hypot(scale.x(site.lon) - x, scale.y(site.lat) - y);
      const site = frame.sites.reduce((a, b) => (away(b) < (a ? away(a) : event.pointerType === "touch" ? 22 : 9) ? b : a), undefined);
      showTip(event, linesAbout(map, site ?? { lon, lat }).map((line, i) => element("p", { className: i ? "" : "when" }, line)));
    },
  });
  placeFrames.push(frame);
  whenResized(canvas, () => drawPlaces(frame));
}

for (const parent of document.querySelectorAll("[data-map]")) addPlaces(parent, drawings.maps[parent.dataset.map]);
if (placeFrames.length > 0) {
  document.body.append(element("datalist", { id: "sites" }, ...[...placeFrames[0].sites.slice(0, 2000), ...drawings.cities].map(({ name }) => new Option(name))));
  for (const medium of ["(prefers-color-scheme: dark)", "print"]) matchMedia(medium).onchange = () => lookAt({});
}

