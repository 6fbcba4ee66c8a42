/** How each kind of frame is painted. No two differ in colour alone: each use has a pattern, and free memory none. */
import { MAX_PAGE_ORDER, type Order } from '../../harness/kernel';
import type { Use } from '../../harness/machine/witness';

export interface Ink {
  fill: string | CanvasPattern;
  /** For a label, and for the ground behind it. */
  text: string;
  ground: string;
}

const TILE = 8;

/** Each is some strokes across one tile. */
const PATTERNS: Record<Use, string> = {
  pages: '',
  slab: 'M2 0V8M6 0V8',
  kmalloc: 'M0 2H8M0 6H8',
  vmalloc: 'M-1 9L9 -1M-1 1L1 -1M7 9L9 7',
  user: 'M1 2H3M5 6H7',
  table: 'M0 0L8 8M8 0L0 8',
};

export class Inks {
  readonly uses: Record<Use, Ink>;
  readonly quiet: string;
  readonly ink: string;
  readonly card: string;
  readonly line: string;
  /** For what is not of interest just now, and for pages that are not mapped. */
  readonly faint: Ink;
  private readonly orders: Ink[];

  /** The colours are those of the style sheet, as they are now. */
  constructor(root: Element) {
    const style = getComputedStyle(root);
    const colour = (name: string): string => style.getPropertyValue(`--${name}`).trim();
    [this.quiet, this.ink, this.card, this.line] = ['quiet', 'ink', 'card', 'line'].map(colour);
    const plain = (fill: string, text = this.ink): Ink => ({ fill, ground: fill, text });
    this.faint = plain(colour('unused'), this.quiet);
    const [small, large] = ['free-small', 'free-large'].map((name) =>
      [1, 3, 5].map((at) => parseInt(colour(name).slice(at, at + 2), 16)),
    );
    this.orders = Array.from({ length: MAX_PAGE_ORDER + 1 }, (_, order) => {
      const share = Math.sqrt(order / MAX_PAGE_ORDER);
      return plain(`rgb(${small.map((from, i) => Math.round(from + share * (large[i] - from))).join()})`);
    });
    const patterned = ([use, strokes]: [string, string]): [string, Ink] => {
      const ground = colour(`use-${use}`);
      return [use, { fill: tiled(ground, this.card, strokes), ground, text: this.card }];
    };
    this.uses = Object.fromEntries(Object.entries(PATTERNS).map(patterned)) as Record<Use, Ink>;
  }

  free(order: Order): Ink {
    return this.orders[order];
  }
}

function tiled(ground: string, stroke: string, strokes: string): string | CanvasPattern {
  const tile = Object.assign(document.createElement('canvas'), { width: TILE, height: TILE });
  const pen = tile.getContext('2d');
  if (!pen || !strokes) return ground;
  pen.fillStyle = ground;
  pen.fillRect(0, 0, TILE, TILE);
  Object.assign(pen, { strokeStyle: stroke, globalAlpha: 0.55, lineWidth: 1.3 });
  pen.stroke(new Path2D(strokes));
  return pen.createPattern(tile, 'repeat') ?? ground;
}
