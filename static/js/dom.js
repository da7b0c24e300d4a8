// Building and changing elements. Text only ever goes in as text.
export const byId = (id) => document.getElementById(id);

/** Attributes that are null, undefined or false are left out. String children become text. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.filter((child) => child != null && child !== false));
  return element;
}

export const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);

/** Leaves unchanged text alone, which spares a layout and keeps a selection. */
export function setText(element, value) {
  const text = String(value ?? "");
  if (element.textContent !== text) element.textContent = text;
}

/** Makes `wanted` the children of `parent`, moving only those that are out of place. */
export function arrange(parent, wanted) {
  const keep = new Set(wanted);
  for (const child of [...parent.children]) if (!keep.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const [place, element] of wanted.entries()) {
    // One that has dropped down the list steps aside, rather than every later one being moved past it.
    if (next && next !== element && next.nextElementSibling === element && wanted[place + 1] !== next) {
      next.remove();
      next = element;
    }
    if (element === next) next = next.nextElementSibling;
    else parent.insertBefore(element, next);
  }
}

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** A fading highlight on something that has just changed. */
export function flash(element) {
  if (prefersStillness()) return;
  element.animate([{ backgroundColor: "rgb(255 122 26 / 45%)", offset: 0 }], { duration: 1800, easing: "ease-out" });
}
