// Pinned runs: curves that stay, labelled by the settings in which they differ.
import { byId, element, toast, url } from "../dom.js";

const STORE = "atoll.pins";
const LOOKS = [
  ["#AA4499", "dash"], ["#8C6D31", "dashdot"], ["#7B68EE", "longdash"],
  ["#D55E00", "dot"], ["#999933", "longdashdot"], ["#56B4E9", "dash"],
];
const measureOf = (figure) => figure.layout.yaxis.title.text;

/** Plotly reads a name as markup, and a formula or a column's name may be anything, and long. */
function legendName(text) {
  const short = text.length > 60 ? `${text.slice(0, 59)}…` : text;
  return short.replace(/[&<>$]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function storedPins() {
  try {
    return JSON.parse(sessionStorage.getItem(STORE)) ?? [];
  } catch {
    return [];
  }
}

/** The Compare page with these runs as its variants. */
export function compareLink(runs) {
  const queries = new Set(runs.map(({ settings }) => String(new URLSearchParams(settings))));
  return url(`/compare?${new URLSearchParams([...queries].map((query) => ["pin", query]))}`);
}

/** A parameter counts only among the runs that have it: the algorithm tells the others apart. */
function label(settings, everyone) {
  const differs = (name) => everyone.some((other) => name in other && other[name] !== settings[name]);
  const words = (name) =>
    ["function", "algorithm"].includes(name) ? settings[name] : `${name.split(".").at(-1)} ${settings[name]}`;
  return Object.keys(settings).filter(differs).map(words).join(", ");
}

export class Pins {
  constructor(onChange) {
    Object.assign(this, { onChange, pins: storedPins() });
  }

  add({ settings, charts: { main } }) {
    const same = (pin) => JSON.stringify(pin.settings) === JSON.stringify(settings);
    if (this.pins.some(same)) return toast("This run is already pinned.");
    const look = LOOKS.findIndex((_, k) => this.pins.every((pin) => pin.look !== k));
    if (look < 0) return toast(`Up to ${LOOKS.length} runs can be pinned. Remove one first.`);
    const [{ x: generation, y, line }, { x: calls }] = [main.generation.data[0], main.calls.data[0]];
    const measure = measureOf(main.generation);
    this.set([...this.pins, { settings, look, generation, calls, y, measure, shape: line.shape }]);
    toast("Pinned. Change a setting and run again.");
  }

  set(pins) {
    this.pins = pins;
    try {
      sessionStorage.setItem(STORE, JSON.stringify(pins));
    } catch {
      // Without storage the pins still last until the page is left.
    }
    this.onChange();
  }

  /** The figure with the pinned curves added. It also lists them above the chart. */
  addedTo(figure, settings, against) {
    const everyone = [settings, ...this.pins.map((pin) => pin.settings)];
    const nameOf = (pin) => label(pin.settings, everyone) || "pinned";
    const comparable = (pin) => pin.measure === measureOf(figure);
    byId("pins").replaceChildren(...this.pins.map((pin) => {
      const text = nameOf(pin) + (comparable(pin) ? "" : " (hidden: another measure)");
      const onclick = () => this.set(this.pins.filter((other) => other !== pin));
      const swatch = element("span", { style: `color:${LOOKS[pin.look][0]}` }, "● ");
      return element("button", { onclick, title: "Unpin", ariaLabel: `Unpin ${text}` }, swatch, `${text} ×`);
    }));
    if (this.pins.length) {
      const href = compareLink([...this.pins, { settings }]);
      byId("pins").append(element("a", { id: "compare-pins", href }, "Compare over many runs →"));
    }
    const curves = this.pins.filter(comparable).map((pin) => {
      const [color, dash] = LOOKS[pin.look];
      return { name: legendName(nameOf(pin)), x: pin[against], y: pin.y, mode: "lines", line: { color, dash, width: 3, shape: pin.shape } };
    });
    if (!curves.length) return figure;
    // Beside pinned runs, the single islands step back.
    const [overall, ...rest] = figure.data;
    const faint = rest.map((curve) => (/^\d/.test(curve.name) ? { ...curve, opacity: 0.3, showlegend: false } : curve));
    const current = { ...overall, name: legendName(label(settings, everyone)) || "this run" };
    return { ...figure, data: [current, ...curves, ...faint] };
  }
}
