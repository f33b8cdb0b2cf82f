// The header's link to another page leads to where that page was left, in this tab.
import(new URL("js/memory.js", document.currentScript.src)).then(({ recall }) => {
  function aim({ target }) {
    const link = target.closest?.(".masthead nav a");
    if (link) link.search = link.pathname === location.pathname ? "" : (recall(`place ${link.pathname}`) ?? "");
  }

  for (const type of ["pointerover", "focusin", "click"]) document.addEventListener(type, aim, true);
});
