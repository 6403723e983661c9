// Okabe and Ito's palette for categories and the viridis ramp for numbers: both suit colour-blind readers.
const CATEGORIES = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#c9bb1e", "#8a8f98"];
const VIRIDIS = [[84, 50, 150], [66, 78, 145], [49, 104, 142], [38, 130, 142], [31, 158, 137], [53, 183, 121], [109, 205, 89], [180, 222, 44], [240, 220, 30]];
const SHADES = 32;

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

// Returns how to colour the values that a field takes in the whole run, and the legend for that.
function colourScale(values) {
  const counts = new Map();
  for (const value of values) counts.set(show(value), (counts.get(show(value)) ?? 0) + 1);
  if (counts.size > 2 && values.every((value) => typeof value === "number")) {
    const low = values.reduce((a, b) => Math.min(a, b));
    const high = values.reduce((a, b) => Math.max(a, b));
    const ramp = element("div", "ramp");
    ramp.style.background = `linear-gradient(to right, ${RAMP})`;
    const colour = (value) => RAMP[Math.round(((value - low) / (high - low)) * (SHADES - 1))];
    const legend = counts.size <= 10
      ? [...new Set(values)].sort((a, b) => a - b).map((value) => element("span", "", swatch(colour(value)), show(value)))
      : [ramp, element("div", "ends", element("span", "", show(low)), element("span", "", show(high)))];
    return { colour, legend };
  }
  const common = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, CATEGORIES.length - 1).sort();
  const names = counts.size > common.length ? [...common, "other"] : common;
  return {
    colour: (value) => CATEGORIES.at(common.indexOf(show(value))),
    legend: names.map((name, i) => element("span", "", swatch(CATEGORIES[i]), name.slice(0, 60))),
  };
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
