// The viewfinder.
import { byId } from "../dom.js";
import { _ } from "../i18n.js";
import { decode } from "./decoder.js";

const FRAME_MS = 100;
const WANTED = { audio: false, video: { facingMode: "environment", width: { ideal: 1280 }, height: { ideal: 720 } } };

/** Why the camera could not be used, and what would help. */
export function explain(error) {
  if (!isSecureContext) return _("Browsers give the camera only to HTTPS pages, and this server uses plain HTTP. These ways still work.");
  if (error.name === "NotAllowedError") return _("This page is not allowed to use the camera. You can allow it in the browser's settings for this site. These ways still work.");
  return _("The camera could not be started. Another app may be using it. These ways still work.");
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
  dialog.showModal();
  document.addEventListener("visibilitychange", closeIfHidden);
  try {
    stream = await navigator.mediaDevices.getUserMedia(WANTED);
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
    document.removeEventListener("visibilitychange", closeIfHidden);
    stream?.getTracks().forEach((track) => track.stop());
    video.srcObject = null;
    dialog.close();
  }
}
