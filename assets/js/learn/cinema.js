// Clouds side by side under one player. They keep step by calls, which is what a search pays in.
import { byId, element } from "../dom.js";
import { Cloud } from "../explore/cloud.js";
import { Player } from "../explore/player.js";

class CallsPlayer extends Player {
  label(calls) {
    return `${calls.toLocaleString("en")} calls`;
  }
}

/** The position in frames at which a run had made this many calls. */
function positionAt(calls, made) {
  const next = calls.findIndex((count) => count > made);
  if (next <= 0) return next < 0 ? calls.length - 1 : 0;
  return next - 1 + (made - calls[next - 1]) / (calls[next] - calls[next - 1]);
}

class Screen {
  constructor(index) {
    this.title = element("h2");
    this.reading = element("p", { className: "reading" });
    this.box = element("div", { id: `cloud-${index}`, className: "plot", role: "figure" });
    byId("clouds").append(element("div", { className: "screen" }, this.title, this.reading, this.box));
    this.cloud = new Cloud(this.box, () => {});
  }

  show(film) {
    this.film = film;
    this.title.textContent = this.box.ariaLabel = film.name;
    this.reading.textContent = film.readings[0];
    return this.cloud.show(film.view, film.colours, JSON.stringify(film.view.figure.layout));
  }

  seek(made) {
    const { calls, readings } = this.film;
    const position = positionAt(calls, made);
    const ended = calls.length > 1 && position === calls.length - 1;
    this.cloud.seek(position);
    this.reading.textContent = readings[Math.floor(position)] + (ended ? " · ended" : "");
  }
}

export class Cinema {
  constructor() {
    this.screens = [];
    this.player = new CallsPlayer((position) => this.seek(position));
    this.player.slider.ariaLabel = "Calls made";
  }

  async show({ clouds, caption }) {
    this.player.setPlaying(false);
    byId("film-caption").textContent = caption;
    while (this.screens.length < clouds.length) this.screens.push(new Screen(this.screens.length));
    await Promise.all(clouds.map((film, index) => this.screens[index].show(film)));
    const ends = clouds.map(({ calls }) => calls.at(-1));
    // The longest run sets the pace, and of equally long ones that with the finest steps.
    const longest = clouds.filter(({ calls }) => calls.at(-1) >= 0.99 * Math.max(...ends));
    const [finest] = longest.sort((a, b) => a.calls[0] - b.calls[0]);
    const still = clouds.every(({ calls }) => calls.length === 1);
    this.timeline = still ? [Math.max(...ends)] : [...finest.calls.slice(0, -1), Math.max(...ends)];
    this.player.load(this.timeline, true);
  }

  seek(position) {
    const frame = Math.floor(position);
    const [from, to = from] = this.timeline.slice(frame, frame + 2);
    for (const screen of this.screens) screen.seek(from + (position - frame) * (to - from));
  }
}
