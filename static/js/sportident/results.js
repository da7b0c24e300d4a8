// The result of each read. The server draws it on the read's own page, and the desk borrows it from there.
import { el } from "../dom.js";
import { loadPage } from "../pages.js";
import { part } from "../elements.js";
import { fitPaper } from "./slip.js";

const LISTED = 8;

/** @type {Map<string, HTMLElement>} */
const listed = new Map();
// The address of the read that is meant to be on show.
let wanted = "";

/** @param {string} address */
export function expectResult(address = "") {
  wanted = address;
  part("result").hidden = part("slip").hidden = true;
  fitPaper();
}

/**
 * Lists a read, and shows it if it is still the one that is expected. Resolves to whether its page came.
 * @param {string} address
 * @param {FormData} [form] Is posted to the page first.
 */
export async function loadResult(address, form) {
  const page = await loadPage(form ? address : `${address}?desk`, form);
  const [result, slip] = ["result", "slip"].map((id) => page?.getElementById(id));
  if (!result || !slip) return false;
  list(address, result);
  if (address !== wanted) return true;
  const refusal = page?.querySelector("[role=alert]");
  if (refusal) result.append(refusal);
  part("result").replaceWith(result);
  part("slip").replaceWith(slip);
  keepDeskOpen(result);
  result.scrollIntoView({ block: "nearest" });
  fitPaper();
  result.addEventListener("submit", (event) => {
    event.preventDefault();
    loadResult(address, new FormData(/** @type {HTMLFormElement} */ (event.target)));
  });
  if (part("print-each").checked && "complete" in result.dataset) setTimeout(print);
  return true;
}

/**
 * Leaving the page would let go of the station, so its links open beside it.
 * @param {ParentNode} parent
 */
export function keepDeskOpen(parent) {
  for (const link of parent.querySelectorAll("a")) if (!link.hash) link.target = "_blank";
}

/**
 * @param {string} address
 * @param {HTMLElement} result
 */
function list(address, result) {
  const [title, detail, warning] = ["h2", ".muted", ".warnings li"].map((selector) => result.querySelector(selector)?.textContent?.trim());
  const link = el("a", { class: "team-link", href: address, target: "_blank" }, title);
  listed.delete(address);
  listed.set(address, el("li", {}, el("span", { class: "grow" }, link, warning && el("small", { class: "alarm" }, warning)), el("span", { class: "muted" }, detail)));
  if (listed.size > LISTED) listed.delete([...listed.keys()][0]);
  part("latest-list").replaceChildren(...[...listed.values()].reverse());
  part("latest").hidden = false;
}
