/** Calls of one's own, a token or a recorded workload, on the map of memory. */
import { storyView } from '../../../grader/report/failure-view';
import { all, one } from '../../../grader/report/script/dom';
import { Viewer } from '../../../grader/report/script/viewer';
import type { Arch } from '../../../harness/machine/spec';
import type { Film } from '../../../harness/map/film';
import type { WorkloadName } from '../../../harness/recordings/workload';
import { exampleLines } from '../../../harness/scenario/example';
import { MemoryMap } from '../../map/memory-map';
import { tokenIn, type Typed } from '../typed';
import type { Checker } from '../workers/checker';
import { failureView, FOLDED, linkedVerdict } from './failure-view';
import { fill, messageOf } from './fill';
import type { Lane } from './lane';
import type { Store } from './store';
import type { Work } from './work';

export function typedFrom(example: HTMLElement): Typed {
  const { exercise = '', machine = '' } = example.dataset;
  return {
    exercise,
    machine,
    text: exampleLines(one('pre', example).textContent)
      .map(({ call }) => call)
      .join('\n'),
  };
}

export class MemoryPanel {
  private readonly text = one<HTMLTextAreaElement>('#calls');
  private readonly exercise = one<HTMLSelectElement>('#calls-exercise');
  private readonly machine = one<HTMLSelectElement>('#calls-machine');
  private readonly status = one('#memory-status');
  private readonly output = one('#memory-output');
  private map?: MemoryMap;
  /** What is shown: typed calls, which run again when the code changes, or a workload, which takes too long for that. */
  private subject?: Typed | 'workload';
  /** The exercise that the student is on. The calls that they type are stored for each. */
  private owner = '';
  private isStale = false;

  constructor(
    private readonly lane: Lane<Checker>,
    private readonly work: Work,
    private readonly store: Store,
  ) {
    const form = one<HTMLFormElement>('#calls-form');
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      this.play(this.typed);
    });
    form.addEventListener('input', () => store.set(`calls ${this.owner}`, this.typed));
    for (const select of [this.exercise, this.machine])
      select.addEventListener('change', () => !tokenIn(this.typed) && form.requestSubmit());
    this.text.addEventListener(
      'keydown',
      ({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && form.requestSubmit(),
    );
    one('#run-workload').addEventListener('click', () => void this.runWorkload());
  }

  private get typed(): Typed {
    return { exercise: this.exercise.value, machine: this.machine.value, text: this.text.value };
  }

  private fillIn(typed: Typed): void {
    if (!Array.from(this.machine.options).some(({ value }) => value === typed.machine))
      this.machine.add(new Option(typed.machine, typed.machine));
    [this.exercise.value, this.machine.value, this.text.value] = [typed.exercise, typed.machine, typed.text];
    this.subject = typed;
  }

  /** Until the student has calls of their own, the exercise's busiest example stands ready. */
  suggestFor(id: string): void {
    this.owner = id;
    const examples = all(`.example[data-exercise="${id}"]`)
      .filter(({ textContent }) => !textContent.includes('BUG'))
      .map(typedFrom);
    const weight = ({ text }: Typed): number => text.split(/=|[aA]lloc\w*\(|write\(|freeBlock\(/).length;
    const [busiest = { exercise: id, machine: 'toy', text: 'a = vmalloc(8192)\nvfree(a)' }] = examples.sort(
      (a, b) => weight(b) - weight(a),
    );
    this.lane.forget();
    this.clear();
    this.fillIn(this.store.get<Typed>(`calls ${id}`) ?? busiest);
    this.isStale = true;
  }

  play(typed: Typed): void {
    this.fillIn(typed);
    void this.runCalls(typed, false);
  }

  playToken(text: string): void {
    this.play({ ...this.typed, text });
  }

  codeChanged(): void {
    this.isStale = true;
    // Typed calls run again in a moment, unless the code does not compile.
    if (this.subject === 'workload') this.sayIfStale();
  }

  sayIfStale(): void {
    if (this.isStale && this.output.textContent) this.say('Your code has changed since this was run.', true);
  }

  /** To be called when the panel is in view and the typing has paused. */
  refresh(): void {
    if (this.isStale && typeof this.subject === 'object') void this.runCalls(this.subject, true);
  }

  private say(message: string, isTrouble = false): void {
    fill(this.status, 'message', { message, isTrouble });
  }

  private clear(): void {
    this.show('message', {});
  }

  private show(template: string, view: object, film?: Film, step = Infinity): void {
    this.say('');
    this.map?.close();
    const holder = document.createElement('div');
    fill(holder, template, view);
    this.output.replaceChildren(holder);
    const [calls] = all('.viewer', holder).map((each) => new Viewer(each));
    this.map = film && new MemoryMap(one('.map', holder), film, template === 'replay' ? calls : undefined);
    this.map?.transport.go(step);
  }

  private async runCalls(typed: Typed, isAgain: boolean): Promise<void> {
    this.isStale = false;
    if (!isAgain || !this.map) this.say('Running…');
    try {
      const replayed = await this.lane.run((checker) => checker.replay(new Map(this.work.sources), typed));
      if (!replayed) return;
      const { exercise, layers, told, failure } = replayed;
      // A token names its own exercise, but a choice made since then stands.
      if (!isAgain && this.exercise.value === typed.exercise) this.exercise.value = exercise;
      const view = told
        ? storyView(told.story, failure, linkedVerdict, FOLDED)
        : { failure: failure && linkedVerdict(failure) };
      const { transport } = this.map ?? {};
      const staysAt = isAgain && transport && !transport.isAtEnd ? transport.step : undefined;
      this.show('replay', { ...view, layers }, told?.film, staysAt);
    } catch (error) {
      this.clear();
      this.say(messageOf(error), true);
    }
  }

  private async runWorkload(): Promise<void> {
    [this.subject, this.isStale] = ['workload', false];
    const [name, arch] = one<HTMLSelectElement>('#workload').value.split(' ') as [WorkloadName, Arch];
    this.say('Running tens of thousands of calls on your layers…');
    try {
      const run = await this.lane.run((checker) => checker.workload(new Map(this.work.sources), arch, name));
      if (!run) return;
      const { film, failure } = run;
      this.show(
        'workload',
        { ...run, failure: failure && failureView(failure), stoppedAt: film.steps.length - 1 },
        film,
      );
      this.sayIfStale();
      this.output.scrollIntoView({ block: 'nearest' });
    } catch (error) {
      this.clear();
      this.say(messageOf(error), true);
    }
  }
}
