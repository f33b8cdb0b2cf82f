// The Learn page: its exports are the clientside callbacks of pages/learn.py.
import { byId, element, inTurn, mounted, reveal } from "../dom.js";
import { showReport } from "../report.js";
import { finish, isBusy, reported, setStatus } from "../status.js";
import { SyncedPlayer } from "./synced_player.js";

await mounted("report");

const player = byId("playback") && new SyncedPlayer();
const log = [];

async function showPictures({ playback, stage, fault }) {
  if (fault) setStatus({ state: "failed", message: fault });
  if (stage) await showReport(byId("stage"), stage);
  if (player) byId("playback").hidden = !playback;
  if (playback) await player.show(playback);
}

function markChoice(cameTrue) {
  document.querySelectorAll(".prediction .mantine-Radio-root").forEach((choice, index) => {
    choice.classList.toggle("came-true", index === cameTrue);
  });
}

function showLog() {
  const row = ([controls, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, controls), ...cells.map((cell) => element("td", {}, cell)));
  document.querySelector("#runs tbody").replaceChildren(...log.map(row));
}

async function showOutcome(result) {
  const answerOpen = byId("answer")?.open;
  await showReport(byId("report"), result.report);
  byId("answer").open = answerOpen;
  log.unshift(result.logRow);
  showLog();
  markChoice(result.cameTrue);
  await showPictures(result);
}

export async function arrive(first) {
  byId("question").innerHTML = first.question; // Markdown that the server rendered, with no raw HTML
  document.querySelector(".contents [aria-current=page]").scrollIntoView({ block: "nearest", inline: "center" });
  await inTurn(() => showPictures(first));
}

/** A result stays until the next one, as the exercise is read from it. */
export async function controlMoved(preview) {
  if (isBusy()) return;
  setStatus({ state: "idle", message: log.length ? "Press Run to try these settings." : "" });
  await inTurn(() => log.length || showPictures(preview));
}

export const showProgress = (progress) => void reported(progress);

export async function showResult(result) {
  await finish(result, () => result.report && showOutcome(result));
  if (result.report) reveal(byId("playback") ?? byId("stage"));
}
