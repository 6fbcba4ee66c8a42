/** Keeps the work in step with other tabs, and says whether it and the site are stored. */
import { one } from '../../../grader/report/script/dom';
import type { Store } from './store';
import type { Work } from './work';

const NOT_STORED =
  'Your work is NOT being saved: this browser will not store it. Download it before you close or reload this page.';
const NEWER =
  'Your work was saved by a newer version of this site, and edits here are NOT being saved. Reload the page.';

export class Keeping {
  /** Whether the browser refused even before there was any work to store. */
  private isRefused: boolean;
  private hasAskedToPersist = false;

  constructor(
    private readonly work: Work,
    store: Store,
  ) {
    this.isRefused = !store.set('probe', {}) || !store.set('probe');
    for (const type of ['storage', 'pageshow', 'focus']) addEventListener(type, () => work.catchUp());
    addEventListener('beforeunload', (event) => work.unsaved.size > 0 && event.preventDefault());
    this.show();
  }

  changed(): void {
    this.isRefused = false;
    this.show();
    // Without this, a browser that is short of space may clear the store by itself.
    if (!this.hasAskedToPersist) void navigator.storage?.persist?.();
    this.hasAskedToPersist = true;
  }

  private show(): void {
    const { work } = this;
    const warning = work.hasNewerFiles ? NEWER : this.isRefused || work.unsaved.size > 0 ? NOT_STORED : '';
    const banner = one('#not-saved');
    if (banner.textContent !== warning) banner.textContent = warning;
    banner.hidden = !warning;
    one('#saved').textContent = warning ? 'Not saved' : 'Saved in this browser';
  }
}

let isKept = false;

/** Left until the checks have run once, so that it does not compete with the first load. */
export async function keepForOffline(): Promise<void> {
  if (isKept || !('serviceWorker' in navigator)) return;
  isKept = true;
  try {
    await navigator.serviceWorker.register('service-worker.js');
    await navigator.serviceWorker.ready;
    one('#offline').hidden = false;
  } catch {
    // The page then just does not say that it works offline.
  }
}
