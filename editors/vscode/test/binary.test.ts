import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { after, test } from "node:test";
import { BINARY_NAME, findBinary } from "../src/binary";

const root = mkdtempSync(join(tmpdir(), "darn-"));
after(() => {
  rmSync(root, { recursive: true });
});

function install(folder: string): string {
  mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, folder, BINARY_NAME), "", { mode: 0o755 });
  return join(root, folder, BINARY_NAME);
}

const [bundled, onPath, own] = [install("extension/bin"), install("path"), install("workspace/tools")];
const places = {
  setting: "",
  workspace: join(root, "workspace"),
  extension: join(root, "extension"),
  searchPath: join(root, "path"),
};

void test("the setting comes first, then the extension, then the PATH", () => {
  assert.equal(findBinary({ ...places, setting: own }), own);
  assert.equal(findBinary({ ...places, setting: "tools/darn" }), own);
  assert.equal(findBinary({ ...places, setting: "darn" }), onPath);
  assert.equal(findBinary(places), bundled);
  assert.equal(findBinary({ ...places, extension: root }), onPath);
});

void test("nothing is looked up in the working folder", () => {
  const searchPath = relative(".", join(root, "path"));
  assert.throws(() => findBinary({ ...places, extension: root, searchPath }), /cargo install/);
  assert.throws(() => findBinary({ ...places, workspace: undefined, setting: relative(".", own) }), /darn\.path/);
});
