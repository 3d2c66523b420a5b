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
  javascript() {
    const babel = require("@babel/parser");
    const options = {
      sourceType: "unambiguous",
      plugins: ["jsx", "decorators", "decoratorAutoAccessors", "deprecatedImportAssert"],
      allowReturnOutsideFunction: true,
      allowUndeclaredExports: true,
      attachComment: false,
      errorRecovery: true,
    };
    // These need names to be resolved, or the function or loop around a statement to be known.
    const beyondSyntax = /Redeclaration|Duplicate|Dupe|^Illegal|^Strict|Super|PrivateFieldResolution|^Await/;
    return (text) => {
      const fault = babel.parse(text, options).errors.find((error) => !beyondSyntax.test(error.reasonCode));
      if (fault) throw fault;
    };
  },
  json5: () => require("json5").parse,
  jsonc() {
    const jsonc = require("jsonc-parser");
    const onError = (code) => {
      throw new SyntaxError(jsonc.printParseErrorCode(code));
    };
    return (text) => jsonc.visit(text, { onError }, { allowTrailingComma: true, allowEmptyContent: true });
  },
  tsx: () => typescript("case.tsx"),
  typescript: () => typescript("case.ts"),
};

function typescript(name) {
  const ts = require("typescript");
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  return (text) => {
    if (ts.createSourceFile(name, text, options).parseDiagnostics.length > 0) throw new SyntaxError();
  };
}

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
