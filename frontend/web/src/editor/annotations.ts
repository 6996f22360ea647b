// Gutter marks for mutants, and kill counts beside clauses. Both move with their lines on edits.

import { RangeSet, StateEffect, StateField, type Extension, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, WidgetType, gutter } from "@codemirror/view";

/** A short label on a line, as `logic::annotations` makes it. */
export interface Note {
  line: number;
  text: string;
  title: string;
  tone: string;
}

export const setNotes = StateEffect.define<{ marks: Note[]; clauses: Note[] }>();

function render(note: Note, kind: string): HTMLElement {
  const label = document.createElement("span");
  label.className = `${kind} ${note.tone}`;
  label.title = note.title;
  label.textContent = note.text;
  return label;
}

class Mark extends GutterMarker {
  constructor(readonly note: Note) {
    super();
  }

  override eq(other: Mark): boolean {
    return other.note.title === this.note.title && other.note.tone === this.note.tone;
  }

  override toDOM(): HTMLElement {
    return render(this.note, "mutant-mark");
  }
}

class KillCount extends WidgetType {
  constructor(readonly note: Note) {
    super();
  }

  override eq(other: KillCount): boolean {
    return other.note.text === this.note.text;
  }

  override toDOM(): HTMLElement {
    const label = render(this.note, "kill-count");
    // It is not part of the program. The results say the same to a screen reader.
    label.ariaHidden = "true";
    return label;
  }
}

function onLines(notes: Note[], doc: Text): Note[] {
  return notes.filter(({ line }) => line >= 1 && line <= doc.lines);
}

const marks = StateField.define<RangeSet<Mark>>({
  create: () => RangeSet.empty as RangeSet<Mark>,
  update(value, { effects, changes, newDoc }) {
    const notes = effects.find((effect) => effect.is(setNotes))?.value.marks;
    if (!notes) return value.map(changes);
    const place = (note: Note) => new Mark(note).range(newDoc.line(note.line).from);
    return RangeSet.of(onLines(notes, newDoc).map(place), true);
  },
});

const killCounts = StateField.define({
  create: () => Decoration.none,
  update(value, { effects, docChanged, newDoc }) {
    const notes = effects.find((effect) => effect.is(setNotes))?.value.clauses;
    if (!notes) return docChanged ? Decoration.none : value;
    const place = (note: Note) =>
      Decoration.widget({ widget: new KillCount(note), side: 1 }).range(newDoc.line(note.line).to);
    return Decoration.set(onLines(notes, newDoc).map(place), true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function annotations(onLine: (line: number) => void): Extension {
  const column = gutter({
    class: "mutant-gutter",
    markers: (view) => view.state.field(marks),
    domEventHandlers: {
      click(view, block) {
        view.state.field(marks).between(block.from, block.from, () => {
          onLine(view.state.doc.lineAt(block.from).number);
        });
        return true;
      },
    },
  });
  return [marks, killCounts, column];
}
