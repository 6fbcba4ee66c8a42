/** The lecture's two comparisons, in numbers from a student's own code. */
import type { Arch } from '../harness/machine/spec';
import type { WorkloadName } from '../harness/recordings/workload';
import { type Figure, table } from '../harness/referee/figure';
import { play } from '../harness/referee/play';
import type { Sample } from '../harness/referees/boot/referee';
import type { Program } from '../harness/sandbox/engine';
import {
  BUFFER_BYTES,
  bufferScenario,
  fragmentedScenario,
  HOLES,
  pagesScenario,
  PAIRS,
} from './boot-scenarios';

type Column = (string | number)[];

function sideBySide(title: string, labels: string[], columns: Record<string, Column | string>): Figure {
  const cell = (column: Column | string, row: number): string | number =>
    typeof column !== 'string' ? column[row] : row === 0 ? column : '-';
  return table(
    title,
    ['', ...Object.keys(columns)],
    labels.map((label, row) => [label, ...Object.values(columns).map((column) => cell(column, row))]),
  );
}

const NOT_WRITTEN = 'not written';

export function listAgainstBuddy(
  programs: Record<string, Program>,
  arch: Arch,
  workload: WorkloadName,
): Figure {
  const measure = (id: 'buddy' | 'freelist'): Column | string => {
    if (!programs[id]) return NOT_WRITTEN;
    const scenario = pagesScenario(id, arch, workload);
    const { values, steps, failure } = play(programs[id], scenario);
    if (failure) return `breaks ${failure.violation.rule}`;
    // The first call also pays for booting.
    const of = (verb: string): number[] =>
      steps.filter(
        (_, i) =>
          i > 0 && scenario.calls[i].op.startsWith(verb) && scenario.calls[i].op !== 'freeBlockCounts',
      );
    const mean = (all: number[]): number => Math.round(all.reduce((a, b) => a + b, 0) / all.length);
    const counts = values.at(-1) as number[];
    const free =
      id === 'buddy'
        ? [counts.reduce((a, b) => a + b), 2 ** counts.findLastIndex(Boolean)]
        : (values.slice(-2) as number[]);
    return [
      mean(of('alloc')),
      mean(of('free')),
      Math.max(...of('alloc'), ...of('free')),
      ...free,
      values.filter((value) => value === null).length,
      mean(play(programs[id], fragmentedScenario(id)).steps.slice(-2 * PAIRS)),
    ];
  };
  const labels = [
    'steps to allocate, on average',
    'steps to free, on average',
    'steps for the slowest call',
    'free pieces at the end',
    'frames in the largest',
    'requests that failed',
    `steps a call, if ${HOLES} holes are left`,
  ];
  return sideBySide('One list against the buddy, on the same trace of pages', labels, {
    freelist: measure('freelist'),
    buddy: measure('buddy'),
  });
}

export function kmallocAgainstVmalloc(stack: Program, arch: Arch): Figure {
  const measure = (id: 'kmalloc' | 'vmalloc'): Column | string => {
    if (!stack.layers?.[id]) return NOT_WRITTEN;
    const { values, steps, failure } = play(stack, bufferScenario(id, arch));
    if (failure) return `breaks ${failure.violation.rule}`;
    const [[pagesBefore, , , wordsBefore], [pages, , , words]] = [values[0], values[2]] as Sample[];
    return [words - wordsBefore, pages - pagesBefore, steps[1], values[4] === null ? 'fails' : 'succeeds'];
  };
  const labels = [
    'page-table writes',
    'frames taken, tables included',
    'steps, in all layers',
    'when every other frame is in use',
  ];
  return sideBySide(`kmalloc against vmalloc, for ${BUFFER_BYTES / 1024} KiB`, labels, {
    kmalloc: measure('kmalloc'),
    vmalloc: measure('vmalloc'),
  });
}
