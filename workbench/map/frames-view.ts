/** Physical memory: each zone with its watermarks, and a close-up where a zone is too large to read. */
import { element } from '../../grader/report/script/dom';
import type { Pfn } from '../../harness/kernel';
import { USE_NAMES } from '../../harness/map/words';
import { counted } from '../../harness/referee/counted';
import type { FreeFrames } from '../../harness/referees/buddy/free-frames';
import { Grid } from './grid';
import type { Scene, View } from './scene';

export const CLOSE_UP_FRAMES = 128;

function paintFree(grid: Grid, frames: FreeFrames, { moment, inks, only }: Scene): void {
  const [first, last] = grid.range;
  const isShown = (only ?? 'free') === 'free';
  for (const [start, end] of frames.zone.ranges) {
    // What is allocated is painted over this, so a cell of many frames shows any use of one of them.
    for (let pfn = Math.max(start, first); pfn < Math.min(end, last);) {
      const order = frames.orderAround(pfn);
      if (!moment.film.hasOrders) {
        const from = pfn;
        while (pfn < end && frames.isFree(pfn, 0)) pfn++;
        if (pfn > from)
          grid.paint(from, pfn, isShown ? inks.free(3) : inks.faint, `${pfn - from} free`, `${pfn - from}`);
        pfn++;
        continue;
      }
      const size = 2 ** Math.max(0, order);
      const next = pfn - (pfn % size) + size;
      if (order >= 0)
        grid.paint(pfn, next, isShown ? inks.free(order) : inks.faint, `order ${order}`, `o${order}`);
      pfn = next;
    }
  }
}

function paintFrames(grid: Grid, zones: FreeFrames[], scene: Scene): void {
  const { moment, inks, only, changed, chosen } = scene;
  grid.clear(inks);
  for (const frames of zones) paintFree(grid, frames, scene);
  const paintClipped = (pfn: Pfn, count: number, paint: (start: Pfn, end: Pfn) => void): void => {
    for (const { zone } of zones) {
      const [start, end] = [Math.max(pfn, zone.startPfn), Math.min(pfn + count, zone.endPfn)];
      if (start < end) paint(start, end);
    }
  };
  const [first, last] = grid.range;
  for (const { pfn, frames, use, name } of moment.blocks) {
    if (pfn >= last || pfn + frames <= first) continue;
    const labels =
      use === 'pages' ? (name ? [name] : []) : [name ? `${name}: ${use}` : USE_NAMES[use], name ?? use];
    const ink = (only ?? use) === use ? inks.uses[use] : inks.faint;
    paintClipped(pfn, frames, (start, end) => grid.paint(start, end, ink, ...labels));
  }
  grid.notch(inks);
  for (const { pfn, frames } of changed)
    paintClipped(pfn, frames, (start, end) => grid.outline(start, end, inks, true));
  if (chosen?.pfn !== undefined) paintClipped(chosen.pfn, 1, (start, end) => grid.outline(start, end, inks));
}

export class ZoneView implements View {
  readonly root: HTMLElement;
  private readonly grid: Grid;
  private readonly level = element('span', { className: 'level' });
  private readonly summary = element('span', { className: 'summary' });

  constructor(
    private readonly frames: FreeFrames,
    onChoose: (pfn: Pfn) => void,
  ) {
    const { name, startPfn, endPfn, min, low, high } = frames.zone;
    this.grid = new Grid(startPfn, endPfn, onChoose);
    const ticks = [min, low, high].map((mark) => {
      const tick = element('i');
      tick.style.left = this.widthOf(mark);
      return tick;
    });
    const { perCell } = this.grid;
    this.root = element(
      'section',
      {},
      element(
        'p',
        { className: 'heading' },
        element('b', {}, `ZONE_${name}`),
        this.summary,
        element(
          'span',
          { className: 'marks', hidden: !this.hasMarks },
          `min ${min} · low ${low} · high ${high}`,
        ),
        element('span', { className: 'gauge', hidden: !this.hasMarks }, this.level, ...ticks),
      ),
      this.grid.canvas,
      perCell > 1 ? element('p', { className: 'scale' }, `A cell is ${perCell} frames.`) : '',
    );
  }

  /** Linux's formula gives a zone of a few frames watermarks that are above all of it, and mean nothing. */
  private get hasMarks(): boolean {
    return this.frames.zone.min < this.frames.zone.managedPages;
  }

  /** On a square-root scale, or the watermarks of a real zone would be one line at its edge. */
  private widthOf(pages: number): string {
    return `${100 * Math.sqrt(Math.min(1, pages / this.frames.zone.managedPages))}%`;
  }

  draw(scene: Scene): void {
    const { frames, grid } = this;
    const { zone } = frames;
    const withheld = scene.moment.withheldIn(zone);
    const free = Math.max(0, frames.pages - withheld);
    const below = (['min', 'low', 'high'] as const).find((mark) => this.hasMarks && free < zone[mark]);
    const others = withheld > 0 ? ` (others hold ${withheld} more, not drawn)` : '';
    this.summary.textContent = `${free} of ${zone.managedPages} free${others}${below ? `, below ${below}` : ''}`;
    this.level.style.width = this.widthOf(free);
    this.level.classList.toggle('is-low', !!below);
    const byOrder = frames
      .counts()
      .flatMap((count, order) => (count > 0 ? `${count} of order ${order}` : []));
    grid.canvas.ariaLabel = `ZONE_${zone.name} has ${counted(frames.pages, 'free frame')}${scene.moment.film.hasOrders && byOrder.length > 0 ? `, in blocks: ${byOrder.join(', ')}` : ''}.`;
    paintFrames(grid, [frames], scene);
  }
}

/** Follows the chosen frame, or else the last one that changed. */
export class CloseUpView implements View {
  readonly root: HTMLElement;
  private readonly grid: Grid;
  private readonly summary = element('span', { className: 'summary' });

  constructor(onChoose: (pfn: Pfn) => void) {
    this.grid = new Grid(0, CLOSE_UP_FRAMES, onChoose);
    const heading = element('p', { className: 'heading' }, element('b', {}, 'Close-up'), this.summary);
    this.root = element('section', {}, heading, this.grid.canvas);
  }

  draw(scene: Scene): void {
    const { moment, changed, chosen } = scene;
    const { blocks } = moment.film;
    const recent = changed[0] ?? blocks.findLast(({ from }) => from <= moment.step) ?? blocks[0];
    const pfn = chosen?.pfn ?? recent?.pfn ?? moment.zones[0]?.zone.startPfn ?? 0;
    this.grid.moveTo(pfn - (pfn % CLOSE_UP_FRAMES));
    const [start, end] = this.grid.range;
    this.summary.textContent = `frames ${start} to ${end - 1}`;
    this.grid.canvas.ariaLabel = `A close-up of ${this.summary.textContent}`;
    paintFrames(this.grid, moment.zones, scene);
  }
}
