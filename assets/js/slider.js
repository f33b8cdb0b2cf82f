// The sliders of pages/_ui/sliders.py. Each writes to its box, which holds the value.
import { element, propOf, setProps } from "./dom.js";

const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };
const sliders = new WeakMap();

class Slider {
  constructor(setting) {
    this.setting = setting;
    this.input = element("input", { type: "range", min: 0, role: "slider" });
    this.marks = element("div", { className: "marks", ariaHidden: "true" });
    setting.querySelector(".slider").append(this.input, this.marks);
    this.input.addEventListener("input", () => this.choose(this.stops[this.input.value]));
    this.input.addEventListener("keydown", (event) => {
      if (!KEY_STEPS[event.key] || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.step(KEY_STEPS[event.key]);
    });
  }

  /** The box may hold a word, such as "random", or nothing. */
  get value() {
    const held = propOf(this.scale.box, "value");
    return this.scale.marked ? held : Number(String(held ?? "").trim() || (this.scale.empty ?? NaN));
  }

  show() {
    this.scale = JSON.parse(this.setting.dataset.slider);
    const { value, input, scale } = this;
    const placed = scale.marked || Number.isFinite(value);
    // A typed number may lie between the stops, or beyond them. One beyond stays within reach.
    if (placed && !scale.marked && !(value >= scale.stops[0] && value <= scale.stops.at(-1))) this.beyond = value;
    const beyond = this.beyond > scale.stops.at(-1) ? [this.beyond] : [];
    this.stops = [...scale.stops, ...beyond];
    input.max = this.stops.length - 1;
    input.value = placed ? this.nearest(value) : input.max / 2;
    input.classList.toggle("unplaced", !placed);
    Object.assign(input, { disabled: Boolean(scale.disabled), ariaLabel: scale.label, ariaValueText: propOf(scale.box, "value") ?? "" });
    if (scale.marked) this.marks.replaceChildren(...this.stops.map((stop) => element("span", {}, stop)));
    else Object.assign(input, { ariaValueMin: this.stops[0], ariaValueMax: this.stops.at(-1), ariaValueNow: this.stops[input.value] });
    if (placed && !scale.marked) input.ariaValueNow = value;
  }

  nearest(value) {
    if (this.scale.marked) return this.stops.indexOf(value);
    const gaps = this.stops.map((stop) => Math.abs(stop - value));
    return gaps.indexOf(Math.min(...gaps));
  }

  step(direction) {
    const { value, stops, scale } = this;
    if (scale.marked || !Number.isFinite(value)) return this.choose(stops[Number(this.input.value) + direction]);
    const next = direction > 0 ? stops.find((stop) => stop > value) : stops.findLast((stop) => stop < value);
    this.choose(scale.whole && next !== undefined ? value + direction : next);
  }

  choose(value) {
    if (value === undefined) return;
    setProps(this.scale.box, { value: this.scale.whole ? value : String(value) });
    this.show();
    this.setting.dispatchEvent(new Event("slide", { bubbles: true }));
  }
}

/** Bring each slider to the value of its box. */
export function showSliders() {
  for (const setting of document.querySelectorAll("[data-slider]")) {
    if (!sliders.has(setting)) sliders.set(setting, new Slider(setting));
    sliders.get(setting).show();
  }
}

/** Also serves the sliders that appear, or get another scale, later. */
export function startSliders(container) {
  const mayBeNew = ({ type, addedNodes }) =>
    type === "attributes" || [...addedNodes].some((node) => node.matches?.(".setting, :has(.setting)"));
  const observer = new MutationObserver((changes) => changes.some(mayBeNew) && showSliders());
  observer.observe(container, { subtree: true, childList: true, attributeFilter: ["data-slider"] });
  showSliders();
}
