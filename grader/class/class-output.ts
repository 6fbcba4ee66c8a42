/** The output folder of a class, and what an earlier run left in it. */
import { UsageError } from '../../harness/usage-error';
import { Output } from '../files/output';
import { CLASS_FILE, type ClassRecord, type StudentRecord } from './class-record';
import type { Stored } from './student-files';
import { unrecordedClassFiles } from './unrecorded';

export interface ClassOutput {
  output: Output;
  earlier?: ClassRecord;
}

/** What one run found, before any score is settled. */
export interface Batch {
  record: ClassRecord;
  storedFor(student: StudentRecord): Stored | undefined;
}

/** Refuses at once if the run could not end well. `keep` are the sheets that the run reads. */
export function openClassOutput(out: string, inputs: string[], keep: (string | undefined)[]): ClassOutput {
  const output = new Output(out, { inputs, keep, adopt: unrecordedClassFiles });
  output.claim([CLASS_FILE]);
  output.checkClosed(['grades.csv', 'grades.new.csv', 'import.csv', 'import.new.csv']);
  const bytes = output.read(CLASS_FILE);
  const earlier = bytes && (JSON.parse(bytes.toString()) as ClassRecord);
  if (earlier && earlier.formatVersion !== 1)
    throw new UsageError(`${out} is from a newer kmemlab. Update your copy.`);
  return { output, earlier };
}
