// The map of the islands: the edges of each exchange, and how near each is to stopping.
import { byId, saveFile } from "../dom.js";
import { onThemeChange, theme } from "../plots.js";

const SHARED_BEST = -1; // as the end of an edge: the centre
const FRAMES_AN_ARROW_STAYS = 5;
const CENTRE = [0, 0];

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function arrow([x0, y0], [x1, y1], gap, colour, opacity) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const turn = `translate(${x0} ${y0}) rotate(${(Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI})`;
  const tip = length - gap;
  const d = `M${gap} 1H${tip - 7}v-3.2L${tip} 2.2L${tip - 7} 6.6v-3.2H${gap}z`;
  return svg("path", { d, transform: turn, fill: colour, opacity });
}

export class IslandMap {
  constructor(box) {
    this.box = box;
    onThemeChange(() => this.draw());
  }

  load(scene) {
    Object.assign(this, { scene, frame: undefined });
  }

  seek(frame) {
    if (frame === this.frame) return;
    this.frame = frame;
    this.draw();
  }

  draw() {
    if (this.frame === undefined) return;
    const { frames, map, colours } = this.scene;
    const t = theme();
    const count = map.algorithms.length;
    const radius = count <= 4 ? 13 : Math.min(10.5, 95 / count);
    const [wide, tall] = count === 1 && !map.staggered ? [0, 0] : [72, map.mixed ? 34 : 42];
    const place = (index) => {
      const angle = (2 * Math.PI * index) / count + (count === 4 ? -Math.PI / 4 : count === 2 ? -Math.PI / 2 : 0);
      const stretch = count === 4 ? 1.15 : 1;
      return index === SHARED_BEST ? CENTRE : [stretch * wide * Math.sin(angle), -stretch * tall * Math.cos(angle)];
    };
    const exchangedAt = frames.exchangedAt[this.frame];
    const age = this.frame - frames.exchangedAt.indexOf(exchangedAt);
    const opacity = Math.max(0.2, 1 - age / FRAMES_AN_ARROW_STAYS);
    const routes = frames.edges[exchangedAt] ?? [];
    const arrows = routes.map(([from, to]) => arrow(place(from), place(to), radius + 5, colours[from] ?? t.ink, opacity));
    const islands = map.algorithms.map((algorithm, index) => {
      const [x, y] = place(index);
      const progress = frames.stopProgress[this.frame][index];
      const ring = { r: radius + 3, fill: "none", "stroke-width": Math.min(3.5, radius / 3) };
      const filled = { pathLength: 1, "stroke-dasharray": `${progress} 1`, transform: "rotate(-90)" };
      return svg("g", { transform: `translate(${x} ${y})` },
        svg("title", {}, `Island ${index + 1}, ${algorithm}` + (map.stops ? `: ${Math.round(100 * progress)}% of the way to stopping` : "")),
        svg("circle", { r: radius, fill: colours[index] }),
        ...(map.stops ? [svg("circle", { ...ring, stroke: t.line }), svg("circle", { ...ring, ...filled, stroke: t.ink })] : []),
        svg("text", { dy: "0.35em", fill: "#fff", stroke: "#0007", "stroke-width": 2, "paint-order": "stroke", "font-size": 1.15 * radius, "font-weight": 700 }, index + 1),
        ...(map.mixed && count <= 10 ? [svg("text", { y: y < -1 ? -radius - 8 : radius + 16, fill: t.ink, "font-size": 12 }, algorithm)] : []));
    });
    const hub = map.staggered ? [svg("text", { dy: "0.35em", fill: t.ink, "font-size": 24 }, "★")] : [];
    const caption = this.caption(exchangedAt, routes);
    const look = { viewBox: "-105 -64 210 128", "text-anchor": "middle", "font-family": t.font };
    this.box.replaceChildren(svg("svg", { ...look, role: "img", "aria-label": caption }, ...arrows, ...islands, ...hub));
    byId("map-caption").textContent = caption;
  }

  caption(exchangedAt, routes) {
    const { frames, map } = this.scene;
    const generation = frames.generation[this.frame];
    const rings = map.stops ? " A ring fills while its island does not improve." : "";
    if (map.phases.length) {
      return `Phase: ${map.phases[Math.floor(generation / map.interval) % map.phases.length]}.${rings}`;
    }
    if (exchangedAt <= 0) return `Nothing sent yet.${rings}`;
    const when = `Gen ${exchangedAt.toLocaleString("en")}`;
    if (map.staggered) return `${when}: island ${(Math.floor(exchangedAt / map.interval) % map.islands) + 1} compared with the shared best ★.`;
    const side = (k) => {
      const islands = new Set(routes.map((route) => route[k]));
      return islands.size === 1 ? [...islands][0] + 1 : "all";
    };
    if (routes.length === map.islands && map.islands > 2) return `${when}: each sent to the next.${rings}`;
    return routes.length ? `${when}: ${side(0)} sent to ${side(1)}.${rings}` : `${when}: between islands not shown.`;
  }

  save() {
    const text = new XMLSerializer().serializeToString(this.box.firstChild);
    saveFile("atoll-islands.svg", `data:image/svg+xml,${encodeURIComponent(text)}`);
  }
}
