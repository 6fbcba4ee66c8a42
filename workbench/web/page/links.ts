/** A link can name a place in a handout, or hold a replay token. The browser's Back button undoes one. */
import { onClick } from './fill';
import type { Bookmark, HandoutPanel } from './handout-panel';
import type { MemoryPanel } from './memory-panel';
import type { TabName, Tabs } from './tabs';

interface Visit extends Bookmark {
  tab: TabName;
}

export function followLinks(tabs: Tabs, handout: HandoutPanel, memory: MemoryPanel): void {
  const here = (): Visit => ({ ...handout.bookmark, tab: tabs.current });
  // Without the fragment, so that a reload does not follow it again.
  const remember = (): void => history.replaceState(here(), '', location.pathname + location.search);

  function follow(hash: string): void {
    const [, token] = /^#replay=(.*)/.exec(hash) ?? [];
    if (token !== undefined) {
      tabs.show('memory').focus();
      return memory.playToken(token);
    }
    const target = handout.show(hash.slice(1));
    if (!target) return;
    tabs.show('handout');
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }

  function arrive(visit: Visit | null): void {
    if (visit) {
      tabs.show(visit.tab);
      handout.returnTo(visit);
    } else {
      follow(location.hash);
      remember();
    }
  }

  onClick('a[href^="#"]', (link, event) => {
    event.preventDefault();
    remember();
    follow(link.getAttribute('href') ?? '');
    history.pushState(here(), '');
  });
  addEventListener('popstate', ({ state }) => arrive(state as Visit | null));
  arrive(null);
}
