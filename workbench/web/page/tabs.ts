import { all, one } from '../../../grader/report/script/dom';

export type TabName = 'handout' | 'checks' | 'memory' | 'quiz';

/** The panels beside the editor. Each keeps its place while it is hidden. */
export class Tabs {
  current: TabName = 'handout';
  onShow?: (name: TabName) => void;
  private readonly tabs = all('[role=tab]');

  constructor() {
    const { tabs } = this;
    tabs.forEach((tab, i) => {
      tab.addEventListener('click', () => this.show(tab.dataset.name as TabName));
      tab.addEventListener('keydown', ({ key }) => {
        const index = { ArrowLeft: i - 1, ArrowRight: i + 1, Home: 0, End: -1 }[key];
        const next = index === undefined ? undefined : tabs.at(index % tabs.length);
        next?.focus();
        next?.click();
      });
    });
  }

  /** Returns the panel. */
  show(name: TabName): HTMLElement {
    for (const tab of this.tabs) {
      const isCurrent = tab.dataset.name === name;
      Object.assign(tab, { ariaSelected: String(isCurrent), tabIndex: isCurrent ? 0 : -1 });
      one(`#${tab.dataset.name}`).classList.toggle('is-away', !isCurrent);
    }
    this.current = name;
    this.onShow?.(name);
    return one(`#${name}`);
  }
}
