/** From files that a student opens to their places in the page. Nothing in them is run here. */
import { gzipSync, unzipSync, type UnzipFileInfo } from 'fflate';
import { sourcePath } from '../../grader/course/site';
import { decodeText, encodingOf } from '../../grader/files/decode';
import { chooseFile } from '../../grader/intake/choose';
import { LIMITS, mib, pathInArchive } from '../../grader/intake/entry';
import { cleanName, isSource } from '../../grader/intake/names';
import type { SourceFile } from '../../grader/intake/sources';
import { importsOf, normalised, type Sources } from '../../harness/sandbox/imports';
import { UsageError } from '../../harness/usage-error';

export interface Opened {
  /** By their paths in the page. */
  files: Map<string, string>;
  notes: string[];
}

const DIRECTORY_RECORD = 0x504b_0102;
const EITHER = new Intl.ListFormat('en-GB', { type: 'disjunction' });
const TOO_LARGE = `is larger than ${mib(LIMITS.sourceBytes)}`;

/** The library does not check them, so they are read here from the records of the zip's directory. */
function checksumsIn(zip: Uint8Array): Set<number> {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  const checksums = new Set<number>();
  for (let at = zip.indexOf(0x50); at >= 0 && at + 20 <= zip.length; at = zip.indexOf(0x50, at + 1))
    if (view.getUint32(at) === DIRECTORY_RECORD) checksums.add(view.getUint32(at + 16));
  return checksums;
}

/** A gzip ends with the same checksum, and then the length. */
const checksumOf = (content: Uint8Array): number =>
  new DataView(gzipSync(content, { level: 0 }).slice(-8).buffer).getUint32(0);

interface Given extends SourceFile {
  /** Nothing marks a legacy code page. */
  isEncodingGuessed?: boolean;
}

function decoded(path: string, bytes: Uint8Array, depth: number): Given {
  return {
    path,
    text: decodeText(bytes),
    depth,
    isEncodingGuessed: encodingOf(bytes).name === 'windows-1252',
  };
}

function sourcesInZip(name: string, bytes: Uint8Array): Given[] {
  const files: Given[] = [];
  let [count, total] = [0, 0];
  const isWanted = ({ name: entry, size, originalSize }: UnzipFileInfo): boolean => {
    const path = pathInArchive(entry);
    if (path === undefined || !isSource(path)) return false;
    const largest = Math.max(size, originalSize);
    if (largest > LIMITS.sourceBytes) {
      files.push({ path, text: '', refusal: TOO_LARGE, depth: 1 });
      return false;
    }
    if (++count > LIMITS.files || (total += largest) > LIMITS.allSourcesBytes)
      throw new UsageError(
        `${name} has more than ${LIMITS.files} files or ${mib(LIMITS.allSourcesBytes)} of source.`,
      );
    return true;
  };
  try {
    const checksums = checksumsIn(bytes);
    for (const [entry, content] of Object.entries(unzipSync(bytes, { filter: isWanted }))) {
      if (!checksums.has(checksumOf(content))) throw new Error('Wrong checksum');
      files.push(decoded(pathInArchive(entry) ?? entry, content, 1));
    }
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`${name} is damaged, cut short or needs a password.`);
  }
  return files;
}

async function sourcesIn(file: File): Promise<Given[]> {
  const { name: path, size } = file;
  if (size > LIMITS.archiveBytes) throw new UsageError(`${path} is larger than ${mib(LIMITS.archiveBytes)}.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0x50 && bytes[1] === 0x4b) return sourcesInZip(path, bytes);
  if (!isSource(path)) throw new UsageError(`${path} is neither a zip nor a .ts file.`);
  return [
    size > LIMITS.sourceBytes ? { path, text: '', refusal: TOO_LARGE, depth: 0 } : decoded(path, bytes, 0),
  ];
}

/** Puts a file in its place, and the files that it imports where it will find them from there. */
function place(found: Sources, from: string, to: string, placed: Map<string, string>): void {
  placed.set(to, found.get(from) ?? '');
  for (const [specifier, helper] of importsOf(found, from)) {
    const named = normalised(`${to}/../${specifier}`).replace(/\.[jt]s$|\/$/, '');
    const isIndex = /(^|\/)index\.ts$/.test(helper) && !named.endsWith('/index');
    const target = `${named}${isIndex ? '/index' : ''}${helper.slice(-3)}`;
    if (!placed.has(target) && !target.startsWith('..') && target.split('/').length <= LIMITS.folderDepth)
      place(found, helper, target, placed);
  }
}

/** Where the work has a file of that name, or else imports one that it lacks. */
function homesOf(helper: string, work: Sources): string[] {
  const paths = [...work.keys()];
  const present = paths.filter((path) => cleanName(path) === cleanName(helper));
  if (present.length > 0) return present;
  const wanted = paths.flatMap((path) => {
    const home = normalised(`${path}/../${helper}`);
    return importsOf(new Map(work).set(home, ''), path).some(([, file]) => file === home) ? home : [];
  });
  return [...new Set(wanted)];
}

/** Helpers that were opened by themselves, without the file that imports them. */
function placeHelpers(helpers: SourceFile[], work: Sources, { files, notes }: Opened): void {
  for (const { path, text, refusal } of helpers) {
    const homes = homesOf(path, work);
    if (homes.length === 0 || homes.some((home) => files.has(home))) continue;
    if (refusal) notes.push(`${path} ${refusal}.`);
    else if (homes.length === 1) files.set(homes[0], text);
    else
      notes.push(`${path} could be ${homes.join(' or ')}. Open it together with the file that imports it.`);
  }
}

/** Files are found as the grader finds them. An untouched starter replaces nothing. `starters` is by exercise id. */
export async function openFiles(
  given: File[],
  starters: Record<string, string>,
  work: Sources,
): Promise<Opened> {
  const files = (await Promise.all(given.map(sourcesIn))).flat();
  const found = new Map(files.flatMap(({ path, text, refusal }) => (refusal ? [] : [[path, text] as const])));
  const opened: Opened = { files: new Map(), notes: [] };
  for (const [id, starter] of Object.entries(starters)) {
    const choice = chooseFile(id, { files, unopened: [] }, starter);
    if (choice.problem !== undefined) {
      if (!choice.isMissing || choice.isAmbiguous) opened.notes.push(choice.problem);
    } else if (found.get(choice.path)?.trim() === '') {
      opened.notes.push(`${choice.path} is empty, so it replaced nothing.`);
    } else if (!choice.isUntouched) {
      place(found, choice.path, sourcePath(id), opened.files);
      if (choice.note) opened.notes.push(choice.note.replace(/^Graded/, 'Took'));
    }
  }
  const names = Object.keys(starters).map((id) => `${id}.ts`);
  const helpers = files.filter(({ path, depth }) => depth === 0 && !names.includes(cleanName(path)));
  placeHelpers(helpers, work, opened);
  const taken = new Set(opened.files.values());
  for (const { path } of files.filter(({ text, isEncodingGuessed }) => isEncodingGuessed && taken.has(text)))
    opened.notes.push(
      `${path} is not UTF-8, and was read as Windows-1252. If some letters look wrong, save it as UTF-8.`,
    );
  if (opened.files.size === 0 && opened.notes.length === 0)
    opened.notes.push(
      `There is no changed ${EITHER.format(names)} in it, and no file that your code imports.`,
    );
  return opened;
}
