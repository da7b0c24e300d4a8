// `node bundle.mjs STATIC` makes one small script of each spectator page's modules, in STATIC/bundles.
// sources.json says what they were made from: the server goes back to the modules once one of those has been edited.
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

import { build } from "esbuild";

const PAGES = ["embed", "leaderboard", "screen", "team"];

const root = resolve(process.argv[2]);
rmSync(join(root, "bundles"), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: PAGES.map((page) => `js/spectator/${page}.js`),
  outbase: ".",
  outdir: "bundles",
  bundle: true,
  minify: true,
  format: "esm",
  charset: "utf8",
  metafile: true,
  // Not the checkout's own, which is for checking types.
  tsconfigRaw: {},
});
const hashes = Object.keys(metafile.inputs).map((name) => [name, createHash("sha256").update(readFileSync(join(root, name))).digest("hex")]);
writeFileSync(join(root, "bundles", "sources.json"), JSON.stringify(Object.fromEntries(hashes)));
