// The plots over time. They all show the same range of time, and have a cursor at the time of the map.

const frames = [];
const wholeS = [Math.min(...drawings.plots.map(({ x }) => x.min * x.unitS)), Math.max(...drawings.plots.map(({ x }) => x.max * x.unitS))];
let rangeS = wholeS, cursorS, redrawing = 0;

// The map sets these.
const plotListeners = { clicked() {}, zoomed() {} };

const rangeOf = ({ x }) => (rangeS === wholeS ? [x.min, x.max] : rangeS.map((seconds) => seconds / x.unitS));

function showRange(from, to) {
  const span = Math.max(to - from, 1e-4), start = clamp((from + to - span) / 2, wholeS[0], wholeS[1] - span);
  rangeS = span < wholeS[1] - wholeS[0] ? [start, start + span] : wholeS;
  redrawing ||= requestAnimationFrame(() => {
    redrawing = 0;
    frames.forEach(redraw);
    plotListeners.zoomed();
  });
}

function zoomTime(factor, aroundS) {
  showRange(...rangeS.map((seconds) => aroundS + (seconds - aroundS) / factor));
}

function placeCursor({ plot, cursor }) {
  const [from, to] = rangeOf(plot), share = (cursorS / plot.x.unitS - from) / (to - from);
  cursor.hidden = !(share >= 0 && share <= 1);
  cursor.style.left = `${100 * share}%`;
}

function showCursor(seconds) {
  cursorS = seconds;
  frames.forEach(placeCursor);
}

function redraw(frame) {
  const { plot, sheet, area, hint, reset } = frame, width = sheet.clientWidth;
  if (width === 0) return;
  const drawn = (frame.drawn = drawPlot(plot, rangeOf(plot), { width, height: frame.height, theme: PAGE_THEME }));
  sheet.firstChild.replaceWith(drawn.svg);
  const top = drawn.panels[0].top;
  Object.assign(area.style, { left: `${drawn.left}px`, width: `${drawn.right - drawn.left}px`, top: `${top}px`, height: `${drawn.panels.at(-1).bottom - top}px` });
  [sheet.dataset.from, sheet.dataset.to] = rangeOf(plot);
  sheet.ariaLabel = plot.title;
  reset.ariaDisabled = !drawn.zoomed;
  const touch = matchMedia("(pointer: coarse)").matches;
  if (!drawn.zoomed) hint.textContent = touch ? "Pinch to zoom." : "Drag across the plot to zoom.";
  else hint.textContent = (touch ? "Drag to pan." : "Drag with Shift to pan.") + packetHint(plot, drawn);
  placeCursor(frame);
}

function packetHint(plot, { panels }) {
  if (panels.some(({ curves }) => curves.some((curve) => curve.packets))) return " Dots are the single packets that the run kept.";
  const inView = ({ packets }) => packets && rowsOf(column(packets[0]), rangeOf(plot)).reduce((first, end) => end - first) > 0;
  if (plot.series.some(inView)) return " Zoom further for single packets.";
  return plot.series.some((series) => series.packets) ? " The run kept no single packets here." : "";
}

// addFrame fills an element with a plot and its buttons. The frame's plot can be changed, and it is then redrawn.
function addFrame(parent, plot, height) {
  const cursor = element("div", { className: "cursor", hidden: true }), selection = element("div", { className: "selection", hidden: true });
  const area = element("div", { className: "area" }, cursor, selection), sheet = element("div", { className: "sheet", role: "img" }, "", area);
  const frame = { plot, height, parent, sheet, area, cursor, hint: element("span", { className: "note" }) };
  const secondsAt = (pixel) => frame.drawn.timeAt(pixel) * frame.plot.x.unitS;
  const focusS = () => (cursorS > rangeS[0] && cursorS < rangeS[1] ? cursorS : (rangeS[0] + rangeS[1]) / 2);
  const reset = () => showRange(...wholeS);
  frame.reset = button("Reset", "Show the whole run", reset);
  parent.append(sheet, element("div", { className: "controls tools" },
    button("+", "Zoom in", () => zoomTime(2, focusS())), button("−", "Zoom out", () => zoomTime(0.5, focusS())), frame.reset, frame.hint,
    ...Object.keys(SAVERS).map((format) => button(format, `Save as ${format}`, () => save(frame.plot, rangeOf(frame.plot), format)))));
  watch(sheet, {
    reset, leave: hideTip,
    zoom: (factor, x) => zoomTime(factor, clamp(secondsAt(x), ...rangeS)),
    pan: (dx) => showRange(...rangeS.map((seconds) => seconds + secondsAt(0) - secondsAt(dx))),
    hover: (x, y, event) => showTip(event, tipOf(frame.plot, readingsAt(frame.drawn, [x, y]))),
    click(x, y) {
      const { nearest } = readingsAt(frame.drawn, [x, y]);
      plotListeners.clicked(frame, nearest, nearest ? nearest.time * frame.plot.x.unitS : secondsAt(x), secondsAt(8) - secondsAt(0));
    },
    select(fromX, toX, done) {
      const [a, b] = [fromX, toX].map((x) => clamp(x, frame.drawn.left, frame.drawn.right)).sort((a, b) => a - b);
      selection.hidden = done;
      Object.assign(selection.style, { left: `${a - frame.drawn.left}px`, width: `${b - a}px` });
      if (done && b - a > 3) showRange(secondsAt(a), secondsAt(b));
    },
  });
  frames.push(frame);
  whenResized(sheet, () => redraw(frame));
  return frame;
}

for (const parent of document.querySelectorAll("[data-plot]")) addFrame(parent, drawings.plots[parent.dataset.plot], 320);

