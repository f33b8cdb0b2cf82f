// The clock of the playback, and its controls. Playing asks nothing of the server.
import { byId, element, onClick, prefersStillness } from "../dom.js";
import { positionAt, timeAt, timeLabel } from "./times.js";

export const FRAMES_A_SECOND = 8;

export class Player {
  /** `onTime` gets the time, which lies between those of two frames while playing. */
  constructor(onTime) {
    // `place` is the time that the viewer chose. It outlasts a run that is too short to have it.
    Object.assign(this, { onTime, position: 0, place: Infinity, times: [0], playing: false });
    this.slider = element("input", { id: "time", type: "range", min: 0 });
    this.slider.addEventListener("input", () => this.stopAt(Number(this.slider.value)));
    byId("time-slot").append(this.slider);
    onClick("play", () => (this.playing ? this.stopAt(Math.round(this.position)) : this.play()));
    onClick("step", () => this.stopAt(Math.floor(this.position) + 1));
    onClick("step-back", () => this.stopAt(Math.ceil(this.position) - 1));
  }

  get last() {
    return this.times.length - 1;
  }

  /** It keeps its place, and goes on playing if it was. */
  load(times, against) {
    Object.assign(this, { times, against });
    Object.assign(this.slider, { max: this.last, ariaLabel: against === "calls" ? "Evaluations made" : "Generation" });
    for (const id of ["play", "step", "step-back", "time"]) byId(id).disabled = this.last === 0;
    byId("clock").style.minWidth = `${timeLabel(times.at(-1), against).length}ch`;
    this.seek(positionAt(times, this.place));
  }

  /** From the start; or, for someone who wants no motion, straight to the end. */
  replay() {
    this.stopAt(this.last);
    if (this.last > 0 && !prefersStillness()) this.play();
  }

  play() {
    this.setPlaying(true);
    this.goTo(this.position >= this.last ? 0 : this.position);
    let before;
    const tick = (now) => {
      const seconds = Math.min(0.25, (now - (before ?? now)) / 1000);
      const position = this.position + seconds * FRAMES_A_SECOND * Number(byId("speed").value);
      before = now;
      if (position >= this.last) return this.stopAt(this.last);
      this.goTo(position);
      this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }

  stopAt(position) {
    this.setPlaying(false);
    this.goTo(Math.max(0, Math.min(this.last, position)));
  }

  setPlaying(playing) {
    cancelAnimationFrame(this.request);
    this.playing = playing;
    byId("play").ariaLabel = byId("play").title = playing ? "Pause" : "Play";
  }

  goTo(position) {
    this.place = position === this.last ? Infinity : timeAt(this.times, position);
    this.seek(position);
  }

  seek(position) {
    const frame = Math.floor(position);
    const label = timeLabel(this.times[frame], this.against);
    this.position = position;
    this.slider.value = frame;
    if (byId("clock").textContent !== label) byId("clock").textContent = this.slider.ariaValueText = label;
    this.onTime(timeAt(this.times, position));
  }
}
