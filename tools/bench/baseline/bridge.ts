/** The least that lets the suites run: the referee, and the submission in Node itself. Nothing is shrunk, drawn or scored. */
import '../../../grader/run/node-supplies';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifestOf } from '../../../harness/catalog/catalog';
import { Random } from '../../../harness/machine/random';
import { exerciseNamed } from '../../../harness/referee/registry';
import { compile } from '../../../harness/sandbox/compile';
import type { Program } from '../../../harness/sandbox/engine';
import { BRIDGE, type Bridge } from '../../../harness/testing/bridge';
import { scenarioOf, TOOLS } from '../../../harness/testing/setup';
import { Subject } from '../../../harness/testing/subject';
import { Trial } from '../../../harness/testing/trial';
import { native } from '../../../workbench/native';

const folder = process.env.SUBMISSION ?? '';
let program: Program;
let trial: Trial;

const bridge: Bridge = {
  tools: TOOLS,
  titleOf: (_exercise, check) => check,
  async load(exercise) {
    const file = `${exercise}.ts`;
    const compiled = await compile(new Map([[file, readFileSync(join(folder, file), 'utf8')]]), file);
    if (compiled.error) throw new Error(compiled.error.message);
    program = native(compiled.bundle, folder);
  },
  async runCheck(exercise, check, body) {
    const { parts } = manifestOf(exercise);
    const part = 1 + parts.findIndex(({ checks }) => checks.some(({ id }) => id === check));
    const plan = { part, parts: parts.map((_, i) => i + 1), unwritten: new Set<string>() };
    trial = new Trial(new Subject(program), program, exercise, exerciseNamed(exercise), plan);
    await body(new Random(`public/${exercise}/${check}`));
  },
  play: (exercise, setup, growth) => trial.play(scenarioOf(exercise, setup, growth)).values,
  explore: (_exercise, random) => trial.explore(random),
};

Object.assign(globalThis, { [BRIDGE]: bridge });
