// The selected node: why it has its estimate, and its events and messages around the current round.
const SHOWN_ENTRIES = 24;
const SHOWN_LINKS = 6;
const STEP_NAMES = { overlay: "overlay edge", "hop set": "hop-set edge", "last leg": "last leg", certification: "corrected link", link: "link" };

// `node` is one of the focused pane's. The other pane selects the node of the same name.
function select(node) {
  const name = view.pane.run.network.names[node];
  for (const pane of panes) {
    const own = pane === view.pane ? node : pane.run.network.names.indexOf(name);
    pane.selected = own === null || own < 0 ? null : own;
    pane.chain = pane.selected === null ? null : pane.run.explain(own);
    pane.showChain(true);
    pane.traffic = pane.selected === null ? null : { messages: pane.run.messagesOf(own), faults: pane.run.faultsOf(own) };
  }
  redraw();
}

function describeEvent({ name, fields }) {
  const { run } = view.pane;
  const isObvious = (field) => run.isShortestPaths && (field === "center" || (field === "source" && !(run.about.problem.sources?.length > 1)));
  const parts = Object.entries(fields).filter(([field, value]) => value !== null && !isObvious(field)).map(([field, value]) => {
    const isTable = run.isShortestPaths && field.endsWith("_edges") && typeof value === "object";
    const text = (run.holdsNode(field) && run.network.names[run.indexOfId.get(String(value))]) || show(isTable ? Object.keys(value).length : value);
    return `${field.replaceAll("_", " ")} ${text.length > 90 ? `${text.slice(0, 90)}…` : text}`;
  });
  return parts.length ? `${name}: ${parts.join(", ")}` : name;
}

const fateOf = ({ kind, detail }) => (kind === "lost" ? kind : kind === "delay" ? `delayed until round ${show(detail)}` : `replaced by ${detail}`);

function describeFault(fault) {
  const { names } = view.pane.run.network;
  return `a message ${fault.sender === view.pane.selected ? `to ${names[fault.receiver]}` : `from ${names[fault.sender]}`} was ${fateOf(fault)}`;
}

function describeMessage({ sender, receivers, text, bits, lost, faults }) {
  const { selected, run: { network: { names } } } = view.pane;
  const who = (nodes) => (nodes.length === 1 ? names[nodes[0]] : plural(nodes.length, "node"));
  const outward = [receivers.length && `to ${who(receivers)}`, lost.length && `lost on the way to ${who(lost)}`].filter(Boolean).join(", ");
  const inward = `${lost.includes(selected) ? "lost on the way " : ""}from ${names[sender]}`;
  const fates = faults.filter((fault) => fault.receiver === selected).map(fateOf);
  return [`${sender === selected ? outward : inward}: ${text} (${plural(bits, "bit")})`, ...fates].join(", ");
}

function describeFlight(run, sender, receiver) {
  const message = run.messagesOf(receiver, [now()]).find((each) => each.sender === sender);
  const way = `${run.network.names[sender]} → ${run.network.names[receiver]}`;
  if (!message) return `${way}\n${run.about.level === "messages" ? "This round's messages were thinned out." : "To read it, use the trace level “messages”."}`;
  const fates = message.lost.includes(receiver) ? ["lost"] : message.faults.filter((fault) => fault.receiver === receiver).map(fateOf);
  return `${[way, plural(message.bits, "bit"), ...fates].join(" · ")}\n${message.text.replaceAll("; ", ";\n")}`;
}

function entryButton(className, round, ...children) {
  const button = element("button", className, ...children);
  button.onclick = () => goToRound(round);
  return button;
}

function listEntries(title, entries, describe, whyEmpty) {
  const first = Math.max(0, Math.min(countUpTo(entries, now()) - SHOWN_ENTRIES / 2, entries.length - SHOWN_ENTRIES));
  const rows = entries.slice(first, first + SHOWN_ENTRIES).map((entry) => {
    const time = entry.round > now() ? "future" : entry.round === now() ? "now" : "";
    return entryButton(`entry ${time}`, entry.round, element("span", "", show(entry.round)), element("span", "", describe(entry)));
  });
  const range = entries.length > rows.length ? `, ${show(first + 1)} to ${show(first + rows.length)} of ${show(entries.length)}` : "";
  return [element("h3", "", title + range), ...(rows.length ? rows : [element("p", "hint", whyEmpty)])];
}

// Bellman–Ford's chain has a step for each link, so a long stretch of single links becomes one row.
function joinLinks(chain) {
  const stretches = [];
  for (const step of chain) {
    const last = stretches.at(-1)?.[0];
    if (last?.kind === step.kind && last.phase === step.phase && ["link", "certification"].includes(step.kind)) stretches.at(-1).push(step);
    else stretches.push([step]);
  }
  return stretches.flatMap((steps) => (steps.length <= SHOWN_LINKS ? steps : [{
    ...steps.at(-1),
    length: sumOf(steps),
    path: [steps[0].path[0], ...steps.map((step) => step.path[1])],
    isJoined: true,
  }]));
}

const sumOf = (steps) => Number(steps.reduce((sum, step) => sum + step.length, 0).toPrecision(14));

function listReasons({ run, chain, selected }) {
  const { reasons, exact, problem: { unit = 1 } } = run.about;
  if (!chain) return typeof reasons === "string" ? [element("p", "hint", `Its estimate cannot be explained: ${reasons}.`)] : [];
  if (!chain.length) return [element("p", "hint", "This is the source, so its distance is 0.")];
  const { names } = run.network;
  const rows = joinLinks(chain).map(({ kind, length, path, phase, round, isJoined }) => {
    const what = element("span", "", swatch(`var(--${STEP_INKS[kind]})`, "line"), `${STEP_NAMES[kind]}${isJoined ? "s" : ""} ${names[path[0]]} → ${names[path.at(-1)]}`);
    const when = element("small", "", `${plural(path.length - 1, "link")} · learned ${isJoined ? "by" : "in"} round ${show(round)}${phase && `, ${phase}`}`);
    const row = entryButton("reason", round, what, element("b", "", showLength(length)), when);
    row.addEventListener("click", () => view.pane.showChain(true));
    row.title = path.map((node) => names[node]).join(" → ");
    return row;
  });
  const truth = exact[selected] === null ? "" : ` The true distance is ${showLength(Number((exact[selected] * unit).toPrecision(14)))}.`;
  return [element("h3", "", `Why it ends with ${showLength(sumOf(chain))}`), ...rows, element("p", "hint", `The steps add up to the estimate.${truth}`)];
}

let [inspected, explained] = ["", ""];
function drawInspector() {
  const { run, selected: node, traffic, number } = view.pane;
  if (explained !== (explained = `${number} ${node}`)) {
    const heading = () => [element("h3", "", run.network.names[node]), element("p", "hint", `ID ${run.network.ids[node]} · ${plural(run.neighbors[node].length, "link")}`)];
    const invitation = run.about.reasons?.last ? [element("p", "hint", "Choose a node to see how its estimate adds up.")] : [];
    byId("explanation").replaceChildren(...(node === null ? invitation : [...heading(), ...listReasons(view.pane)]));
  }
  if (inspected === (inspected = `${explained} ${view.tick}`)) return;
  if (node === null) return byId("history").replaceChildren();
  const needs = (level) => `None in this log. They need the trace level “${level}”.`;
  const hadFocus = byId("history").contains(document.activeElement);
  byId("history").replaceChildren(
    ...listEntries("Events", run.events[node], describeEvent, run.about.level === "rounds" ? needs("nodes") : "None."),
    ...(traffic.faults.length ? listEntries("Faults", traffic.faults, describeFault) : []),
    ...listEntries("Messages", traffic.messages, describeMessage, run.about.level === "messages" ? "None." : needs("messages")),
  );
  if (hadFocus) byId("history").querySelector(".now, .entry")?.focus({ preventScroll: true });
}
