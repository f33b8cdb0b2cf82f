// The first start: show how far the compiling has come, and open the page when it is done.
import { byId, url } from "./dom.js";

const POLL_MILLISECONDS = 250;

async function poll() {
  try {
    const stages = await (await fetch(url("/compiling"))).json();
    const [ready, done, total] = stages[document.body.dataset.stage];
    if (ready) return location.reload();
    // A bar with no value is animated, which would take the processor from the compiler.
    const seconds = Math.floor(performance.now() / 1000);
    Object.assign(byId("compiling"), { max: total, value: done + seconds / (seconds + 10) });
    byId("compiled").textContent = `${done} of ${total} parts are compiled.`;
  } catch {
    byId("compiled").textContent = "The server doesn't answer. Start it again if need be.";
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

poll();
