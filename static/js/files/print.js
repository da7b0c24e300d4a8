// The Print button. Options that were changed but not yet shown are applied first, so that paper matches the form.
import { byId } from "../dom.js";

const button = byId("print");
const options = byId("options");
let changed = false;

options?.addEventListener("input", () => {
  changed = true;
});

if (button) {
  button.hidden = false;
  button.addEventListener("click", () => {
    if (!changed) return print();
    location.assign(`?${new URLSearchParams(new FormData(options))}#printing`);
    changed = false;
  });
  const printIfAsked = () => {
    if (location.hash !== "#printing") return;
    history.replaceState(null, "", location.pathname + location.search);
    print();
  };
  addEventListener("hashchange", printIfAsked);
  printIfAsked();
}
