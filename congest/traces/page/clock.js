// The one clock of the page. A tick is a round, with the frame that each run shows in it.
const MOST_TICKS = 200_000;

function ticksOf(runs) {
  if (runs.length === 1) return runs[0].frames.map((frame) => ({ round: frame.round, frames: [frame] }));
  // To compare two runs, idle rounds must take their time too, unless there are far too many.
  const last = Math.max(...runs.map((run) => run.about.rounds));
  const rounds = last <= MOST_TICKS
    ? Array.from({ length: last + 1 }, (_, round) => round)
    : [...new Set(runs.flatMap((run) => run.frames.map((frame) => frame.round)))].sort((a, b) => a - b);
  const busy = runs.map((run) => new Map(run.frames.filter((frame) => frame.messages).map((frame) => [frame.round, frame])));
  const frameIn = (run, i, round) => busy[i].get(round) ?? { ...(round ? latest(run.frames, round) : run.frames[0]), ...SILENCE };
  return rounds.map((round) => ({ round, frames: runs.map((run, i) => frameIn(run, i, round)) }));
}

const SILENCE = { messages: 0, bits: 0, broadcasts: [], sends: [] };
const ticks = ticksOf(runs);
const lastTick = ticks.length - 1;
for (const [tick, { round, frames }] of ticks.entries()) {
  for (const [i, { step }] of frames.entries()) {
    if (round <= runs[i].about.rounds) Object.assign(step, { first: step.first ?? tick, last: tick, ticks: (step.ticks ?? 0) + 1 });
  }
}
for (const run of runs) run.steps = run.steps.filter((step) => step.ticks);

// `pane` is the one that the side panel and the keys are about. At a step's end the last messages have
// arrived, and would only hide its picture.
const view = { tick: 0, pane: null, isAtStepsEnd: false };
const now = () => ticks[view.tick].round;

function goTo(tick, isAtStepsEnd = false) {
  pause();
  view.isAtStepsEnd = isAtStepsEnd;
  view.tick = Math.max(0, Math.min(lastTick, tick));
  redraw();
}

const goToRound = (round) => goTo(Math.min(lastTick, countUpTo(ticks, round - 1)));

let playback = null;
function pause() {
  cancelAnimationFrame(playback);
  playback = null;
  byId("play").textContent = "Play";
}

// Phases differ a hundredfold in length, so by default each gets about the same time.
function ticksPerSecond(seconds) {
  const chosen = Number(byId("speed").value);
  if (chosen) return chosen;
  return Math.max(2, runs.length > 1 && !seconds ? lastTick / 20 : view.pane.step.ticks / (seconds ?? 5));
}

function play(from, to = lastTick, seconds = null) {
  for (const pane of panes) pane.showChain(false);
  goTo(from);
  byId("play").textContent = "Pause";
  let [position, before] = [from, null];
  const advance = (time) => {
    position += (Math.min(200, time - (before ?? time)) / 1000) * ticksPerSecond(seconds);
    before = time;
    if (position >= to) return goTo(to, true);
    if (view.tick !== (view.tick = Math.floor(position))) redraw();
    playback = requestAnimationFrame(advance);
  };
  playback = requestAnimationFrame(advance);
}

const playOrPause = () => (playback === null ? play(view.tick === lastTick ? 0 : view.tick) : pause());
