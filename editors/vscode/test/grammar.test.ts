// The TextMate grammar, run by the tokenizer of VS Code.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import { sctc } from "./sctc";

interface Token {
  text: string;
  /** The innermost. */
  scope: string;
}

const GRAMMAR = "syntaxes/sct.tmLanguage.json";
const EXAMPLES = "../../examples";

const engine = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const grammar = new Registry({
  onigLib: loadWASM(engine).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
}).loadGrammar("source.sct");

/** All of `text` as tokens, line ends included. */
async function tokenize(text: string): Promise<Token[]> {
  const tokenizer = await grammar;
  assert(tokenizer);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = tokenizer.tokenizeLine(line, state);
    state = ruleStack;
    const found = tokens.map((at) => ({ text: line.slice(at.startIndex, at.endIndex), scope: at.scopes.at(-1) ?? "" }));
    return [...found, { text: "\n", scope: "source.sct" }];
  });
}

const isKeyword = ({ scope }: Token): boolean => /^(keyword\.(control|other)|storage|constant\.language)/.test(scope);
const isPlainName = ({ scope, text }: Token): boolean => /^(variable|entity|support)/.test(scope) && text[0] !== "`";

const examples = readdirSync(EXAMPLES).filter((name) => name.endsWith(".sct"));
assert.notEqual(examples.length, 0);

// Backticks make a word a name. So they leave a model valid around any name, and break it around any keyword.
for (const path of ["../keywords.sct", ...examples.map((name) => `${EXAMPLES}/${name}`)]) {
  void test(`the compiler agrees on the names, keywords and comments of ${path}`, async () => {
    const tokens = await tokenize(readFileSync(path, "utf8"));
    const code = tokens.filter(({ scope }) => !scope.startsWith("comment"));
    const quoting = (isChosen: (token: Token) => boolean): string =>
      code.map((token) => (isChosen(token) ? `\`${token.text}\`` : token.text)).join("");

    assert.deepEqual(code.filter(({ scope, text }) => scope === "source.sct" && text.trim()), []);
    const { accepted, stderr } = sctc("check", quoting(isPlainName), dirname(path));
    assert(accepted, stderr);
    for (const keyword of code.filter(isKeyword)) {
      const text = quoting((token) => token === keyword);
      assert(!sctc("check", text, dirname(path)).accepted, `\`${keyword.text}\` is a name in\n${text}`);
    }
  });
}

void test("each kind of token has its scope", async () => {
  const tokens = await tokenize('plant Füller { var b: bool = min(1_000) > `a b`; } /* on\n*/ test "\\"" // if');
  const shown = tokens.filter(({ scope }) => !/^(source|punctuation)/.test(scope));
  assert.deepEqual(
    shown.map(({ text, scope }) => `${text} ${scope}`),
    [
      "plant storage.type.sct",
      "Füller entity.name.type.sct",
      "var storage.type.sct",
      "b variable.other.sct",
      "bool support.type.sct",
      "= keyword.operator.sct",
      "min support.function.sct",
      "1_000 constant.numeric.sct",
      "> keyword.operator.sct",
      "`a b` variable.other.sct",
      "/* comment.block.sct",
      " on comment.block.sct",
      "*/ comment.block.sct",
      "test keyword.control.sct",
      '" string.quoted.double.sct',
      '\\" constant.character.escape.sct',
      '" string.quoted.double.sct',
      "// if comment.line.double-slash.sct",
    ],
  );
});

void test("a half-written line does not colour the next", async () => {
  for (const line of ['test "open', "on `open", "idle ->", "never min("]) {
    const keywords = (await tokenize(`${line}\ninitial idle;`)).filter(isKeyword);
    assert.equal(keywords.at(-1)?.text, "initial", line);
  }
});
