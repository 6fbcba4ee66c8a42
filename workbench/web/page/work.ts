/** The student's files. Each is stored on every edit, and no text is replaced without being kept. */
import type { Sources } from '../../../harness/sandbox/imports';
import { difference } from './difference';
import type { Store } from './store';

const [FILE, EARLIER] = ['file ', 'earlier '];
const MOST_EARLIER = 30;
/** In characters. Undo does not outlive a reload, so a text that loses this much at one stroke is kept. */
const LARGE_EDIT = 400;

export interface Earlier {
  path: string;
  text: string;
  /** What replaced it, and when. */
  why: string;
  time: number;
}

export class Work {
  readonly sources: Map<string, string>;
  /** The files whose text the browser would not store. */
  readonly unsaved = new Set<string>();
  /** Called after any change. `isTyped` if it came from this page's editor. */
  onChange?: (path: string, isTyped: boolean) => void;
  /** By path, what was in the store when this tab last looked. */
  private readonly seen = new Map<string, string>();
  private readonly unstoredEarlier: Earlier[] = [];

  constructor(
    readonly starters: Sources,
    private readonly store: Store,
  ) {
    this.sources = new Map(starters);
    this.catchUp();
  }

  private storedText(path: string): string | undefined {
    const text = this.store.get<{ text: unknown }>(FILE + path)?.text;
    return typeof text === 'string' ? text : undefined;
  }

  get hasNewerFiles(): boolean {
    return [...this.sources.keys()].some((path) => this.store.isNewer(FILE + path));
  }

  /** Takes over what other tabs have stored, and stores again whatever has gone from the store. */
  catchUp(): void {
    const stored = this.store.names.flatMap((name) => (name.startsWith(FILE) ? name.slice(FILE.length) : []));
    for (const path of new Set([...stored, ...this.seen.keys()])) {
      const text = this.storedText(path);
      if (this.unsaved.has(path) || text === this.seen.get(path)) continue;
      if (text === undefined) this.save(path, this.sources.get(path) ?? '');
      else {
        this.seen.set(path, text);
        this.sources.set(path, text);
        this.onChange?.(path, false);
      }
    }
  }

  private save(path: string, text: string, isTyped = false): void {
    const stored = this.storedText(path);
    // A tab that was asleep has not heard of what another one wrote.
    const isSafe =
      stored === undefined ||
      stored === this.seen.get(path) ||
      this.keep(path, stored, 'an edit in another tab');
    this.sources.set(path, text);
    if (isSafe && this.storeFile(path, text)) {
      this.seen.set(path, text);
      this.unsaved.delete(path);
    } else this.unsaved.add(path);
    this.onChange?.(path, isTyped);
  }

  type(path: string, text: string): void {
    const before = this.sources.get(path) ?? '';
    const { from, to } = difference(before, text);
    if (to - from >= LARGE_EDIT && before !== this.starters.get(path))
      this.keep(path, before, 'a large edit');
    this.save(path, text, true);
  }

  /** False if the file had that text already. `why` completes "Replaced by". */
  replace(path: string, text: string, why: string): boolean {
    const before = this.sources.get(path);
    if (before === text) return false;
    if (before && before !== this.starters.get(path) && !this.keep(path, before, why)) {
      // The store keeps the old text, then, and the page says that the new one is not saved.
      this.seen.delete(path);
    }
    this.save(path, text);
    return true;
  }

  private get earlierNames(): string[] {
    return this.store.names.filter((name) => name.startsWith(EARLIER)).sort();
  }

  /** Today's work comes first. To make room for it, the oldest of the earlier texts are left to this tab's memory. */
  private storeFile(path: string, text: string): boolean {
    const isStored = (): boolean => this.store.set(FILE + path, { text });
    if (isStored()) return true;
    const evicted = new Map<string, Earlier>();
    // The newest may be the very text that this one replaces.
    for (const name of this.earlierNames.slice(0, -1)) {
      const earlier = this.store.get<Earlier>(name);
      if (!earlier || !this.store.set(name)) continue;
      evicted.set(name, earlier);
      if (!isStored()) continue;
      this.unstoredEarlier.push(...evicted.values());
      return true;
    }
    for (const [name, earlier] of evicted)
      if (!this.store.set(name, earlier)) this.unstoredEarlier.push(earlier);
    return false;
  }

  private keep(path: string, text: string, why: string): boolean {
    const names = this.earlierNames;
    // Each is later than the last, whatever the clock says, so that the names sort by age.
    const time = Math.max(Date.now(), ...names.map((name) => parseInt(name.slice(EARLIER.length)) + 1 || 0));
    const earlier = { path, text, why, time };
    const twins = names.filter((name) => isSame(this.store.get<Earlier>(name), earlier));
    if (!this.store.set(`${EARLIER}${time} ${path}`, earlier)) {
      if (twins.length === 0 && !this.unstoredEarlier.some((each) => isSame(each, earlier)))
        this.unstoredEarlier.push(earlier);
      return twins.length > 0;
    }
    const others = names.filter((name) => !twins.includes(name));
    for (const name of [...twins, ...others.slice(0, 1 - MOST_EARLIER)]) this.store.set(name);
    return true;
  }

  /** The newest first. */
  get earlier(): Earlier[] {
    const stored = this.earlierNames.flatMap((name) => this.store.get<Earlier>(name) ?? []);
    return [...stored, ...this.unstoredEarlier].sort((a, b) => b.time - a.time);
  }
}

const isSame = (a: Earlier | undefined, b: Earlier): boolean => a?.path === b.path && a.text === b.text;
