// The theme of the plain pages, which they share with Mantine's. It runs before the first paint.
{
  const KEY = "mantine-color-scheme-value";
  const { dataset } = document.documentElement;
  let chosen;
  try {
    chosen = localStorage.getItem(KEY);
  } catch {} // without storage, the system decides
  const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.mantineColorScheme = ["light", "dark"].includes(chosen) ? chosen : usual;

  document.addEventListener("click", ({ target }) => {
    if (!target.closest("#theme")) return;
    dataset.mantineColorScheme = dataset.mantineColorScheme === "dark" ? "light" : "dark";
    try {
      localStorage.setItem(KEY, dataset.mantineColorScheme);
    } catch {}
  });

  // On a phone, the manual's contents would push its text off the screen.
  document.addEventListener("DOMContentLoaded", () => {
    document.body.dataset.ready = "";
    if (innerWidth <= 900) document.querySelector(".contents details")?.removeAttribute("open");
  });
}
