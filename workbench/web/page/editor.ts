import { acceptCompletion } from '@codemirror/autocomplete';
import { indentWithTab } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { syntaxHighlighting } from '@codemirror/language';
import { EditorState, Prec, Transaction } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import { baseName } from '../../../grader/intake/entry';
import { one } from '../../../grader/report/script/dom';
import { difference } from './difference';
import { markedLines, setMarks, type Mark } from './editor-marks';
import { typeHelp } from './editor-types';
import type { Work } from './work';

/** Shows one file of the work at a time. Each keeps its own cursor and undo history. */
export class Editor {
  path = '';
  onOpen?: (path: string) => void;
  private readonly view: EditorView;
  private readonly select = one<HTMLSelectElement>('#file');
  private readonly states = new Map<string, EditorState>();
  private marks: Mark[] = [];

  constructor(private readonly work: Work) {
    const parent = one('#editor');
    parent.replaceChildren();
    this.view = new EditorView({ parent });
    this.select.addEventListener('change', () => this.open(this.select.value));
  }

  private newState(path: string): EditorState {
    const { work } = this;
    return EditorState.create({
      doc: work.sources.get(path),
      extensions: [
        basicSetup,
        javascript({ typescript: true }),
        syntaxHighlighting(classHighlighter),
        EditorView.lineWrapping,
        Prec.high(
          keymap.of([
            { key: 'Tab', run: acceptCompletion },
            indentWithTab,
            // It is saved already, and the browser would offer to save the page.
            { key: 'Mod-s', run: () => true },
          ]),
        ),
        typeHelp(path, work.sources),
        markedLines,
        EditorView.contentAttributes.of({
          'aria-label': `${baseName(path)}. To leave the editor, press Escape and then Tab.`,
          tabindex: '0',
        }),
        EditorView.updateListener.of(({ transactions, state }) => {
          if (transactions.some((each) => each.docChanged && !each.annotation(Transaction.remote)))
            work.type(path, state.doc.toString());
        }),
      ],
    });
  }

  open(path: string): void {
    if (path === this.path || !this.work.sources.has(path)) return;
    this.states.set(this.path, this.view.state);
    this.path = path;
    this.view.setState(this.states.get(path) ?? this.newState(path));
    this.catchUp();
    this.mark(this.marks);
    this.view.dispatch({
      effects: EditorView.scrollIntoView(this.view.state.selection.main.head, { y: 'center' }),
    });
    this.onOpen?.(path);
  }

  /** Shows a change that was not typed here, and leaves the cursor where it is. */
  catchUp(): void {
    const { view, select, work, path } = this;
    const [before, after] = [view.state.doc.toString(), work.sources.get(path) ?? ''];
    if (before !== after)
      view.dispatch({ changes: difference(before, after), annotations: Transaction.remote.of(true) });
    const shortName = (each: string): string => each.replace(/^exercises\/(([^/]+)\/(?=\2\.ts$))?/, '');
    select.replaceChildren(...[...work.sources.keys()].map((each) => new Option(shortName(each), each)));
    select.value = path;
  }

  mark(marks: Mark[]): void {
    this.marks = marks;
    this.view.dispatch({ effects: setMarks.of(marks.filter(({ file }) => file === this.path)) });
  }

  goTo(path: string, line: number): void {
    this.open(path);
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.max(1, Math.min(doc.lines, line)));
    const anchor = from + text.length - text.trimStart().length;
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    });
    this.view.focus();
  }
}
