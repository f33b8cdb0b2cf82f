// The Explore page: its exports are the clientside callbacks of pages/explore.py.
import { applyProps, byId, copyText, element, inTurn, mounted, onClick, reveal, setProps, toast } from "../dom.js";
import { finish, isBusy, reported, setStatus } from "../status.js";
import { Chart } from "./chart.js";
import { Cloud } from "./cloud.js";
import { IslandMap } from "./map.js";
import { Pins } from "./pins.js";
import { Player } from "./player.js";

const MODE_LABELS = { map: "Map", surface: "3-D", atoms: "Atoms" };
const PAUSE_MILLISECONDS = 120;

await mounted("diversity");

let scene;
let form = {};
let against = "generation";
let viewpoint = { mode: "map", pair: [0, 1], principal: false };
let previewTimer;
let streamed = false;

const cloud = new Cloud(byId("cloud"), (window) => requestView(window));
const charts = { main: new Chart(byId("convergence")), side: new Chart(byId("diversity")) };
const map = new IslandMap(byId("island-map"));
const pins = new Pins(() => inTurn(drawCharts));
const player = new Player(seek);

function seek(position) {
  const times = scene.frames[against];
  const frame = Math.floor(position);
  const time = times[frame] + (position - frame) * ((times[frame + 1] ?? 0) - times[frame]);
  cloud.seek(position);
  map.seek(frame);
  for (const chart of Object.values(charts)) chart.pointAt(time);
}

async function show(next, autoplay) {
  scene = next;
  showSummary();
  map.load(scene);
  const chartsDrawn = drawCharts();
  await drawView(scene.view);
  await chartsDrawn;
  player.load(scene.frames.generation, autoplay);
  if (cloud.window()) requestView(cloud.window());
}

function showSummary() {
  const final = scene.token && !scene.preview;
  byId("message").textContent = scene.message;
  byId("notes").textContent = scene.notes.join(" ");
  byId("headline").replaceChildren(...scene.headline.map(([label, value], index) => {
    const figure = element("dd", index === 0 ? { id: "best-value" } : {}, value);
    return element("div", {}, element("dt", {}, label), figure);
  }));
  byId("cloud-title").textContent = scene.twoObjectives ? "Objective space" : "Cloud";
  byId("side-title").textContent = scene.twoObjectives ? "Hypervolume" : "Diversity";
  byId("cloud").classList.toggle("two-objectives", scene.twoObjectives);
  applyProps({ pin: { disabled: !final } });
}

function drawCharts() {
  const { main, side } = scene.charts;
  const revision = against + scene.token;
  return Promise.all([
    charts.main.plot.draw(pins.addedTo(main[against], scene.settings, against), revision),
    charts.side.plot.draw(side[against], revision),
  ]);
}

function drawView(view) {
  const variables = view.variables.map((label, index) => ({ value: String(index), label }));
  const select = (index) => ({ data: variables, value: String(viewpoint.pair[index]), disabled: viewpoint.principal });
  if (!view.modes.includes(viewpoint.mode)) viewpoint.mode = view.mode;
  if (Math.max(...viewpoint.pair) >= variables.length) viewpoint.pair = [0, 1];
  applyProps({
    viewpoint: { data: viewpoint },
    mode: {
      data: view.modes.map((value) => ({ value, label: MODE_LABELS[value] })),
      value: viewpoint.mode,
      display: view.modes.length > 1 ? "inline-flex" : "none",
    },
    ...(variables.length ? { across: select(0), up: select(1) } : {}),
  });
  byId("axes").hidden = !variables.length || view.mode === "atoms";
  byId("cloud-caption").textContent = view.caption;
  const { xaxis, yaxis } = view.figure.layout.scene ?? view.figure.layout;
  return cloud.show(view, scene.colours, JSON.stringify([scene.problem, view.mode, xaxis, yaxis]));
}

function requestView(window = null) {
  if (scene.token) setProps("view-request", { data: { token: scene.token, viewpoint: { ...viewpoint, window } } });
}

export async function arrive(example) {
  showForm(example.form);
  await inTurn(() => show(example.scene, true));
}

export function showForm(state) {
  const problemChanged = form.props && state.problem && state.problem !== form.problem;
  form = state;
  applyProps(state.props);
  if (state.query === undefined) return;
  history.replaceState(null, "", location.pathname + (state.query && `?${state.query}`));
  if (problemChanged && state.problem !== scene?.problem && !isBusy()) {
    // Someone who is typing needs only the landscape at which they pause.
    clearTimeout(previewTimer);
    previewTimer = setTimeout(() => setProps("preview-request", { data: Date.now() }), PAUSE_MILLISECONDS);
  }
}

export async function showPreview(preview) {
  const wanted = () => !isBusy() && preview.problem === form.problem && preview.problem !== scene.problem;
  await inTurn(() => {
    if (!wanted()) return;
    setStatus({ state: "idle" });
    return show(preview, false);
  });
}

let latestProgress;

export async function showProgress(progress) {
  if (!reported(progress) || !progress.scene) return;
  streamed = true;
  latestProgress = progress;
  await inTurn(() => progress === latestProgress && show(progress.scene, false));
}

export async function showResult(result) {
  const autoplay = !streamed;
  streamed = false;
  latestProgress = undefined;
  await finish(result, () => result.scene && show(result.scene, autoplay));
  if (result.scene) reveal(byId("message"));
}

export const showSaved = ({ message }) => toast(message);

export async function showView({ token, view, gone }) {
  if (gone) toast(gone);
  else await inTurn(() => token === scene.token && drawView(view));
}

export async function chooseAxis(value) {
  against = value;
  await inTurn(drawCharts);
  seek(player.position);
}

export function chooseView(mode, across, up, principal) {
  let pair = [Number(across ?? 0), Number(up ?? 1)];
  if (pair[0] === pair[1]) pair = viewpoint.pair.toReversed(); // choosing the other's variable swaps them
  const chosen = { mode, pair, principal };
  if (JSON.stringify(chosen) === JSON.stringify(viewpoint)) return;
  viewpoint = chosen;
  applyProps({ viewpoint: { data: viewpoint } });
  requestView();
}

function copySettings(text, what) {
  return form.query === undefined ? toast("Correct the settings first.") : copyText(text, what);
}

onClick("pin", () => pins.add(scene));
onClick("save-map", () => map.save());
onClick("copy-link", () => copySettings(location.href, "the link"));
onClick("copy-python", () => copySettings(form.python, "the Python code"));
onClick("copy-command", () => copySettings(form.command, "the command"));
onClick("save-run", () => {
  if (scene.token && !scene.preview) setProps("save-request", { data: { token: scene.token, at: Date.now() } });
  else toast("Only a finished run can be saved.");
});
for (const part of ["result", "history", "front"]) {
  onClick(`download-${part}`, () => {
    if (scene.token) setProps("download-request", { data: { token: scene.token, part, at: Date.now() } });
    else toast("Only a finished run can be downloaded.");
  });
}
