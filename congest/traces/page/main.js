// The controls, and the one place that redraws.
let isDrawDue = false;
function redraw() {
  byId("status").textContent = describeFrame();
  byId("scrub").value = view.frame;
  drawInspector();
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    drawMap();
    drawTimeline();
  });
}

function goTo(frame) {
  setPlaying(false);
  view.frame = Math.max(0, Math.min(frames.length - 1, frame));
  redraw();
}

let playback = null;
function setPlaying(isPlaying) {
  cancelAnimationFrame(playback);
  playback = null;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  if (!isPlaying) return;
  let position = view.frame === frames.length - 1 ? 0 : view.frame;
  let before = null;
  const tick = (now) => {
    position += ((now - (before ?? now)) / 1000) * byId("speed").value;
    before = now;
    if (position >= frames.length - 1) return goTo(frames.length - 1);
    if (view.frame !== (view.frame = Math.floor(position))) redraw();
    playback = requestAnimationFrame(tick);
  };
  playback = requestAnimationFrame(tick);
}

function colourBy(field) {
  const values = (histories.get(field) ?? []).flat().map((entry) => entry.value).filter((value) => value !== null);
  Object.assign(view, { field, scale: colourScale(values) });
  const blank = field ? [element("span", "", swatch("var(--blank)"), "no value")] : [];
  byId("legend").replaceChildren(...view.scale.legend, ...blank);
  byId("field").value = field;
  redraw();
}

function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  redraw();
}

function describeRun() {
  const { algorithm, epsilon } = about.problem;
  byId("title").textContent = about.title || "congest replay";
  byId("facts").textContent = [
    `${plural(nodeCount, "node")}, ${plural(network.links.length / 2, "link")}`,
    algorithm && (algorithm === "bellman-ford" ? algorithm : `${algorithm}, ε = ${show(epsilon)}`),
    `${about.model} model`,
    about.problem.synchronizer && `${about.problem.synchronizer} synchronizer`,
    `${plural(about.rounds, "round")}, ${plural(about.messages, "message")}`,
  ].filter(Boolean).join(" · ");

  const thinned = Object.entries(about.strides).filter(([, stride]) => stride > 1).map(([kind, stride]) => ({
    rounds: `1 in ${show(stride)} of the rounds with messages`,
    events: `1 in ${show(stride)} of the events, and each node's latest`,
    messages: `the messages' contents in 1 in ${show(stride)} of those rounds`,
    faults: `the faults on links in 1 in ${show(stride)} of the rounds with messages`,
  })[kind]);
  byId("notice").textContent = [
    { failed: `The run failed: ${about.error}`, interrupted: "The run was interrupted.", stopped: "The run was ended by stop_when.", truncated: "The log stops before the run's end." }[about.status],
    thinned.length && `The log was thinned to keep this page small. It shows ${thinned.join("; ")}.`,
    about.is_filtered && "The log was written with filters, and holds only a part of the run.",
    about.level === "rounds" && "This log has only each round's totals. For active links and colours, use the trace level “nodes”.",
  ].filter(Boolean).join(" ");
  byId("notice").hidden = !byId("notice").textContent;
}

const KEYS = {
  " ": () => setPlaying(playback === null),
  ArrowLeft: (event) => goTo(view.frame - (event.shiftKey ? 50 : 1)),
  ArrowRight: (event) => goTo(view.frame + (event.shiftKey ? 50 : 1)),
  Home: () => goTo(0),
  End: () => goTo(frames.length - 1),
  "+": () => zoomBy(1.5),
  "-": () => zoomBy(1 / 1.5),
  0: fitMap,
  Escape: () => select(null),
};
document.addEventListener("keydown", (event) => {
  const isForControl = event.target.matches(event.key === " " ? "button, select, input:not(#scrub)" : "select, #find");
  if (!Object.hasOwn(KEYS, event.key) || isForControl || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key](event);
});

byId("play").onclick = KEYS[" "];
byId("back").onclick = KEYS.ArrowLeft;
byId("forward").onclick = KEYS.ArrowRight;
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("zoom-fit").onclick = fitMap;
byId("theme").onclick = () => setTheme(document.documentElement.dataset.theme !== "dark");
byId("scrub").max = frames.length - 1;
byId("scrub").oninput = (event) => goTo(Number(event.target.value));
byId("speed").value = frames.length < 60 ? 2 : frames.length < 1500 ? 10 : 60;
byId("field").onchange = (event) => colourBy(event.target.value);
byId("find").oninput = (event) => {
  const text = event.target.value.trim().toLowerCase();
  const tests = [(name) => name === text, (name) => name.startsWith(`${text} (`), (name) => name.includes(text)];
  const matches = tests.map((test) => network.names.findIndex((name) => test(name.toLowerCase())));
  select(text ? matches.find((node) => node >= 0) ?? null : null);
};

const fieldNames = [...colourFields].filter((field) => field !== "last event");
byId("field").append(new Option("nothing", ""), ...[...colourFields].map((field) => new Option(field, field)));
byId("layers").append(...layers.map((layer) => {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: Boolean(layer.on) });
  box.onchange = () => {
    layer.on = box.checked;
    redraw();
  };
  return element("label", "", box, " ", swatch(`var(--${layer.colour})`, layer.mark ?? (layer.ring ? "ring" : "line")), layer.name);
}));

describeRun();
listPhases();
colourBy(colourFields.has("estimate") ? "estimate" : fieldNames[0] ?? [...colourFields][0] ?? "");
setTheme(matchMedia("(prefers-color-scheme: dark)").matches);
new ResizeObserver(redraw).observe(byId("stage"));
