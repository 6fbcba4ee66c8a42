import { element } from '../../grader/report/script/dom';
import type { Ink, Inks } from './inks';

const [FEWEST_COLUMNS, MOST_COLUMNS, MOST_CELLS] = [8, 256, 8192];
/** In ems. */
const [TALLEST_ROW, MARGIN, FONT] = [2.3, 3.7, 0.75];

const powerOfTwo = (atLeast: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, atLeast)));

type Box = [x: number, y: number, width: number, height: number];

/** A stretch of frames or pages on a canvas, in rows of a power of two, so that a block is a bar or a rectangle. */
export class Grid {
  readonly canvas = element('canvas', { role: 'img' });
  /** How many frames one cell stands for. */
  readonly perCell: number;
  private readonly pen = this.canvas.getContext('2d') as CanvasRenderingContext2D;
  private readonly columns: number;
  private readonly rows: number;
  private first = 0;
  private left = 0;
  private cell = { width: 0, height: 0 };
  private em = 16;

  constructor(start: number, end: number, onChoose: (unit: number) => void) {
    this.perCell = powerOfTwo((end - start) / MOST_CELLS);
    const wanted = powerOfTwo(Math.sqrt((8 * (end - start)) / this.perCell));
    this.columns = Math.max(FEWEST_COLUMNS, Math.min(MOST_COLUMNS, wanted));
    this.moveTo(start);
    this.rows = Math.ceil((end - this.first) / this.perRow);
    this.canvas.addEventListener('click', ({ offsetX, offsetY }) => {
      const [column, row] = [(offsetX - this.left) / this.cell.width, offsetY / this.cell.height].map(
        Math.floor,
      );
      if (column >= 0) onChoose(this.first + row * this.perRow + column * this.perCell);
    });
  }

  private get perRow(): number {
    return this.columns * this.perCell;
  }

  get range(): [start: number, end: number] {
    return [this.first, this.first + this.rows * this.perRow];
  }

  moveTo(start: number): void {
    this.first = start - (start % this.perRow);
  }

  /** Starts a new picture, as wide as the page allows. `heading` labels a row by its first unit. */
  clear(inks: Inks, heading: (unit: number) => string = String): void {
    const { canvas, pen, rows } = this;
    const [width, scale] = [canvas.clientWidth, devicePixelRatio];
    const em = (this.em = parseFloat(getComputedStyle(canvas).fontSize));
    this.left = MARGIN * em;
    const across = (width - this.left) / this.columns;
    this.cell = { width: across, height: Math.round(Math.max(4, Math.min(TALLEST_ROW * em, 1.15 * across))) };
    canvas.style.height = `${rows * this.cell.height}px`;
    Object.assign(canvas, {
      width: Math.round(width * scale),
      height: Math.round(rows * this.cell.height * scale),
    });
    pen.scale(scale, scale);
    Object.assign(pen, {
      font: `${FONT * em}px ${getComputedStyle(canvas).fontFamily}`,
      textBaseline: 'middle',
      textAlign: 'right',
      fillStyle: inks.quiet,
    });
    const every = powerOfTwo((1.2 * FONT * em) / this.cell.height);
    for (let row = 0; row + every <= rows; row += every) {
      const y = row * this.cell.height + Math.max(this.cell.height, FONT * em) / 2;
      pen.fillText(heading(this.first + row * this.perRow), this.left - em / 3, y, this.left - em / 3);
    }
    pen.textAlign = 'center';
  }

  /** At most three: the rest of a row, some whole rows, and the start of a row. */
  private boxes(start: number, end: number): Box[] {
    const { columns, cell, perCell } = this;
    const last = Math.min(this.rows * columns, Math.ceil((end - this.first) / perCell));
    const boxes: Box[] = [];
    for (let at = Math.max(0, Math.floor((start - this.first) / perCell)); at < last;) {
      const column = at % columns;
      const across = Math.min(columns - column, last - at);
      const down = across === columns ? Math.floor((last - at) / columns) : 1;
      const [x, right] = [column, column + across].map((edge) => Math.round(this.left + edge * cell.width));
      boxes.push([x, Math.floor(at / columns) * cell.height, Math.max(1, right - x), down * cell.height]);
      at += across * down;
    }
    return boxes;
  }

  /** It is labelled with the first of `labels` that fits, if any does. */
  paint(start: number, end: number, ink: Ink, ...labels: string[]): void {
    const { pen, em } = this;
    const isRoomy = this.cell.height >= em * FONT;
    for (const [x, y, width, height] of this.boxes(start, end)) {
      const gap = isRoomy ? 2 : Number(width > 6 && height > 6);
      pen.fillStyle = ink.fill;
      pen.fillRect(x, y, width - gap, height - gap);
      const label =
        height > em * FONT &&
        width > em * FONT &&
        labels.find((each) => pen.measureText(each).width < width - gap - 1);
      if (!label) continue;
      const [middle, centre, needs] = [
        y + (height - gap) / 2,
        x + (width - gap) / 2,
        pen.measureText(label).width + 2,
      ];
      pen.fillStyle = ink.ground;
      pen.fillRect(centre - needs / 2, middle - (em * FONT) / 2, needs, em * FONT);
      pen.fillStyle = ink.text;
      pen.fillText(label, centre, middle + 1);
    }
  }

  /** Notches between the cells, where there is room, so that the frames of a block can be counted. */
  notch(inks: Inks): void {
    const { pen, cell } = this;
    if (cell.height < this.em) return;
    pen.fillStyle = inks.card;
    for (let row = 1; row <= this.rows; row++)
      for (let column = 1; column < this.columns; column++)
        pen.fillRect(Math.round(this.left + column * cell.width) - 2, row * cell.height - 5, 2, 3);
  }

  /** A ring that shows on any ground, and around however small a cell. */
  outline(start: number, end: number, inks: Inks, isDashed = false): void {
    const { pen } = this;
    for (const [x, y, width, height] of this.boxes(start, end)) {
      const grow = width < 8 || height < 8 ? 3 : -1;
      for (const [strokeStyle, lineWidth] of [
        [inks.card, 4],
        [inks.ink, 2],
      ] as const) {
        Object.assign(pen, { strokeStyle, lineWidth });
        pen.setLineDash(isDashed && lineWidth === 2 ? [4, 3] : []);
        pen.strokeRect(x - grow, y - grow, width + 2 * grow - 2, height + 2 * grow - 2);
      }
    }
  }
}
