// Keeps the class editor's sentences up with what is typed. The server words them, as it does for the Preview button.
const PAUSE_MS = 300;

const button = /** @type {HTMLButtonElement} */ (document.getElementById("preview"));
const form = /** @type {HTMLFormElement} */ (button.form);
let timer = 0;
let latest = new AbortController();

async function preview() {
  latest.abort();
  latest = new AbortController();
  const body = new FormData(form);
  body.set(button.name, button.value);
  try {
    const reply = await fetch(location.pathname, { method: "POST", body, signal: latest.signal });
    const fresh = new DOMParser().parseFromString(await reply.text(), "text/html").getElementById("in-words");
    if (fresh) document.getElementById("in-words")?.replaceChildren(...fresh.childNodes);
    button.hidden = Boolean(fresh);
  } catch (error) {
    // With no connection the button comes back, and pressing it shows what is wrong.
    if (!(error instanceof DOMException && error.name === "AbortError")) button.hidden = false;
  }
}

button.hidden = true;
form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(preview, PAUSE_MS);
});
