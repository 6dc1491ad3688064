// Reads the values of a drawn plot at the pointer, and puts them into words.

// nearestRow looks a few pixels to each side, so that a thin spike can be hit. Where the rows are further apart, it takes the nearest in time.
function nearestRow({ xs, ys, low, high, rows }, panel, [x, y], reach) {
  let best;
  for (let row = rows[0]; row < rows[1]; row++) {
    const across = Math.abs(panel.x(xs[row]) - x), line = panel.y(ys[row]);
    if (!(across <= reach) || !Number.isFinite(line)) continue;
    const fromBand = high ? Math.abs(y - clamp(y, panel.y(high[row]), panel.y(low[row]))) + 3 : Infinity;
    const distance = Math.hypot(across, Math.min(Math.abs(line - y), fromBand)), rank = across > 5 ? 1000 + across : distance;
    if (!(best?.rank <= rank)) best = { row, distance, rank };
  }
  return best;
}

// readingsAt returns a reading of each curve that has a value near the pointer. That of the curve nearest to it is marked.
function readingsAt({ panels }, pointer) {
  const panel = panels.find(({ bottom }) => pointer[1] <= bottom + 6) ?? panels.at(-1);
  const readings = panel.curves.flatMap((curve) => {
    const packet = curve.packets && nearestRow(curve.packets, panel, pointer, 12);
    const found = packet ?? nearestRow(curve, panel, pointer, Math.max(8, panel.x(curve.xs[1]) - panel.x(curve.xs[0]) || 0));
    if (!found) return [];
    const { xs, ys, low, high } = packet ? curve.packets : curve, { row, distance } = found;
    const parts = packet && curve.series.parts?.map(({ label, column: place }) => `${digits(column(place)[row])} ${label}`);
    return { series: curve.series, packet: Boolean(packet), time: xs[row], value: ys[row], low: low?.[row], high: high?.[row], parts, distance };
  });
  const nearest = readings.reduce((a, b) => (b.distance < a.distance ? b : a), readings[0]);
  return { readings, nearest };
}

function valueInWords(plot, { packet, value, low, high, parts }) {
  if (plot.y.names) return plot.y.names[Math.round(value)];
  const unit = plot.y.label.match(/\((.*)\)$/)?.[1], text = digits(value, 5) + (unit ? ` ${unit}` : "");
  if (packet) return `one packet, ${text}${parts ? ` (${parts.join(" + ")})` : ""}`;
  if (low < value && value < high) return `${text} on average (least ${digits(low, 5)}, greatest ${digits(high, 5)})`;
  return value < high ? `${text} on average (greatest ${digits(high, 5)})` : text;
}

function timeInWords(plot, { time, packet }) {
  const seconds = time * plot.x.unitS;
  return `${Number(seconds.toFixed(packet ? 6 : 3))} s${drawings.epoch ? `, ${utc(drawings.epoch, seconds)}` : ""}`;
}

const readingInWords = (plot, reading) => (reading.series.label ? `${reading.series.label}: ` : "") + valueInWords(plot, reading);

function tipOf(plot, { readings, nearest }) {
  if (!nearest) return [];
  const lines = (plot.y.names ? [nearest] : readings).map((reading) =>
    element("p", { className: reading === nearest ? "nearest" : "" }, swatch(PAGE_THEME.colour(reading.series.colour)), readingInWords(plot, reading)));
  return [element("p", { className: "when" }, timeInWords(plot, nearest)), ...lines];
}

