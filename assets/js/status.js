// #status and #cancel, for the job behind a page's Run button.
import { byId, inTurn, setProps, url } from "./dom.js";

const LOST = "The server stopped answering. Start it again if need be, and reload this page.";
const WORDS = { running: "Running…", cancelled: "Cancelled.", done: "Done." };
const SECONDS_OF_SILENCE = 12;
let lostTimer;
let cancellable = false;
let job;
let unwanted = false;

const endJob = () => job && isBusy() && navigator.sendBeacon(url("/jobs/end"), job);
addEventListener("pagehide", endJob);

export const isBusy = () => ["queued", "running"].includes(byId("status").dataset.state);

export function setStatus({ state, message, share = 0 }, canCancel = false) {
  const status = byId("status");
  status.dataset.state = state;
  status.textContent = message ?? WORDS[state] ?? "";
  status.style.setProperty("--share", `${100 * share}%`);
  if (canCancel !== cancellable) setProps("cancel", { disabled: !canCancel });
  cancellable = canCancel;
  expectBeat();
}

/** Cancel waits for the first report: until then the browser has no job to name. */
export function started() {
  unwanted = false;
  endJob(); // a page shows one job, so a new one takes the place of the old
  setStatus({ state: "running" });
}

/** The page has turned to something else, so no job's result belongs on it any more. */
export function abandon() {
  unwanted = true;
  endJob();
  setStatus({ state: "idle" });
}

export function cancelled() {
  if (!isBusy()) return;
  setStatus({ state: "cancelled" });
  byId("status").dispatchEvent(new Event("interrupted"));
}

/** Show a report, unless its job has ended meanwhile. Returns whether it did. */
export function reported(progress) {
  if (progress && unwanted) navigator.sendBeacon(url("/jobs/end"), progress.job);
  if (!progress || !isBusy()) return false;
  job = progress.job;
  const nothingNew = !progress.message && cancellable && progress.state === byId("status").dataset.state;
  if (nothingNew) expectBeat();
  else setStatus(progress, true);
  return true;
}

/** The status turns to the result's only once `draw` has put its pictures in place. */
export async function finish(result, draw) {
  if (unwanted) return;
  setStatus({ state: "running", message: "Drawing…", share: 1 });
  try {
    await inTurn(draw);
    setStatus(result);
  } catch (error) {
    setStatus({ state: "failed", message: `The result could not be drawn: ${error.message}` });
  }
  if (result.state === "failed") byId("status").dispatchEvent(new Event("interrupted"));
}

/** Dash gives no sign when its polling fails, so listen for the job's beat. */
function expectBeat(missed = 0) {
  clearTimeout(lostTimer);
  if (!isBusy()) return;
  if (missed >= SECONDS_OF_SILENCE) return setStatus({ state: "failed", message: LOST });
  // A hidden tab polls rarely; counting ticks, not time, also forgives a busy or sleeping machine.
  lostTimer = setTimeout(() => expectBeat(document.hidden ? 0 : missed + 1), 1000);
}
