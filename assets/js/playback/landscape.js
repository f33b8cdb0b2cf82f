// The landscape on a canvas: while the view glides to a close-up, and in the small map of the whole.
import { element } from "../dom.js";
import { landscapeColour, onThemeChange, theme } from "../theme.js";
import { shapeOf, unpacked } from "./arrays.js";

const INSET_SHARE = 0.2;
let pictures = new WeakMap();
onThemeChange(() => (pictures = new WeakMap()));

export const windowOf = (figure) => [figure.layout.xaxis.range, figure.layout.yaxis.range];
const widthOf = ([[low, high]]) => high - low;

function pictureOf(figure) {
  const [{ z }] = figure.data;
  if (!pictures.has(z)) {
    const [side] = shapeOf(z);
    const image = new ImageData(side, side);
    const shades = Array.from({ length: 33 }, (_, k) => [...landscapeColour(k / 32), 255]);
    unpacked(z).forEach((level, k) => {
      const row = side - 1 - Math.floor(k / side);
      if (level >= 0) image.data.set(shades[Math.round(32 * level)], 4 * (row * side + (k % side)));
    });
    pictures.set(z, element("canvas", { width: side, height: side }));
    pictures.get(z).getContext("2d").putImageData(image, 0, 0);
  }
  return pictures.get(z);
}

/** The window partway between two. Its width changes by equal factors, as a zoom should. */
export function windowBetween(from, to, share) {
  const ratio = widthOf(to) / widthOf(from);
  const eased = share * share * (3 - 2 * share);
  const weight = Math.abs(ratio - 1) < 1e-6 ? eased : (ratio ** eased - 1) / (ratio - 1);
  return from.map((range, axis) => range.map((edge, k) => edge + weight * (to[axis][k] - edge)));
}

/** The widest first, so that the finest lies on top. */
export function paintLandscapes(context, { x, y }, figures) {
  for (const figure of figures.toSorted((a, b) => widthOf(windowOf(b)) - widthOf(windowOf(a)))) {
    const [[left, right], [bottom, top]] = windowOf(figure);
    context.drawImage(pictureOf(figure), x(left), y(top), x(right) - x(left), y(bottom) - y(top));
  }
}

/** The whole landscape in a corner of the area, with the window marked on it. */
export function paintInset(context, area, scale, whole, window) {
  const side = Math.max(44 * scale, INSET_SHARE * Math.min(area.width, area.height));
  const [left, top] = [area.left + area.width - side - 4 * scale, area.top + area.height - side - 4 * scale];
  const [[x0, x1], [y0, y1]] = windowOf(whole).map(([low, high], axis) => window[axis].map((edge) => Math.min(1, Math.max(0, (edge - low) / (high - low)))));
  const t = theme();
  context.drawImage(pictureOf(whole), left, top, side, side);
  Object.assign(context, { strokeStyle: t.ink, lineWidth: scale });
  context.strokeRect(left, top, side, side);
  const [width, height] = [x1 - x0, y1 - y0].map((share) => Math.max(4 * scale, share * side));
  Object.assign(context, { strokeStyle: t.danger, lineWidth: 2 * scale });
  context.strokeRect(left + ((x0 + x1) / 2) * side - width / 2, top + (1 - (y0 + y1) / 2) * side - height / 2, width, height);
  const text = `×${Number((widthOf(windowOf(whole)) / widthOf(window)).toPrecision(2)).toLocaleString("en")}`;
  Object.assign(context, { font: `600 ${12 * scale}px ${t.font}`, textAlign: "right", fillStyle: t.ink, strokeStyle: t.card, lineWidth: 3 * scale });
  for (const write of ["strokeText", "fillText"]) context[write](text, left + side, top - 4 * scale);
}
