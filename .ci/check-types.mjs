// Runs `tsc --checkJs`. It follows every import, so its errors in the older scripts and in libraries are dropped here.
import { spawnSync } from "node:child_process";

import { OLDER_SCRIPTS } from "./older-scripts.mjs";

const tsc = spawnSync("node_modules/.bin/tsc", ["--checkJs", "--pretty", "false"], { encoding: "utf8", maxBuffer: Infinity });
if (tsc.error) throw tsc.error;
// An error's further lines are indented.
const reported = (tsc.stdout + tsc.stderr).split(/\n(?=\S)/).filter((text) => text.trim());
const exempt = ["static/vendor/", ...OLDER_SCRIPTS.map((path) => `${path}(`)];
const errors = reported.filter((text) => !exempt.some((start) => text.startsWith(start)));
for (const error of errors) console.error(error);
process.exitCode = errors.length || (tsc.status !== 0 && !reported.length) ? 1 : 0;
