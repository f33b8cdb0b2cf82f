// The Papers page, where a replication may be under way already, or be cut off.
import { byId, inTurn, setProps, url } from "./dom.js";
import { showReport } from "./report.js";
import * as reporting from "./reporting.js";
import { watch } from "./status.js";

export async function arrive(message) {
  await reporting.arrive(message);
  if (message.item) watch(message.item, { onEnd: () => location.replace(url(`/papers?saved=${message.item}`)) });
}

export const showKept = ({ report }) => inTurn(() => showReport(byId("report"), report));

document.addEventListener("interrupted", () => setProps("kept-request", { data: Date.now() }), true);
