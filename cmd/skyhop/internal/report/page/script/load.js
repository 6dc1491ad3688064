// How busy the links were: their colours on the map, the legend, and the busiest in words.

// The classes grow lighter as well as wider, so that they can be told apart without their hues.
const LOAD_CLASSES = [
  { from: 0, label: "under 30 %", colour: "#8d6be0", width: 1 },
  { from: 30, label: "30–60", colour: "#e0609c", width: 1.4 },
  { from: 60, label: "60–90", colour: "#fb9040", width: 1.8 },
  { from: 90, label: "90–100 % busy", colour: "#fff04d", width: 2.6 },
];

// withOthers returns a world, and then the same one under the load of each result that shares it.
const withOthers = (world) => [world, ...(world.others ?? []).map((other) =>
  ({ ...world, ...other, flows: world.flows.map((flow, i) => ({ ...flow, colour: other.colours[i] })) }))];

// loadAt returns the period that holds a time, if any does, with its links as objects, the busiest first.
function loadAt(world, t) {
  const period = world.loads?.findLast(({ start }) => start <= t + 1e-9);
  if (!period) return null;
  period.busy ??= Array.from({ length: period.links.length / 3 }, (_, i) => {
    const [from, to, percent] = period.links.slice(3 * i, 3 * i + 3);
    return { from, to, percent };
  });
  return period;
}

// drawLoad draws the busiest last, so that a link has the colour of its busier direction. A shared transmitter is a dot.
// A link that is down at the moment is left out, though it may have been busy in another part of the period.
function drawLoad(c, view, world, t, points, size) {
  world.byEnds ??= new Map((world.links ?? []).map((link) => [`${link[0]} ${link[1]}`, link]));
  for (const { from, to, percent } of loadAt(world, t)?.busy.toReversed() ?? []) {
    const { colour, width } = LOAD_CLASSES.findLast((kind) => kind.from <= percent);
    const link = world.byEnds.get(`${Math.min(from, to)} ${Math.max(from, to)}`);
    Object.assign(c, { strokeStyle: colour, fillStyle: colour, lineWidth: width * size });
    if (from === to) {
      traceDots(c, view, [points[from]], (1.2 + width) * size);
      c.fill();
    } else if (link && isUp(world, link, t)) {
      c.beginPath();
      traceArc(c, view, points[from], points[to]);
      c.stroke();
    }
  }
}

function loadInWords(world, t) {
  const period = loadAt(world, t), time = (s) => `${Number(s.toPrecision(6))} s`;
  if (!period) return "Not measured during the warm-up.";
  const words = period.busy.slice(0, 3).map(({ from, to, percent }) => {
    const end = from !== to ? `→ ${nameOf(world, to)}` : from < world.satellites ? "downlink" : "uplink";
    return `${from < 0 ? "satellite" : nameOf(world, from)} ${end}, ${percent || "under 1"} %`;
  });
  const full = period.busy.filter(({ percent }) => percent >= 90).length;
  return `From ${time(period.start)} to ${time(period.stop)}: ${words.join("; ") || "none was used"}.` +
    (full > words.length ? ` In all, ${full} were at 90 % or more.` : "");
}

function fillLoadKey(key) {
  for (const { label, colour, width } of LOAD_CLASSES) {
    const entry = key.appendChild(document.createElement("span"));
    entry.appendChild(document.createElement("i")).style.borderTop = `${Math.ceil(width)}px solid ${colour}`;
    entry.append(label);
  }
}
