/** The thread that finds a submission's type errors. */
import { readFileSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import ts from 'typescript';
import { cut } from '../../harness/sandbox/cut';
import { builtFile } from '../files/roots';
import type { Submission } from '../intake/submission';
import type { TypeProblem } from './type-checker';
import { GLOBALS, OPTIONS, resolving, WORK } from './type-setup';

const MAX_PROBLEMS = 20;
/** The files that are the same for every submission, by path. Each is parsed once. */
const SHARED_TEXTS = JSON.parse(readFileSync(builtFile('types.json'), 'utf8')) as Record<
  string,
  string | undefined
>;
const shared = new Map<string, ts.SourceFile | undefined>();

function parse(name: string, text?: string): ts.SourceFile | undefined {
  const options = {
    languageVersion: ts.ScriptTarget.ES2022,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  return text === undefined ? undefined : ts.createSourceFile(name, text, options);
}

function hostFor({ sources }: Submission): ts.CompilerHost {
  return {
    getSourceFile(name) {
      if (name.startsWith(WORK)) return parse(name, sources.get(name.slice(WORK.length)));
      if (!shared.has(name)) shared.set(name, parse(name, SHARED_TEXTS[name]));
      return shared.get(name);
    },
    ...resolving(() => sources),
    getCanonicalFileName: (name) => name,
    getNewLine: () => '\n',
    useCaseSensitiveFileNames: () => true,
    fileExists: () => false,
    readFile: () => undefined,
    writeFile: () => undefined,
  };
}

function problemsIn(submission: Submission): TypeProblem[] {
  const roots = Object.values(submission.files).flatMap((choice) =>
    choice.problem === undefined ? WORK + choice.path : [],
  );
  const program = ts.createProgram([GLOBALS, ...roots], OPTIONS, hostFor(submission));
  return (
    program
      .getSourceFiles()
      // A syntax error is reported by the bundler, and the type errors that follow from it would be noise.
      .filter((file) => file.fileName.startsWith(WORK) && program.getSyntacticDiagnostics(file).length === 0)
      .flatMap((file) =>
        program.getSemanticDiagnostics(file).map(({ start = 0, messageText }) => ({
          file: file.fileName.slice(WORK.length),
          line: file.getLineAndCharacterOfPosition(start).line + 1,
          message: cut(ts.flattenDiagnosticMessageText(messageText, ' ').replace(/\s+/g, ' '), 300),
        })),
      )
      .slice(0, MAX_PROBLEMS)
  );
}

parentPort?.on('message', (submission: Submission) => parentPort?.postMessage(problemsIn(submission)));
