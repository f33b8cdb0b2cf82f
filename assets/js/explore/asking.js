// Questions to pages/_explore/live.py. One is under way at a time, and the next is chosen only when
// it has been answered. So answers come in order, and a quick hand skips the steps in between.
import { url } from "../dom.js";

const TIMEOUT_MILLISECONDS = 20_000;

/** It never fails: without a server, the answer `waits` for one. */
export async function ask(topic, question) {
  try {
    const answer = await fetch(url(`/_live/${topic}`), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(question),
      signal: AbortSignal.timeout(TIMEOUT_MILLISECONDS),
    });
    if (answer.ok) return await answer.json();
    return { waits: [429, 503].includes(answer.status) ? "busy" : "lost" };
  } catch {
    return { waits: "lost" };
  }
}

/** `next` gives the most urgent thing to ask, as a function, or nothing. Call the result to begin. */
export function oneAtATime(next) {
  let asking = false;
  return async () => {
    if (asking) return;
    asking = true;
    try {
      for (let task = next(); task; task = next()) await task();
    } finally {
      asking = false;
    }
  };
}
