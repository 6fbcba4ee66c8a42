/** Completion, hover texts and type errors, from the worker that knows the types. */
import {
  autocompletion,
  insertCompletionText,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { linter, lintGutter } from '@codemirror/lint';
import { StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { hoverTooltip, keymap, showTooltip, type EditorView, type Tooltip } from '@codemirror/view';
import { element } from '../../../grader/report/script/dom';
import { KERNEL_MODULE, type Sources } from '../../../harness/sandbox/imports';
import type { Description } from '../workers/type-service';
import { askTypes } from './threads';

/** TypeScript's kinds that have an icon of their own. */
const ICONS: Record<string, string> = {
  function: 'function',
  'local function': 'function',
  method: 'method',
  property: 'property',
  keyword: 'keyword',
  const: 'constant',
  class: 'class',
  interface: 'interface',
  type: 'type',
};
const KERNEL_IMPORT = /import\s*\{(?=[^}]*\}\s*from\s*['"]kmemlab\/kernel['"])(\s*)/;

/** A comment sets names in backticks. */
const withCode = (comment: string): (Node | string)[] =>
  comment.split('`').map((piece, index) => (index % 2 === 1 ? element('code', {}, piece) : piece));

const card = ({ signature, documentation }: Description): HTMLElement =>
  element(
    'div',
    { className: 'description' },
    element('code', {}, signature),
    documentation && element('p', {}, ...withCode(documentation)),
  );

function insertWithImport(view: EditorView, { label }: Completion, from: number, to: number): void {
  const found = KERNEL_IMPORT.exec(view.state.doc.toString());
  const changes = found
    ? { from: found.index + found[0].length, insert: `${label},${found[1] || ' '}` }
    : { from: 0, insert: `import { ${label} } from '${KERNEL_MODULE}';\n` };
  view.dispatch(insertCompletionText(view.state, label, from, to), { changes });
}

/** What hovering would show, asked for by key. It goes on Escape, or when the cursor moves. */
const showAskedFor = StateEffect.define<Tooltip | null>();
const askedFor = StateField.define<Tooltip | null>({
  create: () => null,
  update(before, { effects, selection, docChanged }) {
    const asked = effects.find((effect) => effect.is(showAskedFor));
    if (asked) return asked.value;
    return selection || docChanged ? null : before;
  },
  provide: (field) => showTooltip.from(field),
});

export function typeHelp(path: string, sources: Sources): Extension {
  const filesAt = ({ doc }: EditorState): Sources => new Map(sources).set(path, doc.toString());

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { pos, state, explicit } = context;
    const word = context.matchBefore(/[\w$]+/);
    if (/^\d/.test(word?.text ?? '') || (!word && !explicit && !context.matchBefore(/\D\./))) return null;
    const files = filesAt(state);
    const suggestions = (await askTypes((types) => types.suggestions(files, path, pos))) ?? [];
    const options = suggestions.map(({ name, kind, rank, needsImport }): Completion => ({
      label: name,
      type: ICONS[kind] ?? 'variable',
      boost: -parseInt(rank) || -20,
      ...(needsImport
        ? { detail: KERNEL_MODULE, apply: insertWithImport }
        : {
            info: () =>
              askTypes((types) => types.details(files, path, pos, name)).then((found) =>
                found ? card(found) : null,
              ),
          }),
    }));
    return { from: word?.from ?? pos, options, validFor: /^[\w$]*$/ };
  }

  async function describe(state: EditorState, at: number): Promise<Tooltip | null> {
    const found = await askTypes((types) => types.hover(filesAt(state), path, at));
    return found
      ? { pos: found.from, end: found.to, above: true, create: () => ({ dom: card(found) }) }
      : null;
  }

  async function describeAtCursor(view: EditorView): Promise<void> {
    const { state } = view;
    const tooltip = await describe(state, state.selection.main.head);
    if (view.state.doc === state.doc) view.dispatch({ effects: showAskedFor.of(tooltip) });
  }

  return [
    autocompletion({ override: [complete] }),
    hoverTooltip(({ state }, at) => describe(state, at), { hideOnChange: true }),
    askedFor,
    keymap.of([
      { key: 'F1', run: (view) => (void describeAtCursor(view), true) },
      // Escape keeps its other meanings.
      { key: 'Escape', run: (view) => (view.dispatch({ effects: showAskedFor.of(null) }), false) },
    ]),
    linter(async ({ state }) => {
      const problems = (await askTypes((types) => types.problems(filesAt(state), path))) ?? [];
      return problems.map((problem) => ({ ...problem, severity: 'error' }));
    }),
    lintGutter(),
  ];
}
