// The individuals of a cloud, with their trails, their islands' bests and the immigrants among them.
import { element } from "../dom.js";
import { onThemeChange, theme } from "../theme.js";
import { shapeOf, unpacked } from "./arrays.js";
import { Overlays } from "./overlays.js";
import { isHighlighted } from "./picking.js";

const TRAIL_PIXELS = 24;
const TRAIL_FRAMES = 3;
const MOST_TRAILS = 400;
const FRAMES_AN_IMMIGRANT_SHOWS = 8;
const MOST_RINGS = 20;
const FAINT = 0.13;
const NO_IMMIGRANT = -1;

const sprites = new Map();
onThemeChange(() => sprites.clear());

function outline(context, shape, radius) {
  if (shape === "circle") return context.arc(0, 0, radius, 0, 2 * Math.PI);
  if (shape === "square") return context.rect(-radius, -radius, 2 * radius, 2 * radius);
  if (shape === "x-thin") {
    return [radius, -radius].forEach((y) => {
      context.moveTo(-radius, -y);
      context.lineTo(radius, y);
    });
  }
  const corners = shape === "star" ? 10 : 4;
  for (let corner = 0; corner < corners; corner++) {
    const reach = shape === "star" && corner % 2 ? 0.45 * radius : radius;
    const angle = (2 * Math.PI * corner) / corners;
    context.lineTo(reach * Math.sin(angle), -reach * Math.cos(angle));
  }
  context.closePath();
}

function sprite({ shape, radius, edge }, colour, scale) {
  const key = shape + radius + colour + scale;
  if (!sprites.has(key)) {
    const side = 2 * Math.ceil((radius + 2) * scale);
    const canvas = element("canvas", { width: side, height: side });
    const context = canvas.getContext("2d");
    context.setTransform(scale, 0, 0, scale, side / 2, side / 2);
    Object.assign(context, { fillStyle: colour, strokeStyle: theme()[edge], lineWidth: radius > 5 ? 1.4 : 0.8 });
    if (shape === "x-thin") Object.assign(context, { strokeStyle: colour, lineWidth: 1.8 });
    outline(context, shape, radius);
    context.fill();
    context.stroke();
    sprites.set(key, canvas);
  }
  return sprites.get(key);
}

/** Points by frame, from the server's binary form. */
class Snapshots {
  constructor(form) {
    [this.frames, this.count, this.axes] = shapeOf(form);
    this.numbers = unpacked(form);
  }

  /** One coordinate of one point, partway between two frames. */
  at(position, i, axis) {
    const frame = Math.min(Math.floor(position), this.frames - 1);
    const from = this.numbers[(frame * this.count + i) * this.axes + axis];
    if (position === frame || frame === this.frames - 1) return from;
    return from + (position - frame) * (this.numbers[((frame + 1) * this.count + i) * this.axes + axis] - from);
  }
}

export class Dots {
  constructor(view, colours) {
    Object.assign(this, { colours, islands: view.islands, trails: view.trails });
    this.individuals = new Snapshots(view.individuals);
    this.bests = new Snapshots(view.bests);
    this.overlays = new Overlays(view.overlays ?? [], this);
    this.arrivals = view.arrivals && unpacked(view.arrivals);
    this.infeasible = view.infeasible && unpacked(view.infeasible);
    this.bestIslands = view.bestsPerIndividual ? view.islands : colours.map((_, island) => island);
    this.markers = {
      individual: { shape: "circle", radius: view.islands.length > 800 ? 2.8 : 4.2, edge: "card" },
      best: view.bestsPerIndividual ? { shape: "square", radius: 2, edge: "ink" } : { shape: "star", radius: 10, edge: "ink" },
      infeasible: { shape: "x-thin", radius: 3.4, edge: "ink" },
      immigrant: { shape: "diamond", radius: 6.5, edge: "ink" },
    };
  }

  isInfeasible(position, i) {
    return Boolean(this.infeasible?.[Math.round(position) * this.islands.length + i]);
  }

  /** The island that sent the immigrant who takes row `i` in this frame. */
  originOf(frame, i) {
    return (this.arrivals?.[frame * this.islands.length + i] ?? 0) - 1;
  }

  /** An individual that is about to be replaced stays put: the immigrant did not come from there. */
  positionOf(position, i) {
    return this.originOf(Math.ceil(position), i) === NO_IMMIGRANT ? position : Math.floor(position);
  }

  /** Those that came lately or are about to, each with its age in frames and where it is drawn. */
  immigrants(position) {
    if (!this.arrivals) return [];
    const found = [];
    const oldest = Math.max(0, Math.floor(position) - FRAMES_AN_IMMIGRANT_SHOWS + 1);
    this.islands.forEach((island, i) => {
      for (let frame = Math.ceil(position); frame >= oldest; frame--) {
        const origin = this.originOf(frame, i);
        if (origin === NO_IMMIGRANT) continue;
        const age = position - frame;
        const visible = this.trails[island] || age < FRAMES_AN_IMMIGRANT_SHOWS / 3;
        if (visible) found.push({ i, island, origin, age, at: this.trails[island] && age > 0 ? position : frame });
        break;
      }
    });
    return found;
  }

  /** `x` and `y` turn coordinates into the canvas's pixels, of which `scale` make one of the page. */
  paint(context, pixels, position, picked) {
    const { x, y, scale } = pixels;
    if (this.overlays.wholeFramesOnly) position = Math.floor(position);
    this.overlays.paintBelow(context, pixels, position, picked);
    const strength = (...islands) => (isHighlighted(picked, ...islands) ? 1 : FAINT);
    const place = (snapshots, at, i) => [x(snapshots.at(at, i, 0)), y(snapshots.at(at, i, 1))];
    const stamp = (style, island, [px, py]) => {
      const picture = sprite(style, this.colours[island], scale);
      context.drawImage(picture, Math.round(px - picture.width / 2), Math.round(py - picture.height / 2));
    };
    this.paintTrails(context, (at, i) => place(this.individuals, at, i), scale, position, picked);
    const layers = [[this.individuals, this.markers.individual, this.islands], [this.bests, this.markers.best, this.bestIslands]];
    for (const [snapshots, style, islands] of layers) {
      // A stride that shares no factor with the count, so that no island always lies on top.
      for (let k = 0; k < islands.length; k++) {
        const i = (k * 7919) % islands.length;
        context.globalAlpha = strength(islands[i]);
        const own = snapshots === this.individuals && this.isInfeasible(position, i) ? this.markers.infeasible : style;
        stamp(own, islands[i], place(snapshots, snapshots === this.bests ? position : this.positionOf(position, i), i));
      }
    }
    const immigrants = this.immigrants(position);
    const ringed = immigrants.length <= MOST_RINGS;
    for (const { i, island, origin, age, at } of immigrants) {
      const point = place(this.individuals, at, i);
      context.globalAlpha = strength(island, origin);
      if (age >= 0) stamp(this.markers.immigrant, origin, point);
      if (!ringed || age > 4) continue;
      // The ring closes in as the immigrant lands, and then fades.
      context.globalAlpha *= age < 0 ? 1 + age : 1 - age / 4;
      Object.assign(context, { strokeStyle: this.colours[origin], lineWidth: 2.5 * scale });
      context.beginPath();
      context.arc(...point, (15 - 30 * Math.min(0, age)) * scale, 0, 2 * Math.PI);
      context.stroke();
    }
    context.globalAlpha = 1;
    this.overlays.paintAbove(context, pixels, position);
  }

  paintTrails(context, place, scale, position, picked) {
    const paths = new Map();
    const stride = Math.ceil(this.islands.length / MOST_TRAILS);
    for (let i = 0; i < this.islands.length; i += stride) {
      const island = this.islands[i];
      if (!this.trails[island] || !isHighlighted(picked, island)) continue;
      if (!paths.has(island)) paths.set(island, new Path2D());
      const path = paths.get(island);
      let at = this.positionOf(position, i);
      let [px, py] = place(at, i);
      let left = TRAIL_PIXELS * scale;
      path.moveTo(px, py);
      while (left > 0 && at > 0 && at > position - TRAIL_FRAMES && this.originOf(Math.ceil(at), i) === NO_IMMIGRANT) {
        at = Math.max(Math.ceil(at) - 1, position - TRAIL_FRAMES);
        const [fromX, fromY] = place(at, i);
        const length = Math.hypot(fromX - px, fromY - py);
        if (!(length > scale)) continue;
        const share = Math.min(1, left / length);
        path.lineTo((px += share * (fromX - px)), (py += share * (fromY - py)));
        left -= length;
      }
    }
    Object.assign(context, { globalAlpha: 0.7, lineWidth: scale, lineJoin: "bevel" }); // wider lines are far slower
    for (const [island, path] of paths) {
      context.strokeStyle = this.colours[island];
      context.stroke(path);
    }
  }

  /** One frame as Plotly traces, for the 3-D view and for saved pictures. */
  traces(position, picked) {
    if (this.overlays.wholeFramesOnly) position = Math.floor(position);
    const is3d = this.individuals.axes === 3;
    const each = (islands, at) => islands.map((island, i) => ({ i, island, origin: island, at: at(i) }));
    const layers = [
      [this.individuals, this.markers.individual, each(this.islands, (i) => this.positionOf(position, i))],
      [this.bests, this.markers.best, each(this.bestIslands, () => position)],
      [this.individuals, this.markers.immigrant, this.immigrants(position).filter(({ age }) => age >= 0)],
    ];
    const traces = layers.map(([snapshots, { shape, radius, edge }, points]) => {
      const [x, y, z] = [0, 1, 2].slice(0, snapshots.axes).map((axis) => points.map(({ i, at }) => snapshots.at(at, i, axis)));
      const color = points.map(({ island, origin }) => (isHighlighted(picked, island, origin) ? this.colours[origin] : `${this.colours[origin]}22`));
      const symbolOf = ({ i }) => (shape === "circle" && this.isInfeasible(position, i) ? "x" : shape);
      const marker = is3d
        ? { color, symbol: { star: "diamond", diamond: "square" }[shape] ?? shape, size: Math.min(radius, shape === "star" ? 7 : 5) }
        : { color, symbol: points.map(symbolOf), size: (shape === "diamond" ? 1.4 : 2) * radius, line: { color: theme()[edge], width: 1 } };
      const showlegend = is3d && shape === "star";
      return { type: is3d ? "scatter3d" : "scatter", x, y, z, marker, mode: "markers", hoverinfo: "skip", name: "an island's best", showlegend };
    });
    return [...this.overlays.traces(position, picked), ...traces];
  }
}
