import uPlot from 'uplot';
import { element } from '../../grader/report/script/dom';
import { Moment } from '../../harness/map/moment';
import { usageOf } from '../../harness/referees/buddy/free-frames';
import type { Inks } from './inks';
import type { Scene, View } from './scene';

const [POINTS, HEIGHT] = [200, 130];

/** Use and fragmentation over the whole film. A click goes to that step. */
export class Timeline implements View {
  private readonly box = element('div', { role: 'img' });
  private readonly caption = element('p', { className: 'curves' });
  readonly root = element('section', { className: 'timeline' }, this.box, this.caption);
  private readonly playhead = element('div', { className: 'playhead' });
  private readonly data: [number[], ...number[][]];
  private readonly last: number;
  private drawn?: { plot: uPlot; inks: Inks; width: number };

  constructor(
    { film }: Moment,
    private readonly onSeek: (step: number) => void,
  ) {
    this.last = film.steps.length - 1;
    const steps = [
      ...new Set(Array.from({ length: POINTS + 1 }, (_, i) => Math.round((i * this.last) / POINTS))),
    ];
    const scout = new Moment(film);
    const samples = steps.map((step) => (scout.seek(step), usageOf(scout.zones)));
    const [used, blocks] = [0, 1].map((i) => samples.map((sample) => sample[i]));
    this.data = [steps, used, blocks];
    this.box.ariaLabel = `Pages in use peak at ${Math.max(...used)}, and free blocks at ${Math.max(...blocks)}.`;
  }

  private plot(inks: Inks, width: number): uPlot {
    const axis = {
      stroke: inks.quiet,
      grid: { show: false },
      ticks: { stroke: inks.line, size: 4 },
      size: 52,
      space: 24,
    };
    const plot = new uPlot(
      {
        width,
        height: HEIGHT,
        legend: { show: false },
        cursor: { show: false },
        scales: { x: { time: false } },
        axes: [{ ...axis, size: 26, space: 70 }, axis, { ...axis, scale: 'blocks', side: 1 }],
        series: [
          {},
          { stroke: inks.uses.slab.ground, width: 2, points: { show: false } },
          { stroke: inks.ink, width: 1.5, dash: [5, 4], scale: 'blocks', points: { show: false } },
        ],
      },
      this.data,
      this.box,
    );
    plot.over.append(this.playhead);
    plot.over.addEventListener('click', ({ offsetX }) =>
      this.onSeek(Math.round(plot.posToVal(offsetX, 'x'))),
    );
    return plot;
  }

  draw({ moment, inks }: Scene): void {
    const width = this.root.clientWidth;
    if (this.drawn?.inks !== inks || this.drawn.width !== width) {
      this.close();
      this.drawn = { plot: this.plot(inks, width), inks, width };
    }
    this.playhead.style.left = `${(100 * moment.step) / this.last}%`;
    const [used, blocks, percent] = usageOf(moment.zones);
    this.caption.replaceChildren(
      element('span', { className: 'solid' }, `${used} pages in use`),
      element('span', {}, `${percent}% of free memory is in blocks under 128 KiB`),
      element('span', { className: 'dashed' }, `${blocks} free blocks`),
    );
  }

  close(): void {
    this.drawn?.plot.destroy();
  }
}
