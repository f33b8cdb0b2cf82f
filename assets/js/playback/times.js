// A position counts frames, and may lie between two. `times` holds each frame's time, rising.

export function positionAt(times, time) {
  const next = times.findIndex((each) => each > time);
  if (next <= 0) return next < 0 ? times.length - 1 : 0;
  return next - 1 + (time - times[next - 1]) / (times[next] - times[next - 1]);
}

export function timeAt(times, position) {
  const frame = Math.floor(position);
  const [from, to = from] = times.slice(frame, frame + 2);
  return from + (position - frame) * (to - from);
}

/** One clock for several runs. The longest sets the pace, and of equally long ones the finest. */
export function sharedTimes(timesOfRuns) {
  const end = Math.max(...timesOfRuns.map((times) => times.at(-1)));
  const [finest] = timesOfRuns.filter((times) => times.at(-1) >= 0.99 * end).sort((a, b) => b.length - a.length);
  return [...finest.slice(0, -1), end];
}

export function timeLabel(time, against) {
  const count = Math.floor(time).toLocaleString("en");
  return against === "calls" ? `${count} evaluation${count === "1" ? "" : "s"}` : `gen ${count}`;
}
