/** The worker that knows the types: errors, completions and hover texts. Places are offsets into a file. */
import { expose } from 'comlink';
import ts from 'typescript';
import { GLOBALS, KERNEL, OPTIONS, resolving, WORK } from '../../../grader/run/type-setup';
import type { Sources } from '../../../harness/sandbox/imports';
import { fetchData } from '../fetch-data';

export interface Span {
  from: number;
  to: number;
}

export interface Description {
  signature: string;
  documentation: string;
}

export interface Suggestion {
  name: string;
  kind: string;
  rank: string;
  /** It is a name of the kernel's that the file does not import yet. */
  needsImport?: boolean;
}

const INDEX = `${KERNEL}index.ts`;

let shared: Record<string, string | undefined> = {};
let sources: Sources = new Map();

const textOf = (name: string): string | undefined =>
  name.startsWith(WORK) ? sources.get(name.slice(WORK.length)) : shared[name];

const service = ts.createLanguageService({
  ...resolving(() => sources),
  getCompilationSettings: () => OPTIONS,
  getScriptFileNames: () => [GLOBALS, INDEX, ...[...sources.keys()].map((path) => WORK + path)],
  // A text is its own version.
  getScriptVersion: (name) => textOf(name) ?? '',
  getScriptSnapshot(name) {
    const text = textOf(name);
    return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
  },
  useCaseSensitiveFileNames: () => true,
  fileExists: (name) => textOf(name) !== undefined,
  readFile: textOf,
});

function kernelNames(): string[] {
  const program = service.getProgram();
  const [checker, file] = [program?.getTypeChecker(), program?.getSourceFile(INDEX)];
  const module = file && checker?.getSymbolAtLocation(file);
  return (module && checker?.getExportsOfModule(module).map(({ name }) => name)) ?? [];
}

const described = (of: Pick<ts.QuickInfo, 'displayParts' | 'documentation'>): Description => ({
  signature: ts.displayPartsToString(of.displayParts).replace(/^\(alias\) |\nimport \w+$/g, ''),
  documentation: ts.displayPartsToString(of.documentation),
});

const types = {
  async start(): Promise<void> {
    shared = (await (await fetchData('types.json', location.href)).json()) as typeof shared;
  },

  problems(now: Sources, path: string): (Span & { message: string })[] {
    sources = now;
    // The type errors that follow from a syntax error would be noise.
    const syntactic = service.getSyntacticDiagnostics(WORK + path);
    const found = syntactic.length > 0 ? syntactic : service.getSemanticDiagnostics(WORK + path);
    return found.map(({ start = 0, length = 0, messageText }) => ({
      from: start,
      to: start + length,
      message: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }));
  },

  hover(now: Sources, path: string, at: number): (Span & Description) | undefined {
    sources = now;
    const info = service.getQuickInfoAtPosition(WORK + path, at);
    return info && { from: info.textSpan.start, to: ts.textSpanEnd(info.textSpan), ...described(info) };
  },

  suggestions(now: Sources, path: string, at: number): Suggestion[] {
    sources = now;
    const { entries = [] } = service.getCompletionsAtPosition(WORK + path, at, {}) ?? {};
    const known = entries.map(({ name, kind, sortText }) => ({ name, kind, rank: sortText }));
    // Where a global name can stand, so can one of the kernel's.
    const others = entries.some(({ name }) => name === 'globalThis')
      ? kernelNames().filter((name) => !known.some((each) => each.name === name))
      : [];
    return [...known, ...others.map((name) => ({ name, kind: 'alias', rank: '15', needsImport: true }))];
  },

  details(now: Sources, path: string, at: number, name: string): Description | undefined {
    sources = now;
    const none = undefined;
    const details = service.getCompletionEntryDetails(WORK + path, at, name, none, none, none, none);
    return details && described(details);
  },
};

export type Types = typeof types;
expose(types);
