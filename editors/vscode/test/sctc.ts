// The compiler, which judges what the extension makes of a text.

import { spawnSync } from "node:child_process";

export interface Outcome {
  accepted: boolean;
  stderr: string;
}

/** Runs `$SCTC COMMAND -` on `input`. */
export function sctc(command: string, input: string, cwd = "."): Outcome {
  const { status, stderr, error } = spawnSync(process.env.SCTC ?? "sctc", [command, "-"], { input, cwd });
  if (error) {
    throw error;
  }
  return { accepted: status === 0, stderr: stderr.toString() };
}
