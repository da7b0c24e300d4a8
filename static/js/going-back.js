// The Back button on a page that is one person's, and that browsers are told not to store.
import { signOutCookie } from "./sign-outs.js";

const loadedUnder = signOutCookie();

// Some keep it all the same.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted || signOutCookie() === loadedUnder) return;
  document.body.replaceChildren();
  // Or else reloading the answer to a form would post that again.
  history.replaceState(null, "");
  location.reload();
});

// Firefox also forgets what was typed into it, which someone whose form has failed comes back for.
// The tab keeps its last form only. Signing out is a form too, so that leaves nothing behind.
const KEY = "nutikas.typed";

/** @type {(form: HTMLFormElement) => HTMLInputElement[]} */
const fieldsOf = (form) => /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("input:not([type=hidden], [type=password], [type=file]), textarea, select")]);
/** @type {(field: HTMLInputElement) => boolean} */
const isTick = ({ type }) => type === "checkbox" || type === "radio";
/** @type {(field: HTMLInputElement) => string} */
const keyOf = (field) => (isTick(field) ? `${field.name}=${field.value}` : field.name);

/** @param {HTMLInputElement | HTMLSelectElement} field */
function isChanged(field) {
  if (field instanceof HTMLSelectElement) return field.selectedIndex !== Math.max(0, [...field.options].findIndex((each) => each.defaultSelected));
  return isTick(field) ? field.checked !== field.defaultChecked : field.value !== field.defaultValue;
}

/**
 * Tells it from the page's other forms, also if the page has changed meanwhile.
 * @param {HTMLFormElement} form
 */
function nameOf(form) {
  const hidden = form.querySelectorAll("[type=hidden]:not([name=csrf], [name=opened])");
  return JSON.stringify([location.pathname, form.getAttribute("action"), ...[...hidden].map((each) => each.getAttribute("value")?.slice(0, 100))]);
}

addEventListener("submit", ({ target: form, defaultPrevented }) => {
  if (defaultPrevented || !(form instanceof HTMLFormElement) || form.getAttribute("method") !== "post") return;
  const typed = fieldsOf(form).filter(isChanged).map((field) => [keyOf(field), isTick(field) ? field.checked : field.value]);
  sessionStorage.setItem(KEY, JSON.stringify({ name: nameOf(form), typed, loadedUnder }));
});

const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
const sent = arrival?.type === "back_forward" ? JSON.parse(sessionStorage.getItem(KEY) ?? "null") : null;
if (sent && sent.loadedUnder === loadedUnder) {
  const typed = new Map(sent.typed);
  const form = [...document.forms].find((each) => nameOf(each) === sent.name);
  for (const field of form ? fieldsOf(form) : []) {
    if (typed.has(keyOf(field))) Object.assign(field, { [isTick(field) ? "checked" : "value"]: typed.get(keyOf(field)) });
  }
}
