// Clouds side by side, under one player. They keep step by generations or by evaluations.
import { byId, element, setText } from "../dom.js";
import { Cloud } from "./cloud.js";
import { Player } from "./player.js";
import { positionAt, sharedTimes, timeAt } from "./times.js";

/** One run's cloud, under its name and what it has reached. */
export class Screen {
  constructor(id, onZoom) {
    this.title = element("h3");
    this.head = element("header", {}, this.title);
    this.reading = element("p", { className: "reading" });
    this.box = element("div", { id, className: "plot", role: "figure" });
    this.node = element("div", { className: "screen" }, this.head, this.reading, this.box);
    this.cloud = new Cloud(this.box, onZoom);
  }

  name(text) {
    this.title.textContent = this.title.title = this.box.ariaLabel = text;
  }

  /** A run has a `view`, `colours`, and `frames` with their times. `readings` has a text for each. */
  show(run, readings, options) {
    Object.assign(this, { run, readings });
    return this.cloud.show(run.view, run.colours, options);
  }

  seek(position) {
    const ended = this.readings.length > 1 && position === this.readings.length - 1;
    this.cloud.seek(position);
    setText(this.reading, this.readings[Math.floor(position)] + (ended ? " · ended" : ""));
  }

  remove() {
    this.cloud.remove();
    this.node.remove();
  }
}

export class SyncedPlayer extends Player {
  constructor(onTime = () => {}) {
    super((time) => {
      for (const screen of this.showing) screen.seek(positionAt(screen.run.frames[this.against], time));
      onTime(time);
    });
    this.screens = [];
  }

  get showing() {
    return this.screens.filter((screen) => screen.run);
  }

  add(screen) {
    this.screens.push(screen);
    byId("clouds").append(screen.node);
    return screen;
  }

  drop(screen) {
    this.screens = this.screens.filter((other) => other !== screen);
    screen.remove();
  }

  /** Call this once the screens have their runs. */
  synchronise(against) {
    const { frames } = this.showing[0].run;
    if (this.against && against !== this.against && this.place < Infinity) {
      this.place = timeAt(frames[against], positionAt(frames[this.against], this.place));
    }
    this.load(sharedTimes(this.showing.map(({ run }) => run.frames[against])), against);
  }
}
