/** Recognises how a class's submissions are laid out. */
import { UsageError } from '../../harness/usage-error';
import { cleanName } from '../intake/names';
import { ALL_LMS } from './all';
import type { Download } from './handin';
import type { Item } from './listing';
import { type Clues, namedByHand } from './lms';

function looksLikeOneSubmission(items: Item[], { exerciseIds }: Clues): boolean {
  return items.some(({ name, isFolder }) =>
    isFolder
      ? ['exercises', ...exerciseIds].includes(name)
      : exerciseIds.some((id) => cleanName(name) === `${id}.ts`),
  );
}

async function recognise(items: Item[], clues: Clues): Promise<Download | undefined> {
  for (const lms of ALL_LMS) {
    const download = await lms.readDownload(items, clues);
    if (download) return download;
  }
  if (looksLikeOneSubmission(items, clues)) return undefined;
  const plain: Download = { platform: 'folders', ...namedByHand(items, clues) };
  // One folder alone is a wrapper if it holds a class, and otherwise the only student.
  const id = plain.handins.length === 1 ? plain.handins[0].submitters[0].id : undefined;
  const only = items.find(({ isFolder, name }) => isFolder && name === id && !clues.isKnownId(name));
  const inner = only && (await recognise(only.children(), clues));
  const isClass = ({ platform, handins }: Download): boolean =>
    platform !== 'folders' ||
    handins.length > 1 ||
    handins.some(({ submitters }) => clues.isKnownId(submitters[0].id));
  return inner && isClass(inner) ? { ...inner, strays: [...plain.strays, ...inner.strays] } : plain;
}

export async function readDownload(root: Item, clues: Clues): Promise<Download> {
  const download = await recognise(root.children(), clues);
  if (!download)
    throw new UsageError(`${root.name} looks like one submission, not a class. Use: kmemlab grade`);
  if (download.handins.length === 0) {
    throw new UsageError(
      `${root.name} holds no submissions. It needs a folder or an archive for each student, or an LMS's download.`,
    );
  }
  return download;
}
