import { all, one } from '../../../grader/report/script/dom';

export interface Bookmark {
  page: string;
  scroll: number;
}

/** The handouts are all in the page. This shows one at a time. */
export class HandoutPanel {
  private readonly root = one('#handout');
  private readonly select = one<HTMLSelectElement>('select', this.root);

  constructor() {
    this.select.addEventListener('change', () => this.show(this.select.value));
  }

  get bookmark(): Bookmark {
    return { page: this.select.value, scroll: this.root.scrollTop };
  }

  returnTo({ page, scroll }: Bookmark): void {
    this.show(page);
    this.root.scrollTop = scroll;
  }

  /** `id` is a page's, or a heading's. Returns that element, if there is one. */
  show(id: string): HTMLElement | undefined {
    const target = document.getElementById(id);
    const page = target?.closest('#handout article');
    if (!target || !page) return undefined;
    for (const each of all('article', this.root)) each.hidden = each !== page;
    this.select.value = page.id;
    this.root.scrollTop = target === page ? 0 : target.offsetTop - 12;
    return target;
  }
}
