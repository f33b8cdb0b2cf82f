// A page whose job fills #report. Each message may carry a `report` and the `link` that reopens it.
import { applyProps, byId, inTurn, mounted, reveal } from "./dom.js";
import { setAddress } from "./memory.js";
import { showReport } from "./report.js";
import { abandon, finish, reported } from "./status.js";

async function show({ report, link }) {
  await mounted("report");
  if (link) setAddress(link);
  if (report) await showReport(byId("report"), report);
}

let arrived = false;

export function arrive(message) {
  if (arrived) abandon();
  arrived = true;
  return inTurn(() => show(message));
}

export async function showProgress(progress) {
  if (reported(progress)) await inTurn(() => show(progress));
}

export async function showResult(result) {
  await finish(result, () => show(result));
  if (result.report) reveal(byId("report"));
}

export function showForm({ props, link }) {
  applyProps(props);
  if (link) setAddress(link);
}
