// Keeps the snippet that shows the board on another site in step with its choices, and copies it.
import { _ } from "../i18n.js";

const options = /** @type {HTMLFormElement} */ (document.getElementById("options"));
const snippet = /** @type {HTMLTextAreaElement} */ (document.getElementById("snippet"));
const button = /** @type {HTMLButtonElement} */ (document.getElementById("copy"));

options.addEventListener("change", () => options.requestSubmit());
button.hidden = !navigator.clipboard;
button.addEventListener("click", async () => {
  snippet.select();
  await navigator.clipboard.writeText(snippet.value);
  button.textContent = _("Copied");
});
