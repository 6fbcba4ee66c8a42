/** The lab in a browser: joins the editor, the checks and the panels. */
import { exerciseIn, filesNeededBy, type RubricExercise } from '../../../grader/course/rubric';
import { handoutPath, sourcePath, type Site } from '../../../grader/course/site';
import { all, one } from '../../../grader/report/script/dom';
import { isDone } from '../../parts';
import { Checking } from './checking';
import { ChecksPanel, compileErrorIn } from './checks-panel';
import { Editor } from './editor';
import { marksFor } from './editor-marks';
import { addFileCommands } from './file-commands';
import { onClick } from './fill';
import { HandoutPanel } from './handout-panel';
import { Keeping, keepForOffline } from './keeping';
import { followLinks } from './links';
import { MemoryPanel, typedFrom } from './memory-panel';
import { QuizPanel } from './quiz-panel';
import { Store } from './store';
import { Tabs, type TabName } from './tabs';
import { checkerLane } from './threads';
import { Ticks } from './ticks';
import { Work } from './work';

const site = JSON.parse(one('[data-site]').dataset.site ?? '') as Site;
const { course } = site;
const store = new Store();
const work = new Work(
  new Map(filesNeededBy(course.exercises).map((id) => [sourcePath(id), site.starters[id]])),
  store,
);
const keeping = new Keeping(work, store);
const [editor, tabs, handout] = [new Editor(work), new Tabs(), new HandoutPanel()];
const checks = new ChecksPanel(store, () => tabs.show('checks'));
const memory = new MemoryPanel(checkerLane(site), work, store);
/** The quiz and the download are short, and share a worker. */
const errands = checkerLane(site);
const ticks = new Ticks(store);
new QuizPanel(errands, work);
addFileCommands(site, errands, work, editor);

let exercise: RubricExercise;

const checking = new Checking(site, {
  onResult(result) {
    checks.show(exercise, result);
    checks.isBusy = false;
    ticks.set(result.id, isDone(result));
    void keepForOffline();
    if (compileErrorIn(result)) return memory.sayIfStale();
    editor.mark(marksFor(result.causes[0]));
    if (tabs.current === 'memory') memory.refresh();
  },
  onTrouble(message) {
    const why =
      location.protocol === 'file:' ? 'this page needs a web server, and was opened as a file' : message;
    checks.say(`The checks could not run: ${why}. That is no verdict on your code.`, true);
    checks.isBusy = false;
  },
});

function check(isTyping: boolean): void {
  checks.isBusy = true;
  checking.request(exercise, work.sources, isTyping);
}

function turnTo(id: string): void {
  exercise = exerciseIn(course, id);
  store.set('place', { exercise: id });
  for (const button of all('[data-turn-to]'))
    button.ariaCurrent = button.dataset.turnTo === id ? 'page' : null;
  for (const due of all('[data-due]')) due.hidden = due.dataset.due !== id;
  handout.show(handoutPath(id));
  editor.mark([]);
  if (!exercise.runs.map(sourcePath).includes(editor.path)) editor.open(sourcePath(exercise.runs[0]));
  memory.suggestFor(id);
  checks.say('Starting the checks…');
  check(false);
}

work.onChange = (path, isTyped) => {
  // A helper may be any exercise's.
  for (const { id, runs } of course.exercises) {
    if (work.starters.has(path) && !runs.map(sourcePath).includes(path)) continue;
    if (id === exercise.id) ticks.awaitVerdict(id);
    else ticks.set(id, false);
  }
  if (!isTyped) editor.catchUp();
  keeping.changed();
  memory.codeChanged();
  check(isTyped);
};
editor.onOpen = (path) => {
  const owner = course.exercises.find(({ id }) => sourcePath(id) === path);
  if (owner && !exercise.runs.includes(owner.id)) turnTo(owner.id);
};
tabs.onShow = (name) => name === 'memory' && memory.refresh();

onClick('[data-turn-to]', ({ dataset }) => turnTo(dataset.turnTo ?? ''));
onClick('[data-show]', ({ dataset }) => {
  const panel = tabs.show(dataset.show as TabName);
  panel.scrollTop = 0;
  panel.focus();
});
onClick('[data-line]', ({ dataset }) => editor.goTo(dataset.file ?? '', Number(dataset.line)));
onClick('[data-retry]', () => check(false));
onClick('.example button', (button) => {
  tabs.show('memory').focus();
  memory.play(typedFrom(button.parentElement as HTMLElement));
});

const place = store.get<{ exercise: string }>('place')?.exercise;
turnTo((course.exercises.find(({ id }) => id === place) ?? course.exercises[0]).id);
followLinks(tabs, handout, memory);
