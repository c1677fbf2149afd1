// The snippets, as they stand when every default is accepted.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { sctc } from "./sctc";

const snippets = JSON.parse(readFileSync("snippets.json", "utf8")) as Record<string, { body: string[] }>;

function expand(body: string): string {
  const defaults = new Map([["0", ""]]);
  return body.replace(/\$\{(\d):([^}]*)\}|\$(\d)/g, (whole, stop?: string, text?: string, mirror?: string) => {
    if (stop !== undefined && text !== undefined) {
      defaults.set(stop, text);
    }
    return defaults.get(stop ?? mirror ?? "") ?? whole;
  });
}

for (const [name, { body }] of Object.entries(snippets)) {
  void test(`the snippet "${name}" parses, at top level or in a plant`, () => {
    const text = expand(body.join("\n"));
    const alone = sctc("fmt", text);
    assert(alone.accepted || sctc("fmt", `plant P {\n${text}\n}`).accepted, alone.stderr);
  });
}
