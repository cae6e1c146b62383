import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["src/replay/page/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      // Names from input must only ever become text nodes.
      "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))],
    },
  },
  { files: ["browser/*.js"], languageOptions: { globals: globals.node } },
];
