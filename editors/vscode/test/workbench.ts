// Real VS Code: code-server with darn.vsix installed, in headless Chromium.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { type Browser, chromium, type Page } from "playwright-core";

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "breadcrumbs.enabled": false,
  "editor.fontSize": 16,
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.scrollbar.horizontal": "hidden",
  "editor.quickSuggestions": { other: false },
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
};

export class Workbench {
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  /** `home` is an empty folder for the editor's own files. */
  constructor(private readonly home: string) {}

  /** Opens a folder, which is not trusted. */
  async start(folder: string): Promise<Page> {
    const installed = process.env.CODE_SERVER;
    if (!installed) throw new Error("CODE_SERVER must name the folder that install-code-server.sh filled");
    const [node, config] = [join(installed, "node/bin/node"), join(this.home, "config.yaml")];
    const options = [
      join(installed, "node_modules/code-server/out/node/entry.js"),
      ...["--config", config, "--user-data-dir", this.home, "--extensions-dir", join(this.home, "extensions")],
      ...["--disable-telemetry", "--disable-update-check"],
    ];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
    for (const scope of ["User", "Machine"]) mkdirSync(join(this.home, scope), { recursive: true });
    writeFileSync(join(this.home, "User/settings.json"), JSON.stringify(QUIET_SETTINGS));
    writeFileSync(config, "auth: none\n");
    this.configure({});
    execFileSync(node, [...options, "--install-extension", resolve("darn.vsix")], { env });

    const listen = ["--bind-addr", "127.0.0.1:0", "--disable-proxy"];
    const server = spawn(node, [...options, ...listen], { env, stdio: ["ignore", "pipe", "inherit"] });
    this.server = server;
    let address: string | undefined;
    for await (const line of createInterface(server.stdout)) {
      address = /listening on (http:\S+)/.exec(line)?.[1];
      if (address) break;
    }
    if (!address) throw new Error("code-server did not start");
    server.stdout.resume();

    const browsers = (process.env.PATH ?? "").split(delimiter).map((path) => join(path, "chromium"));
    this.browser = await chromium.launch({
      executablePath: browsers.find((path) => existsSync(path)),
      args: ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const page = await this.browser.newPage({ viewport: { width: 960, height: 540 }, deviceScaleFactor: 1.5 });
    page.setDefaultTimeout(60_000);
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-item").first().waitFor();
    return page;
  }

  /** Replaces the user's settings for the machine that the extension runs on. */
  configure(settings: object): void {
    writeFileSync(join(this.home, "Machine/settings.json"), JSON.stringify(settings));
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.kill()) await once(this.server, "exit");
  }
}
