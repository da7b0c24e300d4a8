// Reading a QR code from a picture: with the browser's own detector, or with the bundled one where that is missing.
const FORMATS = { formats: ["qr_code"] };
// A photo is tried at these sizes. A small one loses the grain and glare that can hide a code in a large one.
const PHOTO_SIDES = [1600, 800, 3200];

let detector;

async function bundled() {
  const { BarcodeDetector, prepareZXingModule } = await import("../../vendor/barcode-detector/ponyfill.js");
  // Left alone, it would fetch this file from a CDN.
  const wasm = new URL("../../vendor/zxing-wasm/zxing_reader.wasm", import.meta.url).href;
  await prepareZXingModule({ overrides: { locateFile: () => wasm }, fireImmediately: true });
  return new BarcodeDetector(FORMATS);
}

async function choose() {
  const formats = await globalThis.BarcodeDetector?.getSupportedFormats().catch(() => []);
  return formats?.includes("qr_code") ? new globalThis.BarcodeDetector(FORMATS) : bundled();
}

/** The text of the largest code in view, or undefined. Rejects if no decoder can be had. */
export async function decode(source) {
  try {
    const chosen = await (detector ??= choose());
    // Some Android phones offer a detector that fails when it is used.
    const codes = await chosen.detect(source).catch(async () => (await (detector = bundled())).detect(source));
    return codes.filter((code) => code.rawValue).sort((one, other) => other.boundingBox.width - one.boundingBox.width)[0]?.rawValue;
  } catch (error) {
    detector = null;
    throw error;
  }
}

export async function decodePhoto(file) {
  const photo = await createImageBitmap(file);
  const canvas = document.createElement("canvas");
  try {
    for (const side of PHOTO_SIDES) {
      const scale = Math.min(1, side / Math.max(photo.width, photo.height));
      canvas.width = Math.ceil(photo.width * scale);
      canvas.height = Math.ceil(photo.height * scale);
      const context = canvas.getContext("2d", { willReadFrequently: true });
      context.fillStyle = "#fff";
      context.fillRect(0, 0, canvas.width, canvas.height);
      context.drawImage(photo, 0, 0, canvas.width, canvas.height);
      const text = await decode(canvas);
      if (text) return text;
    }
  } finally {
    photo.close();
  }
}
