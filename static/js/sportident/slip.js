// Printing the slip, on A4 or on a roll.
import { part } from "../elements.js";

const MM_IN_A_PIXEL = 25.4 / 96;
// A printer's driver has no endless page, so a roll's is as long as the slip, and this much more.
const ROLL_SPARE_MM = 12;

const pageSize = new CSSStyleSheet();
document.adoptedStyleSheets = [...document.adoptedStyleSheets, pageSize];

/**
 * Keeps a choice for the next visit, if the browser lets it.
 * @param {string} id
 * @param {"value" | "checked"} property
 */
function remember(id, property) {
  const [input, key] = [part(id), `nutikas.desk.${id}`];
  try {
    Object.assign(input, { [property]: JSON.parse(localStorage.getItem(key) ?? "null") ?? input[property] });
    input.addEventListener("change", () => localStorage.setItem(key, JSON.stringify(input[property])));
  } catch {
    // It is then chosen anew each time.
  }
}

/** Call it whenever the slip or the paper has changed. */
export function fitPaper() {
  const paper = (document.documentElement.dataset.paper = part("paper").value);
  const length = Math.max(81, Math.ceil(part("slip").offsetHeight * MM_IN_A_PIXEL) + ROLL_SPARE_MM);
  pageSize.replaceSync(paper === "roll" ? `@page { size: 80mm ${length}mm; margin: 3mm; }` : "@page { size: A4; margin: 12mm; }");
  part("print").disabled = Boolean(part("slip").hidden);
}

remember("paper", "value");
if (part("print-each")) remember("print-each", "checked");
part("printing").hidden = false;
part("paper").addEventListener("change", fitPaper);
part("print").onclick = () => print();
fitPaper();
