// Builds darn.vsix for this platform, with the server inside: a release build, or the binary that DARN names.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { BINARY_NAME } from "../src/binary";

function buildServer(): string {
  const options = ["build", "--profile", "dist", "--locked", "--bin", "darn", "--message-format=json-render-diagnostics"];
  const output = execFileSync("cargo", options, { encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] });
  const messages = output.trim().split("\n").map((line) => JSON.parse(line) as { executable?: string | null });
  const executable = messages.find((message) => message.executable)?.executable;
  if (!executable) throw new Error("cargo built no binary");
  return executable;
}

function platform(): string {
  const system = existsSync("/etc/alpine-release") ? "alpine" : process.platform;
  return `${system}-${process.arch === "arm" ? "armhf" : process.arch}`;
}

const server = process.env.DARN ?? buildServer();
rmSync("bin", { recursive: true, force: true });
mkdirSync("bin");
copyFileSync(server, join("bin", BINARY_NAME));
void createVSIX({
  packagePath: "darn.vsix",
  target: platform(),
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
