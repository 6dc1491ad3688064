
// The map's controls, and its ties to the curves over time.

const moving = JSON.parse($("moving").textContent), worlds = moving.networks.flatMap(withOthers);
const choices = worlds.flatMap((world) => world.flows.map((flow) => ({ world, flow, changes: changesOf(flow) })));
let chosen, view, viewIsPicked, now = 0, playing = 0;

function show(t) {
  const { world, flow, changes } = chosen;
  now = clamp(t, flow.routes[0].t, world.until);
  if (flow.step) now = flow.step * Math.floor(now / flow.step + 1e-9); // its route is known only at its samples
  const route = routeAt(flow, now), change = changes.findLast((c) => c.t <= now + 1e-9);
  // The old route stays on the map for a little while after a change.
  const before = change && now - change.t < (world.until - flow.routes[0].t) / 200 + 1e-9 ? change.before : null;
  drawScene($("chart"), view, { world, flow, t: now, route, before });
  tell(chosen, now, Number($("time").step), route, change);
  $("time").value = now;
  $("time").ariaValueText = $("clock").textContent;
  $("previous").ariaDisabled = !previousChange();
  $("next").ariaDisabled = !nextChange();
  showCursor(now);
}

const previousChange = () => chosen.changes.findLast((c) => c.t < now - 1e-9);
const nextChange = () => chosen.changes.find((c) => c.t > now + 1e-9);

// changeNear picks among the changes within reach of a time. A large step in delay wins over a nearer small one.
function changeNear(t, reach) {
  const pull = ({ t: when, after: { ms = 0, beforeMs = 0 } }) => (0.1 + Math.abs(ms - beforeMs)) / (0.3 + Math.abs(when - t) / reach);
  return chosen.changes.filter((c) => Math.abs(c.t - t) <= reach).sort((a, b) => pull(b) - pull(a))[0];
}

// layOut fits the view to the canvas, and turns it so that the flow's ends face the reader.
function layOut() {
  const globe = $("view").value === "globe", canvas = $("chart");
  $("map").dataset.view = $("view").value;
  const width = canvas.clientWidth, height = canvas.clientHeight, density = Math.min(devicePixelRatio, 2);
  if (width === 0) return;
  Object.assign(canvas, { width: width * density, height: height * density });
  const [a, b] = endsOf(chosen.flow, chosen.flow.routes[0], pointsAt(chosen.world, 0));
  const { middle, degrees } = regionOf(chosen);
  if (globe) view = globeView(width, height, density, middle);
  else if ($("view").value === "region") view = regionView(width, height, density, middle, degrees);
  else view = flatView(width, height, density, Math.abs(longitude(a) - longitude(b)) > 180 ? 180 : 0);
  show(now);
}

// regionOf returns the point between a flow's ends, and the degrees from it within which its routes start out.
function regionOf({ world, flow }) {
  const middle = blend([...endsOf(flow, flow.routes[0], pointsAt(world, 0)), pointAt(45, 0)], [1, 1, 1e-3]); // antipodes have no middle
  let leastCos = Math.cos(4 * RADIANS);
  for (const route of flow.routes.slice(0, 20)) {
    const points = pointsAt(world, route.t);
    for (const point of route.places?.map(pointOf) ?? (route.nodes ?? flow.ends).map((node) => points[node])) {
      if (dot(point, middle) < leastCos) leastCos = dot(point, middle);
    }
  }
  return { middle, degrees: Math.min(90, (1.2 * Math.acos(Math.max(-1, leastCos))) / RADIANS) };
}

function choose(place) {
  $("flow").selectedIndex = place;
  chosen = choices[place];
  // On the whole Earth a short route would be a dot.
  if (!viewIsPicked) $("view").value = regionOf(chosen).degrees < 11000 / $("chart").clientWidth ? "region" : "flat";
  $("map").style.setProperty("--route", chosen.flow.colour);
  $("cables").hidden = !chosen.world.links?.some((link) => isCable(chosen.world, link));
  for (const part of document.querySelectorAll(".load, #load-key")) part.hidden = !chosen.world.loads;
  const { until } = chosen.world, step = chosen.flow.step ?? chosen.world.step;
  const start = chosen.flow.routes[0].t; // a trace may start late, and has no step
  Object.assign($("time"), { min: start, max: until, step: step || 10 ** Math.floor(Math.log10((until - start) / 500 + 1e-6)) });
  layOut();
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  write("play", "Play");
  $("story").ariaLive = "polite";
}

// play takes a minute over the run at normal speed, but no less for an orbit.
function play() {
  const { until } = chosen.world, span = until - chosen.flow.routes[0].t;
  let last, t = now < until - (chosen.flow.step ?? 1e-9) ? now : chosen.flow.routes[0].t;
  const frame = (ms) => {
    show((t += ((ms - (last ?? ms)) / 60000) * Math.min(span, 6000) * $("speed").value));
    last = ms;
    if (t < until) playing = requestAnimationFrame(frame);
    else stopAt();
  };
  tellClick("");
  write("play", "Pause");
  $("story").ariaLive = "off";
  playing = requestAnimationFrame(frame);
}

function stopAt(t) {
  pause();
  tellClick("");
  show(t ?? now);
  remember();
}

function choosePlot(place) {
  $("plot").selectedIndex = place;
  if (beside && beside.plot !== drawings.plots[place]) redraw(Object.assign(beside, { plot: drawings.plots[place] }));
}

// The browser's history keeps what is shown, so that Back brings it all back. Each choice of a flow is a step in it.
const state = () => ({ flow: choices.indexOf(chosen), plot: $("plot").selectedIndex, view: $("view").value, viewIsPicked, now, rangeS });
let remembering;
function remember() {
  clearTimeout(remembering); // browsers allow only a few changes of the history each second
  remembering = setTimeout(() => history.replaceState(state(), ""), 300);
}

function follow(place) {
  if (choices[place] === chosen) return;
  clearTimeout(remembering);
  history.replaceState(state(), "");
  choose(place);
  history.pushState(state(), "");
}

function restore(saved) {
  if (!choices[saved?.flow]) return;
  clearTimeout(remembering);
  pause();
  tellClick("");
  [$("view").value, viewIsPicked, now] = [saved.view, saved.viewIsPicked, saved.now];
  choose(saved.flow);
  if (!beside) return;
  choosePlot(clamp(saved.plot, 0, drawings.plots.length - 1));
  showRange(...saved.rangeS);
}

// explain answers a click on a plot. Away from the map it writes under the plot, so that the page does not jump.
function explain(frame, reading, t, reach) {
  const place = choices.findIndex((choice) => isOf(choice, reading?.series.flow)), unmapped = reading?.series.flow && place < 0;
  if (place >= 0) follow(place);
  stopAt(changeNear(t, Math.max(reach, $("time").step))?.t ?? t);
  if (Math.abs(now - t) > 2 * reach) showCursor(t);
  const clicked = reading ? `${timeInWords(frame.plot, reading)}. ${readingInWords(frame.plot, reading)}.` : "";
  tellClick(clicked + (unmapped ? " The map has no route for that flow, and shows another." : ""));
  choosePlot(drawings.plots.indexOf(frame.plot));
  if (frame === beside) return aside.remove();
  const change = unmapped ? "" : ` The last change of route of ${chosen.flow.name}: ${$("change").textContent}`;
  aside.replaceChildren(`${$("clicked").textContent}${change} `, element("a", { href: "#map", onclick: () => history.replaceState(state(), "") }, "Show on the map"));
  frame.parent.append(aside);
}

for (const { world, flow } of choices) {
  const lostMost = world.results.some((result) => moving.lostMost?.[result] === flow.index);
  $("flow").add(new Option(`${worlds.length > 1 ? `${world.name}, ` : ""}${flow.name}${lostMost ? " (lost most)" : ""}`));
}
for (const { title } of drawings.plots) $("plot").add(new Option(title));
for (const menu of [$("flow"), $("plot")]) menu.parentElement.hidden = menu.length < 2;
const firstPlot = Math.max(0, drawings.plots.findIndex(({ name }) => name === moving.plot));
const beside = drawings.plots[firstPlot] && addFrame($("beside"), drawings.plots[firstPlot], 225);
const aside = element("p", { className: "aside", role: "status" });
Object.assign(plotListeners, { clicked: explain, zoomed: remember });
fillLoadKey($("load-key"));
$("flow").onchange = () => {
  tellClick("");
  follow($("flow").selectedIndex);
};
$("plot").onchange = () => {
  choosePlot($("plot").selectedIndex);
  remember();
};
$("view").onchange = () => {
  viewIsPicked = true;
  layOut();
  remember();
};
$("time").oninput = () => stopAt($("time").valueAsNumber);
$("play").onclick = () => (playing ? stopAt() : play());
$("previous").onclick = () => stopAt(previousChange()?.t);
$("next").onclick = () => stopAt(nextChange()?.t);
choosePlot(firstPlot);
tellClick("");
choose(Math.max(0, choices.findIndex((choice) => isOf(choice, beside?.plot.series[0].flow))));
restore(history.state);
addEventListener("popstate", (event) => (event.state ? restore(event.state) : remember()));
whenResized($("chart"), layOut);
