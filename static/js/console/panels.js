// The dashboard's panels. The server renders them, so that they are written once and work without scripts.
import { byId } from "../dom.js";
import { loadPage } from "../pages.js";

// "12 min ago" has to move on even when nothing is scanned.
const IDLE_MS = 20_000;
const LEAST_GAP_MS = 1_000;
// The larger the contest, the longer its panels take. Resting in proportion leaves the server to the scans.
const REST_FACTOR = 10;

/** Keeps the reader's place: how far a list is scrolled, and what has the focus. */
function replace(old, fresh) {
  const focused = old.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = old.querySelector(".capped")?.scrollTop;
  old.replaceWith(fresh);
  fresh.querySelector(".capped")?.scrollTo(0, scrolled ?? 0);
  const same = (each) => each.cloneNode().isEqualNode(focused.cloneNode());
  if (focused) [...fresh.querySelectorAll(focused.tagName)].find(same)?.focus({ preventScroll: true });
}

/** Returns a function to call whenever the race has moved. `onChange` hears of each panel that was replaced. */
export function keepFresh(url, onChange) {
  let busy = false;
  let wanted = false;
  let pressed = false;

  async function refresh() {
    wanted = true;
    if (busy || document.hidden) return;
    [busy, wanted] = [true, false];
    const began = performance.now();
    const page = await loadPage(url);
    // A click is lost if its button is replaced between the press and the release.
    if (pressed) wanted = true;
    else page?.querySelectorAll("[data-panel]").forEach(show);
    setTimeout(rested, Math.min(IDLE_MS, Math.max(LEAST_GAP_MS, (performance.now() - began) * REST_FACTOR)));
  }

  function show(fresh) {
    for (const asked of byId(fresh.id).querySelectorAll(".ask[open] > .ask-body")) {
      [...fresh.querySelectorAll(".ask-body")].find((each) => each.isEqualNode(asked))?.parentElement.setAttribute("open", "");
    }
    if (byId(fresh.id).isEqualNode(fresh)) return;
    replace(byId(fresh.id), fresh);
    onChange(fresh);
  }

  function rested() {
    busy = false;
    if (wanted) refresh();
  }

  addEventListener("pointerdown", ({ button }) => (pressed = button === 0));
  for (const type of ["pointerup", "pointercancel", "pointermove"]) addEventListener(type, ({ buttons }) => (pressed &&= buttons > 0));
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, IDLE_MS);
  return refresh;
}
