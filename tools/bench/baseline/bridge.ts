/** The least that lets the suites run: the referee, and the submission in Node itself. Nothing is shrunk, drawn or scored. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../../harness/machine/random';
import type { Value } from '../../../harness/referee/exercise';
import { play } from '../../../harness/referee/play';
import { compile } from '../../../harness/sandbox/compile';
import type { Program } from '../../../harness/sandbox/engine';
import { native } from '../../../harness/sandbox/native';
import { BRIDGE, type Bridge } from '../../../harness/testing/bridge';
import { scenarioOf, TOOLS } from '../../../harness/testing/setup';

const folder = process.env.SUBMISSION ?? '';
let program: Program;

const bridge: Bridge = {
  tools: TOOLS,
  titleOf: (_exercise, check) => check,
  async load(exercise) {
    const file = `${exercise}.ts`;
    const compiled = await compile(new Map([[file, readFileSync(join(folder, file), 'utf8')]]), file);
    if (compiled.error) throw new Error(compiled.error.message);
    program = native(compiled.bundle, folder);
  },
  runCheck: async (exercise, check, body) => body(new Random(`public/${exercise}/${check}`)),
  play(exercise, setup, growth) {
    const { values, failure } = play(program, scenarioOf(exercise, setup, growth));
    if (failure) throw failure.violation;
    return values as Value[];
  },
};

Object.assign(globalThis, { [BRIDGE]: bridge });
