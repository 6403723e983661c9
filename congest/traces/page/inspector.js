// The selected node's events and messages, around the current round.
const SHOWN_ENTRIES = 24;
let [selectedMessages, selectedFaults] = [[], []];

function select(node) {
  view.selected = node;
  selectedMessages = node === null ? [] : messagesOf(node);
  selectedFaults = node === null ? [] : faultsOf(node);
  redraw();
  const panel = document.querySelector("aside");
  panel.scrollTop = node === null ? 0 : byId("find").closest("section").offsetTop - panel.offsetTop;
}

const isObvious = (field) => isShortestPaths && (field === "center" || (field === "source" && about.problem.sources.length === 1));

function describeEvent({ name, fields }) {
  const parts = Object.entries(fields).filter(([field, value]) => value !== null && !isObvious(field)).map(([field, value]) => {
    const text = NODE_FIELDS.has(field) ? network.names[indexOfId.get(String(value))] : show(value);
    return `${field.replaceAll("_", " ")} ${text?.length > 90 ? `${text.slice(0, 90)}…` : text}`;
  });
  return parts.length ? `${name}: ${parts.join(", ")}` : name;
}

const fateOf = ({ kind, detail }) => (kind === "lost" ? kind : kind === "delay" ? `delayed until round ${show(detail)}` : `replaced by ${detail}`);

function describeFault(fault) {
  const way = fault.sender === view.selected ? `to ${network.names[fault.receiver]}` : `from ${network.names[fault.sender]}`;
  return `a message ${way} was ${fateOf(fault)}`;
}

function describeMessage({ sender, receivers, text, bits, lost, faults }) {
  const who = (nodes) => (nodes.length === 1 ? network.names[nodes[0]] : plural(nodes.length, "node"));
  const outward = [receivers.length && `to ${who(receivers)}`, lost.length && `lost on the way to ${who(lost)}`].filter(Boolean).join(", ");
  const inward = `${lost.includes(view.selected) ? "lost on the way " : ""}from ${network.names[sender]}`;
  const fates = faults.filter((fault) => fault.receiver === view.selected).map(fateOf);
  return [`${sender === view.selected ? outward : inward}: ${text} (${plural(bits, "bit")})`, ...fates].join(", ");
}

function listEntries(title, entries, describe, whyEmpty) {
  const { round } = frames[view.frame];
  const first = Math.max(0, Math.min(countUpTo(entries, round) - SHOWN_ENTRIES / 2, entries.length - SHOWN_ENTRIES));
  const rows = entries.slice(first, first + SHOWN_ENTRIES).map((entry) => {
    const time = entry.round > round ? "future" : entry.round === round ? "now" : "";
    const row = element("button", `entry ${time}`, element("span", "", show(entry.round)), element("span", "", describe(entry)));
    row.onclick = () => goTo(countUpTo(frames, entry.round - 1));
    return row;
  });
  const range = entries.length > rows.length ? `, ${show(first + 1)} to ${show(first + rows.length)} of ${show(entries.length)}` : "";
  return [element("h3", "", title + range), ...(rows.length ? rows : [element("p", "hint", whyEmpty)])];
}

let inspected = "";
function drawInspector() {
  const node = view.selected;
  if (inspected === (inspected = `${node} ${view.frame}`)) return;
  if (node === null) return byId("inspector").replaceChildren();
  const needs = (level) => `None in this log. They need the trace level “${level}”.`;
  byId("inspector").replaceChildren(
    element("h3", "", network.names[node]),
    element("p", "hint", `ID ${network.ids[node]} · ${plural(neighbors[node].length, "link")}`),
    ...listEntries("Events", events[node], describeEvent, about.level === "rounds" ? needs("nodes") : "None."),
    ...(selectedFaults.length ? listEntries("Faults", selectedFaults, describeFault) : []),
    ...listEntries("Messages", selectedMessages, describeMessage, about.level === "messages" ? "None." : needs("messages")),
  );
}
