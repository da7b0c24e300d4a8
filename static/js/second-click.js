// The first click of a double click can bring a new page or redraw this one. The second must then press nothing,
// unless it finds the very same button. This is no module, so that it runs before the page can be clicked.
{
  const KEY = "nutikas.click";
  const WITHIN_MS = 500;
  const FINGER_PIXELS = 24;

  /** @type {{control: Element, text: string | null} | undefined} */
  let pressed;
  let isFinger = false;

  /** @typedef {{time: number, x: number, y: number}} Click */

  /**
   * Notes a click where the tab's next page finds it too, or with no argument gives the last one.
   * @param {Click | null} [click]
   * @returns {Click | null}
   */
  const noted = (click) => {
    try {
      if (click !== undefined) sessionStorage.setItem(KEY, JSON.stringify(click));
      return JSON.parse(sessionStorage.getItem(KEY) ?? "null");
    } catch {
      return null;
    }
  };

  /**
   * The system counts a mouse's clicks, at the speed that its user has set. Not every phone counts taps.
   * @param {MouseEvent} event
   * @param {Click} click
   */
  const isSecond = (event, { time, x, y }) => {
    const first = isFinger ? noted() : null;
    return event.detail > 1 || (first !== null && Math.abs(time - first.time) < WITHIN_MS && Math.hypot(x - first.x, y - first.y) <= FINGER_PIXELS);
  };

  /** @param {MouseEvent} event */
  const guard = (event) => {
    const target = /** @type {Element} */ (event.target).closest("a, button, summary, label, input");
    // A key and a script make clicks that count as none.
    if (!target || !event.detail) return;
    const control = (target instanceof HTMLLabelElement && target.control) || target;
    const click = { time: Date.now() - (performance.now() - event.timeStamp), x: event.clientX, y: event.clientY };
    const isSame = pressed?.control === control && pressed.text === control.textContent;
    if (!isSame && isSecond(event, click)) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else {
      pressed = { control, text: control.textContent };
      noted(click);
    }
  };

  // Safari calls every click a mouse's, so ask the press that comes before it.
  addEventListener("pointerdown", ({ pointerType }) => (isFinger = pointerType !== "mouse"), { capture: true });
  // Nobody types between the two clicks of a double click.
  addEventListener("input", (event) => event instanceof InputEvent && noted(null));
  addEventListener("click", guard, { capture: true });
}
