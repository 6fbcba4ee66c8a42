/** Pictures as data, so that the terminal and the report can each draw those of any exercise. */

/** Never shown by colour alone: each tone has its own brackets or pattern too. */
export type Tone = 'free' | 'used' | 'none' | 'bad';

export interface Cell {
  text: string;
  /** How many columns it covers. The default is 1. */
  span?: number;
  tone?: Tone;
}

export interface Figure {
  /** A strip's columns are stretches of memory, headed by where each starts. A table's are named. */
  kind: 'strip' | 'table';
  title: string;
  /** The first entry heads the row labels. */
  head: string[];
  rows: { label: string; cells: Cell[] }[];
}

export interface Segment {
  start: number;
  end: number;
  text: string;
  tone: Tone;
}

/** What fits in 80 columns with seven-digit frame numbers. */
const MAX_COLUMNS = 8;

export function table(title: string, head: string[], rows: (string | number | Cell)[][]): Figure {
  const toCell = (cell: string | number | Cell): Cell =>
    typeof cell === 'object' ? cell : { text: String(cell) };
  return {
    kind: 'table',
    title,
    head,
    rows: rows.map(([label, ...cells]) => ({ label: toCell(label).text, cells: cells.map(toCell) })),
  };
}

export const bad = (text: string | number): Cell => ({ text: String(text), tone: 'bad' });

/** Segments that overlap, as wrong code can make them, go on extra lines. */
function inLanes(segments: Segment[]): Segment[][] {
  const lanes: Segment[][] = [[]];
  for (const segment of [...segments].sort((a, b) => a.start - b.start)) {
    const lane = lanes.find((each) => (each.at(-1)?.end ?? -Infinity) <= segment.start);
    if (lane) lane.push(segment);
    else if (lanes.length < 3) lanes.push([segment]);
  }
  return lanes;
}

function cellsOf(lane: Segment[], edges: number[]): Cell[] {
  const cells: Cell[] = [];
  for (let column = 0; column < edges.length - 1;) {
    const segment = lane.find(({ start, end }) => start <= edges[column] && edges[column] < end);
    let span = 1;
    while (segment && column + span < edges.length - 1 && edges[column + span] < segment.end) span++;
    cells.push(segment ? { text: segment.text, span, tone: segment.tone } : { text: '', tone: 'none' });
    column += span;
  }
  return cells;
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Evenly spaced edges that include these, if they fit. */
function toScale(edges: number[]): number[] {
  const step = edges.reduce((common, edge) => gcd(common, edge - edges[0]), 0);
  const columns = (edges[edges.length - 1] - edges[0]) / step;
  return columns <= MAX_COLUMNS ? Array.from({ length: columns + 1 }, (_, i) => edges[0] + i * step) : edges;
}

/** Rows of segments over one axis, cut down to the columns around `focus`. It is to scale only where that fits. */
export function strip(title: string, unit: string, rows: Record<string, Segment[]>, focus = 0): Figure {
  const segments = Object.values(rows).flat();
  const all = toScale([...new Set(segments.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b));
  const centre = all.findLastIndex((edge) => edge <= focus);
  const first = Math.max(0, Math.min(centre - 2, all.length - 1 - MAX_COLUMNS));
  const edges = all.slice(first, first + MAX_COLUMNS + 1);
  const extent = edges.length < 2 ? 'empty' : `${unit}s ${edges[0]} to ${edges[edges.length - 1] - 1}`;
  return {
    kind: 'strip',
    title: `${title}, ${extent}${edges.length < all.length ? ' (there is more)' : ''}`,
    head: [unit, ...edges.slice(0, -1).map(String)],
    rows: Object.entries(rows).flatMap(([label, row]) =>
      inLanes(row).map((lane, i) => ({ label: i === 0 ? label : 'and', cells: cellsOf(lane, edges) })),
    ),
  };
}
