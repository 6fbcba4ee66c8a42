/** Each bundle is unpacked into its platform's layout, and its own entry point is run. Only npm is a stand-in. */
import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { unzipSync } from 'fflate';
import { parse } from 'yaml';
import { KIT_ROOT } from '../files/roots';
import { courseWith, edited, folderWith, kmemlab, read, readJson, run, zipOf } from '../fixtures/helpers';
import { referenceOf } from '../verify/samples';

const SEED = 'the seed of this course';
const course = courseWith(
  {
    seedFile: 'seed.txt',
    feedback: 'rule',
    exercises: { freelist: {} },
    deadline: { due: '2027-03-01T23:59', timeZone: 'UTC', percentPerDay: 10 },
    suites: [
      {
        file: 'own/extra.ts',
        exercise: 'freelist',
        checks: [{ id: 'extra', title: 'one more check', part: 'split', points: 5 }],
      },
    ],
  },
  {
    'seed.txt': SEED,
    'own/calls.ts': "export const CALLS = 'allocFrames(8)';",
    'own/extra.ts':
      "import { exercise, machineWith } from 'kmemlab/testing'; import { CALLS } from './calls'; const lab = exercise('freelist'); lab.check('extra', () => void lab.play(machineWith([0, 8]), CALLS));",
  },
);
/** It loses 1.5 public and 1.5 hidden points of the 30. */
const WORK = { 'exercises/freelist/freelist.ts': edited('freelist', 'allocated.delete(pfn);', '') };

// In place of a download, this npm links the packages that the tests themselves run on.
const bin = folderWith({
  npm: `#!/bin/sh
    if [ "$2" = --global ]; then
      here="$(dirname "$0")"; tar -xzf "$3" -C "$here"; ln -sf "$here/package/grader/bin/kmemlab.cjs" "$here/kmemlab"; cd "$here/package"
    fi
    ln -sfn "${join(KIT_ROOT, 'node_modules')}" node_modules`,
});
chmodSync(join(bin, 'npm'), 0o755);

function sh(script: string, cwd: string, env = {}) {
  const ran = run('bash', ['-ec', script], {
    cwd,
    env: { ...process.env, MAKEFLAGS: '', PATH: bin + delimiter + process.env.PATH, ...env },
  });
  expect(ran).toMatchObject({ status: 0 });
  return ran.stdout;
}

function bundle(platform: string) {
  const out = folderWith();
  expect(kmemlab('bundle', platform, '--course', course, '--out', out)).toMatchObject({ status: 0 });
  return out;
}

function expectNoSolution(folder: string) {
  expect(
    sh(
      "! grep -rl --exclude-dir=node_modules -e joinWithNext -e isFreeBlock .; find . -name 'mistakes.yaml' -o -name solutions",
      folder,
    ),
  ).toBe('');
}

const has = (tool: string) => (run('sh', ['-c', `command -v ${tool}`]).status === 0 ? test : test.skip);

test('Gradescope', () => {
  const source = Object.entries(unzipSync(readFileSync(join(bundle('gradescope'), 'autograder.zip')))).map(
    ([path, bytes]) => [`source/${path}`, bytes],
  );
  const metadata = {
    created_at: '2027-03-02T01:00:00.123456-08:00',
    assignment: { due_date: '2027-03-01T23:59:00Z' },
    users: [{ sid: null, email: 'a@example.edu' }],
  };
  const root = folderWith({
    ...Object.fromEntries(source),
    'submission/lab.zip': zipOf(WORK),
    'submission_metadata.json': JSON.stringify(metadata),
  });
  expectNoSolution(join(root, 'source'));
  sh('bash source/setup.sh; install source/run_autograder .; ./run_autograder', root);
  expect(readJson(root, 'results', 'results.json')).toMatchObject({
    score: 24.3,
    output: expect.stringContaining('1 day late'),
  });
});

test('PrairieLearn', () => {
  const [question, root] = [
    join(bundle('prairielearn'), 'questions', 'kmemlab'),
    folderWith({ 'student/submission.zip': zipOf(WORK) }),
  ];
  renameSync(join(question, 'tests'), join(root, 'tests'));
  const { entrypoint, enableNetworking } = readJson(question, 'info.json').externalGradingOptions;
  const start = () => sh(`${entrypoint[0]} "${entrypoint[1].replace('/grade', root)}"`, root);
  start();
  expect([enableNetworking, readJson(root, 'results', 'results.json').score]).toEqual([false, 0.9]);
  expect(readdirSync(join(root, 'tests')).sort()).toEqual(['kmemlab.tgz', 'run.sh']);
  expect(statSync(join(root, 'tests', 'kmemlab.tgz')).size).toBeLessThan(25e6);
  const unpacked = folderWith();
  sh(`tar -xzf "${root}/tests/kmemlab.tgz"`, unpacked);
  expectNoSolution(unpacked);
  writeFileSync(join(root, 'student', 'submission.zip'), 'damaged');
  start();
  expect(readJson(root, 'results', 'results.json')).toEqual({
    gradable: false,
    format_errors: expect.stringContaining('damaged'),
  });
});

has('python3')('Classroom 50, whose bundle is public', () => {
  const [out, checkout] = [bundle('classroom50'), folderWith({ ...WORK, 'result.json': '{"score":999}' })];
  expectNoSolution(out);
  expect(sh(`! grep -rl -e '${SEED}' -e 'one more check' -e 'Ranges of these lengths' .`, out)).toBe('');
  sh(`python3 "${out}/autograder.py"`, checkout, {
    CLASSROOM: 'os',
    ASSIGNMENT: 'mm',
    OWNER: 'ada',
    SUBMISSION_TAG: 'submit/1',
  });
  expect(readJson(checkout, 'result.json')).toMatchObject({
    schema: 'classroom50/result/v1',
    classroom: 'os',
    score: 100,
    'max-score': 115,
  });
  expect(read(checkout, 'release-body.md')).toContain('public checks only');
});

has('make')('Autolab', () => {
  const out = bundle('autolab');
  renameSync(join(out, 'autograde-Makefile'), join(out, 'Makefile'));
  expect(statSync(join(out, 'autograde.tar')).size).toBeLessThan(25e6);
  writeFileSync(join(out, 'submission.zip'), zipOf(WORK));
  expect(sh('make', out).trimEnd().split('\n').at(-1)).toBe('{"scores":{"freelist":27}}');
  // Tango gives four jobs 100 threads between them.
  const peak = sh(
    'set -m; TMPDIR="$PWD" make >/dev/null & job=$!; set +m; while kill -0 $job 2>/dev/null; do ps -eL -o pgid= | grep -cw $job || :; sleep 0.05; done >counts; sort -n counts | tail -1',
    out,
  );
  expect(Number(peak)).toBeGreaterThan(5);
  expect(Number(peak)).toBeLessThan(25);
});

describe('the workflows for a whole class', () => {
  function repository(platform: string) {
    const out = bundle(platform);
    mkdirSync(join(out, 'submissions'));
    writeFileSync(join(out, 'submissions', 'ada.zip'), zipOf(WORK));
    cpSync(folderWith({ 'freelist.ts': referenceOf('freelist') }), join(out, 'submissions', 'bob'), {
      recursive: true,
    });
    writeFileSync(join(out, 'roster.csv'), 'id,name\nada,Ada\nbob,Bob\n');
    return out;
  }
  function expectGrades(out: string) {
    expect(read(out, 'grades', 'import.csv')).toBe('id,name,kmemlab\nada,Ada,27\nbob,Bob,30\n');
    expect(read(out, 'grades', 'grades.csv')).toContain('freelist (solution)');
    expect(readdirSync(join(bin, 'package'))).not.toContain('solutions');
  }

  test('GitHub Actions', () => {
    const out = repository('github');
    const { grade, merge } = parse(read(out, '.github', 'workflows', 'grade.yml')).jobs;
    const scriptOf = ({ steps }) => steps.flatMap((step) => step.run ?? []).join('\n');
    expect(grade.env.SHARD).toBe('${{ matrix.shard }}');
    for (const SHARD of grade.strategy.matrix.shard)
      sh(scriptOf(grade), out, { SHARD, SHARDS: grade.strategy.matrix.shard.length });
    sh(scriptOf(merge), out);
    expectGrades(out);
  });

  test('GitLab CI', () => {
    const out = repository('gitlab');
    const { default: all, grade, merge } = parse(read(out, '.gitlab-ci.yml'));
    for (const CI_NODE_INDEX of [1, 2])
      sh([...all.before_script, ...grade.script].join('\n'), out, { CI_NODE_INDEX, CI_NODE_TOTAL: 2 });
    sh(merge.script.join('\n'), out);
    expectGrades(out);
  });
});
