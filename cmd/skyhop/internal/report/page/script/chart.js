
// Drawing the Earth, and the network on it. A view has a backdrop, and projects a point to [x, y] in CSS pixels.

const INK = {
  space: "#0c1c2e", sea: "#122a44", land: "#2b4a63", grid: "#ffffff12", link: "#8fb0cf", node: "#dbe6f0",
  route: "#ffffff", before: "#aebccb", terminal: "#ffffff", cable: "#3fd6b0",
};
const LAND = new Path2D(JSON.parse(document.getElementById("land").textContent));

function newContext(width, height) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  return canvas.getContext("2d", { willReadFrequently: true });
}

// paintEarth paints a flat map around a place, with so many pixels to a degree east and north.
function paintEarth(width, height, middleLat, middleLon, perLon, perLat) {
  const c = newContext(width, height);
  c.fillStyle = INK.sea;
  c.fillRect(0, 0, width, height);
  const grid = new Path2D();
  for (let lon = -1800; lon < 1800; lon += 300) grid.addPath(new Path2D(`M${lon} -900V900`));
  for (let lat = -600; lat <= 600; lat += 300) grid.addPath(new Path2D(`M-1800 ${lat}H1800`));
  Object.assign(c, { fillStyle: INK.land, strokeStyle: INK.grid, lineWidth: Math.min(3, 30 / perLat) });
  for (const paint of [() => c.fill(LAND, "evenodd"), () => c.stroke(grid)]) {
    for (const turn of [-720, -360, 0, 360, 720]) {
      c.setTransform(perLon / 10, 0, 0, -perLat / 10, width / 2 + (turn - middleLon) * perLon, height / 2 + middleLat * perLat);
      paint();
    }
  }
  return c;
}

// flatEarth paints the whole Earth with latitude and longitude to the same scale.
const flatEarth = (width, middleLon) => paintEarth(width, Math.ceil(width / 2), 0, middleLon, width / 360, width / 360);

// regionView is a flat map that reaches so many degrees north and south of a point, and is true to scale there.
function regionView(width, height, density, middle, degrees) {
  const lat = latitude(middle), lon = longitude(middle);
  const perLat = height / 2 / degrees, perLon = Math.max(perLat * Math.cos(lat * RADIANS), width / 360);
  return {
    backdrop: paintEarth(Math.round(width * density), Math.round(height * density), lat, lon, perLon * density, perLat * density).canvas,
    wrap: 360 * perLon,
    project: (p) => [width / 2 + (((longitude(p) - lon + 540) % 360) - 180) * perLon, height / 2 - (latitude(p) - lat) * perLat],
  };
}

function flatView(width, height, density, middleLon) {
  return {
    backdrop: flatEarth(Math.round(width * density), middleLon).canvas,
    wrap: width,
    project: (p) => [(((longitude(p) - middleLon + 540) % 360) / 360) * width, (0.5 - latitude(p) / 180) * height],
  };
}

let earthPixels;

// globeView looks straight down on a point from far away. What is behind the Earth projects to NaN.
function globeView(width, height, density, middle) {
  const radius = 0.48 * Math.min(width, height);
  const east = pointAt(0, longitude(middle) + 90), north = pointAt(latitude(middle) + 90, longitude(middle));
  const flat = (earthPixels ??= flatEarth(3600, 0).getImageData(0, 0, 3600, 1800).data);
  const c = newContext(Math.round(width * density), Math.round(height * density));
  const image = c.createImageData(c.canvas.width, c.canvas.height);
  for (let i = 0; i < image.width * image.height; i++) {
    const x = ((i % image.width) / density - width / 2) / radius;
    const y = (height / 2 - Math.floor(i / image.width) / density) / radius;
    const depth = Math.sqrt(1 - x * x - y * y);
    if (!(depth > 0)) continue;
    const p = blend([east, north, middle], [x, y, depth]);
    const from = Math.floor((90 - latitude(p)) * 9.999) * 3600 + Math.floor((180 + longitude(p)) * 9.999);
    for (let channel = 0; channel < 3; channel++) image.data[4 * i + channel] = flat[4 * from + channel] * (1.35 - 0.3 * depth);
    image.data[4 * i + 3] = 255 * ((depth * depth * radius * density) / 2); // fades over the last pixel of the rim
  }
  c.putImageData(image, 0, 0);
  return {
    backdrop: c.canvas,
    wrap: Infinity,
    project: (p) => (dot(p, middle) < 0 ? [NaN, NaN] : [width / 2 + radius * dot(p, east), height / 2 - radius * dot(p, north)]),
  };
}

// traceArc adds the great circle from p to q, halving it until each piece is straight in the view.
// A piece that leaves a flat map at one side comes in at the other.
function traceArc(c, view, p, q, from = view.project(p), to = view.project(q), depth = 0) {
  const hidden = Number.isNaN(from[0]) + Number.isNaN(to[0]);
  if (hidden === 2) return;
  const middle = blend([p, q], [1, 1]), via = view.project(middle);
  const bend = Math.abs(from[0] + to[0] - 2 * via[0]) + Math.abs(from[1] + to[1] - 2 * via[1]);
  if (depth < 8 && !(bend < 1.5 && dot(p, q) > 0.95)) {
    traceArc(c, view, p, middle, from, via, depth + 1);
    traceArc(c, view, middle, q, via, to, depth + 1);
  } else if (hidden === 0 && Math.abs(from[0] - to[0]) < view.wrap / 2) {
    if (c.pen !== from) c.moveTo(...from); // an unbroken line keeps its dashes even
    c.lineTo(...to);
    c.pen = to;
  }
}

function traceDots(c, view, points, radius) {
  c.beginPath();
  for (const [x, y] of points.map(view.project)) {
    if (radius < 1.3) {
      c.rect(x - radius, y - radius, 2 * radius, 2 * radius); // at this size a square looks the same, and is quicker
    } else {
      c.moveTo(x + radius, y);
      c.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
}

function drawNetwork(c, view, world, t, points, size) {
  const crowded = world.satellites > 400;
  const veil = Math.min(1, 1500 / world.satellites); // more satellites each get less ink, or they would hide the land
  const beam = { strokeStyle: INK.link, globalAlpha: (crowded ? 0.3 : 0.45) * size * veil, lineWidth: crowded ? 0.5 : 0.8 };
  const cable = { strokeStyle: INK.cable, globalAlpha: 0.9, lineWidth: 1.5 };
  // A browser strokes many short paths much faster than one that covers the canvas.
  let pen;
  for (const link of linksAt(world, t)) {
    const wanted = isCable(world, link) ? cable : beam;
    if (wanted !== pen) Object.assign(c, wanted);
    pen = wanted;
    c.beginPath();
    traceArc(c, view, points[link[0]], points[link[1]]);
    c.stroke();
  }
  Object.assign(c, { fillStyle: INK.node, globalAlpha: crowded ? 0.6 * Math.sqrt(veil) : 0.9 });
  traceDots(c, view, points.slice(0, world.satellites), (crowded ? 0.5 + 0.4 * veil : 2.2) * size);
  c.fill();
  Object.assign(c, { strokeStyle: INK.terminal, globalAlpha: 0.9, lineWidth: 1 });
  traceDots(c, view, points.slice(world.satellites), 2.6 * size);
  c.stroke();
  c.globalAlpha = 1;
}

function drawRoute(c, view, points, colour, width, dashes) {
  c.beginPath();
  points.slice(1).forEach((q, i) => traceArc(c, view, points[i], q));
  Object.assign(c, { strokeStyle: colour, fillStyle: colour, lineWidth: width, lineJoin: "round" });
  c.setLineDash(dashes);
  c.stroke();
  c.setLineDash([]);
  traceDots(c, view, points, width / 2 + 2.5);
  c.fill();
}

// pixelsAlong returns points that lie close together along a route in a view.
const pixelsAlong = (view, points) =>
  points.slice(1).flatMap((q, i) => Array.from({ length: 25 }, (_, k) => view.project(blend([points[i], q], [24 - k, k]))));

// drawLabels writes each text at the nearest place around its point where it covers no route and no earlier label.
// If there is none, it leaves the text out, unless that is needed.
function drawLabels(c, view, labels, routePixels, width, height) {
  const taken = [];
  Object.assign(c, { textBaseline: "middle", strokeStyle: INK.space, lineWidth: 3.5, lineJoin: "round" });
  for (const { point, text, font, colour, needed } of labels) {
    Object.assign(c, { font: `${font} ${FONT}`, fillStyle: colour });
    const [x, y] = view.project(point), length = Math.min(c.measureText(text).width, width / 3);
    if (!(x >= 0 && x <= width && y >= 0 && y <= height)) continue;
    const boxes = (needed ? [11, 20, 32] : [10]).flatMap((gap) => [[1, -1], [1, 1], [-1, -1], [-1, 1], [1, 0], [-1, 0], [0, -1.5], [0, 1.5]].map(([across, down]) => {
      const left = clamp(x + across * gap + ((across - 1) * length) / 2, 2, width - length - 2);
      return { left, right: left + length, middle: clamp(y + down * gap, 9, height - 9) };
    }));
    const overlaps = (box) => routePixels.filter(([px, py]) => px > box.left - 4 && px < box.right + 4 && Math.abs(py - box.middle) < 9).length +
      100 * taken.filter((other) => box.left < other.right + 3 && box.right + 3 > other.left && Math.abs(box.middle - other.middle) < 14).length;
    const counts = boxes.map(overlaps), least = Math.min(...counts), box = boxes[counts.indexOf(least)];
    if (least > 0 && !needed) continue;
    taken.push(box);
    c.strokeText(text, box.left, box.middle, length);
    c.fillText(text, box.left, box.middle, length);
  }
}

// drawScene draws the network at time t, with the route in use and, if one is given, the route before.
function drawScene(canvas, view, { world, flow, t, route, before }) {
  const c = canvas.getContext("2d"), width = canvas.clientWidth, height = canvas.clientHeight;
  const size = Math.min(1, 0.4 + height / 800), points = pointsAt(world, t);
  const pointsOf = (r) => r?.places?.map(pointOf) ?? r?.nodes?.map((node) => points[node]) ?? [];
  c.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
  c.clearRect(0, 0, width, height);
  c.drawImage(view.backdrop, 0, 0, width, height);
  drawNetwork(c, view, world, t, points, size);
  drawRoute(c, view, pointsOf(before), INK.before, 2 * size, [6, 4]);
  const wide = (world.loads ? 5.5 : 3.5) * size; // with room for the load along its middle
  drawRoute(c, view, pointsOf(route), INK.route, wide + 2 * size, []); // a rim, since a flow's colour may be dark
  drawRoute(c, view, pointsOf(route), flow.colour, wide, []);
  const nodes = route.nodes ?? [];
  for (const hop of nodes.slice(1).map((node, i) => [nodes[i], node].sort((a, b) => a - b))) {
    if (world.terminals && isCable(world, hop)) drawRoute(c, view, hop.map((node) => points[node]), INK.cable, wide, []);
  }

  const ends = endsOf(flow, route, points);
  Object.assign(c, { fillStyle: INK.terminal, strokeStyle: INK.space, lineWidth: 2 });
  traceDots(c, view, ends, 6 * size);
  c.fill();
  c.stroke();
  drawLoad(c, view, world, t, points, size);
  const font = width > 500 ? "600 14px" : "600 12px";
  const labels = ends.map((point, i) => ({ point, text: labelOf(world, flow.ends[i]), font, colour: INK.terminal, needed: true }));
  for (const [r, colour] of height > 250 ? [[route, INK.route], [before, INK.before]] : []) {
    pointsOf(r).forEach((point, i) => {
      const named = flow.ends.includes(r.nodes[i]) || (r === before && nodes.includes(r.nodes[i]));
      if (!named) labels.push({ point, text: labelOf(world, r.nodes[i]), font: "11px", colour });
    });
  }
  drawLabels(c, view, labels, [route, before].flatMap((r) => pixelsAlong(view, pointsOf(r))), width, height);
}

const endsOf = (flow, route, points) =>
  route.places ? [route.places[0], route.places.at(-1)].map(pointOf) : flow.ends.map((node) => points[node]);
