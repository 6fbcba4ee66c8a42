/** The worker in which a student's code is compiled and run. */
import { expose } from 'comlink';
import { plannedChecks } from '../../../grader/course/planned-checks';
import { exerciseIn, filesNeededBy, idsIn } from '../../../grader/course/rubric';
import type { Site } from '../../../grader/course/site';
import { engineFor, programOf } from '../../../grader/run/load';
import type { ExerciseResult } from '../../../grader/score/results';
import { scoreExercise } from '../../../grader/score/score';
import { failureOf, type Failure, type Replay } from '../../../harness/explain/failure';
import type { Arch } from '../../../harness/machine/spec';
import type { Film } from '../../../harness/map/film';
import type { Posed } from '../../../harness/quiz/pose';
import type { WorkloadName } from '../../../harness/recordings/workload';
import { exerciseNamed } from '../../../harness/referee/registry';
import { Violation } from '../../../harness/referee/rulebook';
import { LAYERS } from '../../../harness/referees/boot/stack';
import type { Sources } from '../../../harness/sandbox/imports';
import { exampleMachine } from '../../../harness/scenario/example';
import type { Scenario } from '../../../harness/scenario/scenario';
import { parseCalls } from '../../../harness/scenario/syntax';
import { Session } from '../../../harness/testing/session';
import { pack, type Packed } from '../../pack';
import { practiceQuestions } from '../../practice';
import { exerciseOf, programToReplay, scenarioIn, tellWithFilm } from '../../story';
import { describeLayers, runWorkload, type WorkloadRun } from '../../workload';
import { submissionIn } from '../submission';
import { callsIn, tokenIn, type Typed } from '../typed';
import { loadRecordings, startSupplies, type Modules } from './browser-supplies';
import { runSuite } from './run-suite';

export interface Replayed {
  exercise: string;
  /** For the whole stack: whose the layers are. */
  layers?: string;
  /** Absent if the code does not compile. */
  told?: { story: Replay; film: Film };
  failure?: Failure;
}

function scenarioOf(typed: Typed): Scenario {
  const token = tokenIn(typed);
  if (token) return scenarioIn(token);
  return {
    exercise: typed.exercise,
    machine: exampleMachine(typed.machine),
    calls: parseCalls(callsIn(typed), exerciseNamed(typed.exercise).operations),
  };
}

let site: Site;

const checker = {
  async start(given: Site, modules: Modules): Promise<void> {
    site = given;
    await startSupplies(modules);
  },

  async check(sources: Sources, id: string, wantsSuspects: boolean): Promise<ExerciseResult> {
    const { course, suites } = site;
    const exercise = exerciseIn(course, id);
    if (suites[id].includes('recordedWorkload')) await loadRecordings();
    const session = new Session({
      checksOf: () => plannedChecks(exercise, course.seed),
      load: () => programOf(submissionIn(sources, exercise.runs), exercise, engineFor(course)),
    });
    await runSuite(site, id, session);
    if (wantsSuspects) session.place();
    return scoreExercise(exercise, session.outcomes()[id]);
  },

  async replay(sources: Sources, typed: Typed): Promise<Replayed> {
    const { course } = site;
    const scenario = scenarioOf(typed);
    const exercise = exerciseOf(course, scenario);
    const submission = submissionIn(sources, exercise?.runs ?? idsIn(course, LAYERS));
    const program = await programToReplay(submission, exercise, engineFor(course));
    if (program instanceof Violation) return { exercise: scenario.exercise, failure: failureOf(program) };
    const { failure, ...told } = tellWithFilm(program, scenario);
    return {
      exercise: scenario.exercise,
      layers: program.layers && describeLayers(program.layers),
      told,
      failure,
    };
  },

  async workload(sources: Sources, arch: Arch, name: WorkloadName): Promise<WorkloadRun> {
    await loadRecordings();
    return runWorkload(
      site.course,
      submissionIn(sources, idsIn(site.course, [...LAYERS, 'freelist'])),
      arch,
      name,
    );
  },

  quiz: (sources: Sources, ids: string[]): Promise<Posed[]> =>
    practiceQuestions(site.course, submissionIn(sources, ids)),

  pack: (sources: Sources): Promise<Packed> =>
    pack(submissionIn(sources, filesNeededBy(site.course.exercises))),
};

export type Checker = typeof checker;
expose(checker);
