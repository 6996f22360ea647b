// The editor's look, in terms of the page's colour variables, which cross into its shadow root.

import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { specTag } from "./dafny";

const highlighting = HighlightStyle.define([
  { tag: specTag, color: "var(--code-spec)", fontWeight: "700" },
  { tag: tags.keyword, color: "var(--code-keyword)" },
  { tag: tags.typeName, color: "var(--code-type)" },
  { tag: [tags.number, tags.atom, tags.string], color: "var(--code-literal)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
]);

const panel = { background: "var(--ground)", color: "var(--text)" };

const layout = EditorView.theme({
  "&": { height: "100%", maxHeight: "inherit", background: "var(--paper)", color: "var(--text)" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-1px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6", overflow: "auto" },
  ".cm-content": { caretColor: "var(--text)", padding: "0.6em 0" },
  ".cm-gutters": { background: "var(--paper)", color: "var(--muted)", border: "none" },
  ".cm-activeLine": { background: "var(--active-line)" },
  ".cm-placeholder": { color: "var(--muted)" },
  "&.cm-focused .cm-matchingBracket": { background: "none", outline: "1px solid var(--muted)" },
  ".cm-panels, .cm-textfield": panel,
  ".cm-button": { ...panel, backgroundImage: "none" },
  ".cm-tooltip": { ...panel, border: "1px solid var(--line)", maxWidth: "40em" },
  // CodeMirror draws its squiggles with data: images, which the Content-Security-Policy forbids.
  ".cm-lintRange.cm-lintRange": { backgroundImage: "none" },
  ".cm-lintRange-error": { textDecoration: "underline wavy var(--bad-fill)" },
  ".cm-lintRange-warning": { textDecoration: "underline dotted var(--warn-fill) 2px" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: "var(--accent)",
    color: "var(--paper)",
  },
  ".cm-diagnostic": { whiteSpace: "pre-wrap", fontFamily: "var(--sans)" },
  ".mutant-gutter": { minWidth: "2.9em" },
  ".mutant-gutter .cm-gutterElement": { textAlign: "center" },
  ".mutant-mark, .kill-count": {
    padding: "0.1em 0.45em",
    borderRadius: "1em",
    font: "0.78em var(--sans)",
    whiteSpace: "nowrap",
    background: "var(--ground)",
    color: "var(--muted)",
  },
  ".mutant-mark": { cursor: "pointer" },
  ".kill-count": { marginLeft: "1.2em", userSelect: "none" },
  ".good": { background: "var(--good-soft)", color: "var(--good)" },
  ".bad": { background: "var(--bad-soft)", color: "var(--bad)", fontWeight: "700" },
  ".warn": { background: "var(--warn-soft)", color: "var(--warn)" },
});

export const theme = [layout, syntaxHighlighting(highlighting)];
