const fs = require("node:fs");
const path = require("node:path");
const js = require("@eslint/js");
const globals = require("globals");

// The page's scripts share one scope. Each opens with an `exported` comment, and may use only what the others
// name in theirs, which keeps the rest of a file private.
const folder = path.join(__dirname, "src");
const scripts = fs.readdirSync(folder);

function exportsOf(script) {
  const names = /\/\* exported ([^*]+)\*\//.exec(fs.readFileSync(path.join(folder, script), "utf8"));
  return names?.[1].match(/\w+/g) ?? [];
}

function scopeOf(script) {
  const names = ["Chart", ...scripts.filter((other) => other !== script).flatMap(exportsOf)];
  return { ...globals.browser, ...Object.fromEntries(names.map((name) => [name, "readonly"])) };
}

module.exports = [
  js.configs.recommended,
  ...scripts.map((script) => ({
    files: [`tools/command/dashboard/src/${script}`],
    languageOptions: { sourceType: "script", globals: scopeOf(script) },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Names in results are the user's text: build nodes with el().",
        })),
      ],
    },
  })),
  {
    files: ["tools/command/dashboard/*.js", "tests/dashboard/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
  },
];
