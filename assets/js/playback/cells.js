// The grid of a cellular algorithm. It paints and saves as `Dots` does.
import { element } from "../dom.js";
import { shapeOf, unpacked } from "./arrays.js";
import { isHighlighted } from "./picking.js";

// From the best to the worst, ever darker, so that it reads without colour too.
const SHADES = [[255, 226, 60], [70, 190, 130], [38, 130, 145], [56, 80, 135], [48, 24, 80]];

function shade(level) {
  const place = (level / 256) * (SHADES.length - 1);
  const [from, to] = SHADES.slice(Math.floor(place));
  return from.map((channel, k) => channel + (place % 1) * (to[k] - channel));
}

const PIXELS = Array.from({ length: 256 }, (_, level) => [...shade(level), 255]);

export class Cells {
  constructor({ cells, grids }, colours) {
    Object.assign(this, { grids, colours, levels: unpacked(cells) });
    [this.frames, this.count] = shapeOf(cells);
    this.canvas = element("canvas");
  }

  /** Each island's grid, with its levels in that frame. */
  at(position) {
    let end = Math.min(Math.floor(position), this.frames - 1) * this.count;
    return this.grids.map((grid) => ({ ...grid, levels: this.levels.subarray(end, (end += grid.rows * grid.columns)) }));
  }

  paint(context, { x, y, scale }, position, picked) {
    context.imageSmoothingEnabled = false;
    this.at(position).forEach(({ top, left, rows, columns, levels }, island) => {
      const image = new ImageData(columns, rows);
      levels.forEach((level, cell) => image.data.set(PIXELS[level], 4 * cell));
      Object.assign(this.canvas, { width: columns, height: rows }).getContext("2d").putImageData(image, 0, 0);
      const box = [x(left), y(top), x(left + columns) - x(left), y(top + rows) - y(top)];
      context.globalAlpha = isHighlighted(picked, island) ? 1 : 0.2;
      if (this.grids.length > 1) Object.assign(context, { strokeStyle: this.colours[island], lineWidth: 5 * scale }).strokeRect(...box);
      context.drawImage(this.canvas, ...box);
    });
    Object.assign(context, { globalAlpha: 1, imageSmoothingEnabled: true });
  }

  traces(position) {
    const colorscale = SHADES.map((colour, k) => [k / (SHADES.length - 1), `rgb(${colour})`]);
    return this.at(position).map(({ top, left, rows, columns, levels }) => ({
      type: "heatmap", x0: left + 0.5, y0: top + 0.5, zmin: 0, zmax: 256, colorscale, showscale: false,
      z: Array.from({ length: rows }, (_, row) => [...levels.subarray(row * columns, (row + 1) * columns)]),
    }));
  }
}
