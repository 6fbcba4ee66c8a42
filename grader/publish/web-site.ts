/** The lab as static files. */
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { profileNames } from '../../harness/machine/profiles';
import { WORKLOADS } from '../../harness/recordings/workload';
import { UsageError } from '../../harness/usage-error';
import { publicCourse, type Course } from '../course/course';
import { filesNeededBy } from '../course/rubric';
import { handoutPath, type Site } from '../course/site';
import { merged, under, type Files } from '../files/file-map';
import { fingerprintOfFiles, kitFiles, readKitFile } from '../files/kit';
import { builtFile } from '../files/roots';
import { hashOf } from '../files/written';
import { starterOf } from '../intake/submission';
import type { Bundle } from '../platforms/platform';
import { render } from '../report/render';
import { builtName } from '../run/transform.cjs';
import { handoutOf, SHARED_PAGES } from './kit-copy';
import { webPages } from './web-pages';

const SCRIPTS = ['web/lab.js', 'web/lab.css', 'web/checker.js', 'web/type-service.js', 'NOTICES.txt'];
/** Compressed here, since many hosts would send them as they are. */
const DATA = ['web/esbuild.wasm', 'web/recordings.json', 'engine.wasm', 'types.json'];

const withoutMap = (code: string): string => code.replace(/^\/\/# sourceMappingURL=.*/m, '');

function publicSuite(id: string): string {
  const path = `exercises/${id}/${id}.test.ts`;
  const code = withoutMap(readKitFile(`dist/suites/public/${builtName(readKitFile(path))}`));
  const [call] = /(?<![.\w])(expect|describe|(before|after)Each|afterAll)(?=\()|\bjest\.\w+/.exec(code) ?? [];
  if (call)
    throw new UsageError(
      `${path} uses Jest's ${call}. In a browser, a public suite has only kmemlab/testing.`,
    );
  return code;
}

/** In a folder that is named after its content, so that no cache can mix two versions. */
function kit(): { folder: string; files: Files } {
  if (kitFiles('dist/web').length === 0)
    throw new UsageError('This copy of kmemlab is for grading only. Make the site with the whole package.');
  const folder = `kit-${fingerprintOfFiles([...SCRIPTS, ...DATA].map((name) => `dist/${name}`)).slice(0, 12)}`;
  const files = merged(
    SCRIPTS.map((name) => [posix.basename(name), readFileSync(builtFile(name))]),
    DATA.map((name) => [`${posix.basename(name)}.bin`, gzipSync(readFileSync(builtFile(name)))]),
  );
  return { folder, files: under(folder, files) };
}

export function webSite(whole: Course): Bundle {
  const { folder, files } = kit();
  const course = publicCourse(whole);
  const byId = (of: (id: string) => string): Record<string, string> =>
    Object.fromEntries(course.exercises.map(({ id }) => [id, of(id)]));
  const site: Site = {
    course,
    starters: byId(starterOf),
    suites: byId(publicSuite),
    testing: withoutMap(readKitFile('dist/testing.cjs')),
  };
  const pages = webPages(
    new Map([
      ...whole.exercises.map((exercise) => [handoutPath(exercise.id), handoutOf(exercise, whole)] as const),
      ...SHARED_PAGES.map((path) => [path, readKitFile(path)] as const),
      ['guide', readKitFile('docs/browser.md')],
    ]),
  );
  const { title, deadline } = course;
  const exercises = course.exercises.map(({ id, runs, due = deadline?.due }) => ({
    id,
    isStack: !runs.includes(id),
    due: due && `${due.replace('T', ' ')} (${deadline?.timeZone})`,
  }));
  const index = render('pages/lab/index', {
    title,
    exercises,
    pages,
    folder,
    written: filesNeededBy(course.exercises).join(' '),
    machines: profileNames(),
    workloads: WORKLOADS,
    site: JSON.stringify(site),
  });
  const offline = { version: hashOf(index), files: ['index.html', ...files.keys()] };
  const worker = `const offline = ${JSON.stringify(offline)};\n${readKitFile('dist/web/service-worker.js')}`;
  return {
    files: merged(files, [
      ['index.html', index],
      ['service-worker.js', worker],
    ]),
    advice:
      'Copy it to any folder of a static host, and give students its address. Keep that address: their browsers store their work under it. It has the public checks only, and no secret.',
  };
}
