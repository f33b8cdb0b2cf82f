// #status and #cancel, for the job behind a page's Run button.
import { byId, setProps } from "./dom.js";

const LOST = "The server stopped answering. Start it again if need be, and reload this page.";
const WORDS = { running: "Running…", cancelled: "Cancelled.", done: "Done." };
let lostTimer;
let cancellable = false;

export const isBusy = () => ["queued", "running"].includes(byId("status").dataset.state);

export function setStatus({ state, message, share = 0 }, canCancel = false) {
  const status = byId("status");
  clearTimeout(lostTimer);
  status.dataset.state = state;
  status.textContent = message ?? WORDS[state] ?? "";
  status.style.setProperty("--share", `${100 * share}%`);
  if (canCancel !== cancellable) setProps("cancel", { disabled: !canCancel });
  cancellable = canCancel;
}

/** Cancel waits for the first report: until then the browser has no job to name. */
export const started = () => setStatus({ state: "running" });

export function cancelled() {
  if (isBusy()) setStatus({ state: "cancelled" });
}

/** Show a report, unless its job has ended meanwhile. Returns whether it did. */
export function reported(progress) {
  if (!progress || !isBusy()) return false;
  setStatus(progress, true);
  return true;
}

/** The result is here, so the connection is not lost, however long drawing takes. */
export const resultArrived = () => setStatus({ state: "running", message: "Drawing…", share: 1 });

export function watchConnection(active) {
  clearTimeout(lostTimer);
  if (active || byId("status").textContent === "Drawing…") return;
  lostTimer = setTimeout(() => isBusy() && setStatus({ state: "failed", message: LOST }), 3000);
}
