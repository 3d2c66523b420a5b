// Shows how far the active document is from valid, as a language status item.

import * as vscode from "vscode";
import { type ClientCapabilities, type LanguageClient, type StaticFeature } from "vscode-languageclient/node";

interface Status {
  uri: string;
  version: number;
  language: string;
  distance: number;
  lowerBound: number;
}

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.languages.createLanguageStatusItem("darn.status", []);
  private readonly statuses = new Map<string, Status>();
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => {
      this.show();
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.statuses.delete(uri.toString())),
  ];

  /** Call it before the client starts. */
  listenTo(client: LanguageClient): void {
    this.statuses.clear();
    this.show();
    client.registerFeature(OFFER);
    client.onNotification("darn/status", (status: Status) => {
      this.statuses.set(client.protocol2CodeConverter.asUri(status.uri).toString(), status);
      this.show();
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private show(): void {
    const document = vscode.window.activeTextEditor?.document;
    const status = document && this.statuses.get(document.uri.toString());
    this.item.selector = status ? { language: document.languageId } : [];
    if (!status) return;
    this.item.name = "Darn";
    this.item.text = describe(status);
    this.item.detail = `Darn, as ${status.language}`;
    this.item.command = status.distance > 0 ? { command: "darn.repairFile", title: "Repair" } : undefined;
  }
}

function describe({ distance, lowerBound }: Status): string {
  if (distance === 0) return "Valid";
  const count = lowerBound < distance ? `${String(lowerBound)} to ${String(distance)}` : String(distance);
  return `${count} ${distance === 1 ? "edit" : "edits"} from valid`;
}

const OFFER: StaticFeature = {
  fillClientCapabilities(capabilities: ClientCapabilities) {
    capabilities.experimental = { darnStatus: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};
