// The animation that was saved as one HTML file.
import { inTurn } from "../dom.js";
import { Stage } from "./stage.js";

export async function arrive({ scheme, ...shown }) {
  document.documentElement.dataset.mantineColorScheme = scheme;
  const stage = new Stage({ pick: (picked) => inTurn(() => stage.show({ ...shown, picked })) });
  await inTurn(() => stage.show(shown));
  stage.player.replay();
}
