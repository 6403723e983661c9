// Okabe and Ito's palette, lengthened, for categories, and the viridis ramp for numbers: both suit colour-blind readers.
const CATEGORIES = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#c9bb1e", "#7b3294", "#8c510a", "#f0027f", "#a6d854", "#708090"];
const VIRIDIS = [[84, 50, 150], [66, 78, 145], [49, 104, 142], [38, 130, 142], [31, 158, 137], [53, 183, 121], [109, 205, 89], [180, 222, 44], [240, 220, 30]];
const SHADES = 32;
const TOO_HIGH = "#d7263d";

const RAMP = Array.from({ length: SHADES }, (_, shade) => {
  const place = (shade / (SHADES - 1)) * (VIRIDIS.length - 1);
  const low = Math.min(Math.floor(place), VIRIDIS.length - 2);
  const mixed = VIRIDIS[low].map((part, i) => Math.round(part + (VIRIDIS[low + 1][i] - part) * (place - low)));
  return `rgb(${mixed})`;
});

const byId = (id) => document.getElementById(id);
const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const phaseColour = (phase) => CATEGORIES[phase % CATEGORIES.length];

function show(value) {
  if (typeof value === "number") return value.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(value) ? 21 : 6 });
  return typeof value === "string" ? value : JSON.stringify(value);
}

const showLength = (length) => length.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(length) ? 21 : 12 });
const plural = (count, noun) => `${show(count)} ${noun}${count === 1 ? "" : "s"}`;

// Strings become text nodes, so nothing from a log is ever parsed as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function swatch(colour, shape = "") {
  const made = element("span", `swatch ${shape}`);
  made.style.setProperty("--c", colour);
  return made;
}

const keyEntry = (colour, text) => element("span", "", swatch(colour), text.slice(0, 60));

// Returns how to colour the values that the nodes take in the whole run, and how to make the legend.
function colourScale({ history, key, label, unit, isDrawn, falls }) {
  const valuesOf = (entries) => entries.map((entry) => entry[key] ?? null).filter((value) => value !== null);
  const values = [...new Set(valuesOf(history.flat()))];
  const last = [...new Set(valuesOf(history.flatMap((own) => own.slice(-1))))];
  const areNumbers = key === "v" && values.length > 0 && values.every((value) => typeof value === "number");
  if (!areNumbers || (!isDrawn && values.length <= 2)) return categoryScale(values, last, label);
  // Early estimates may be far too high, and would squeeze the last ones into one colour.
  return rampScale(falls && last.length > 1 ? last : values, values, unit);
}

function rampScale(spanned, values, unit) {
  const [low, high] = [Math.min, Math.max].map((pick) => spanned.reduce((a, b) => pick(a, b)));
  const colour = (value) => (value > high ? TOO_HIGH : RAMP[Math.max(0, Math.round(((value - low) / (high - low || 1)) * (SHADES - 1)))]);
  const legend = () => {
    if (values.length <= 8) return [...values.toSorted((a, b) => a - b).map((value) => keyEntry(colour(value), show(value))), unit ?? ""];
    const ramp = element("span", "ramp");
    ramp.style.background = `linear-gradient(to right, ${RAMP})`;
    const above = values.some((value) => value > high) ? [keyEntry(TOO_HIGH, "higher")] : [];
    return [element("span", "", show(low), ramp, `${show(high)} ${unit ?? ""}`), ...above];
  };
  return { colour, legend };
}

// The values that last get the best colours. Beyond the palette, hues are a golden angle apart.
function categoryScale(values, last, label) {
  const inOrder = (some) => some.toSorted((a, b) => label(a).localeCompare(label(b), "en", { numeric: true }));
  const places = new Map([...new Set([...inOrder(last), ...inOrder(values)])].map((value, place) => [value, place]));
  const colour = (value) => {
    const place = places.get(value);
    return place < CATEGORIES.length ? CATEGORIES[place] : `hsl(${(place * 137.508) % 360} 62% ${38 + 12 * (place % 3)}%)`;
  };
  const listed = values.length <= 12 ? inOrder(values) : last.length <= 12 ? inOrder(last) : [];
  const many = () => [element("span", "", ...CATEGORIES.slice(0, 4).map((each) => swatch(each)), "one colour each")];
  return { colour, legend: () => (listed.length ? listed.map((value) => keyEntry(colour(value), label(value))) : many()) };
}

// Returns a canvas's context, cleared and scaled to the screen's pixels, with its size.
function freshCanvas(canvas) {
  const { width, height } = canvas.getBoundingClientRect();
  const [wide, high] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== wide || canvas.height !== high) [canvas.width, canvas.height] = [wide, high];
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return [pen, width, height];
}
