// Uses the packaged extension as a person would. Set SCREENSHOTS to a folder to keep pictures.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { Workbench } from "./workbench";

const STOCK = `local function restock(shelves, order)
  for _, shelf in ipairs(shelves) do
    if shelf.count < shelf.minimum then
      order[shelf.item] = shelf.minimum - shelf.count
    end
    shelf.checked = true
  end
  return order
end

return { restock = restock }
`;
const SOUP = `# Serves two.\nrecipe "Soup" {\n  add 2 "leeks";\n  stir;\n}\n`;

const root = mkdtempSync(join(tmpdir(), "darn-"));
const project = join(root, "shop");
const files = {
  "stock.lua": STOCK,
  "soup.recipe": SOUP,
  "long.json": `[\n${"  1,\n".repeat(80)}  [true false]\n]\n`,
  "two.jsonl": "[true false]\n[true, false\n",
  "darn.toml": '[[language]]\nname = "recipe"\ngrammar = "recipe.darn"\nfiles = ["*.recipe"]\n',
  "recipe.darn": String.raw`# A recipe is a list of steps.
recipe = "recipe" STRING "{" (step ";")* "}" ;
step   = "add" NUMBER STRING | "stir" ;
NUMBER = /[0-9]+/ ;
STRING = /"[^"\n]*"/ ;
%skip /\s+|#.*/ ;
`,
  ".vscode/settings.json": JSON.stringify({ "darn.path": join(project, "own-darn") }),
  "own-darn": '#!/bin/sh\ntouch "$0.ran"\n',
};
const workbench = new Workbench(join(root, "editor"));
let page: Page;

before(async () => {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(project, name)), { recursive: true });
    writeFileSync(join(project, name), text, { mode: 0o755 });
  }
  page = await workbench.start(project);
});

afterEach(async (context) => {
  await screenshot(`after ${context.name}`);
  // A menu that a failed test left open would fail the rest.
  await page.keyboard.press("Escape");
});

after(async () => {
  await workbench.stop();
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});

void test("typing breaks a Lua file, and the quick fix mends it", async () => {
  await open("stock.lua");
  await goTo(5);
  await page.keyboard.press("Control+Shift+K");
  await until("a squiggle from the `if` to where its `end` was", async () => {
    const lines = await squiggledLines("error");
    return lines.length === 1 && lines.every((line) => line >= 3 && line <= 5);
  });
  await page.locator(".view-line", { hasText: /shelf\.count\s*‹missing\send›/ }).waitFor();
  await page.locator('[id="status.languageStatus"]').click();
  await page.getByText("1 edit from valid").waitFor();
  await page.keyboard.press("Escape");
  // Escape leaves the focus in the status bar, where F8 does nothing.
  await run("View: Focus Active Editor Group");
  await takeQuickFix("lua");
  await saves("stock.lua", STOCK);
});

void test("a language from darn.toml gets the same", async () => {
  await open("soup.recipe");
  await goTo(3);
  await page.keyboard.press("End");
  await page.keyboard.press("Backspace");
  await until("a squiggle on line 3", async () => (await squiggledLines("error")).join() === "3");
  await takeQuickFix("recipe");
  await saves("soup.recipe", SOUP);
});

void test("settings apply at once, and the commands restart and repair", async () => {
  await open("two.jsonl");
  await until("two errors", async () => (await squiggledLines("error")).length === 2);
  workbench.configure({ "darn.severity": "warning" });
  await until("two warnings", async () => (await squiggledLines("warning")).length === 2);
  await run("Darn: Restart the Server");
  await sleep(1000);
  await until("two warnings again", async () => (await squiggledLines("warning")).length === 2);
  await run("Darn: Repair the Whole File");
  await saves("two.jsonl", "[true, false]\n[true, false]\n");
});

void test("without squiggles, the command applies the first fix and shows its place", async () => {
  workbench.configure({ "darn.severity": "none" });
  await open("long.json");
  await run("Darn: Apply the First Fix");
  await page.locator(".view-line", { hasText: /true,\sfalse/ }).waitFor();
  await saves("long.json", files["long.json"].replace("true", "true,"));
});

void test("an untitled document is checked", async () => {
  workbench.configure({});
  await run("File: New Untitled Text File");
  await page.locator('.monaco-editor.focused[data-uri^="untitled"]').waitFor();
  await page.keyboard.insertText("#!/usr/bin/env lua\nlocal x = = 1\n");
  await until("a squiggle on line 2", async () => (await squiggledLines("error")).join() === "2");
});

void test("a grammar is coloured", async () => {
  await open("recipe.darn");
  const spans = page.locator(".view-line", { hasText: "stir" }).locator("span[class^=mtk]");
  await until("colours", async () => (await spans.count()) > 4);
});

void test("an untrusted workspace does not choose the binary", async () => {
  await page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  assert(!existsSync(join(project, "own-darn.ran")));
});

void test("a missing or crashing binary gets a message that says what to do", async () => {
  workbench.configure({ "darn.path": join(root, "nothing") });
  await page.locator(".notification-toast", { hasText: "Correct it, or clear it" }).waitFor();
  workbench.configure({ "darn.path": join(project, "own-darn") });
  await page.locator(".notification-toast", { hasText: "See the log" }).first().waitFor();
});

async function open(name: string): Promise<void> {
  await page.locator(".explorer-item", { hasText: name }).dblclick();
  await page.locator(`.monaco-editor.focused[data-uri$="${name}"]`).waitFor();
}

async function goTo(line: number): Promise<void> {
  await page.keyboard.press("Control+Home");
  for (let at = 1; at < line; at++) await page.keyboard.press("ArrowDown");
}

async function run(command: string): Promise<void> {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${command}`);
  await page.locator(".quick-input-list-entry", { hasText: command }).first().click();
}

async function squiggledLines(severity: string): Promise<number[]> {
  return page.locator(`.view-overlays .squiggly-${severity}`).evaluateAll((squiggles) =>
    squiggles.map((squiggle) => {
      const line = squiggle.parentElement;
      return line ? Math.round(line.offsetTop / line.offsetHeight) + 1 : 0;
    }),
  );
}

async function takeQuickFix(picture: string): Promise<void> {
  await page.keyboard.press("F8");
  await page.locator(".marker-widget").waitFor();
  await screenshot(`${picture}-message`);
  await page.keyboard.press("Escape");
  // An automatic request for actions can supersede ours.
  await until("the menu of fixes", async () => {
    await page.keyboard.press("Control+.");
    const shown = page.locator(".action-widget").first().waitFor({ timeout: 3000 });
    return shown.then(() => true).catch(() => false);
  });
  await screenshot(`${picture}-fixes`);
  await page.keyboard.press("Enter");
}

async function saves(name: string, expected: string): Promise<void> {
  await until("no squiggle", async () => (await page.locator(".squiggly-error, .squiggly-warning").count()) === 0);
  await page.locator(".tab.active.dirty").waitFor();
  await page.keyboard.press("Control+S");
  await page.locator(".tab.active:not(.dirty)").waitFor();
  assert.equal(readFileSync(join(project, name), "utf8"), expected);
}

async function until(what: string, holds: () => Promise<boolean>): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!(await holds())) {
    assert(Date.now() < deadline, `gave up waiting for ${what}`);
    await sleep(100);
  }
}

async function screenshot(name: string): Promise<void> {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}
