import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "pkg", "target", ".fuzz/target", "test-results"] },
  js.configs.recommended,
  { files: ["*.js", "pkg-config/**", "benches/**"], languageOptions: { globals: globals.node } },
  {
    files: ["www/js/**"],
    languageOptions: {
      globals: { ...globals.browser, RELEASE: "readonly", FILES: "readonly", ELEMENT_CSS: "readonly" },
    },
  },
  {
    // Tests run in Node, and pass functions to the browser.
    files: ["tests/**", "benches/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    // Playwright insists on a pattern, even an empty one, for a fixture's first argument.
    rules: { "no-empty-pattern": ["error", { allowObjectPatternsAsParameters: true }] },
  },
];
