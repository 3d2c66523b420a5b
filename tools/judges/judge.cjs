// Says of each line of hexadecimal UTF-8 whether the parser of the language in the first argument takes it.

// Each loads its parser, and returns a function that throws on a syntax error.
const loaders = {
  css() {
    // Browsers forgive everything, so two tools judge: PostCSS sees a missing `;` or `}`, Lightning CSS a bad selector.
    const postcss = require("postcss");
    const lightning = require("lightningcss");
    return (text) => {
      postcss.parse(text, { map: false });
      lightning.transform({ filename: "case.css", code: Buffer.from(text) });
    };
  },
  graphql: () => require("graphql").parse,
  json5: () => require("json5").parse,
  jsonc() {
    const jsonc = require("jsonc-parser");
    const onError = (code) => {
      throw new SyntaxError(jsonc.printParseErrorCode(code));
    };
    return (text) => jsonc.visit(text, { onError }, { allowTrailingComma: true, allowEmptyContent: true });
  },
};

const parse = loaders[process.argv[2]]();
require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    try {
      parse(Buffer.from(line, "hex").toString());
      console.log("true");
    } catch {
      console.log("false");
    }
  });
