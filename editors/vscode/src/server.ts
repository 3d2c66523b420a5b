// Starts, restarts and stops the server, and says what to do when it will not run.

import * as vscode from "vscode";
import {
  CloseAction,
  CodeActionRequest,
  DidChangeConfigurationNotification,
  ErrorAction,
  LanguageClient,
  type LanguageClientOptions,
  RevealOutputChannelOn,
} from "vscode-languageclient/node";
import { findBinary } from "./binary";
import type { StatusItem } from "./status";

const MAX_CRASHES = 3;
const CRASH_MEMORY_MS = 3 * 60 * 1000;

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other. */
  private lastChange = Promise.resolve();

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
    private readonly status: StatusItem,
  ) {}

  get isRunning(): boolean {
    return this.client?.isRunning() ?? false;
  }

  restart(): Promise<void> {
    this.lastChange = this.stop().then(() => {
      this.start();
    });
    return this.lastChange;
  }

  stop(): Promise<void> {
    this.lastChange = this.lastChange.then(async () => {
      const client = this.client;
      this.client = undefined;
      // A client whose server has crashed refuses to be stopped.
      await client?.dispose().catch(() => undefined);
    });
    return this.lastChange;
  }

  async sendSettings(): Promise<void> {
    if (!this.client?.isRunning()) return;
    await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: settings() });
  }

  /** Asks Darn alone: VS Code's own request would mix in the fixes of other extensions. */
  async firstAction(
    document: vscode.TextDocument,
    range: vscode.Range,
    kind: string,
  ): Promise<vscode.CodeAction | undefined> {
    if (!this.client) return undefined;
    const { code2ProtocolConverter: toServer, protocol2CodeConverter: fromServer } = this.client;
    const here = vscode.languages.getDiagnostics(document.uri).filter((it) => it.range.intersection(range));
    const actions = await this.client.sendRequest(CodeActionRequest.type, {
      textDocument: toServer.asTextDocumentIdentifier(document),
      range: toServer.asRange(range),
      context: { diagnostics: await toServer.asDiagnostics(here), only: [kind] },
    });
    const first = actions?.[0];
    return first && "edit" in first ? fromServer.asCodeAction(first) : undefined;
  }

  private start(): void {
    let command: string;
    try {
      command = findBinary({
        // VS Code leaves out an untrusted workspace's value, as package.json restricts this setting.
        setting: vscode.workspace.getConfiguration("darn").get("path", ""),
        workspace: vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
        extension: this.extensionPath,
        searchPath: process.env.PATH ?? "",
      });
    } catch (error) {
      void this.complain((error as Error).message);
      return;
    }
    this.log.info(`Starting ${command}`);
    this.client = new QuietClient("darn", "Darn", { command, args: ["lsp"] }, this.clientOptions(command));
    this.status.listenTo(this.client);
    // Not awaited, so that a binary that never answers cannot hold up a restart with another.
    this.client.start().catch(() => this.complain(`${command} did not start. See the log, or set darn.path.`));
  }

  private clientOptions(command: string): LanguageClientOptions {
    let crashes: number[] = [];
    const closed = () => {
      crashes = [...crashes.filter((time) => Date.now() - time < CRASH_MEMORY_MS), Date.now()];
      if (crashes.length < MAX_CRASHES) return { action: CloseAction.Restart, handled: true };
      void this.complain(`${command} keeps stopping. See the log for the cause, then restart it or set darn.path.`);
      return { action: CloseAction.DoNotRestart, handled: true };
    };
    return {
      // The server tells which files it knows. This selector also ranks below every other extension's.
      documentSelector: [{ language: "*" }],
      initializationOptions: settings,
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationFailedHandler: () => false,
      errorHandler: { error: () => ({ action: ErrorAction.Continue, handled: true }), closed },
      diagnosticPullOptions: { onChange: true, filter: (document) => !isEditable(document) },
      middleware: {
        didOpen: (document, next) => (isEditable(document) ? next(document) : Promise.resolve()),
        didChange: (event, next) => (isEditable(event.document) ? next(event) : Promise.resolve()),
        didClose: (document, next) => (isEditable(document) ? next(document) : Promise.resolve()),
      },
    };
  }

  private async complain(message: string): Promise<void> {
    this.log.error(message);
    const choice = await vscode.window.showErrorMessage(`Darn: ${message}`, "Open Settings", "Show Log", "Restart");
    if (choice === "Open Settings") await vscode.commands.executeCommand("workbench.action.openSettings", "darn.path");
    else if (choice === "Show Log") this.log.show();
    else if (choice === "Restart") await this.restart();
  }
}

/** Leaves its errors in the log. The messages above say the same, and what to do. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

function settings(): unknown {
  return { darn: vscode.workspace.getConfiguration().get("darn") };
}

/** Leaves out output channels, old revisions, notebook cells and the like. */
function isEditable({ uri }: vscode.TextDocument): boolean {
  return uri.scheme === "untitled" || vscode.workspace.fs.isWritableFileSystem(uri.scheme) === true;
}
