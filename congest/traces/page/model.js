// The log, indexed so that any node's state in any round is a binary search away.
const data = JSON.parse(byId("data").textContent);
const { about, network } = data;
const nodeCount = network.ids.length;
const indexOfId = new Map(network.ids.map((id, index) => [id, index]));
const isShortestPaths = network.source !== undefined;
const perNode = () => Array.from({ length: nodeCount }, () => []);

const neighbors = perNode();
for (let i = 0; i < network.links.length; i += 2) {
  neighbors[network.links[i]].push(network.links[i + 1]);
  neighbors[network.links[i + 1]].push(network.links[i]);
}

// One frame for each round with messages, between one for the start and one for the end.
const stillFrame = (round) => ({ round, phase: -1, messages: 0, bits: 0, broadcasts: [], sends: [] });
const frames = [
  stillFrame(0),
  ...data.frames.map(([round, phase, messages, bits, broadcasts, sends]) => ({ round, phase, messages, bits, broadcasts, sends })),
  stillFrame(about.rounds),
];

// Returns how many of the entries, which are in order of round, have happened by `round`.
function countUpTo(entries, round) {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle].round <= round) low = middle + 1;
    else high = middle;
  }
  return low;
}

const events = perNode();
const histories = new Map();
const colourFields = new Set();
// In a shortest paths run these hold IDs, which are shown as names and drawn as lines.
const NODE_FIELDS = new Set(isShortestPaths ? ["parent", "by", "source", "via_center"] : []);

function remember(field, node, round, value) {
  if (!histories.has(field)) histories.set(field, perNode());
  histories.get(field)[node].push({ round, value });
  if (value !== null && typeof value !== "object" && !NODE_FIELDS.has(field)) colourFields.add(field);
}

function valueAt(field, node, round) {
  const history = histories.get(field)?.[node] ?? [];
  return history[countUpTo(history, round) - 1]?.value;
}

for (const [round, node, name, fields] of data.events) {
  if (isShortestPaths && "estimate" in fields) {
    const units = Math.floor(fields.estimate / about.problem.zero_factor);
    fields.estimate = Number((units * about.problem.unit * about.problem.zero_factor).toPrecision(14));
    if (fields.source === undefined || String(fields.source) === network.ids[network.source]) {
      if (about.problem.sources.length === 1 || "source" in fields) {
        fields.stretch = units === network.exact[node] ? 1 : network.exact[node] ? units / network.exact[node] : null;
      }
    } else {
      events[node].push({ round, name, fields });
      continue;
    }
  }
  events[node].push({ round, name, fields });
  remember("last event", node, round, name);
  for (const [field, value] of Object.entries(fields)) remember(field, node, round, value);
}

// By the round in which a message was sent, what struck it: it was lost, delayed or replaced.
const faultsIn = new Map();
for (const [round, sender, receiver, kind, detail] of data.faults) {
  if (!faultsIn.has(round)) faultsIn.set(round, []);
  faultsIn.get(round).push({ round, sender, receiver, kind, detail });
}
const unsound = (kind) => new Map(about.unsound.filter((each) => each[2] === kind).map(([round, node]) => [node, round]));
const [crashedIn, byzantine] = [unsound("crash"), unsound("byzantine")];

const faultsOf = (node) => [...faultsIn.values()].flat().filter((fault) => fault.sender === node || fault.receiver === node);

function messagesOf(node) {
  const found = [];
  for (const [round, sender, reached, text, bits, missed] of data.messages) {
    if (sender !== node && !reached.includes(node) && !missed.includes(node)) continue;
    const faults = (faultsIn.get(round) ?? []).filter((fault) => fault.sender === sender);
    // A message that is held up may find its receiver gone.
    const tooLate = faults.filter((fault) => fault.kind === "delay" && crashedIn.get(fault.receiver) <= fault.detail).map((fault) => fault.receiver);
    const [receivers, lost] = [reached.filter((other) => !tooLate.includes(other)), [...missed, ...reached.filter((other) => tooLate.includes(other))]];
    found.push({ round, sender, receivers, text, bits, lost, faults: faults.filter((fault) => receivers.includes(fault.receiver)) });
  }
  return found;
}

// Each layer of lines yields the other ends at one node, in one round.
const idsIn = (field) => (node, round) => {
  const value = valueAt(field, node, round);
  const ids = value === undefined || value === null ? [] : typeof value === "object" ? Object.keys(value) : [value];
  return ids.map((id) => indexOfId.get(String(id))).filter((other) => other !== undefined);
};
// Edges that are not links bend, or the links that they stand for would hide them.
const layers = [
  { name: "Links", colour: "link", on: true },
  { name: "Active links", colour: "active", on: true, hidden: about.level === "rounds" },
  ...[["Lost", "lost", [2, 4]], ["Delayed", "delay", [9, 4]], ["Replaced", "replace", []]].map(([name, fault, dashes]) => (
    { name, colour: fault, on: true, fault, dashes, hidden: !data.faults.some((each) => each[3] === fault) })),
  { name: "Crashed", colour: "lost", on: true, mark: "cross", hidden: !crashedIn.size },
  { name: "Byzantine", colour: "replace", on: true, ring: true, hidden: !byzantine.size },
  { name: "BFS tree", colour: "tree", field: "parent", width: 1.3 },
  { name: "Centers", colour: "ink", field: "center", on: true, ring: true },
  { name: "Overlay", colour: "overlay", field: "overlay_edges", width: 0.7, bend: 0.15 },
  { name: "Hop set", colour: "hops", field: "hop_set_edges", width: 1.3, bend: -0.3 },
  { name: "Final tree", colour: "final", field: "by", width: 1.3, on: true },
]
  .filter((layer) => !layer.hidden && (!layer.field || (isShortestPaths && histories.has(layer.field))))
  .map((layer) => ({ ...layer, ends: layer.field && !layer.ring ? idsIn(layer.field) : null }));
const isOn = (name) => layers.some((layer) => layer.name === name && layer.on);

const view = { frame: frames.length - 1, field: "", scale: null, selected: null };
