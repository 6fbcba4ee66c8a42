import { inert } from '../../harness/explain/plain-text';
import { merged } from '../files/file-map';
import { outOf, type Results } from '../score/results';
import { type ListedCheck, listChecks } from './check-text';
import { type Platform, SECRET, template } from './platform';

/** GitLab takes 30 MB, and an escaped byte can take five. */
const TEXT_BYTES = 2_000_000;

/** `inert` removes all that XML 1.0 forbids. GitLab would take `[[ATTACHMENT|path]]` for a file to show. */
function escape(text: string): string {
  return inert(text)
    .replaceAll('[[ATTACHMENT', '[ [ATTACHMENT')
    .replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function testCase(check: ListedCheck): string {
  const { exercise, id, title, status, text } = check;
  // GitLab drops a test whose name it has seen, and shows no points of its own.
  const attributes = `classname="${escape(exercise.id)}" name="${escape(`${id}: ${title}`)}"${exercise.file ? ` file="${escape(exercise.file)}"` : ''}`;
  const body = escape(`${outOf(check)} points\n${text}`);
  return `    <testcase ${attributes}>${status === 'passed' ? `<system-out>${body}</system-out>` : `<failure type="${status}">${body}</failure>`}</testcase>`;
}

export function junit(results: Results): string {
  const checks = listChecks(results, TEXT_BYTES);
  const suites = results.exercises.flatMap((exercise) => {
    const own = checks.filter((check) => check.exercise === exercise);
    const failures = own.filter(({ status }) => status !== 'passed').length;
    return [
      `  <testsuite name="${escape(exercise.id)}" tests="${own.length}" failures="${failures}">`,
      ...own.map(testCase),
      '  </testsuite>',
    ];
  });
  const root = `<testsuites name="${escape(`${results.course}: ${outOf(results)}`)}" time="${results.run.seconds}">`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', root, ...suites, '</testsuites>', ''].join('\n');
}

export const gitlab: Platform = {
  format: { file: 'junit.xml', render: junit },

  bundle: async ({ forWorkflow }) => ({
    files: merged([template('.gitlab-ci.yml', 'gitlab.yml')], await forWorkflow()),
    advice: `Commit it to a private project, add a folder or zip named submissions, and run a pipeline. ${SECRET}`,
  }),
};
