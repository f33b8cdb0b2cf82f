// The colours of shell.css, for what is drawn by script.

const themeListeners = new Set();
let colours;

export function theme() {
  if (!colours) {
    const style = getComputedStyle(document.body);
    const names = ["ink", "muted", "line", "card", "accent", "danger", "low-ground", "high-ground"];
    colours = { ...Object.fromEntries(names.map((n) => [n, style.getPropertyValue(`--${n}`).trim()])), font: style.fontFamily };
  }
  return colours;
}

/** Returns the function that stops listening. */
export function onThemeChange(listener) {
  themeListeners.add(listener);
  return () => themeListeners.delete(listener);
}

new MutationObserver(() => {
  colours = undefined;
  themeListeners.forEach((listener) => listener());
}).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });

/** The red, green and blue of the landscape, from 0 for its lowest value to 1 for its highest. */
export function landscapeColour(share) {
  const t = theme();
  const channel = (hex, k) => parseInt(hex.slice(1 + 2 * k, 3 + 2 * k), 16);
  return [0, 1, 2].map((k) => Math.round(channel(t["low-ground"], k) * (1 - share) + channel(t["high-ground"], k) * share));
}
