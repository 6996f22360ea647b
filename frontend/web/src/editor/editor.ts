import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { annotations, setNotes, type Note } from "./annotations";
import { completion } from "./completion";
import { dafny } from "./dafny";
import { theme } from "./theme";

interface Annotations {
  marks: Note[];
  clauses: Note[];
  diagnostics: Diagnostic[];
}

/** CodeMirror behind the few calls that the page needs. Offsets are in UTF-16 units. */
export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(host: HTMLElement, onChange: (text: string) => void, onLine: (line: number) => void) {
    const showLine = ({ state }: EditorView) => {
      onLine(state.doc.lineAt(state.selection.main.head).number);
      return true;
    };
    this.extensions = [
      lineNumbers(),
      annotations(onLine),
      history(),
      dafny,
      completion,
      theme,
      bracketMatching(),
      indentOnInput(),
      highlightActiveLine(),
      highlightSpecialChars(),
      placeholder("Type or paste a Dafny program, or drop a .dfy file here."),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Dafny program", tabindex: "0" }),
      // The page handles Mod-Enter and dropped files, wherever the focus is.
      keymap.of([
        { key: "Mod-Enter", run: () => true },
        { key: "Alt-Enter", run: showLine },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        // Later, because the page may be the caller of the edit that is being reported.
        if (docChanged) queueMicrotask(() => onChange(state.doc.toString()));
      }),
    ];
    // In a document CodeMirror writes a <style> element, which the Content-Security-Policy forbids.
    // In a shadow root it adopts a constructed style sheet.
    const root = host.attachShadow({ mode: "open" });
    this.view = new EditorView({ parent: root, root });
  }

  /** Shows another document, with an empty undo history. It does not count as a change. */
  load(doc: string): void {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
  }

  /** Replaces the whole text, in a step that can be undone. */
  replaceAll(insert: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  /** Makes several changes as one step that can be undone, and goes to the end of the first. */
  apply(json: string): void {
    const specs = JSON.parse(json) as { from: number; to: number; insert: string }[];
    const changes = this.view.state.changes(specs);
    this.view.dispatch({
      changes,
      selection: { anchor: changes.mapPos(specs[0]?.to ?? 0, 1) },
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
    this.view.focus();
  }

  annotate(json: string): void {
    const { diagnostics, ...notes } = JSON.parse(json) as Annotations;
    const end = this.view.state.doc.length;
    const inText = diagnostics.filter(({ to }) => to <= end);
    this.view.dispatch(setDiagnostics(this.view.state, inText), { effects: setNotes.of(notes) });
  }

  reveal(lineNumber: number): void {
    const { doc } = this.view.state;
    const line = doc.line(Math.min(Math.max(lineNumber, 1), doc.lines));
    this.view.dispatch({
      selection: { anchor: line.from + Math.max(0, line.text.search(/\S/)), head: line.to },
      effects: EditorView.scrollIntoView(line.from, { y: "center" }),
    });
    this.view.focus();
  }
}
