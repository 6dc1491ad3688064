// Draws a figure.Plot as SVG, for one range of time.

const SVG = "http://www.w3.org/2000/svg";
const ruler = new OffscreenCanvas(1, 1).getContext("2d");
ruler.font = `12px ${FONT}`;

function shape(parent, tag, attributes, style = {}, text = "") {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  Object.assign(made.style, style);
  made.textContent = text;
  parent?.append(made);
  return made;
}

// fitted cuts out the middle of a text that is too wide.
function fitted(text, width) {
  const letters = [...text];
  for (let keep = Math.min(100, letters.length >> 1); keep > 0 && ruler.measureText(text).width > width; keep--) {
    text = `${letters.slice(0, keep).join("")}…${letters.slice(-keep).join("")}`;
  }
  return text;
}

// rowsOf returns the first row in a range of time and the one after the last, with one more at each end if a line must reach the edge.
function rowsOf(xs, [from, to], extra = 0) {
  let first = 0, end = xs.length;
  while (first < end && !(xs[first] >= from)) first++;
  while (end > first && !(xs[end - 1] <= to)) end--;
  return [Math.max(0, first - extra), Math.min(xs.length, end + extra)];
}

// curveOf gives a series' columns and its rows in view. Its single packets show once there are few enough to tell apart.
function curveOf(series, range, zoomed) {
  const xs = column(series.x), [low, high] = (series.band ?? []).map(column);
  const curve = { series, xs, ys: column(series.y), low, high, rows: rowsOf(xs, range, 1) };
  if (series.packets && zoomed && curve.rows[1] - curve.rows[0] <= 800) {
    const [times, ys] = series.packets.map(column), rows = rowsOf(times, range);
    if (rows[1] > rows[0] && rows[1] - rows[0] <= 3000) curve.packets = { xs: times, ys, rows };
  }
  return curve;
}

// rangeOfValues fits the y axis to what is in view.
function rangeOfValues(axis, curves) {
  let least = axis.fromZero ? 0 : Infinity, most = -Infinity;
  for (const { ys, low, high, rows } of curves.flatMap((curve) => [curve, curve.packets ?? []].flat())) {
    for (const values of [ys, low, high]) {
      for (let i = rows[0]; values && i < rows[1]; i++) {
        if (axis.log ? values[i] >= axis.min : !Number.isNaN(values[i])) [least, most] = [Math.min(least, values[i]), Math.max(most, values[i])];
      }
    }
  }
  if (axis.names || least > most) return [axis.min, axis.max];
  if (axis.log) return [least / 2, most * 2];
  const margin = Math.max((most - least) / 20, (axis.max - axis.min) / 2000);
  return [least === 0 ? 0 : least - margin, most + margin];
}

function ticksOf(axis, [least, most], count) {
  if (axis.names) return axis.names.map((name, i) => [i, name]);
  const decades = Math.log10(most / least);
  const values = axis.log && decades > 1
    ? multiples(Math.ceil(decades / count), Math.log10(least), Math.log10(most)).map((power) => 10 ** power)
    : multiples(roundStep((most - least) / count), least, most);
  return values.map((value) => [value, digits(value, 12)]);
}

// peaksOf yields runs of points without a gap. Each column of pixels keeps only its highest and its lowest point, so no spike is lost.
function* peaksOf(xs, ys, [first, end], { x, y }) {
  let run = [], pixel, top, bottom;
  const flush = () => {
    if (top) run.push(...(top === bottom ? [top] : [top, bottom].sort((a, b) => a[0] - b[0])));
    top = undefined;
  };
  for (let i = first; i <= end; i++) {
    const point = i < end ? [x(xs[i]), y(ys[i])] : [NaN, NaN];
    if (!Number.isFinite(point[0] + point[1])) {
      flush();
      if (run.length > 0) yield run;
      run = [];
    } else if (!top || Math.floor(point[0]) !== pixel) {
      flush();
      [pixel, top, bottom] = [Math.floor(point[0]), point, point];
    } else if (point[1] < top[1]) top = point;
    else if (point[1] > bottom[1]) bottom = point;
  }
}

const pathThrough = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}${points.length === 1 ? "h0" : ""}`;

function dotsOf({ xs, ys, rows }, { x, y }) {
  let path = "";
  for (let i = rows[0]; i < rows[1]; i++) if (Number.isFinite(y(ys[i]))) path += pathThrough([[x(xs[i]), y(ys[i])]]);
  return path;
}

const penOf = ({ style, dashes, colour }, theme) => ({
  fill: "none", stroke: theme.colour(colour), strokeWidth: { line: 1.3, thick: 4, points: 6, bar: 9 }[style], strokeOpacity: style === "thick" ? 0.4 : 1,
  strokeDasharray: ["none", "6 4", "1 4"][dashes], strokeLinejoin: "round", strokeLinecap: style === "bar" ? "butt" : "round",
});

function drawCurves(svg, curves, scale, theme) {
  for (const { series, xs, low, high, rows, packets } of curves.filter((curve) => curve.high)) {
    const lows = [...peaksOf(xs, low.map((value, i) => (Number.isFinite(scale.y(high[i])) ? Math.max(value, scale.least) : NaN)), rows, scale)];
    const d = [...peaksOf(xs, high, rows, scale)].map((tops, i) => pathThrough([...tops, ...(lows[i] ?? []).reverse()])).join("");
    const colour = theme.colour(series.colour);
    shape(svg, "path", { d }, { fill: colour, stroke: colour, strokeWidth: 1, strokeLinejoin: "round", opacity: packets ? 0.1 : 0.27 });
  }
  for (const curve of curves) {
    const { series, xs, ys, rows, packets } = curve;
    const d = series.style === "points" ? dotsOf(curve, scale) : [...peaksOf(xs, ys, rows, scale)].map(pathThrough).join("");
    shape(svg, "path", { d }, { ...penOf(series, theme), opacity: packets ? 0.35 : 1 });
  }
  for (const { series, packets } of curves.filter((curve) => curve.packets)) {
    const strokeWidth = packets.rows[1] - packets.rows[0] > 400 ? 3 : 5.5;
    shape(svg, "path", { d: dotsOf(packets, scale), class: "packets" }, { stroke: theme.colour(series.colour), strokeWidth, strokeLinecap: "round" });
  }
}

// drawLegend lays entries out in rows from a corner, and returns the y below them.
function drawLegend(svg, entries, [left, top], right, theme) {
  let x = left, y = top;
  for (const { label, pen } of entries.filter((entry) => entry.label)) {
    const text = fitted(label, right - left - 26), width = 26 + ruler.measureText(text).width;
    if (x > left && x + width > right) [x, y] = [left, y + 17];
    shape(svg, "path", { d: `M${x + 2} ${y + 9}h16` }, pen);
    shape(svg, "text", { x: x + 25, y: y + 13 }, { fill: theme.ink }, text);
    x += width + 16;
  }
  return x > left ? y + 20 : y;
}

// drawPlot returns the picture, and for the pointer each of its panels, with its curves and its scale. A title is for a saved picture.
function drawPlot(plot, range, { width, height, theme, title }) {
  const zoomed = range[1] - range[0] < 0.999 * (plot.x.max - plot.x.min), curves = plot.series.map((series) => curveOf(series, range, zoomed));
  const values = zoomed ? rangeOfValues(plot.y, curves) : [plot.y.min, plot.y.max];
  const groups = plot.panels ? curves.map((curve) => [curve]) : [curves];
  const panelHeight = plot.panels ? Math.max(height / 4.5, (height - 60) / groups.length - 24) : Math.max(height - 70, 18 * (plot.y.names?.length ?? 0));
  const ticks = ticksOf(plot.y, values, Math.max(3, panelHeight / 36));
  const widest = Math.max(...ticks.map(([, text]) => ruler.measureText(text).width));
  const left = Math.max(width > 500 ? 66 : 0, Math.min(widest, width / 3) + 26), right = width - 14;
  const svg = shape(null, "svg", {}, { font: `12px ${FONT}` }), back = shape(svg, "rect", { width: "100%", height: "100%" }, { fill: theme.paper });
  const label = (x, y, textAnchor, text, more) => shape(svg, "text", { x, y, ...more }, { fill: theme.faint, textAnchor }, text);
  const x = (t) => left + ((t - range[0]) / (range[1] - range[0])) * (right - left), panels = [];
  if (title) shape(svg, "text", { x: 10, y: 22 }, { fill: theme.ink, fontSize: "15px" }, fitted(title, 0.78 * width));

  let top = title ? 34 : 0;
  for (const [i, group] of groups.entries()) {
    const entries = group.map(({ series }) => ({ label: series.label, pen: penOf(series, theme) }));
    if (i === 0) entries.push(...plot.marks.map((marks) => ({ label: marks.label, pen: { stroke: theme.mark } })));
    top = drawLegend(svg, entries, [width > 500 ? left : 4, top], right, theme) + 6;
    const bottom = top + panelHeight, along = plot.y.log ? Math.log : (value) => value;
    const y = (value) => bottom - ((along(value) - along(values[0])) / (along(values[1]) - along(values[0]))) * panelHeight;
    for (const [value, text] of ticks) {
      shape(svg, "path", { d: `M${left} ${y(value).toFixed(1)}H${right}` }, { stroke: theme.grid });
      label(left - 6, y(value) + 4, "end", fitted(text, left - 25));
    }
    const area = shape(svg, "svg", { x: left, y: top - 3, width: right - left, height: panelHeight + 6, viewBox: [left, top - 3, right - left, panelHeight + 6] });
    const marks = plot.marks.flatMap((marks) => [...column(marks.x)]).filter((t) => t >= range[0] && t <= range[1]);
    shape(area, "path", { d: marks.map((t) => `M${x(t).toFixed(1)} ${top}V${bottom}`).join("") }, { stroke: theme.mark, strokeWidth: 0.7 });
    drawCurves(area, group, { x, y, least: values[0] }, theme);
    shape(svg, "path", { d: `M${left} ${bottom}H${right}` }, { stroke: theme.mark });
    panels.push({ curves: group, x, y, top, bottom });
    top = bottom + 4;
  }

  const count = (right - left) / (50 + 7 * digits(range[1], 12).slice(0, zoomed ? 8 : 5).length);
  for (const [t, text] of ticksOf({}, range, Math.max(2, count))) {
    shape(svg, "path", { d: `M${x(t).toFixed(1)} ${top - 4}v4` }, { stroke: theme.mark });
    label(Math.min(x(t), width - ruler.measureText(text).width / 2), top + 13, "middle", text);
  }
  const from = drawings.epoch ? `; the left edge is at ${utc(drawings.epoch, range[0] * plot.x.unitS)}` : "";
  label(width > 500 ? (left + right) / 2 : width / 2, top + 31, "middle", plot.x.label + (width > 380 ? from : ""));
  label(0, 0, "middle", plot.y.label, { transform: `translate(12 ${(panels[0].top + top) / 2}) rotate(-90)` });
  back.setAttribute("height", top + 38);
  for (const [name, value] of Object.entries({ width, height: top + 38, viewBox: [0, 0, width, top + 38] })) svg.setAttribute(name, value);
  return { svg, panels, left, right, zoomed, timeAt: (pixel) => range[0] + ((pixel - left) / (right - left)) * (range[1] - range[0]) };
}

