import * as vscode from "vscode";
import { fix, repairFile } from "./commands";
import { Server } from "./server";
import { StatusItem } from "./status";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Darn", { log: true });
  const status = new StatusItem();
  const darn = (server = new Server(context.extensionPath, log, status));
  context.subscriptions.push(
    log,
    status,
    vscode.commands.registerCommand("darn.fix", () => fix(darn)),
    vscode.commands.registerCommand("darn.repairFile", () => repairFile(darn)),
    vscode.commands.registerCommand("darn.restart", () => darn.restart()),
    vscode.commands.registerCommand("darn.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => darn.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("darn.path")) await darn.restart();
      else if (change.affectsConfiguration("darn")) await darn.sendSettings();
    }),
  );
  await darn.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
