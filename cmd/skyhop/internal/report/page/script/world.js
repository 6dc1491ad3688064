// What the network was like at a given time. A world is the JSON of a netmap.Network.
// A point on the Earth is a unit vector [x, y, z], so that nothing is special about the poles or the date line.

const RADIANS = Math.PI / 180;

function pointAt(lat, lon) {
  const across = Math.cos(lat * RADIANS);
  return [across * Math.cos(lon * RADIANS), across * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}

const latitude = (p) => Math.asin(Math.max(-1, Math.min(1, p[2]))) / RADIANS;
const longitude = (p) => Math.atan2(p[1], p[0]) / RADIANS;
const dot = (p, q) => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];

// A place beyond the pole is that of a satellite that has decayed. Its point is NaN, which a canvas ignores.
const pointOf = ([lat, lon]) => (lat > 9000 ? [NaN, NaN, NaN] : pointAt(lat / 100, lon / 100));

// blend returns the direction of a weighted sum of points.
function blend(points, weights) {
  let x = 0, y = 0, z = 0;
  points.forEach((p, i) => {
    x += p[0] * weights[i];
    y += p[1] * weights[i];
    z += p[2] * weights[i];
  });
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

// pointsAt returns every node's point, by Lagrange's cubic through the four nearest frames.
function pointsAt(world, t) {
  if (!world.frames) return [];
  world.points ??= world.frames.map((frame) => frame.map(pointOf));
  const at = t / world.frameStep;
  const first = Math.max(0, Math.min(Math.floor(at) - 1, world.points.length - 4));
  const frames = world.points.slice(first, first + 4);
  const weights = frames.map((_, i) => frames.reduce((w, _, j) => (j === i ? w : (w * (at - first - j)) / (i - j)), 1));
  return world.points[0].map((start, node) => blend(frames.map((frame) => frame[node] ?? start), weights));
}

function isUp(world, link, t) {
  const look = Math.floor(t / world.step + 1e-6);
  let i = 2;
  while (i < link.length && link[i] <= look) i++;
  return i % 2 === 1;
}

const linksAt = (world, t) => (world.links ?? []).filter((link) => isUp(world, link, t));

const routeAt = (flow, t) => flow.routes.findLast((route) => route.t <= t + 1e-9) ?? flow.routes[0];

// changesOf pairs each new route with the one before. A trace gives a route again as its nodes move.
function changesOf(flow) {
  const pairs = flow.routes.slice(1).map((after, i) => ({ t: after.t, before: flow.routes[i], after }));
  return pairs.filter(({ before, after }) => String(before.nodes) !== String(after.nodes));
}

// A label on the map is short. In words a satellite also has its number, as in the trace and links.csv.
const labelOf = (world, node) => world.terminals?.[node - world.satellites] ?? world.names?.[node] ?? String(node);
const nameOf = (world, node) => labelOf(world, node) + (world.names?.[node] ? ` (${node})` : "");

const isCable = (world, [low]) => low >= world.satellites;

// accessOf returns the first terminal along some nodes that goes on to a satellite, and that satellite.
function accessOf(world, nodes) {
  if (!world.terminals) return nodes.slice(0, 2); // from a trace
  const i = nodes.findIndex((node) => node < world.satellites);
  return i > 0 ? nodes.slice(i - 1, i + 1) : [];
}

// accessChange describes a handover or a change of gateway, at the start of two routes.
function accessChange(world, before, after) {
  const [oldTerminal, oldSatellite] = accessOf(world, before), [terminal, satellite] = accessOf(world, after);
  if (oldTerminal === undefined || terminal === undefined) return "";
  if (terminal !== oldTerminal) return `The traffic moved from ${nameOf(world, oldTerminal)} to ${nameOf(world, terminal)}.`;
  return satellite === oldSatellite ? "" : `${nameOf(world, terminal)} handed over from satellite ${nameOf(world, oldSatellite)} to ${nameOf(world, satellite)}.`;
}

function inWords(world, route) {
  if (!route.nodes) return "none";
  const hops = route.nodes.length - 1;
  return `${route.nodes.map((node) => nameOf(world, node)).join(" → ")} (${hops} ${hops === 1 ? "hop" : "hops"})`;
}

// failuresOn names the satellites of a route that have just lost all their links, which no movement of theirs explains.
function failuresOn(world, nodes, t, step) {
  const linksOf = (node, when) => (world.links ?? []).filter((link) => link[1] < world.satellites && link.slice(0, 2).includes(node) && isUp(world, link, when)).length;
  const failed = nodes.filter((node) => node < world.satellites && linksOf(node, t) === 0 && linksOf(node, t - step) > 1);
  return failed.map((node) => `Satellite ${nameOf(world, node)} lost all its links, as in a failure. `).join("");
}

// causeOf says what made a change, as far as the links show it.
function causeOf(world, { t, before, after }, flow) {
  if (!before.nodes) return "There was a route again.";
  const step = flow.step ?? world.step, failures = failuresOn(world, before.nodes, t, step);
  const missing = ({ nodes }, when) => {
    const link = world.links?.find((link) => !isUp(world, link, when) &&
      nodes.includes(link[0]) && Math.abs(nodes.indexOf(link[0]) - nodes.indexOf(link[1])) === 1 && nodes.includes(link[1]));
    return link && `The link between ${nameOf(world, link[0])} and ${nameOf(world, link[1])}`;
  };
  const lost = missing(before, t), wentDown = failures || (lost ? `${lost} went down. ` : "");
  if (!after.nodes) return `${wentDown}No route was left.`;
  const handovers = [
    accessChange(world, before.nodes, after.nodes), accessChange(world, before.nodes.toReversed(), after.nodes.toReversed()),
  ].filter(Boolean);
  if (handovers.length > 0) return failures + handovers.join(" ");
  if (!world.links) return "The packets took other links between the same satellites.";
  if (wentDown) return wentDown.trim();
  if (flow.chosen) return "The routing chose another route.";
  const gained = missing(after, t - step);
  return gained ? `${gained} came up.` : "Another route had become the shortest.";
}
