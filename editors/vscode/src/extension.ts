import * as vscode from "vscode";
import { Server } from "./server";

const REPAIR_FILE = "source.repair.darn";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Darn", { log: true });
  const darn = (server = new Server(context.extensionPath, log));
  context.subscriptions.push(
    log,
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

async function repairFile(darn: Server): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return;
  if (!darn.isRunning) {
    void vscode.window.showErrorMessage('Darn is not running. Run "Darn: Restart the Server".');
    return;
  }
  const version = document.version;
  const [repair] = await vscode.commands.executeCommand<vscode.CodeAction[]>(
    "vscode.executeCodeActionProvider",
    document.uri,
    new vscode.Range(0, 0, 0, 0),
    REPAIR_FILE,
  );
  if (document.version !== version) {
    void vscode.window.showInformationMessage("The file changed meanwhile, so Darn left it alone.");
  } else if (repair?.edit) {
    await vscode.workspace.applyEdit(repair.edit);
  } else {
    void vscode.window.showInformationMessage("Darn found nothing to repair.");
  }
}
