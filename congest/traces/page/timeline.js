// Messages per round, coloured by phase, in one lane for each run.
const busiest = runs.flatMap((run) => run.frames).reduce((most, frame) => Math.max(most, frame.messages), 1);

function drawTimeline() {
  const [pen, width, height] = freshCanvas(byId("timeline"));
  const step = width / Math.max(1, lastTick);
  const group = Math.max(1, Math.floor(1 / step));
  const gap = step > 5 ? 1 : 0;
  const lane = (height + 3) / runs.length - 3;
  for (const [i, run] of runs.entries()) {
    const floor = i * (lane + 3) + lane;
    for (let start = 1; start <= lastTick && ticks[start].round <= run.about.rounds; start += group) {
      const tallest = ticks.slice(start, start + group).map((tick) => tick.frames[i]).reduce((a, b) => (b.messages > a.messages ? b : a));
      const [left, right] = [start - 0.5, start + group - 0.5].map((edge) => Math.round(edge * step));
      const bar = tallest.messages ? 2 + (lane - 2) * Math.sqrt(tallest.messages / busiest) : 0;
      pen.fillStyle = phaseColour(tallest.step.number ?? 0);
      pen.globalAlpha = 0.14;
      pen.fillRect(left, floor - lane, right - left - gap, lane);
      pen.globalAlpha = 1;
      pen.fillRect(left, floor - bar, right - left - gap, bar);
    }
  }
  pen.fillStyle = themed("ink");
  pen.fillRect(Math.max(0, Math.min(width - 2, view.tick * step - 1)), 0, 2, height);
}

function describeTick() {
  const position = `Round ${show(now())} of ${show(ticks[lastTick].round)}`;
  if (view.tick === 0 || view.tick === lastTick) return `${position} · ${view.tick ? "the end" : "the start"}`;
  if (view.isAtStepsEnd) return `${position} · after ${view.pane.step.title}`;
  const { frames } = ticks[view.tick];
  if (frames.length > 1) return `${position} · ${frames.map((frame) => show(frame.messages)).join(" and ")} messages`;
  const [{ step, messages, bits }] = frames;
  return [position, step.name, messages && `${plural(messages, "message")}, ${plural(bits, "bit")}`].filter(Boolean).join(" · ");
}

const describeTimeline = () => `Bars: messages per round, up to ${show(busiest)}, on a square-root scale.${ticks.length === ticks[lastTick].round + 1 ? "" : " Idle rounds are skipped."}`;
