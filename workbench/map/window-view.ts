/** Virtual memory: the pages that are mapped at any time in the film, each showing the frame that it leads to. */
import { element } from '../../grader/report/script/dom';
import type { VirtAddr } from '../../harness/kernel';
import type { Moment } from '../../harness/map/moment';
import { counted } from '../../harness/referee/counted';
import { addressOfPage, pageNumberOf, type PageNumber } from '../../harness/referee/page-tables';
import { hex } from '../../harness/referee/returns';
import { Grid } from './grid';
import type { Scene, View } from './scene';

/** A longer stretch in which nothing is ever mapped is drawn as one cell. */
const LONGEST_GAP = 4;
const [SMALL_WINDOW, MOST_CELLS] = [64, 8192];

/** The page of each cell, or undefined for a gap. A small vmalloc window is there whole. */
function cellsFor({ film, computer }: Moment, isUser: boolean): (PageNumber | undefined)[] {
  const [start, end] = [computer.layout.vmallocStart, computer.layout.vmallocEnd].map(pageNumberOf);
  const shown = isUser ? 0 : end - start <= SMALL_WINDOW ? end - start : 1;
  const pages = new Set([
    ...Array.from({ length: shown }, (_, i) => start + i),
    ...film.mappings.flatMap(({ page }) => [page, page + 1]),
  ]);
  return [...pages]
    .sort((a, b) => a - b)
    .flatMap((page, i, sorted) => {
      const step = i === 0 ? 1 : page - sorted[i - 1];
      return step > LONGEST_GAP
        ? [undefined, page]
        : Array.from({ length: step }, (_, n) => page - step + 1 + n);
    })
    .slice(0, MOST_CELLS);
}

export class WindowView implements View {
  readonly root: HTMLElement;
  private readonly use: 'user' | 'vmalloc';
  private readonly cells: (PageNumber | undefined)[];
  private readonly grid: Grid;
  private readonly summary = element('span', { className: 'summary' });

  constructor(moment: Moment, onChoose: (address: VirtAddr) => void) {
    const isUser = moment.film.mappings.some(
      ({ page }) => addressOfPage(page) < moment.computer.layout.pageOffset,
    );
    this.use = isUser ? 'user' : 'vmalloc';
    const cells = (this.cells = cellsFor(moment, isUser));
    this.grid = new Grid(0, Math.max(1, cells.length), (cell) => {
      const page = cells[cell];
      if (page !== undefined) onChoose(addressOfPage(page));
    });
    const title = element('b', {}, isUser ? 'User addresses' : "vmalloc's window");
    const from = element('span', { className: 'marks' }, `from ${hex(addressOfPage(cells[0] ?? 0))}`);
    this.root = element(
      'section',
      { className: 'virtual' },
      element('p', { className: 'heading' }, title, this.summary, from),
      this.grid.canvas,
    );
  }

  draw({ moment, inks, chosen }: Scene): void {
    const { cells, grid } = this;
    grid.clear(inks, (cell) =>
      cells[cell] === undefined ? '' : `…${hex(addressOfPage(cells[cell])).slice(2).slice(-6)}`,
    );
    cells.forEach((page, cell) => {
      const pfn = page === undefined ? undefined : moment.mapped.get(page);
      if (page === undefined)
        grid.paint(cell, cell + 1, { ...inks.faint, fill: inks.card, ground: inks.card }, '…');
      else if (pfn === undefined) grid.paint(cell, cell + 1, inks.faint);
      else grid.paint(cell, cell + 1, inks.uses[this.use], `→${pfn}`, `${pfn}`);
    });
    const at = chosen?.address === undefined ? -1 : cells.indexOf(pageNumberOf(chosen.address));
    if (at >= 0) grid.outline(at, at + 1, inks);
    this.summary.textContent = `${counted(moment.mapped.size, 'page')} mapped${cells.length === MOST_CELLS ? ', not all drawn' : ''}`;
    grid.canvas.ariaLabel = `Virtual pages: ${this.summary.textContent}`;
  }
}
