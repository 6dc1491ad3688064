
// The words beside the map.

const seconds = (t, step) => `${t.toFixed(Math.max(0, -Math.floor(Math.log10(step))))} s`;

// write leaves a text that has not changed alone, so that a screen reader does not repeat it.
function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

const isOf = ({ world, flow }, drawn) => drawn?.index === flow.index && world.results.includes(drawn.result);

// holdOf describes the wait for frames and holds just after a change, if that stands out. It can far outweigh the change in propagation.
function holdOf(choice, { t }, step) {
  const plot = drawings.plots.find(({ name }) => name === "frames-and-holds"), series = plot?.series.find(({ flow }) => isOf(choice, flow));
  if (!series) return plot ? " Packets may also have been held at a handover." : "";
  const times = column(series.x), waits = column(series.band[1]), [first, end] = rowsOf(times, [t - step, t + 0.5], 1);
  const known = waits.filter(Number.isFinite).sort(), usual = known[known.length >> 1], longest = Math.max(...waits.slice(first, end).filter(Number.isFinite));
  return longest > 1.5 * usual ? ` Packets were then held for up to ${digits(longest, 3)} ms. The usual wait for a frame is up to ${digits(usual, 3)} ms.` : "";
}

const propagationOf = ({ ms, beforeMs }) =>
  ms && beforeMs ? ` Propagation went from ${beforeMs.toFixed(1)} ms to ${ms.toFixed(1)} ms.` : "";

function changeInWords(choice, change, step) {
  const { world, flow } = choice;
  if (!change) return "None so far.";
  const when = flow.step ? `Between ${seconds(change.t - step, step)} and ${seconds(change.t, step)}` : `At ${seconds(change.t, step)}`;
  return `${when}: ${causeOf(world, change, flow)}${holdOf(choice, change, step)}${propagationOf(change.after)}`;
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
