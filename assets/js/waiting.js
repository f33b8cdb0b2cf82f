// The first start: show how far the compiling has come, and open the page when it is done.
import { byId, mounted, url } from "./dom.js";

const LOOK_MILLISECONDS = 250;

export async function arrive(stage) {
  await mounted("compiled");
  const look = async () => {
    try {
      const [ready, done, total] = (await (await fetch(url("/compiling"))).json())[stage];
      if (ready) return location.reload();
      if (done) Object.assign(byId("compiling"), { max: total, value: done });
      byId("compiled").textContent = `${done} of ${total} parts are compiled.`;
    } catch {
      byId("compiled").textContent = "The server doesn't answer. Start it again if need be.";
    }
    setTimeout(look, LOOK_MILLISECONDS);
  };
  look();
}
