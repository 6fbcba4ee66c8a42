/** From places in the bundle to lines of the student's files. The bundler's output is regular enough to search. */
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Bundle } from './engine';
import { cut } from './cut';
import type { SourceLocation } from './engine';

/** The bundle's name in the guest's stack traces. */
export const SUBMISSION_FILE = 'submission.js';

const FRAME = /submission\.js:([1-9]\d{0,6}):([1-9]\d{0,6})/g;

const maps = new WeakMap<Bundle, { map: TraceMap; lines: Map<string, string[]> }>();

function mapOf(bundle: Bundle): NonNullable<ReturnType<typeof maps.get>> {
  const known = maps.get(bundle) ?? { map: new TraceMap(bundle.sourceMap), lines: new Map() };
  maps.set(bundle, known);
  return known;
}

export function linesOf(bundle: Bundle, file: string): string[] {
  const { map, lines } = mapOf(bundle);
  if (!lines.has(file)) lines.set(file, sourceContentFor(map, `submission:${file}`)?.split('\n') ?? []);
  return lines.get(file) as string[];
}

/** The student's line behind a place in the bundle, whose columns count from 0. */
export function originOf(
  bundle: Bundle,
  { line, column }: { line: number; column: number },
): SourceLocation | undefined {
  const { map } = mapOf(bundle);
  let original = originalPositionFor(map, { line, column });
  if (original.source === null) original = originalPositionFor(map, { line, column, bias: -1 });
  if (original.source === null) return undefined;
  const file = original.source.replace(/^submission:/, '');
  return {
    file,
    line: original.line,
    text: cut((linesOf(bundle, file)[original.line - 1] ?? '').trim(), 160),
  };
}

/** The innermost frame of a stack trace that lies in the student's own files. */
export function locate(bundle: Bundle, stack: string): SourceLocation | undefined {
  for (const [, line, column] of stack.matchAll(FRAME)) {
    const location = originOf(bundle, { line: Number(line), column: Number(column) - 1 });
    if (location) return location;
  }
  return undefined;
}

const LOOP = /^\s*(\w+: )?(for \(|while \(|do\b|\} while \()/;
const indentOf = (line: string): number => line.search(/\S|$/);

function loopAround(lines: string[], at: number): number | undefined {
  for (let i = at, indent = Infinity; i >= 0 && indent > 0; i--) {
    if (indentOf(lines[i]) >= indent) continue;
    if (LOOP.test(lines[i])) return i;
    indent = indentOf(lines[i]);
  }
  return undefined;
}

/** The next loop in the same top-level statement. */
function loopAfter(lines: string[], at: number): number | undefined {
  for (let i = at + 1; i < lines.length && indentOf(lines[i]) > 0; i++) if (LOOP.test(lines[i])) return i;
  return undefined;
}

/** While the file loads, the next loop that is in no function. */
function loopAtTop(lines: string[], at: number): number | undefined {
  const index = lines.findIndex((line, i) => i >= at && indentOf(line) === 0 && LOOP.test(line));
  return index < 0 ? undefined : index;
}

/**
 * The loop that was running when the steps ran out. The trace alone would point into whichever helper the loop
 * had just called, or, since QuickJS records no line for a jump, at the statement before the loop.
 */
export function locateLoop(bundle: Bundle, stack: string, isLoading: boolean): SourceLocation | undefined {
  const lines = bundle.code.split('\n');
  // A call has a line of its own, so only the innermost frame can lag, and not while a built-in runs.
  let mayLag = !stack.split(SUBMISSION_FILE)[0].includes('(native)');
  const frames = [...stack.matchAll(FRAME)];
  for (const [, line] of frames) {
    const at = Math.min(Number(line), lines.length) - 1;
    const loop =
      loopAround(lines, at) ??
      (mayLag ? (isLoading && frames.length === 1 ? loopAtTop : loopAfter)(lines, at) : undefined);
    if (loop !== undefined)
      return locate(bundle, `${SUBMISSION_FILE}:${loop + 1}:${indentOf(lines[loop]) + 1}`);
    mayLag = false;
  }
  return locate(bundle, stack);
}

/** Where a top-level function is declared. */
export function definitionOf(bundle: Bundle, name: string): SourceLocation | undefined {
  const declaration = new RegExp(`^(async )?(function\\*?|var) ${name}\\b`);
  const line = bundle.code.split('\n').findIndex((text) => declaration.test(text));
  return locate(bundle, `${SUBMISSION_FILE}:${line + 1}:5`);
}
