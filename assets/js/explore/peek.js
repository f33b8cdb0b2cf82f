// On a phone the figures lie far below the form. So while a slider moves, the clouds float beside it.
const LINGER_MILLISECONDS = 2500;
let timer;

document.addEventListener("slide", ({ target }) => {
  const { dataset } = document.querySelector(".card.cloud");
  dataset.peek = target.getBoundingClientRect().top > innerHeight / 2 ? "top" : "bottom";
  clearTimeout(timer);
  timer = setTimeout(() => delete dataset.peek, LINGER_MILLISECONDS);
});
