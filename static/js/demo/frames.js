// Works the framed race screen and leaderboard from outside, as a finger would. Neither knows of the demo.

/**
 * @param {HTMLIFrameElement} frame
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export const inside = (frame, selector) => frame.contentDocument?.querySelector(selector) ?? null;

/**
 * @param {HTMLIFrameElement} frame
 * @param {string} href
 */
export function restyle(frame, href) {
  frame.contentDocument?.head?.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
}

/**
 * Types a checkpoint's text into the race screen.
 * @param {HTMLIFrameElement} phone
 * @param {string} text
 */
export function scan(phone, text) {
  const field = /** @type {HTMLInputElement} */ (inside(phone, "#typed"));
  field.value = text;
  field.form?.requestSubmit();
}

/**
 * Tells the race screen what a browser tells it when the signal goes or comes back.
 * @param {HTMLIFrameElement} phone
 * @param {boolean} hasSignal
 */
export function setSignal(phone, hasSignal) {
  const view = phone.contentWindow;
  if (!view) return;
  Object.defineProperty(view.navigator, "onLine", { value: hasSignal, configurable: true });
  view.dispatchEvent(new Event(hasSignal ? "online" : "offline"));
}

/**
 * Unlike `scrollIntoView`, it leaves the page around the board alone.
 * @param {HTMLIFrameElement} board
 * @param {HTMLElement} row
 */
export function keepInView(board, row) {
  const view = board.contentWindow;
  if (!view) return;
  const { top, bottom, height } = row.getBoundingClientRect();
  const fitsBelowTheHeading = view.scrollY + bottom + 1.5 * height < view.innerHeight;
  view.scrollTo(0, fitsBelowTheHeading ? 0 : view.scrollY + (top + bottom - view.innerHeight) / 2);
}
