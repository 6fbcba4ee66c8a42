import { element } from '../../grader/report/script/dom';
import { MAX_PAGE_ORDER } from '../../harness/kernel';
import type { Use } from '../../harness/machine/witness';
import type { Film } from '../../harness/map/film';
import { USE_NAMES } from '../../harness/map/words';
import type { Scene, View } from './scene';

type Kind = Use | 'free';

const [WIDTH, HEIGHT] = [24, 16];

/** Counts the frames of each kind. Pressing one shows it alone. */
export class Legend implements View {
  readonly root = element('p', { className: 'legend' });
  private readonly keys: { kind: Kind; button: HTMLElement; swatch: HTMLCanvasElement; count: HTMLElement }[];

  constructor(film: Film, onPress: (kind: Kind) => void) {
    const uses = (Object.keys(USE_NAMES) as Use[]).filter((use) =>
      film.blocks.some((block) => block.use === use),
    );
    this.keys = ['free' as const, ...uses].map((kind) => {
      const [swatch, count] = [
        element('canvas', { width: WIDTH, height: HEIGHT }),
        element('span', { className: 'count' }),
      ];
      const name = kind !== 'free' ? USE_NAMES[kind] : film.hasOrders ? 'free, by order' : 'free';
      const button = element(
        'button',
        { type: 'button', title: 'Show only these', onclick: () => onPress(kind) },
        swatch,
        name,
        count,
      );
      this.root.append(button);
      return { kind, button, swatch, count };
    });
  }

  draw({ moment, inks, only }: Scene): void {
    const frames = new Map<Kind, number>([['free', moment.zones.reduce((sum, { pages }) => sum + pages, 0)]]);
    for (const block of moment.blocks) frames.set(block.use, (frames.get(block.use) ?? 0) + block.frames);
    for (const { kind, button, swatch, count } of this.keys) {
      button.ariaPressed = String(kind === only);
      count.textContent = `(${frames.get(kind) ?? 0})`;
      const pen = swatch.getContext('2d') as CanvasRenderingContext2D;
      const shades =
        kind === 'free' ? [0, 2, MAX_PAGE_ORDER].map((order) => inks.free(order)) : [inks.uses[kind]];
      shades.forEach(({ fill }, i) => {
        pen.fillStyle = fill;
        pen.fillRect((i * WIDTH) / shades.length, 0, WIDTH, HEIGHT);
      });
    }
  }
}
