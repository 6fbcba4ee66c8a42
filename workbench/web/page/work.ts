/** The student's files. Each is stored on every edit, and no text is replaced without being kept. */
import type { Sources } from '../../../harness/sandbox/imports';
import type { Store } from './store';

const [FILE, EARLIER] = ['file ', 'earlier '];
const MOST_EARLIER = 30;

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
      if (text === undefined) this.save(path, this.sources.get(path) ?? '', false);
      else {
        this.seen.set(path, text);
        this.sources.set(path, text);
        this.onChange?.(path, false);
      }
    }
  }

  save(path: string, text: string, isTyped = true): void {
    const stored = this.storedText(path);
    // A tab that was asleep has not heard of what another one wrote.
    const isSafe =
      stored === undefined ||
      stored === this.seen.get(path) ||
      this.keep(path, stored, 'an edit in another tab');
    this.sources.set(path, text);
    if (isSafe && this.store.set(FILE + path, { text })) {
      this.seen.set(path, text);
      this.unsaved.delete(path);
    } else this.unsaved.add(path);
    this.onChange?.(path, isTyped);
  }

  /** False if the file had that text already. `why` completes "Replaced by". */
  replace(path: string, text: string, why: string): boolean {
    const before = this.sources.get(path);
    if (before === text) return false;
    if (before && before !== this.starters.get(path) && !this.keep(path, before, why)) {
      // The store keeps the old text, then, and the page says that the new one is not saved.
      this.seen.delete(path);
    }
    this.save(path, text, false);
    return true;
  }

  private keep(path: string, text: string, why: string): boolean {
    const earlier = { path, text, why, time: Date.now() };
    const names = this.store.names.filter((name) => name.startsWith(EARLIER)).sort();
    if (names.some((name) => isSame(this.store.get<Earlier>(name), earlier))) return true;
    if (!this.store.set(`${EARLIER}${earlier.time} ${names.length} ${path}`, earlier)) {
      if (!this.unstoredEarlier.some((each) => isSame(each, earlier))) this.unstoredEarlier.push(earlier);
      return false;
    }
    for (const name of names.slice(0, 1 - MOST_EARLIER)) this.store.set(name);
    return true;
  }

  /** The newest first. */
  get earlier(): Earlier[] {
    const stored = this.store.names.flatMap(
      (name) => (name.startsWith(EARLIER) && this.store.get<Earlier>(name)) || [],
    );
    return [...stored, ...this.unstoredEarlier].sort((a, b) => b.time - a.time);
  }
}

const isSame = (a: Earlier | undefined, b: Earlier): boolean => a?.path === b.path && a.text === b.text;
