// The clock of the playback, and its controls. Playing asks nothing of the server.
import { byId, element, onClick } from "../dom.js";

const FRAMES_A_SECOND = 8;

export class Player {
  /** `onTime` gets the position in frames, which lies between two while playing. */
  constructor(onTime) {
    Object.assign(this, { onTime, position: 0, generations: [0], playing: false });
    this.slider = element("input", { id: "time", type: "range", min: 0, ariaLabel: "Generation" });
    this.slider.addEventListener("input", () => this.stopAt(Number(this.slider.value)));
    byId("time-slot").append(this.slider);
    onClick("play", () => (this.playing ? this.stopAt(Math.round(this.position)) : this.play()));
    onClick("step", () => this.stopAt(Math.floor(this.position) + 1));
    onClick("step-back", () => this.stopAt(Math.ceil(this.position) - 1));
  }

  get last() {
    return this.generations.length - 1;
  }

  load(generations, autoplay) {
    this.generations = generations;
    this.slider.max = this.last;
    for (const id of ["play", "step", "step-back", "time"]) byId(id).disabled = this.last === 0;
    byId("clock").style.minWidth = `${this.label(generations.at(-1)).length}ch`;
    this.stopAt(this.last);
    if (autoplay && this.last > 0 && !matchMedia("(prefers-reduced-motion)").matches) this.play();
  }

  play() {
    this.setPlaying(true);
    this.seek(this.position >= this.last ? 0 : this.position);
    let before;
    const tick = (now) => {
      const seconds = Math.min(0.25, (now - (before ?? now)) / 1000);
      const position = this.position + seconds * FRAMES_A_SECOND * Number(byId("speed").value);
      before = now;
      if (position >= this.last) return this.stopAt(this.last);
      this.seek(position);
      this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }

  stopAt(position) {
    this.setPlaying(false);
    this.seek(Math.max(0, Math.min(this.last, position)));
  }

  setPlaying(playing) {
    cancelAnimationFrame(this.request);
    this.playing = playing;
    byId("play").ariaLabel = byId("play").title = playing ? "Pause" : "Play";
  }

  seek(position) {
    const frame = Math.floor(position);
    const label = this.label(this.generations[frame]);
    this.position = position;
    this.slider.value = frame;
    if (byId("clock").textContent !== label) byId("clock").textContent = this.slider.ariaValueText = label;
    this.onTime(position);
  }

  label(generation) {
    return `gen ${generation.toLocaleString("en")}`;
  }
}
