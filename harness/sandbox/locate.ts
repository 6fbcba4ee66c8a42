import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Bundle } from './compile';
import type { SourceLocation } from './engine';

/** The bundle's name in the guest's stack traces. */
export const SUBMISSION_FILE = 'submission.js';

const maps = new WeakMap<Bundle, TraceMap>();

/** The innermost frame of a stack trace that lies in the student's own files. */
export function locate(bundle: Bundle, stack: string): SourceLocation | undefined {
  const map = maps.get(bundle) ?? new TraceMap(bundle.sourceMap);
  maps.set(bundle, map);
  for (const [, line, column] of stack.matchAll(/submission\.js:([1-9]\d{0,6}):([1-9]\d{0,6})/g)) {
    const position = { line: Number(line), column: Number(column) - 1 };
    let original = originalPositionFor(map, position);
    if (original.source === null) original = originalPositionFor(map, { ...position, bias: -1 });
    if (original.source === null) continue;
    const text = sourceContentFor(map, original.source)?.split('\n')[original.line - 1] ?? '';
    return {
      file: original.source.replace(/^submission:/, ''),
      line: original.line,
      text: text.trim().slice(0, 160),
    };
  }
  return undefined;
}

/** Where a top-level function is declared. The bundler's output is regular enough to search. */
export function definitionOf(bundle: Bundle, name: string): SourceLocation | undefined {
  const declaration = new RegExp(`^(async )?(function\\*?|var) ${name}\\b`);
  const line = bundle.code.split('\n').findIndex((text) => declaration.test(text));
  return locate(bundle, `${SUBMISSION_FILE}:${line + 1}:5`);
}
