import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import { filesUnder } from '../files/paths';
import { reasonFor } from '../files/text';
import type { Adjustment } from './adjustments';
import { earlierStudents, isSameStudent } from './carry-over';
import type { Batch, ClassOutput } from './class-output';
import { byId, CLASS_FILE, type ClassRecord, factsOf } from './class-record';
import { storedIn } from './student-files';

interface Shard {
  folder: string;
  record: ClassRecord;
}

function readShard(folder: string): Shard {
  let record: ClassRecord;
  try {
    record = JSON.parse(readFileSync(join(folder, CLASS_FILE), 'utf8')) as ClassRecord;
  } catch (error) {
    throw new UsageError(
      `${folder} is not the finished output of grade-class. Its ${CLASS_FILE} cannot be read: ${reasonFor(error)}.`,
    );
  }
  if (record.formatVersion !== 1)
    throw new UsageError(`${folder} is from a newer kmemlab. Update your copy.`);
  const lost = record.students.find(
    ({ exercises, folder: own }) =>
      own !== basename(own) || own.startsWith('.') || (exercises && !storedIn(folder, own)),
  );
  if (lost) throw new UsageError(`${folder} lacks the report of ${lost.id}. Grade that shard again.`);
  return { folder, record };
}

function checkBelongTogether([first, ...others]: Shard[], usesTheirAdjustments: boolean): void {
  const differs = (record: ClassRecord, part: (each: ClassRecord) => unknown): boolean =>
    JSON.stringify(part(record)) !== JSON.stringify(part(first.record));
  for (const { folder, record } of others) {
    const difference =
      (differs(record, ({ course }) => course) && 'another course, seed or version of kmemlab') ||
      (record.downloadFingerprint !== first.record.downloadFingerprint && 'another set of submissions') ||
      (differs(record, ({ roster, column }) => [roster, column]) && 'another roster') ||
      (usesTheirAdjustments && differs(record, ({ adjustments }) => adjustments) && 'other adjustments') ||
      (record.shard[1] !== first.record.shard[1] && 'another number of shards');
    if (difference) throw new UsageError(`${folder} was graded with ${difference} than ${first.folder}.`);
  }
  const [, of] = first.record.shard;
  const indexes = [first, ...others].map(({ record }) => record.shard[0]);
  const repeated = indexes.find((index, i) => indexes.indexOf(index) !== i);
  if (repeated) throw new UsageError(`Shard ${repeated}/${of} is given twice.`);
  const missing = Array.from({ length: of }, (_, i) => i + 1).filter((index) => !indexes.includes(index));
  if (missing.length > 0)
    throw new UsageError(`These shards are missing: ${missing.map((index) => `${index}/${of}`).join(', ')}.`);
}

/** Copies the students' sources to the output, and returns what one unsharded run would have found. */
export function mergeShards(
  folders: string[],
  { output, earlier }: ClassOutput,
  adjustments?: Adjustment[],
): Batch {
  const shards = folders.map(readShard);
  checkBelongTogether(shards, adjustments === undefined);
  const students = shards
    .flatMap(({ record }) =>
      record.students.map((student) => ({ ...student, facts: factsOf(student, record) })),
    )
    .sort(byId);
  const [{ record: first }] = shards;
  const record: ClassRecord = {
    ...first,
    shard: [1, 1],
    students,
    adjustments: adjustments ?? first.adjustments,
  };
  const shardOf = new Map(
    shards.flatMap(({ folder, record: own }) => own.students.map((student) => [student.folder, folder])),
  );
  const displaced = earlierStudents(earlier, record).find(
    (old) => shardOf.has(old.folder) && !students.some((student) => isSameStudent(student, old)),
  );
  if (displaced)
    throw new UsageError(
      `${output.folder} holds the result of another student with the id ${displaced.id}. Choose another --out.`,
    );

  const copy = (from: string, path: string): void =>
    output.fill(
      path,
      filesUnder(from, path).map((file) => [file.slice(path.length + 1), readFileSync(join(from, file))]),
    );
  copy(folders[0], 'starters');
  for (const [own, shard] of shardOf) copy(shard, `sources/${own}`);
  return {
    record,
    storedFor: ({ folder }) =>
      shardOf.has(folder)
        ? storedIn(shardOf.get(folder) as string, folder, first.course.feedback)
        : undefined,
  };
}
