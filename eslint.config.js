import js from "@eslint/js";
import globals from "globals";
import { readFileSync } from "node:fs";

// widgets/web/shorten.py renames every name in lower case but these.
const listed = JSON.parse(readFileSync(new URL("widgets/web/globals.json", import.meta.url)));
const known = Object.keys(globals.browser).filter((name) => /^[A-Z]/.test(name));

export default [
  js.configs.recommended,
  {
    languageOptions: {
      ecmaVersion: 2022,
      globals: Object.fromEntries([...listed, ...known].map((name) => [name, "readonly"])),
    },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", { code: 100, ignoreComments: true }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
      semi: "error",
      // Names and captions come from files, and must never be parsed as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
