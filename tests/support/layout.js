// Finds text that a reader cannot read: covered by other text, cut off, off the screen, or broken inside a word.
// tests/support/layout.py runs it in a page.

function isInView(element) {
  // A fold shows its own summary, unless it lies in another that is shut.
  const shut = (element.closest("summary")?.parentElement.parentElement ?? element).closest("details:not([open])");
  const hidden = element.closest("script, noscript, option, svg, .visually-hidden, .skip, .map") || shut;
  return !hidden && getComputedStyle(element).visibility === "visible";
}

/** Things that float above the page are compared only with what floats with them. */
function layerOf(element) {
  while (element && !["fixed", "sticky"].includes(getComputedStyle(element).position)) element = element.parentElement;
  return element;
}

function wordsOf(node) {
  return [...node.data.matchAll(/[^\s\-–/,]+/g)].flatMap((match) => {
    const range = new Range();
    range.setStart(node, match.index);
    range.setEnd(node, match.index + match[0].length);
    const boxes = [...range.getClientRects()].filter(({ width }) => width > 0.5);
    return boxes.length ? { text: match[0], element: node.parentElement, boxes } : [];
  });
}

/** The part of a box that its ancestors let show, or null if the reader can scroll to it. */
function clipped(box, element) {
  let [left, right] = [Math.max(0, box.left), Math.min(document.documentElement.clientWidth, box.right)];
  for (; element !== document.body; element = element.parentElement) {
    const { overflowX } = getComputedStyle(element);
    if (["auto", "scroll"].includes(overflowX)) return null;
    const edge = element.getBoundingClientRect();
    if (overflowX !== "visible") [left, right] = [Math.max(left, edge.left), Math.min(right, edge.right)];
  }
  // A line's box is taller than its letters.
  return { left, right, top: box.top + box.height * 0.2, bottom: box.bottom - box.height * 0.2 };
}

const overlap = (one, other) => Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 && Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 1;

/** `exempt` selects what may be cut off or broken. */
export function faults(exempt) {
  const root = document.querySelector("dialog[open]") ?? document.body;
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const words = [];
  while (walker.nextNode()) if (isInView(walker.currentNode.parentElement)) words.push(...wordsOf(walker.currentNode));
  const [found, shown] = [[], []];
  for (const { text, element, boxes } of words) {
    const strict = !element.closest(exempt);
    if (strict && boxes.some((box) => box.top > boxes[0].top + box.height / 2)) found.push(`"${text}" is broken`);
    for (const box of boxes) {
      const part = clipped(box, element);
      if (part && strict && part.right - part.left < box.width - 1) found.push(`"${text}" is cut off`);
      if (part) shown.push({ text, element, layer: layerOf(element), ...part });
    }
  }
  for (const gain of root.querySelectorAll(".gain")) {
    const { left, right, top, bottom } = gain.getBoundingClientRect();
    shown.push({ text: gain.dataset.points, element: gain, layer: null, left, right, top, bottom });
  }
  for (const [place, one] of shown.entries()) {
    for (const other of shown.slice(0, place)) if (one.layer === other.layer && one.element !== other.element && overlap(one, other)) found.push(`"${one.text}" covers "${other.text}"`);
  }
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) found.push("The page scrolls sideways");
  return found;
}
