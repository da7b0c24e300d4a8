// Copying an invite link. Browsers allow it only over HTTPS; elsewhere a tap on the link selects it.
import { setText } from "../dom.js";
import { _ } from "../i18n.js";

for (const button of navigator.clipboard ? document.querySelectorAll("[data-link]") : []) {
  button.hidden = false;
  button.addEventListener("click", () =>
    navigator.clipboard.writeText(button.dataset.link).then(
      () => setText(button, _("Link copied")),
      () => getSelection().selectAllChildren(button.closest(".invite").querySelector(".code")),
    ),
  );
}
