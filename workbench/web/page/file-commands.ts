/** Download, open, and the ways back to an earlier text. */
import { filesNeededBy } from '../../../grader/course/rubric';
import type { Site } from '../../../grader/course/site';
import { baseName } from '../../../grader/intake/entry';
import { element, one } from '../../../grader/report/script/dom';
import { ZIP, zipOf, type Packed } from '../../pack';
import { openFiles } from '../opening';
import { submissionIn } from '../submission';
import type { Checker } from '../workers/checker';
import type { Editor } from './editor';
import { fill, messageOf, onClick } from './fill';
import type { Lane } from './lane';
import { tell } from './notices';
import type { Earlier, Work } from './work';

const WAIT_FOR_PACKING_MS = 10_000;

/** Getting one's work out must not depend on a worker. Without one, every file goes in. */
async function packed(lane: Lane<Checker>, { sources }: Work): Promise<Packed> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, WAIT_FOR_PACKING_MS));
  const exact = await Promise.race([lane.run((checker) => checker.pack(new Map(sources))), late]).catch(
    () => undefined,
  );
  const paths = [...sources.keys()].sort();
  return (
    exact ?? {
      zip: zipOf(submissionIn(sources, []), paths),
      paths,
      warnings: ['Your files could not be compiled just now, so they are unchecked.'],
    }
  );
}

async function download(lane: Lane<Checker>, work: Work): Promise<void> {
  tell(`Packing ${ZIP}…`);
  const { zip, paths, warnings } = await packed(lane, work);
  const leftOut = [...work.sources].filter(([path, text]) => !paths.includes(path) && text.trim() !== '');
  const href = URL.createObjectURL(new Blob([zip as Uint8Array<ArrayBuffer>], { type: 'application/zip' }));
  element('a', { href, download: ZIP }).click();
  tell(
    `Downloaded ${ZIP}, with ${paths.map(baseName).join(', ')}. Now hand it in.`,
    ...warnings,
    ...leftOut.map(([path]) => `${baseName(path)} is NOT in it, since nothing imports it.`),
  );
}

async function open(given: File[], { course, starters }: Site, work: Work): Promise<void> {
  const own = filesNeededBy(course.exercises).map((id) => [id, starters[id]] as const);
  try {
    const { files, notes } = await openFiles(given, Object.fromEntries(own), work.sources);
    const why = `opening ${given.map(({ name }) => name).join(', ')}`;
    const changed = [...files]
      .filter(([path, text]) => work.replace(path, text, why))
      .map(([path]) => baseName(path));
    const outcome =
      changed.length > 0
        ? `Opened ${changed.join(', ')}. What was here before is under Earlier versions.`
        : files.size > 0
          ? 'That is the same as what you have here.'
          : 'Nothing was opened.';
    tell(outcome, ...notes);
  } catch (error) {
    tell(`Nothing was opened. ${messageOf(error)}`);
  }
}

function addEarlierVersions(work: Work, editor: Editor): void {
  const dialog = one<HTMLDialogElement>('#earlier');
  let versions: Earlier[] = [];
  one('#show-earlier').addEventListener('click', () => {
    const [path, text] = [editor.path, work.starters.get(editor.path)];
    versions = [...work.earlier, ...(text === undefined ? [] : [{ path, text, why: '', time: 0 }])];
    const view = versions.map((each) => ({
      ...each,
      name: baseName(each.path),
      when: new Date(each.time).toLocaleString(),
    }));
    fill(one('div', dialog), 'earlier', { versions: view });
    dialog.showModal();
  });
  onClick('[data-restore]', ({ dataset }) => {
    const { path, text } = versions[Number(dataset.restore)];
    dialog.close();
    work.replace(path, text, 'going back to an earlier version');
    editor.open(path);
  });
}

function addFile(work: Work, editor: Editor): void {
  const name = prompt('The name of the new file, which you can then import:', 'helpers.ts')
    ?.trim()
    .replace(/(\.ts)?$/, '.ts');
  if (name === undefined) return;
  if (!/^[\w-]+\.ts$/.test(name)) return tell("A file's name can have letters, digits, _ and -.");
  const wanted = editor.path.replace(/[^/]*$/, name);
  const path = [...work.sources.keys()].find((each) => each.toLowerCase() === wanted.toLowerCase()) ?? wanted;
  if (work.sources.has(path)) tell(`There is a ${name} already.`);
  else {
    work.replace(path, '', '');
    tell(`Export names from ${name}, and use them with: import { … } from './${name.slice(0, -3)}';`);
  }
  editor.open(path);
}

export function addFileCommands(site: Site, lane: Lane<Checker>, work: Work, editor: Editor): void {
  const input = one<HTMLInputElement>('#opened');
  one('#download').addEventListener('click', () => void download(lane, work));
  one('#open').addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    const files = Array.from(input.files ?? []);
    // Or the same file could not be opened twice.
    input.value = '';
    if (files.length > 0) void open(files, site, work);
  });
  one('#new-file').addEventListener('click', () => addFile(work, editor));
  addEarlierVersions(work, editor);
}
