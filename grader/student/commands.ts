/** The commands that `kmemlab` and a student's repository both have. */
/* eslint-disable @typescript-eslint/no-require-imports -- a command's code is loaded only when it runs */
import type { Command } from 'commander';

const CODE = ['--code <PATH>', 'the folder, zip or file to run (default: your exercises, or what was graded last)'] as const;

export function addReplayCommand(program: Command, name: 'replay' | 'debug', description: string): void {
  program
    .command(name)
    .description(description)
    .argument('<token|exercise>', "a token from a report, or an exercise's id")
    .argument('[calls...]', 'after an id: calls, such as "a = allocBlock(ZONE_NORMAL, 0); freeBlock(a)", or a file of them')
    .option('--machine <NAME>', 'for typed calls: toy, x86-64 or i386-pae', 'toy')
    .option('--html <FILE>', "write the report's viewer to this file")
    .option(...CODE)
    .action((what, calls, options) => (require('./replay') as typeof import('./replay')).replay(what, calls, { ...options, isNative: name === 'debug' }));
}

export function addReplayCommands(program: Command): void {
  addReplayCommand(program, 'replay', 'draw some calls step by step');
  program
    .command('boot')
    .description('run all the layers together on workloads recorded from Linux')
    .option('--workload <NAME>', 'boot, forkexec or tmpfs', 'boot')
    .option('--arch <NAME>', 'x86-64 or i386-pae', 'x86-64')
    .option('--html <FILE>', 'where the plots go', 'kmemlab-out/boot.html')
    .option(...CODE)
    .action((options) => (require('./boot') as typeof import('./boot')).boot(options));
}
