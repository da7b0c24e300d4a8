// The viewfinder.
import { byId, setText } from "../dom.js";
import { _ } from "../i18n.js";
import { decode } from "./decoder.js";

const FRAME_MS = 100;
const OTHER_WAYS_AFTER_MS = 3000;
const WANTED = { audio: false, video: { facingMode: "environment", width: { ideal: 1280 }, height: { ideal: 720 } } };

export const isMissing = (error) => ["NotFoundError", "OverconstrainedError"].includes(error.name);

/** Why the camera could not be used, and what would help. */
export function explain(error) {
  if (!isSecureContext) return _("Browsers give the camera only to HTTPS pages, and this server uses plain HTTP. These ways still work.");
  if (error.name === "NotAllowedError") return _("This page is not allowed to use the camera. You can allow it in the browser's settings for this site. These ways still work.");
  if (isMissing(error)) return _("The browser finds no camera on this device. These ways still work.");
  if (["NotReadableError", "AbortError"].includes(error.name)) return _("The camera could not be started. Another app may be using it. These ways still work.");
  return _("The camera is not working here. These ways still work.");
}

/** A camera can also send black or frozen pictures, so the other ways come whenever no code has been read for a while. */
function showProgress(video, since) {
  const slow = performance.now() - since > OTHER_WAYS_AFTER_MS;
  const blind = !video.videoWidth || video.srcObject?.getVideoTracks()[0].muted;
  byId("camera-ways").hidden = !slow;
  setText(byId("camera-advice"), slow && blind ? _("The camera is sending no picture. Take a photo, or type the text.") : _("Point at the checkpoint's QR code"));
}

/** Resolves to nothing if the viewfinder is closed first: a camera that is stuck may never answer. */
function openCamera(dialog) {
  const opening = navigator.mediaDevices.getUserMedia(WANTED);
  return new Promise((resolve, reject) => {
    let wanted = true;
    dialog.onclose = () => {
      if (dialog.open) return;
      wanted = false;
      resolve();
    };
    opening.then((stream) => (wanted ? resolve(stream) : stream.getTracks().forEach((track) => track.stop())), reject);
  });
}

function offerTorch(track) {
  const button = byId("torch");
  button.hidden = !track.getCapabilities?.().torch;
  button.setAttribute("aria-pressed", false);
  button.onclick = () => {
    const torch = button.getAttribute("aria-pressed") === "false";
    track.applyConstraints({ advanced: [{ torch }] }).then(() => button.setAttribute("aria-pressed", torch), () => {});
  };
}

/** Shows the camera until it reads a code, and resolves to its text; or to undefined if it is closed first. */
export async function readWithCamera() {
  const [dialog, video] = [byId("camera"), byId("video")];
  // A phone that is put away takes the camera back, and would come out again to a frozen picture.
  const closeIfHidden = () => document.hidden && dialog.close();
  let stream;
  const since = performance.now();
  const watching = setInterval(() => showProgress(video, since), 250);
  showProgress(video, since);
  dialog.showModal();
  document.addEventListener("visibilitychange", closeIfHidden);
  try {
    stream = await openCamera(dialog);
    if (!stream) return;
    const [track] = stream.getVideoTracks();
    offerTorch(track);
    video.srcObject = stream;
    video.play().catch(() => {});
    while (dialog.open) {
      if (track.readyState === "ended") throw new Error("The camera stopped");
      const text = video.readyState >= video.HAVE_CURRENT_DATA && video.videoWidth && (await decode(video));
      if (text && dialog.open) return text;
      await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
    }
  } finally {
    clearInterval(watching);
    document.removeEventListener("visibilitychange", closeIfHidden);
    stream?.getTracks().forEach((track) => track.stop());
    video.srcObject = null;
    dialog.close();
  }
}
