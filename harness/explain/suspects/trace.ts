/** Plays scenarios on a copy of the code that notes which statements each call runs. No score comes from that copy. */
import MagicString from 'magic-string';
import { TAG } from '../../kernel/host';
import { play, type Played, type PlayOptions } from '../../referee/play';
import type { Ending, Program } from '../../sandbox/engine';
import type { Call, Scenario } from '../../scenario/scenario';
import type { Outline } from './outline';

/** One bit for each, in the longest array that can leave the sandbox. */
export const MOST_STATEMENTS = 64 * 32;

export interface Trace extends Played {
  /** The statements that were run, as indexes into the outline: first by the boot, and then by each call. */
  ran: Set<number>[];
  /** The most steps that one entry into the code took, of those that ended. */
  longestCall: number;
}

function instrumented({ bundle, statements }: Outline): string {
  const code = new MagicString(bundle.code);
  statements.forEach(({ node, siblings }, i) => {
    code.appendRight(node.start, `${siblings ? '' : '{'}$ran[${i >> 5}] |= ${1 << i};`);
    if (!siblings) code.appendLeft(node.end, '}');
  });
  return `"use strict"; var $ran = new Int32Array(${Math.ceil(statements.length / 32)}); ${code.toString()}
    module.exports = { ...module.exports, $take() { const words = Array.from($ran); $ran.fill(0); return words; } };`;
}

function statementsIn(ending: Ending, count: number): number[] {
  if (ending.stop || typeof ending.value !== 'string' || !ending.value.startsWith(TAG.numbers)) return [];
  const words = ending.value.slice(TAG.numbers.length).split(',').map(Number);
  const all: number[] = [];
  for (let i = 0; i < count; i++) if (words[i >> 5] & (1 << i)) all.push(i);
  return all;
}

export type Tracer = (scenario: Scenario, options?: PlayOptions) => Trace;

/** One entry into the submission. */
interface Entry {
  name: string;
  statements: number[];
}

/**
 * Of the entries that one call made, its own is the first of its function. Those before it are a boot that was put
 * off, and those after it the referee's questions.
 */
function sorted(entries: Entry[][], calls: Call[]): Set<number>[] {
  const [boot, ...rest] = entries;
  const own = rest.map((made, i) => {
    const at = made.findIndex(({ name }) => name === calls[i]?.op);
    boot.push(...made.slice(0, Math.max(0, at)));
    return at < 0 ? made : [made[at]];
  });
  return [boot, ...own].map((made) => new Set(made.flatMap(({ statements }) => statements)));
}

export function tracer(outline: Outline, variant: (code: string) => Program): Tracer {
  const program = variant(instrumented(outline));
  return (scenario, options = {}) => {
    const entries: Entry[][] = [[]];
    let longestCall = 0;
    const start: Program['start'] = (host, limits) => {
      const instance = program.start(host, limits);
      const noting = (name: string, enter: () => Ending): Ending => {
        const before = instance.steps;
        const ending = enter();
        if (ending.stop?.why !== 'steps') longestCall = Math.max(longestCall, instance.steps - before);
        entries[entries.length - 1].push({
          name,
          statements: statementsIn(instance.call('$take', []), outline.statements.length),
        });
        return ending;
      };
      return {
        load: (machine) => noting('', () => instance.load(machine)),
        call: (name, args) => noting(name, () => instance.call(name, args)),
        release: () => instance.release(),
        get steps() {
          return instance.steps;
        },
      };
    };
    const rewrite: PlayOptions['rewrite'] = (call) => {
      entries.push([]);
      return options.rewrite ? options.rewrite(call) : call;
    };
    const played = play({ ...program, start }, scenario, { ...options, rewrite });
    return { ...played, ran: sorted(entries, played.calls), longestCall };
  };
}
