import { watch as watchFiles } from 'chokidar';
import { join, relative, sep } from 'node:path';
import type { RubricExercise } from '../grader/course/rubric';
import { exerciseIn } from '../grader/course/rubric';
import { WORK_ROOT } from '../grader/files/roots';
import { trimmed, type Submission } from '../grader/intake/submission';
import { paintFor } from '../grader/report/say';
import { localCourse, localSubmission } from '../grader/run/local';
import { Pool } from '../grader/run/pool';
import { TypeChecker } from '../grader/run/type-checker';
import { isBlank } from '../harness/explain/failure';
import { currentPart, isDone } from './parts';
import { progressIn } from './progress';
import { screenLines, type Screen } from './watch-screen';

const FOLDER = join(WORK_ROOT, 'exercises');
/** An editor that saves by renaming makes several events, with the file absent in between. */
const SETTLE_MS = 40;
const CLEAR = '\x1b[2J\x1b[3J\x1b[H';
const [CTRL_C, CTRL_D] = ['\x03', '\x04'];

class Watcher {
  private readonly course = localCourse();
  private readonly pool = new Pool(1);
  /** Looks for suspects, so that the next save never waits for that. */
  private readonly sidePool = new Pool(1);
  private searching = Promise.resolve();
  private readonly types = new TypeChecker();
  private screen: Screen;
  /** Counts the requests to run. A result that is not the newest request's is not shown. */
  private wanted = 0;
  private isRunning = false;

  constructor(id?: string) {
    this.screen = blankScreen(id === undefined ? this.course.exercises[0] : exerciseIn(this.course, id));
  }

  private show(change: Partial<Screen>): void {
    this.screen = { ...this.screen, ...change };
    const { stdout } = process;
    stdout.write(`${stdout.isTTY ? CLEAR : '\n'}${screenLines(this.screen, paintFor(stdout)).join('\n')}\n`);
  }

  private async runOnce(): Promise<void> {
    const [request, { exercise, result: before, hintsShown }, started] = [
      this.wanted,
      this.screen,
      Date.now(),
    ];
    if (process.stdout.isTTY) this.show({ status: 'checking...' });
    try {
      const submission = await localSubmission(exercise.runs);
      const result = await progressIn(exercise, this.course, submission, (job) => this.pool.run(job));
      if (request !== this.wanted) return;
      const isSamePart = before && currentPart(before) === currentPart(result);
      this.show({
        result,
        problem: undefined,
        typeErrors: [],
        hintsShown: isSamePart ? hintsShown : 0,
        status: `checked in ${((Date.now() - started) / 1000).toFixed(1)} s`,
      });
      if (result.causes[0]?.replay && !isBlank(result.causes[0])) this.findSuspects(request, submission);
      void this.types
        .check(trimmed(submission))
        .then((typeErrors) => request === this.wanted && typeErrors.length > 0 && this.show({ typeErrors }));
    } catch (error) {
      this.show({ result: undefined, problem: (error as Error).message, status: '' });
    }
  }

  private findSuspects(request: number, submission: Submission): void {
    const search = async (): Promise<void> => {
      if (request !== this.wanted) return;
      const result = await progressIn(
        this.screen.exercise,
        this.course,
        submission,
        (job) => this.sidePool.run(job),
        false,
      );
      if (request === this.wanted) this.show({ result });
    };
    // The failure is already on the screen, and stays there if the search goes wrong.
    this.searching = this.searching.then(search).catch(() => undefined);
  }

  async run(exercise = this.screen.exercise): Promise<void> {
    if (exercise !== this.screen.exercise) this.screen = blankScreen(exercise);
    this.wanted++;
    if (this.isRunning) return;
    this.isRunning = true;
    for (let done = 0; done !== this.wanted; await this.runOnce()) done = this.wanted;
    this.isRunning = false;
  }

  /** Goes through the exercises until one has something to do. */
  async findWork(): Promise<void> {
    for (const exercise of this.course.exercises) {
      const before = this.wanted;
      await this.run(exercise);
      if (this.wanted !== before + 1 || !this.screen.result || !isDone(this.screen.result)) return;
    }
  }

  /** Turns to the exercise in whose folder the file is. */
  saved(path: string): void {
    const [folder] = relative(FOLDER, path).split(sep);
    void this.run(this.course.exercises.find(({ id }) => id === folder));
  }

  pressed(key: string): void {
    const { exercises } = this.course;
    if (key === 'h') this.show({ hintsShown: this.screen.hintsShown + 1 });
    if (key === 'r') void this.run();
    if (key === 'n')
      void this.run(exercises[(exercises.indexOf(this.screen.exercise) + 1) % exercises.length]);
    if (['q', CTRL_C, CTRL_D].includes(key)) {
      this.pool.close();
      this.sidePool.close();
      process.exit();
    }
  }
}

const blankScreen = (exercise: RubricExercise): Screen => ({
  exercise,
  typeErrors: [],
  hintsShown: 0,
  status: '',
});

/** Windows drives under WSL, and network shares, send no events. */
const needsPolling = (): boolean =>
  FOLDER.startsWith('\\\\') || (!!process.env.WSL_DISTRO_NAME && FOLDER.startsWith('/mnt/'));

export async function watch(id: string | undefined, { poll }: { poll?: boolean }): Promise<void> {
  const watcher = new Watcher(id);
  let timer: NodeJS.Timeout | undefined;
  watchFiles(FOLDER, { ignoreInitial: true, usePolling: poll || needsPolling(), interval: 150 }).on(
    'all',
    (_event, path) => {
      if (!path.endsWith('.ts')) return;
      clearTimeout(timer);
      timer = setTimeout(() => watcher.saved(path), SETTLE_MS);
    },
  );
  if (process.stdin.isTTY) process.stdin.setRawMode(true);
  process.stdin.on('data', (keys) =>
    [...keys.toString().toLowerCase()].forEach((key) => watcher.pressed(key)),
  );
  await (id === undefined ? watcher.findWork() : watcher.run());
}
