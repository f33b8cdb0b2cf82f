// The server's lasting work, such as studies: shown in the header, and told to whoever listens.
import { byId, element, mounted, url } from "./dom.js";

const POLL_MILLISECONDS = 1000;
const listeners = [];
let timer;
let latest;
let asked = 0;

export function onWork(listener) {
  listeners.push(listener);
  if (latest) listener(latest);
}

/** It asks again only while there is work, so an idle class costs the server nothing. */
export async function lookForWork() {
  clearTimeout(timer);
  const turn = ++asked;
  const work = await fetch(url("/jobs/lasting")).then((answer) => answer.json()).catch(() => undefined);
  if (turn !== asked) return;
  showInHeader(work ?? []);
  if (!work) return;
  latest = work;
  for (const listener of listeners) listener(work);
  if (work.length) timer = setTimeout(lookForWork, POLL_MILLISECONDS);
}

export const expectWork = () => latest?.length || lookForWork();

export const cancelWork = (job) => fetch(url("/jobs/cancel"), { method: "POST", body: job }).then(lookForWork);

export const progressBar = (share) => element("progress", { value: share, ariaLabel: "Progress" });

async function showInHeader(work) {
  await mounted("work");
  const link = byId("work");
  link.hidden = !work.length;
  if (!work.length) return;
  const [{ name, share, message }] = work;
  const more = work.length > 1 ? ` and ${work.length - 1} more` : "";
  link.title = `${name}: ${message}`;
  link.replaceChildren(element("span", {}, name), element("b", {}, `${Math.floor(100 * share)}%${more}`), progressBar(share));
}

addEventListener("focus", lookForWork); // another tab may have begun some
addEventListener("pageshow", ({ persisted }) => persisted && lookForWork());
lookForWork();
