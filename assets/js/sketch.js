// The small landscape under a formula.
import { byId } from "./dom.js";
import { Plot } from "./plots.js";

let plot;

/** While the formula has a mistake there is no figure, and the last one fades. */
export async function draw(figure) {
  const box = byId("formula-landscape");
  box.classList.toggle("stale", !figure);
  plot ??= new Plot(box);
  if (figure) await plot.draw(figure, JSON.stringify(figure.layout));
}
