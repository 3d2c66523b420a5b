// The commands that apply a fix without a menu.

import * as vscode from "vscode";
import type { Server } from "./server";

const STATUS_MS = 5000;

/** Applies the first fix at the cursor; failing that on its line; failing that anywhere. */
export function fix(darn: Server): Promise<void> {
  return applyFirst(darn, "quickfix", ({ document, selection }) => [
    selection,
    document.lineAt(selection.active).range,
    document.validateRange(new vscode.Range(0, 0, document.lineCount, 0)),
  ]);
}

export function repairFile(darn: Server): Promise<void> {
  return applyFirst(darn, "source.repair.darn", () => [new vscode.Range(0, 0, 0, 0)]);
}

async function applyFirst(
  darn: Server,
  kind: string,
  places: (editor: vscode.TextEditor) => vscode.Range[],
): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return;
  if (!darn.isRunning) {
    void vscode.window.showErrorMessage('Darn is not running. Run "Darn: Restart the Server".');
    return;
  }
  const { document } = editor;
  const version = document.version;
  for (const place of places(editor)) {
    const action = await darn.firstAction(document, place, kind);
    if (document.version !== version) {
      void vscode.window.showInformationMessage("The file changed meanwhile, so Darn left it alone.");
      return;
    }
    if (!action?.edit) continue;
    if (await vscode.workspace.applyEdit(action.edit)) {
      const [first] = action.edit.get(document.uri);
      if (first) editor.revealRange(first.range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      vscode.window.setStatusBarMessage(`Darn: ${action.title}`, STATUS_MS);
    }
    return;
  }
  void vscode.window.showInformationMessage("Darn found nothing to repair.");
}
