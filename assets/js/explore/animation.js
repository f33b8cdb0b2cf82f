// Saving what the stage plays: as a page, or as a GIF.
import { element, saveBlob, toast, url } from "../dom.js";
import { Cloud } from "../playback/cloud.js";
import { Gif } from "../playback/gif.js";
import { FRAMES_A_SECOND } from "../playback/player.js";
import { positionAt, sharedTimes, timeAt, timeLabel } from "../playback/times.js";
import { Plot } from "../plots.js";
import { theme } from "../theme.js";
import { PIN_STYLES, differences, mainChart, readingsOf } from "./curves.js";

const MOST_PICTURES = 160;
const WIDTH = 1040;
const HEADING = 28;
const LAST_PICTURE_SECONDS = 2;

const fileName = ({ run }, ending) => `atoll-${run.settings.function.replace(/\W+/g, "-")}.${ending}`;

export async function saveAsPage(shown) {
  const answer = await fetch(url("/_live/offline"));
  if (!answer.ok) throw new Error(await answer.text());
  const page = await answer.text();
  const pins = shown.pins.filter((pin) => pin.run);
  const runs = { ...shown, pins, scheme: document.documentElement.dataset.mantineColorScheme };
  const text = JSON.stringify(runs, (key, value) => (key === "token" ? undefined : value)).replaceAll("<", "\\u003c");
  const at = page.lastIndexOf('"RUNS"');
  saveBlob(fileName(shown, "html"), new Blob([page.slice(0, at), text, page.slice(at + '"RUNS"'.length)], { type: "text/html" }));
}

/** Figures drawn out of sight, in a size that suits a slide whatever the window's. */
class Slide {
  constructor(shown) {
    const pins = shown.pins.filter((pin) => pin.run);
    const runs = [shown.run, ...pins.map((pin) => pin.run)];
    const side = runs.length === 1 ? 500 : Math.min(400, Math.floor(WIDTH / runs.length));
    const width = runs.length === 1 ? side : Math.floor(WIDTH / runs.length);
    Object.assign(this, { shown, node: element("div", { className: "out-of-sight", ariaHidden: "true" }), images: new Map() });
    document.body.append(this.node);
    this.clouds = runs.map((run, k) => {
      const box = this.box(k * width, HEADING, width, side);
      const colour = k ? PIN_STYLES[pins[k - 1].style][0] : theme().ink;
      return { run, box, colour, cloud: new Cloud(box.node), name: differences(run, runs), readings: readingsOf(run) };
    });
    this.chartBox = runs.length === 1 ? this.box(side, HEADING, WIDTH - side, side) : this.box(0, HEADING + side, WIDTH, 230);
    this.chart = new Plot(this.chartBox.node);
    const canvas = element("canvas", { width: WIDTH, height: this.chartBox.top + this.chartBox.height });
    this.context = canvas.getContext("2d", { willReadFrequently: true });
  }

  box(left, top, width, height) {
    const node = element("div", { className: "plot", style: `width:${width}px;height:${height}px` });
    this.node.append(node);
    return { node, left, top, width, height };
  }

  async prepare() {
    const options = { picked: this.shown.picked, compact: this.clouds.length > 1, still: true };
    for (const { cloud, run } of this.clouds) await cloud.show(run.view, run.colours, options);
    await this.chart.draw(mainChart(this.shown, true));
  }

  async paintFigure(plot, { left, top, width, height }, key) {
    if (!this.images.has(key)) {
      const image = element("img", { src: await Plotly.toImage(plot.div, { format: "png", width, height }) });
      await image.decode();
      this.images.set(key, image);
    }
    this.context.drawImage(this.images.get(key), left, top);
  }

  async pictureAt(time) {
    const { context, shown: { against } } = this;
    const t = theme();
    Object.assign(context, { fillStyle: t.card, font: `600 15px ${t.font}`, textAlign: "left" });
    context.fillRect(0, 0, WIDTH, context.canvas.height);
    for (const { run, box, colour, cloud, name, readings } of this.clouds) {
      const position = positionAt(run.frames[against], time);
      await cloud.seek(position);
      await this.paintFigure(cloud.plot, box, cloud.plot.figure);
      const { canvas, corner: [left, top] } = cloud;
      context.drawImage(canvas, box.left + left, box.top + top, canvas.width / devicePixelRatio, canvas.height / devicePixelRatio);
      context.fillStyle = colour;
      context.fillText([name, readings[Math.floor(position)]].filter(Boolean).join(" · "), box.left + 12, 20, box.width - 20);
    }
    await this.paintFigure(this.chart, this.chartBox, this.chart);
    const area = this.chart.area();
    const x = this.chartBox.left + area.left + ((time - area.x[0]) / (area.x[1] - area.x[0])) * area.width;
    Object.assign(context, { fillStyle: t.accent, textAlign: "right" });
    context.fillRect(Math.round(x) - 1, this.chartBox.top + area.top, 2, area.height);
    context.fillText(timeLabel(time, against), WIDTH - 10, context.canvas.height - 8);
    return context.getImageData(0, 0, WIDTH, context.canvas.height);
  }

  remove() {
    for (const { cloud } of this.clouds) cloud.remove();
    this.chart.remove();
    this.node.remove();
  }
}

export async function saveAsGif(shown) {
  if (shown.run.view.figure.layout.scene) return toast("A GIF shows the map, so choose Map first.");
  const slide = new Slide(shown);
  try {
    await slide.prepare();
    const times = sharedTimes(slide.clouds.map(({ run }) => run.frames[shown.against]));
    const last = times.length - 1;
    const count = Math.min(MOST_PICTURES, 2 * last) || 1;
    const pictureAt = (share) => slide.pictureAt(timeAt(times, share * last));
    const gif = new Gif([await pictureAt(0), await pictureAt(0.25), await pictureAt(1)]);
    for (let k = 0; k <= count; k++) {
      if (k % 10 === 0) toast(`Drawing the GIF: ${Math.round((100 * k) / count)}%`);
      gif.add(await pictureAt(k / count), k < count ? Math.min(0.12, last / count / FRAMES_A_SECOND) : LAST_PICTURE_SECONDS);
      await new Promise((resolve) => setTimeout(resolve));
    }
    saveBlob(fileName(shown, "gif"), gif.blob());
    toast("Saved the GIF.");
  } finally {
    slide.remove();
  }
}
