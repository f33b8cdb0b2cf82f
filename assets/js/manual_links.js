// Leads from a page, and from the field in use, to its part of the manual.
import { byId, element, mounted, url } from "./dom.js";

const FIELD = ".mantine-InputWrapper-root, .mantine-Switch-root";

await mounted("main");

const { pages, fields } = JSON.parse(byId("main").dataset.manual);
const addressOf = (place) => url(`/help/${place}`);
// One link moves from field to field, so the form has no more to show and no more stops for Tab.
const link = element("a", { className: "to-manual", target: "_blank", tabIndex: -1, ariaHidden: "true", title: "Open the manual here (F1)" });

function fieldAt(target) {
  const around = target.closest?.(".setting") ?? target.closest?.(FIELD);
  const input = around && [around, ...around.querySelectorAll("[id]")].find(({ id }) => Object.hasOwn(fields, id));
  return input && { around, address: addressOf(fields[input.id]) };
}

function offerLink({ target }) {
  const field = fieldAt(target);
  if (!field || field.around.contains(link)) return;
  link.href = field.address;
  (field.around.querySelector(".mantine-InputWrapper-label, .mantine-Switch-label") ?? field.around).append(link);
}

if (pages[location.pathname]) byId("help").href = addressOf(pages[location.pathname]);
for (const type of ["pointerover", "focusin"]) document.addEventListener(type, offerLink);
document.addEventListener("keydown", (event) => {
  if (event.key !== "F1") return;
  event.preventDefault();
  open(fieldAt(event.target)?.address ?? byId("help").href, "_blank", "noopener");
});
