// Completion of keywords, and of the names that the program has already.

import {
  acceptCompletion,
  autocompletion,
  moveCompletionSelection,
  selectedCompletionIndex,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import { Prec } from "@codemirror/state";
import { keymap, type EditorView } from "@codemirror/view";
import { WORDS } from "./dafny";

const NAME = /[A-Za-z_][\w'?]*/;
/** Comments and strings match too, so that the words inside them are passed over. */
const TOKENS = new RegExp(
  `//.*|/\\*[^]*?\\*/|"(?:[^"\\\\\\n]|\\\\.)*"|\\d\\w*|(${NAME.source})`,
  "g",
);

/** What Dafny's own types offer after a dot. */
const FIELDS = ["Length", "Keys", "Values", "Items", "Floor"];

function complete(context: CompletionContext): CompletionResult | null {
  const { state, pos, explicit } = context;
  const typed = context.matchBefore(NAME) ?? { from: pos, text: "" };
  const isField = /[^.]\.$/.test(state.sliceDoc(Math.max(0, typed.from - 2), typed.from));
  const isProse = /comment|string/i.test(syntaxTree(state).resolveInner(pos, -1).name);
  if (isProse || (!explicit && typed.text.length < (isField ? 1 : 2))) return null;
  const labels = new Set(isField ? FIELDS : WORDS.keys());
  for (const { 1: name, index } of state.doc.toString().matchAll(TOKENS)) {
    if (name && index !== typed.from && !WORDS.has(name)) labels.add(name);
  }
  const option = (label: string) => ({ label, boost: WORDS.get(label) === "spec" ? 1 : 0 });
  return { from: typed.from, options: [...labels].map(option), validFor: /^[\w'?]+$/ };
}

/** With no list open this declines, and Tab moves the focus. */
function acceptFirst(view: EditorView): boolean {
  if (selectedCompletionIndex(view.state) === null) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

export const completion = [
  // Nothing is selected at first, so Enter after a whole word starts a new line.
  autocompletion({
    override: [complete],
    selectOnOpen: false,
    filterStrict: true,
    icons: false,
    interactionDelay: 0,
  }),
  Prec.high(keymap.of([{ key: "Tab", run: acceptFirst }])),
];
