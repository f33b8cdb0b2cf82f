// The server refuses a file above its limit, but Dash would show no sign of that. So say it here.
(() => {
  const helpers = new URL("js/dom.js", document.currentScript.src);

  function check(event) {
    const megabytes = Number(document.querySelector("main")?.dataset.uploadMb);
    const file = (event.dataTransfer ?? event.target).files?.[0];
    if (!(file?.size > megabytes * 1e6)) return;
    event.preventDefault();
    event.stopPropagation();
    event.target.value = "";
    import(helpers).then(({ toast }) => toast(`${file.name} is too large: the limit for an upload is ${megabytes} MB.`));
  }

  for (const type of ["change", "drop"]) document.addEventListener(type, check, true);
})();
