// The cloud. Plotly draws the landscape once; the individuals are painted on a canvas above it, which
// is several times quicker than having Plotly move them.
import { element } from "../dom.js";
import { Plot, onThemeChange, theme } from "../plots.js";

/** Points by frame, from the server's binary form. */
class Snapshots {
  constructor({ bdata, shape }) {
    const bytes = Uint8Array.fromBase64?.(bdata) ?? Uint8Array.from(atob(bdata), (c) => c.charCodeAt(0));
    [this.frames, this.count, this.axes] = shape.split(",").map(Number);
    this.numbers = new Float32Array(bytes.buffer);
  }

  /** One coordinate of every point, partway between two frames. */
  at(position, axis) {
    const frame = Math.min(Math.floor(position), this.frames - 1);
    const next = Math.min(frame + 1, this.frames - 1);
    const share = Math.min(1, position - frame);
    return Array.from({ length: this.count }, (_, i) => {
      const from = this.numbers[(frame * this.count + i) * this.axes + axis];
      return share ? from + share * (this.numbers[(next * this.count + i) * this.axes + axis] - from) : from;
    });
  }
}

function outline(context, shape, radius) {
  if (shape === "circle") return context.arc(0, 0, radius, 0, 2 * Math.PI);
  if (shape === "square") return context.rect(-radius, -radius, 2 * radius, 2 * radius);
  for (let corner = 0; corner < 10; corner++) {
    const reach = corner % 2 ? 0.45 * radius : radius;
    context.lineTo(reach * Math.sin((corner * Math.PI) / 5), -reach * Math.cos((corner * Math.PI) / 5));
  }
  context.closePath();
}

export class Cloud {
  /** `onZoom` gets the ranges now in view, or null for the whole. */
  constructor(box, onZoom) {
    Object.assign(this, { position: 0, layers: [], sprites: new Map() });
    this.plot = new Plot(box, {
      extraTraces: () => (this.plot.area() ? this.traces() : []),
      onMoved: (change) => {
        if (!this.plot.area()) return;
        this.paint();
        if (Object.keys(change ?? {}).some((key) => key.includes("range"))) onZoom(this.window());
      },
    });
    this.canvas = element("canvas", { className: "dots" });
    box.append(this.canvas);
    onThemeChange(() => this.sprites.clear());
  }

  window() {
    const area = this.plot.area();
    const whole = this.plot.figure.layout.xaxis?.range;
    if (!area || this.plot.div.layout.xaxis.autorange) return null;
    const same = (a, b) => a && b && a[0] === b[0] && a[1] === b[1];
    return same(area.x, whole) && same(area.y, this.plot.figure.layout.yaxis.range) ? null : [area.x, area.y];
  }

  async show(view, colours, revision) {
    const radius = view.islands.length > 800 ? 2.8 : 4.2;
    const perIndividual = view.islands.map((island) => colours[island]);
    const bests = view.bestsPerIndividual
      ? { shape: "square", radius: 2, colours: perIndividual, edge: "ink" }
      : { shape: "star", radius: 10, colours, edge: "ink" };
    this.layers = view.individuals
      ? [
          { snapshots: new Snapshots(view.individuals), shape: "circle", radius, colours: perIndividual, edge: "card" },
          { snapshots: new Snapshots(view.bests), ...bests },
        ]
      : [];
    const solid = Boolean(view.figure.layout.scene);
    const figure = solid ? { ...view.figure, data: [...view.figure.data, ...this.traces()] } : view.figure;
    const drawing = revision + JSON.stringify(figure);
    this.canvas.hidden = solid;
    if (drawing !== this.drawing) await this.plot.draw(figure, revision);
    this.drawing = drawing;
    this.seek(this.position);
  }

  seek(position) {
    this.position = position;
    if (this.plot.area()) this.paint();
    else this.moveInSpace();
  }

  paint() {
    const { left, top, width, height, x, y } = this.plot.area();
    const margin = 6; // so that individuals at a bound show whole
    const scale = devicePixelRatio;
    const [across, down] = [width, height].map((length) => Math.round((length + 2 * margin) * scale));
    if (this.canvas.width !== across || this.canvas.height !== down) Object.assign(this.canvas, { width: across, height: down });
    this.canvas.style.cssText = `left:${left - margin}px;top:${top - margin}px;width:${across / scale}px;height:${down / scale}px`;
    const context = this.canvas.getContext("2d");
    context.clearRect(0, 0, across, down);
    for (const layer of this.layers) {
      const [xs, ys] = [0, 1].map((axis) => layer.snapshots.at(this.position, axis));
      // A stride that shares no factor with the count, so that no island always lies on top.
      for (let k = 0, count = xs.length; k < count; k++) {
        const i = (k * 7919) % count;
        const sprite = this.sprite(layer, layer.colours[i]);
        const px = (margin + ((xs[i] - x[0]) / (x[1] - x[0])) * width) * scale;
        const py = (margin + ((y[1] - ys[i]) / (y[1] - y[0])) * height) * scale;
        context.drawImage(sprite, Math.round(px - sprite.width / 2), Math.round(py - sprite.height / 2));
      }
    }
  }

  sprite({ shape, radius, edge }, colour) {
    const key = shape + radius + colour + devicePixelRatio;
    if (!this.sprites.has(key)) {
      const side = 2 * Math.ceil((radius + 2) * devicePixelRatio);
      const sprite = element("canvas", { width: side, height: side });
      const context = sprite.getContext("2d");
      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, side / 2, side / 2);
      Object.assign(context, { fillStyle: colour, strokeStyle: theme()[edge], lineWidth: shape === "star" ? 1.4 : 0.8 });
      outline(context, shape, radius);
      context.fill();
      context.stroke();
      this.sprites.set(key, sprite);
    }
    return this.sprites.get(key);
  }

  /** The present frame as Plotly traces, for the 3-D view and for saved pictures. */
  traces() {
    return this.layers.map(({ snapshots, shape, radius, colours, edge }) => {
      const solid = snapshots.axes === 3;
      const [x, y, z] = [0, 1, 2].slice(0, snapshots.axes).map((axis) => snapshots.at(this.position, axis));
      const marker = solid
        ? { color: colours, symbol: shape === "star" ? "diamond" : shape, size: Math.min(radius, 7) }
        : { color: colours, symbol: shape, size: 2 * radius, line: { color: theme()[edge], width: 1 } };
      const showlegend = solid && shape === "star";
      return { type: solid ? "scatter3d" : "scatter", x, y, z, marker, mode: "markers", hoverinfo: "skip", name: "an island's best", showlegend };
    });
  }

  /** WebGL may be slow: skip frames, and leave the browser time for the user in between. */
  async moveInSpace() {
    if (this.moving || !this.layers.length || !this.plot.div.data) return;
    this.moving = true;
    const { position } = this;
    const start = performance.now();
    try {
      const traces = this.traces();
      const moved = Object.fromEntries([..."xyz"].map((axis) => [axis, traces.map((trace) => trace[axis])]));
      await Plotly.restyle(this.plot.div, moved, [-2, -1].map((k) => this.plot.div.data.length + k));
      await new Promise((resolve) => setTimeout(resolve, performance.now() - start));
    } finally {
      this.moving = false;
    }
    if (position !== this.position) this.seek(this.position);
  }
}
