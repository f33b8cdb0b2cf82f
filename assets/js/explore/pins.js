// Pinned runs. Each is a query, and its run once that has come from the server.
import { url } from "../dom.js";
import { PIN_STYLES } from "./curves.js";

/** The default run's query is empty, and a link would lose that. */
const spelt = (query) => query || "function=rastrigin";

export function withPin(pins, query, run) {
  const style = PIN_STYLES.findIndex((_, k) => pins.every((pin) => pin.style !== k));
  return [...pins, { query: spelt(query), run, style }];
}

export const pinsInLink = (pins) => String(new URLSearchParams(pins.map(({ query }) => ["pin", query])));

/** The Compare page with these runs as its variants. With every setting, a default has a name too. */
export function compareLink(runs) {
  const queries = new Set(runs.map(({ run, query }) => (run ? String(new URLSearchParams(run.settings)) : query)));
  return url(`/compare?${pinsInLink([...queries].map((query) => ({ query })))}`);
}
