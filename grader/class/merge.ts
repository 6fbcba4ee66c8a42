import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../../harness/usage-error';
import type { Output } from '../files/output';
import { filesUnder } from '../files/paths';
import { reasonFor } from '../files/text';
import { CLASS_FILE, type ClassRecord } from './class-record';
import { STUDENT_FOLDERS } from './student-grader';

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
      own !== basename(own) ||
      own.startsWith('.') ||
      (exercises && !existsSync(join(folder, 'students', own, 'results.json'))),
  );
  if (lost) throw new UsageError(`${folder} lacks the report of ${lost.id}. Grade that shard again.`);
  return { folder, record };
}

function checkBelongTogether([first, ...others]: Shard[]): void {
  for (const { folder, record } of others) {
    const difference =
      (record.course.fingerprint !== first.record.course.fingerprint &&
        'another course, seed or version of kmemlab') ||
      (record.downloadFingerprint !== first.record.downloadFingerprint && 'another set of submissions') ||
      (record.roster !== first.record.roster && 'another roster') ||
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

/** Copies each student's files to the output, and returns the record that one unsharded run would have made. */
export function mergeShards(folders: string[], output: Output): ClassRecord {
  const shards = folders.map(readShard);
  checkBelongTogether(shards);
  for (const { folder, record } of shards) {
    for (const path of [
      'starters',
      ...record.students.flatMap((student) => STUDENT_FOLDERS.map((top) => `${top}/${student.folder}`)),
    ]) {
      output.fill(
        path,
        filesUnder(folder, path).map((file) => [
          file.slice(path.length + 1),
          readFileSync(join(folder, file)),
        ]),
      );
    }
  }
  const students = shards.flatMap(({ record }) => record.students).sort((a, b) => (a.id < b.id ? -1 : 1));
  return { ...shards[0].record, shard: [1, 1], students };
}
