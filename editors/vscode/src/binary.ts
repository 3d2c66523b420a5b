// Finds the server's binary.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, isAbsolute, join } from "node:path";

export const BINARY_NAME = process.platform === "win32" ? "darn.exe" : "darn";

export interface Places {
  /** The setting `darn.path`. */
  setting: string;
  /** What a relative setting starts from. An untrusted workspace gives none. */
  workspace: string | undefined;
  extension: string;
  /** The PATH. */
  searchPath: string;
}

/** Gives an absolute path, or throws an error that says what to do. */
export function findBinary({ setting, workspace, extension, searchPath }: Places): string {
  const onPath = (name: string) => searchPath.split(delimiter).map((folder) => join(folder, name));
  let candidates = [join(extension, "bin", BINARY_NAME), ...onPath(BINARY_NAME)];
  if (setting) {
    const named = /^~[\\/]/.test(setting) ? join(homedir(), setting.slice(2)) : setting;
    if (basename(named) === named) candidates = onPath(named);
    else candidates = [isAbsolute(named) ? named : join(workspace ?? "", named)];
    if (process.platform === "win32") candidates = candidates.flatMap((path) => [path, `${path}.exe`]);
  }
  // A relative path would be looked up in the workspace, which could then choose the binary.
  const found = candidates.filter((path) => isAbsolute(path)).find(isProgram);
  if (found) return found;
  throw new Error(
    setting
      ? `The setting darn.path is ${JSON.stringify(setting)}, which is not a program. Correct it, or clear it.`
      : 'There is no darn binary in the extension or on the PATH. Run "cargo install --path ." in Darn\'s repository, or set darn.path.',
  );
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
