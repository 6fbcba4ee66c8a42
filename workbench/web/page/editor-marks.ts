/** The lines that a verdict points at. A mark follows its line through edits, until the next verdict. */
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import { isBlank, isSameLine, type Failure } from '../../../harness/explain/failure';
import type { SourceLocation } from '../../../harness/sandbox/engine';

export interface Mark extends SourceLocation {
  kind: 'next' | 'suspect';
  /** Shown after the line. */
  note: string;
  reason: string;
}

export function marksFor(failure?: Failure): Mark[] {
  if (!failure) return [];
  const { location, suspects = [], message = '' } = failure;
  const marks = suspects.map((each, i): Mark => ({
    ...each,
    kind: 'suspect',
    note: `suspect ${i + 1}`,
    reason: each.evidence,
  }));
  if (!location || suspects.some((each) => isSameLine(each, location))) return marks;
  const [kind, note] = isBlank(failure)
    ? (['next', 'next'] as const)
    : (['suspect', 'stopped here'] as const);
  return [...marks, { ...location, kind, note, reason: message }];
}

export const setMarks = StateEffect.define<Mark[]>();

export const markedLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(before, { effects, changes, newDoc }) {
    const marks = effects.findLast((effect) => effect.is(setMarks))?.value as Mark[] | undefined;
    if (!marks) return before.map(changes);
    const decorations = marks
      .filter(({ line }) => line <= newDoc.lines)
      .map(({ line, kind, note, reason }) =>
        Decoration.line({ class: `mark-${kind}`, attributes: { 'data-note': note, title: reason } }).range(
          newDoc.line(line).from,
        ),
      );
    return Decoration.set(decorations, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});
