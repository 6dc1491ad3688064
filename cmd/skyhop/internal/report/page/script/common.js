// What all the page's scripts share: its numbers, small helpers for elements, and the tip under the pointer.

const $ = (id) => document.getElementById(id);
const drawings = JSON.parse($("drawings").textContent);
const FONT = getComputedStyle(document.body).fontFamily;

// column decodes one of a figure.Columns. A gap is NaN.
const decoded = [];
function column(place) {
  if (decoded[place]) return decoded[place];
  const stored = drawings.columns[place], unit = stored[0];
  let sum = 0;
  return (decoded[place] = Float64Array.from(stored.slice(1), (value) => (value === null ? NaN : unit ? (sum += value) * unit : value)));
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const digits = (value, count = 4) => String(Math.abs(value) >= 10 ** count ? Math.round(value) : Number(value.toPrecision(count)));
const utc = (epoch, seconds) => new Date(Date.parse(epoch) + Math.round(1000 * seconds)).toISOString().replace("T", " ").replace(/(\.000)?Z/, " UTC");

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least the step.
function roundStep(step) {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * ([1, 2, 5].find((factor) => factor * power >= step * (1 - 1e-9)) ?? 10);
}

function multiples(step, from, to) {
  const values = [];
  for (let i = Math.ceil(from / step - 1e-9); i <= to / step + 1e-9; i++) values.push(i * step);
  return values;
}

// element makes one with some properties. Its children may be text, which stays text.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (text, name, onclick) => element("button", { type: "button", title: name, ariaLabel: name, onclick }, text);

function swatch(colour) {
  const dot = element("i");
  dot.style.background = colour;
  return dot;
}

// showTip puts lines beside a pointer, on the side that has room. A finger gets them above it.
function showTip({ clientX, clientY, pointerType }, lines) {
  const tip = $("tip");
  tip.replaceChildren(...lines);
  tip.hidden = lines.length === 0;
  const { offsetWidth: width, offsetHeight: height } = tip, room = document.documentElement.clientWidth;
  const left = clientX + 16 + width < room ? clientX + 16 : clientX - 16 - width;
  const top = pointerType !== "touch" && clientY + 16 + height < innerHeight ? clientY + 16 : clientY - 24 - height;
  Object.assign(tip.style, { left: `${clamp(left, 4, room - width - 4)}px`, top: `${Math.max(4, top)}px` });
}

const hideTip = () => ($("tip").hidden = true);
addEventListener("scroll", hideTip, { passive: true });

// A theme gives the colours of a drawing. The page's follows light and dark, and that of a saved picture is light.
const PAGE_THEME = { ink: "var(--ink)", faint: "var(--faint)", mark: "var(--mark)", grid: "var(--grid)", paper: "none", colour: (n) => `var(--colour-${n})` };
const FILE_THEME = { ink: "#1f2933", faint: "#52606d", mark: "#9aa5b1", grid: "#e6e9ed", paper: "#fff", colour: (n) => drawings.colours[n - 1] };

// whenResized calls back when an element's width changes, and once at the start.
function whenResized(target, callback) {
  let width = target.clientWidth;
  new ResizeObserver(() => {
    if (width !== (width = target.clientWidth) && width > 0) requestAnimationFrame(callback);
  }).observe(target);
  callback();
}

