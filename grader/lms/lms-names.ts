/** Canvas and Moodle put who handed a file in, and when, into its name. */
import { cleanName } from '../intake/names';

export interface ParsedName {
  id: string;
  name: string;
  /** The student's own name for the file. Empty for a folder, and undefined for text that was typed in. */
  file?: string;
  isMarkedLate?: boolean;
}

/** `Jane Doe_123_assignsubmission_file`, with or without a last underscore, or followed by a file's name. */
export function parseMoodleName(text: string): ParsedName | undefined {
  const [, name, id, kind, file] = /^(.*?)_(?:(\d*)_)?assignsubmission_([a-z]+)_?(.*)$/.exec(text) ?? [];
  return kind ? { id: id || name, name, file: kind === 'file' ? file : undefined } : undefined;
}

/**
 * `name[_LATE]_userId_attachmentId_file`. Numbers in the name or in the file's can make that readable in
 * more than one way. Then a user id that the roster knows decides, or else a file name that makes sense.
 */
export function parseCanvasName(
  text: string,
  isKnownId: (id: string) => boolean,
  exerciseIds: string[],
): ParsedName | undefined {
  const anonymous = /^(LATE_)?anon_([^_]+)_(?:\d+_(.+)|(?:text|link)\.html)$/.exec(text);
  if (anonymous) return { id: anonymous[2], name: '', file: anonymous[3], isMarkedLate: !!anonymous[1] };
  const readings = [...text.matchAll(/_(?=(\d+)_(?:\d+_(.+)|(?:text|link)\.html)$)/g)].map(
    ({ index, 1: id, 2: file }): ParsedName => {
      const before = text.slice(0, index);
      return { id, name: before.replace(/_LATE$/, ''), file, isMarkedLate: before.endsWith('_LATE') };
    },
  );
  return (
    readings.find(({ isMarkedLate }) => isMarkedLate) ??
    readings.find(({ id }) => isKnownId(id)) ??
    readings.find(({ file = '' }) => exerciseIds.some((id) => cleanName(file) === `${id}.ts`)) ??
    readings.find(({ id }) => id.length > 2) ??
    readings[0]
  );
}
