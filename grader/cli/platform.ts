/** What a bundle runs. If the grader itself fails, no result is written and the exit code is 3. */
import '../run/node-supplies';
import { Command } from 'commander';
import { PLATFORMS } from '../platforms/all';
import { runCli } from './run-cli';

const program = new Command().exitOverride();
for (const [name, { grade }] of Object.entries(PLATFORMS))
  if (grade) program.command(`${name} <path>`).action(grade);
runCli(program);
