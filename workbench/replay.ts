import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Course } from '../grader/course/course';
import { exerciseIn, filesNeededBy, idsIn } from '../grader/course/rubric';
import { decodeText } from '../grader/files/decode';
import { readUserFile } from '../grader/files/text';
import { storyView } from '../grader/report/failure-view';
import { verdictWithHandout } from '../grader/report/html';
import { renderPage } from '../grader/report/page';
import { EXIT, paintFor, say } from '../grader/report/say';
import { claimPage } from '../grader/report/write-reports';
import { engineFor } from '../grader/run/load';
import { localCourse } from '../grader/run/local';
import { runJob } from '../grader/run/run-job';
import { failureOf, type Failure, type Replay } from '../harness/explain/failure';
import { figuresOf, paragraphs, printLines, stepLines, verdictLines } from '../harness/explain/failure-text';
import { madeNoCall } from '../harness/explain/narrate';
import { wrap, type Paint } from '../harness/explain/plain-text';
import { profile } from '../harness/machine/profiles';
import { type Film } from '../harness/map/film';
import { exerciseNamed } from '../harness/referee/registry';
import { Violation } from '../harness/referee/rulebook';
import { LAYERS } from '../harness/referees/boot/stack';
import type { Bundle, Program } from '../harness/sandbox/engine';
import type { Scenario } from '../harness/scenario/scenario';
import { parseCalls } from '../harness/scenario/syntax';
import { fromToken, looksLikeToken } from '../harness/scenario/token';
import { UsageError } from '../harness/usage-error';
import { renderMapPage } from './map/page';
import { native } from './native';
import { ownCode, type CodeOptions } from './own-code';
import { firstUnfinished } from './progress';
import { exerciseOf, programToReplay, scenarioIn, tell, tellWithFilm, type Told } from './story';

export interface ReplayOptions extends CodeOptions {
  machine: string;
  html?: string;
  isNative: boolean;
}

async function firstPublicFailure(
  course: Course,
  id: string | undefined,
  options: CodeOptions,
): Promise<Scenario> {
  const exercises = id === undefined ? course.exercises : [exerciseIn(course, id)];
  const { submission } = await ownCode(options, filesNeededBy(exercises));
  const result = await firstUnfinished(exercises, course, submission, runJob);
  if (!result)
    throw new UsageError(
      'Every public check passes. To replay something, give a token from a report, or an exercise and some calls.',
    );
  const { replay } = result.causes[0];
  // A file that does not compile has no calls, and playing none shows why.
  return replay ? fromToken(replay.token) : { exercise: result.id, machine: profile('toy'), calls: [] };
}

async function scenarioFor(
  course: Course,
  what: string | undefined,
  words: string[],
  options: ReplayOptions,
): Promise<Scenario> {
  // A token that was copied from wrapped text arrives in pieces.
  if (what !== undefined && looksLikeToken(what)) return scenarioIn([what, ...words].join(''));
  if (what === undefined || words.length === 0) return firstPublicFailure(course, what, options);
  const { operations } = exerciseNamed(exerciseIn(course, what).id);
  const isFile = words.length === 1 && (existsSync(words[0]) || !words[0].includes('('));
  const text = isFile
    ? decodeText(readUserFile(words[0], 'the file of calls'))
    : words.join(' ').replace(/\)\s+(?!failAt)/g, ');');
  return { exercise: what, machine: profile(options.machine), calls: parseCalls(text, operations) };
}

function storyLines(story: Replay, failure: Failure | undefined, paint: Paint): string[] {
  const { machine, steps, prints } = story;
  const [start, ...calls] = steps;
  return paragraphs(
    wrap(`On ${machine}:`),
    figuresOf(start, paint),
    ...calls.flatMap((step) => [stepLines([step]).map(paint.bold), figuresOf(step, paint)]),
    prints && printLines(prints, Infinity),
    failure
      ? verdictLines(failure, paint)
      : [
          madeNoCall(story)
            ? 'No call was made, so nothing was checked.'
            : paint.good('✓ No rule is broken.'),
        ],
  );
}

export async function replay(
  what: string | undefined,
  words: string[],
  options: ReplayOptions,
): Promise<void> {
  const writePage = options.html === undefined ? undefined : claimPage(options.html);
  const course = localCourse();
  const paint = paintFor(process.stdout);
  const scenario = await scenarioFor(course, what, words, options);
  const exercise = exerciseOf(course, scenario);
  const { submission, folder } = await ownCode(options, exercise?.runs ?? idsIn(course, LAYERS));
  for (const choice of Object.values(submission.files)) {
    if (choice.problem === undefined)
      say(
        `Running ${relative('.', join(folder, choice.path))}${options.isNative ? ' natively, with no limits: Ctrl-C ends an endless loop' : ''}`,
      );
  }
  const engine = (bundle: Bundle): Program =>
    options.isNative ? { ...native(bundle, folder), edition: course.edition } : engineFor(course)(bundle);
  const program = await programToReplay(submission, exercise, engine);
  if (program instanceof Violation) {
    process.exitCode = EXIT.below;
    return console.log(verdictLines(failureOf(program), paint).join('\n'));
  }
  const told: Told & { film?: Film } =
    writePage && !options.isNative
      ? tellWithFilm(program, scenario)
      : tell(program, scenario, options.isNative);
  if (!writePage) return console.log(storyLines(told.story, told.failure, paint).join('\n'));
  // A lecture hall must not see the solution unless it is asked for.
  const code = options.solution ? { title: 'The solution', isOpen: false } : undefined;
  const view = {
    title: exercise?.title ?? 'The whole stack',
    ...storyView(told.story, told.failure, verdictWithHandout, code),
  };
  writePage(told.film ? renderMapPage('replay', view, told.film) : renderPage('replay', view));
  say(`Wrote ${options.html}`);
}
