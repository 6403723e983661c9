// Messages per round, coloured by phase. Rounds without messages take no room.
const busiest = frames.reduce((most, frame) => Math.max(most, frame.messages), 1);

function drawTimeline() {
  const [pen, width, height] = freshCanvas(byId("timeline"));
  const step = width / (frames.length - 1);
  const group = Math.max(1, Math.floor(1 / step));
  const gap = step > 5 ? 1 : 0;
  for (let start = 1; start < frames.length - 1; start += group) {
    const tallest = frames.slice(start, start + group).reduce((a, b) => (b.messages > a.messages ? b : a));
    const [left, right] = [start - 0.5, start + group - 0.5].map((edge) => Math.round(edge * step));
    const bar = 3 + (height - 3) * Math.sqrt(tallest.messages / busiest);
    pen.fillStyle = phaseColour(tallest.phase);
    pen.globalAlpha = 0.12;
    pen.fillRect(left, 0, right - left - gap, height);
    pen.globalAlpha = 1;
    pen.fillRect(left, height - bar, right - left - gap, bar);
  }
  pen.fillStyle = themed("ink");
  pen.fillRect(Math.max(0, Math.min(width - 2, view.frame * step - 1)), 0, 2, height);
}

function describeFrame() {
  const { round, phase, messages, bits } = frames[view.frame];
  const position = `Round ${show(round)} of ${show(about.rounds)}`;
  if (phase < 0) return `${position} · ${view.frame ? "the end" : "the start"}`;
  return [position, about.phases[phase], `${plural(messages, "message")}, ${plural(bits, "bit")}`].filter(Boolean).join(" · ");
}

const plural = (count, noun) => `${show(count)} ${noun}${count === 1 ? "" : "s"}`;

function listPhases() {
  const buttons = about.phases.map((name, phase) => {
    const cost = about.costs.find((each) => each.name === name);
    const button = element("button", "", swatch(phaseColour(phase)), name || "no phase");
    if (cost) button.title = `${plural(cost.rounds, "round")}, ${plural(cost.messages, "message")}`;
    button.onclick = () => goTo(frames.findIndex((frame) => frame.phase === phase));
    return button;
  });
  const hint = `Bars: messages per round, up to ${show(busiest)}, on a square-root scale. Idle rounds are skipped.`;
  byId("phases").replaceChildren(...buttons.slice(0, 200), element("p", "hint", hint));
}
