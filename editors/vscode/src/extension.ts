// Runs `sctc lsp`, and connects the editor to it.

import { commands, window, workspace, type ExtensionContext, type OutputChannel } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

/** The restart under way. The next one waits for it, so that there is never a second server. */
let restarting = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const output = window.createOutputChannel("SCT");
  const restart = (): Promise<void> => (restarting = restarting.then(stop).then(() => start(output)));
  context.subscriptions.push(
    output,
    commands.registerCommand("sctc.restart", restart),
    workspace.onDidChangeConfiguration((change) => (change.affectsConfiguration("sctc.path") ? restart() : undefined)),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return restarting.then(stop);
}

async function start(outputChannel: OutputChannel): Promise<void> {
  const command = workspace.getConfiguration("sctc").get<string>("path") || "sctc";
  client = new LanguageClient(
    "sctc",
    "SCT",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "sct" })),
      synchronize: { configurationSection: "sctc" },
      outputChannel,
    },
  );
  try {
    await client.start();
  } catch {
    client = undefined;
    void offerSettings(command);
  }
}

async function stop(): Promise<void> {
  const old = client;
  client = undefined;
  // A server that has crashed cannot be stopped, and need not be.
  await old?.dispose().catch(() => undefined);
}

async function offerSettings(command: string): Promise<void> {
  const message = `Cannot run "${command} lsp". Install sctc, or say where it is in the setting sctc.path.`;
  if (await window.showErrorMessage(message, "Open Settings")) {
    await commands.executeCommand("workbench.action.openSettings", "sctc.path");
  }
}
