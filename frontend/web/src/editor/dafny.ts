// Highlighting and indentation. The real grammar stays in the engine's worker.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import { Tag } from "@lezer/highlight";

/** Specification keywords stand out, since they are what a student is asked to write. */
export const specTag = Tag.define();

const STYLES: Record<string, string> = {
  spec: "requires ensures invariant decreases modifies reads assert assume expect",
  keyword: `abstract allocated as break by calc case class codatatype const constructor continue
    datatype downto else exists export extends for forall fresh function ghost greatest hide if
    import in include is iterator label least lemma match method modify module new newtype old
    opaque opened predicate print provides refines return returns reveal reveals static then this
    to trait twostate type unchanged var while witness yield yields`,
  typeName: "bool char imap int iset map multiset nat object ORDINAL real seq set string",
  atom: "true false null",
};

/** Each keyword with its style. */
export const WORDS = new Map(
  Object.entries(STYLES).flatMap(([style, words]) =>
    words.split(/\s+/).map((word) => [word, style] as const),
  ),
);

interface State {
  /** Block comments nest. */
  comments: number;
  inVerbatimString: boolean;
  brackets: number;
  /** The last token opened a bracket. */
  opened: boolean;
}

function blockComment(stream: StringStream, state: State): string {
  do {
    if (stream.match("/*")) state.comments += 1;
    else if (stream.match("*/")) state.comments -= 1;
    else stream.next();
  } while (state.comments > 0 && !stream.eol());
  return "comment";
}

function verbatimString(stream: StringStream, state: State): string {
  stream.match(/^(?:[^"]|"")*/);
  state.inVerbatimString = !stream.eat('"');
  return "string";
}

function token(stream: StringStream, state: State): string | null {
  if (state.comments > 0 || stream.match("/*", false)) return blockComment(stream, state);
  if (state.inVerbatimString || stream.match('@"')) return verbatimString(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  state.opened = false;
  if (stream.match(/^(?:"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\[^']+|\\')')/u)) return "string";
  if (stream.match(/^(?:0x[\da-fA-F_]+|\d[\d_]*(?:\.\d[\d_]*)?)/)) return "number";
  if (stream.match(/^[\p{L}_][\p{L}\d_'?]*/u)) {
    const word = stream.current();
    return /^(?:array\d*\??|bv\d+)$/.test(word) ? "typeName" : (WORDS.get(word) ?? null);
  }
  const symbol = stream.next() ?? "";
  state.opened = "{([".includes(symbol);
  if (state.opened) state.brackets += 1;
  if ("})]".includes(symbol)) state.brackets = Math.max(0, state.brackets - 1);
  return null;
}

const CLAUSE = /^(?:requires|ensures|invariant|decreases|modifies|reads)\b/;

export const dafny = StreamLanguage.define<State>({
  name: "dafny",
  startState: () => ({ comments: 0, inVerbatimString: false, brackets: 0, opened: false }),
  token,
  tokenTable: { spec: specTag },
  indent(state, textAfter, { unit }) {
    if (/^[})\]]/.test(textAfter)) return Math.max(0, state.brackets - 1) * unit;
    if (state.opened || textAfter.startsWith("{")) return state.brackets * unit;
    return CLAUSE.test(textAfter) ? (state.brackets + 1) * unit : null;
  },
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    indentOnInput: /^\s*(?:[{}]|(?:requires|ensures|invariant|decreases|modifies|reads) )$/,
  },
});
