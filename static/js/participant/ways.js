// The ways to scan on the race screen: the camera, a photo and typed text. app.js has the fourth, a checkpoint's link.
import { byId, setText } from "../dom.js";
import { _ } from "../i18n.js";
import { explain, isMissing, readWithCamera } from "./camera.js";
import { decodePhoto } from "./decoder.js";
import { phoneNow } from "./time.js";

const onClick = (selector, act) => document.querySelectorAll(selector).forEach((button) => button.addEventListener("click", () => act(button)));

/** `onText` gets what was read and, if that was a while ago, when. `onMiss` gets the verdict on a photo with no code. */
export function offerWays(onText, onMiss) {
  onClick("[data-close], dialog [data-way]", (button) => button.closest("dialog").close());
  onClick("[data-way=photo]", () => byId("photo").click());
  onClick("[data-way=type]", () => byId("typing").showModal());

  let looking = false;
  onClick("#scan", async () => {
    if (looking) return;
    looking = true;
    const text = await readWithCamera().catch((error) => {
      setText(byId("other-ways-why"), explain(error));
      byId("other-ways").dataset.noCamera = isMissing(error);
      byId("other-ways").showModal();
    });
    looking = false;
    if (text) onText(text);
  });

  byId("photo").addEventListener("change", async ({ target }) => {
    const [file] = target.files;
    const phoneTime = phoneNow();
    if (!file) return;
    const text = await decodePhoto(file).catch(() => undefined);
    target.value = "";
    if (text) onText(text, { phoneTime });
    else onMiss({ kind: "rejected", title: _("No code found"), text: _("Nothing was saved. Take the photo closer and straight on, or type the text.") });
  });

  byId("typing-form").addEventListener("submit", (event) => {
    event.preventDefault();
    onText(byId("typed").value);
    event.target.reset();
    byId("typing").close();
  });
}
