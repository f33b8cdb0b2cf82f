// Clouds side by side under one player. They keep step by evaluations, which is what a search pays in.
import { byId, element } from "../dom.js";
import { Cloud } from "../explore/cloud.js";
import { Player } from "../explore/player.js";

class CallsPlayer extends Player {
  label(evaluations) {
    return `${evaluations.toLocaleString("en")} evaluations`;
  }
}

/** The position in frames at which a run had made this many evaluations. */
function positionAt(evaluations, made) {
  const next = evaluations.findIndex((count) => count > made);
  if (next <= 0) return next < 0 ? evaluations.length - 1 : 0;
  return next - 1 + (made - evaluations[next - 1]) / (evaluations[next] - evaluations[next - 1]);
}

class Screen {
  constructor(index) {
    this.title = element("h2");
    this.reading = element("p", { className: "reading" });
    this.box = element("div", { id: `cloud-${index}`, className: "plot", role: "figure" });
    byId("clouds").append(element("div", { className: "screen" }, this.title, this.reading, this.box));
    this.cloud = new Cloud(this.box, () => {});
  }

  show(run) {
    this.run = run;
    this.title.textContent = this.box.ariaLabel = run.name;
    this.reading.textContent = run.readings[0];
    return this.cloud.show(run.view, run.colours, JSON.stringify(run.view.figure.layout));
  }

  seek(made) {
    const { evaluations, readings } = this.run;
    const position = positionAt(evaluations, made);
    const ended = evaluations.length > 1 && position === evaluations.length - 1;
    this.cloud.seek(position);
    this.reading.textContent = readings[Math.floor(position)] + (ended ? " · ended" : "");
  }
}

export class SyncedPlayer {
  constructor() {
    this.screens = [];
    this.player = new CallsPlayer((position) => this.seek(position));
    this.player.slider.ariaLabel = "Evaluations made";
  }

  async show({ clouds, caption }) {
    this.player.setPlaying(false);
    byId("clouds-caption").textContent = caption;
    while (this.screens.length < clouds.length) this.screens.push(new Screen(this.screens.length));
    await Promise.all(clouds.map((run, index) => this.screens[index].show(run)));
    const ends = clouds.map(({ evaluations }) => evaluations.at(-1));
    // The longest run sets the pace, and of equally long ones that with the finest steps.
    const longest = clouds.filter(({ evaluations }) => evaluations.at(-1) >= 0.99 * Math.max(...ends));
    const [finest] = longest.sort((a, b) => a.evaluations[0] - b.evaluations[0]);
    const still = clouds.every(({ evaluations }) => evaluations.length === 1);
    this.timeline = still ? [Math.max(...ends)] : [...finest.evaluations.slice(0, -1), Math.max(...ends)];
    this.player.load(this.timeline, true);
  }

  seek(position) {
    const frame = Math.floor(position);
    const [from, to = from] = this.timeline.slice(frame, frame + 2);
    for (const screen of this.screens) screen.seek(from + (position - frame) * (to - from));
  }
}
