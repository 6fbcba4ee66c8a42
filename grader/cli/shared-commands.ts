/** The commands that `kmemlab` and a student's repository both have. */
/* eslint-disable @typescript-eslint/no-require-imports -- a command's code is loaded only when it runs */
import { Option, type Command } from 'commander';
import { WORKLOADS } from '../../harness/recordings/workload';

const CODE = [
  '--code <PATH>',
  'the folder, zip or file to run (default: your exercises, or what was graded last)',
] as const;

export function addReplay(program: Command, name: 'replay' | 'debug'): Command {
  return program
    .command(name)
    .description(
      name === 'replay'
        ? 'draw some calls step by step'
        : 'replay outside the sandbox, where breakpoints work',
    )
    .argument(
      '[token|exercise]',
      "a token from a report, or an exercise's id (default: the first public failure)",
    )
    .argument(
      '[calls...]',
      'after an id: calls, such as "a = allocBlock(ZONE_NORMAL, 0); freeBlock(a)", or a file of them',
    )
    .option('--machine <NAME>', 'for typed calls: toy, x86-64 or i386-pae', 'toy')
    .option('--html <FILE>', 'write a page that steps through them, with a map of memory')
    .option(...CODE)
    .action((what, calls, options) =>
      (require('../../workbench/replay') as typeof import('../../workbench/replay')).replay(what, calls, {
        ...options,
        isNative: name === 'debug',
      }),
    );
}

export function addBoot(program: Command): Command {
  return program
    .command('boot')
    .description('run all the layers together on workloads recorded from Linux')
    .addOption(new Option('--workload <NAME>').choices(WORKLOADS).default('boot'))
    .addOption(new Option('--arch <NAME>').choices(['x86-64', 'i386-pae']).default('x86-64'))
    .option('--html <FILE>', 'where the map of memory goes', 'kmemlab-out/boot.html')
    .option(...CODE)
    .action((options) =>
      (require('../../workbench/boot') as typeof import('../../workbench/boot')).boot(options),
    );
}
