/** What the npm scripts of a student's repository run. */
/* eslint-disable @typescript-eslint/no-require-imports -- a command's code is loaded only when it runs */
import '../run/node-supplies';
import { Command } from 'commander';
import { runCli } from './run-cli';
import { addBoot, addReplay } from './shared-commands';

const program = new Command('npm run').exitOverride();

program
  .command('watch')
  .description('check your work each time that you save')
  .argument('[exercise]', 'start with this one')
  .option('--poll', 'look for changes several times a second, for WSL and network drives')
  .action((id, options) =>
    (require('../../workbench/watch') as typeof import('../../workbench/watch')).watch(id, options),
  );

program
  .command('hint')
  .description('the next hint for the part that you are on')
  .argument('[exercise]')
  .argument('[part]', "a part's number")
  .action((id, part) =>
    (require('../../workbench/hint') as typeof import('../../workbench/hint')).hint(id, part),
  );

program
  .command('submit')
  .description('zip the files that are graded')
  .action(() => (require('../../workbench/submit') as typeof import('../../workbench/submit')).submit());

program
  .command('quiz')
  .description('predict what your own code does')
  .argument('[exercise]')
  .action((id) => (require('../../workbench/quiz') as typeof import('../../workbench/quiz')).practise(id));

addReplay(program, 'replay');
addReplay(program, 'debug');
addBoot(program);
runCli(program);
