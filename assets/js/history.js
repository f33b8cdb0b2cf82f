// The History page: renaming and deleting.
import { byId, mounted, setProps, toast } from "./dom.js";
import { showReport } from "./report.js";

await mounted("report");

const list = byId("report");
const itemOf = (node) => node.closest("[data-item]");
let renamed = false;

export async function arrive(report) {
  await showReport(list, report);
  for (const time of list.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
}

/** If the item that has the focus is gone, its neighbour gets it. */
async function keepingFocus(redraw) {
  const items = () => [...list.querySelectorAll("[data-item]")];
  const place = items().indexOf(itemOf(document.activeElement));
  await redraw();
  if (place < 0 || list.contains(document.activeElement)) return;
  (items()[place] ?? items().at(-1) ?? list).querySelector("a")?.focus();
}

export async function showChanged(report) {
  // The new name is on show already, and redrawing would swallow the click that ended the typing.
  if (renamed && !report.html.includes('role="alert"')) toast("Renamed.");
  else await keepingFocus(() => arrive(report));
}

function change(node, request) {
  renamed = "name" in request;
  setProps("history-change", { data: { id: itemOf(node).dataset.item, ...request, at: Date.now() } });
}

list.addEventListener("change", ({ target }) => change(target, { name: target.value }));
list.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-delete]")) return;
  const name = itemOf(target).querySelector("input").value;
  if (confirm(`Delete “${name}”? This can't be undone.`)) change(target, {});
});
