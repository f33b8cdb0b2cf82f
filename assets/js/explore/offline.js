// The animation that was saved as one HTML file.
import { inTurn } from "../dom.js";
import { Stage } from "./stage.js";

export async function arrive({ scheme, ...shown }) {
  document.documentElement.dataset.mantineColorScheme = scheme;
  const show = (picked) => inTurn(() => Promise.all([stage.show({ ...shown, picked }), stage.showSideChart()]));
  const stage = new Stage({ pick: (island) => show(island === stage.shown.picked ? undefined : island) });
  await show(shown.picked);
  stage.player.replay();
}
