
// The words beside the map.

const seconds = (t, step) => `${t.toFixed(Math.max(0, -Math.floor(Math.log10(step))))} s`;

// write leaves a text that has not changed alone, so that a screen reader does not repeat it.
function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

const isOf = ({ world, flow }, drawn) => drawn?.index === flow.index && world.results.includes(drawn.result);

const median = (values) => values.filter(Number.isFinite).toSorted((a, b) => a - b).at(values.filter(Number.isFinite).length >> 1);

// waitsAt describes what a change did to the wait for frames and holds, if that stands out. It can far outweigh the change in propagation.
function waitsAt(choice, { t }, step) {
  const plot = drawings.plots.find(({ name }) => name === "frames-and-holds"), series = plot?.series.find(({ flow }) => isOf(choice, flow));
  if (!series) return "";
  const times = column(series.x), means = column(series.y), longest = column(series.band[1]);
  const [first, end] = rowsOf(times, [t - step, t + 0.5], 1), span = Math.max(3, 3 * step, 4 * (times[1] - times[0]));
  const peakFrom = (row) => Math.max(...longest.slice(row, row + end - first).filter(Number.isFinite));
  const peak = peakFrom(first), usualPeak = median(multiples(Math.max(1, end - first), 0, times.length - 1).map(peakFrom));
  const [before, after] = [[t - step - span, t - step], [t + 0.5, t + 0.5 + span]].map((range) => median(means.slice(...rowsOf(times, range))));
  let words = "";
  if (peak > 2 * usualPeak) words += ` At that moment, packets waited up to ${digits(peak, 3)} ms for frames and holds.`;
  if (Math.abs(after - before) > Math.max(2, 0.25 * before)) words += ` The typical wait for frames and holds went from ${before.toFixed(1)} ms to ${after.toFixed(1)} ms.`;
  return words;
}

function propagationOf({ ms, beforeMs }) {
  if (!ms || !beforeMs) return "";
  const [from, to] = [beforeMs.toFixed(1), ms.toFixed(1)];
  return from === to ? ` Propagation stayed at ${to} ms.` : ` Propagation went from ${from} ms to ${to} ms.`;
}

function changeInWords(choice, change, step) {
  const { world, flow } = choice;
  if (!change) return "None so far.";
  const when = flow.step ? `Between ${seconds(change.t - step, step)} and ${seconds(change.t, step)}` : `At ${seconds(change.t, step)}`;
  return `${when}: ${causeOf(world, change, flow)}${waitsAt(choice, change, step)}${propagationOf(change.after)}`;
}

function tell(choice, t, step, route, change) {
  const { world } = choice;
  write("clock", seconds(t, step));
  write("utc", world.epoch ? utc(world.epoch, t) : "");
  write("route", inWords(world, route));
  write("before", change ? inWords(world, change.before) : "-");
  write("change", changeInWords(choice, change, step));
  if (world.loads) write("busiest", loadInWords(world, t));
}

function tellClick(text) {
  write("clicked", text);
  for (const part of document.querySelectorAll(".clicked")) part.hidden = !text;
  $("invitation").hidden = Boolean(text) || drawings.plots.length === 0;
}
