import js from "@eslint/js";
import globals from "globals";

import { OLDER_SCRIPTS } from "./.ci/older-scripts.mjs";

export default [
  { ignores: [".venv/", ".scratch-*/", "static/vendor/", "static/bundles/", ...OLDER_SCRIPTS] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must stay text.
      "no-restricted-properties": ["error", { property: "innerHTML" }, { property: "outerHTML" }, { property: "insertAdjacentHTML" }],
    },
  },
  { files: ["static/**", "tests/**"], languageOptions: { globals: { ...globals.browser, L: "readonly" } } },
  { ignores: ["static/**"], languageOptions: { globals: globals.node } },
];
