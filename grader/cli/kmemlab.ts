/** The `kmemlab` command. Each subcommand's code is loaded only when it runs, which keeps start-up short. */
/* eslint-disable @typescript-eslint/no-require-imports */
import { Argument, Command, InvalidArgumentError } from 'commander';
import { kitPackage } from '../files/kit';
import { FORMAT_NAMES, PLATFORM_NAMES } from '../platforms/names';
import '../run/node-supplies';
import { TypeChecker } from '../run/type-checker';
import { runCli } from './run-cli';
import { addBoot, addReplay } from './shared-commands';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function format(value: string, earlier?: string[]): string[] {
  if (!(FORMAT_NAMES as readonly string[]).includes(value))
    throw new InvalidArgumentError(`Choose from: ${FORMAT_NAMES.join(', ')}.`);
  return collect(value, earlier);
}

function points(value: string): number {
  if (!/^\d+(\.\d+)?$/.test(value))
    throw new InvalidArgumentError('It must be a number of points, such as 60.');
  return Number(value);
}

function count(value: string): number {
  if (!/^[1-9]\d{0,2}$/.test(value))
    throw new InvalidArgumentError('It must be a whole number from 1 to 999.');
  return Number(value);
}

function shard(value: string): [number, number] {
  const [index, of] = (/^(\d+)\/(\d+)$/.exec(value) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= of)) throw new InvalidArgumentError('Write it as I/N, with I from 1 to N.');
  return [index, of];
}

const COURSE = [
  '--course <FILE>',
  'the course (default: ./course.json, or else the four exercises at 25 points each)',
] as const;
const EXERCISE = [
  '--exercise <ID>',
  'only this exercise, in the course or not; can be repeated',
  collect,
] as const;
const ADJUSTMENTS = [
  '--adjustments <FILE>',
  'a sheet with id and any of points, score, due, slip_days, excused, comment, submitted_at',
] as const;
const JOBS = ['--jobs <N>', 'how many to grade at once (default: one for each core)', count] as const;

const program = new Command('kmemlab')
  .description('An autograded lab on Linux kernel memory management')
  .version(kitPackage().version)
  .showHelpAfterError('(add --help to see how it is used)')
  .exitOverride();

program
  .command('grade')
  .description('grade one submission')
  .argument('<folder|zip|file>')
  .option('--out <DIR>', 'where results.json and report.html go', 'kmemlab-out')
  .option(...COURSE)
  .option(...EXERCISE)
  .option('--format <NAME>', `also write for: ${FORMAT_NAMES.join(', ')}; can be repeated`, format)
  .option('--fail-under <POINTS>', 'exit with 1 below this score', points)
  .action(async (path, options) => {
    // The compiler loads on another core while Jest loads on this one.
    const types = new TypeChecker();
    types.warmUp();
    try {
      await (require('./grade') as typeof import('./grade')).grade(path, options, types);
    } finally {
      types.close();
    }
  });

program
  .command('grade-class')
  .description("grade a folder of submissions, or an LMS's download")
  .argument('<folder|zip>')
  .option('--out <DIR>', 'where the gradebook and the reports go', 'kmemlab-class')
  .option(...COURSE)
  .option(...EXERCISE)
  .option('--roster <FILE>', "a class list or an LMS's export to fill in, as CSV or .xlsx")
  .option('--column <NAME>', "the roster's column for the score (default: the course's title)")
  .option('--teams <FILE>', "a sheet of ids and teams, such as an LMS's export of groups")
  .option(...ADJUSTMENTS)
  .option(...JOBS)
  .option('--shard <I/N>', 'grade only the Ith of N shares, for `merge`', shard)
  .action((path, options) =>
    (require('./grade-class') as typeof import('./grade-class')).gradeClassCommand(path, options),
  );

program
  .command('quiz')
  .description("write a paper quiz for each student, on that student's own code")
  .argument('<folder|zip>')
  .requiredOption('--out <DIR>', 'where the quizzes and their keys go')
  .option(...COURSE)
  .option(...EXERCISE)
  .option('--roster <FILE>', 'a class list, for names and for those who handed in nothing')
  .option('--teams <FILE>', 'a sheet of ids and teams')
  .action((path, options) => (require('./quiz') as typeof import('./quiz')).quizCommand(path, options));

program
  .command('merge')
  .description('join the shards of grade-class into one gradebook')
  .argument('<DIR...>')
  .requiredOption('--out <DIR>', 'where the gradebook and the reports go')
  .option(...ADJUSTMENTS)
  .action((folders, options) =>
    (require('./grade-class') as typeof import('./grade-class')).mergeCommand(folders, options),
  );

program
  .command('init')
  .description('make a course: course.json, a secret seed and a private grading workflow')
  .argument('<DIR>')
  .action((folder) => (require('./publish') as typeof import('./publish')).initCommand(folder));

program
  .command('handout')
  .description("write the students' repository")
  .argument('<DIR>')
  .option(...COURSE)
  .option(...EXERCISE)
  .action((folder, options) =>
    (require('./publish') as typeof import('./publish')).handoutCommand(folder, options),
  );

program
  .command('bundle')
  .description('write what a grading platform needs, or the lab as a web site')
  .addArgument(new Argument('<platform>').choices([...PLATFORM_NAMES, 'web']))
  .option('--out <DIR>', 'where it goes (default: kmemlab-<platform>)')
  .option(...COURSE)
  .option(...EXERCISE)
  .action((platform, options) =>
    (require('./publish') as typeof import('./publish')).bundleCommand(platform, options),
  );

program
  .command('verify')
  .description('prove the course: solutions pass, starters fail, mistakes are caught')
  .option(...COURSE)
  .option(...EXERCISE)
  .option('--seeds <N>', 'how many seeds each correct design must pass under', count, 5)
  .option(...JOBS)
  .action((options) => (require('./verify') as typeof import('./verify')).verifyCommand(options));

for (const command of [addReplay(program, 'replay'), addBoot(program)])
  command.option('--solution', 'run the reference solution');
runCli(program);
