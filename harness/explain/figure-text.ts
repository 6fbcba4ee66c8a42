/** Draws a Figure in characters. A wrong cell is marked with `!`, and an allocated one is filled with `#`. */
import type { Cell, Figure } from '../referee/figure';
import { oneLine, type Paint, WIDTH, wrap } from './plain-text';

const INDENT = '  ';

function box({ text, tone }: Cell, width: number): string {
  if (tone === 'none' && text === '') return ' '.repeat(width);
  const room = width - 2;
  const mark = tone === 'bad' ? '!' : '';
  const forms = [text, text.replace('order ', 'o'), text.replace(/^from | free$/, '')].map(
    (each) => mark + oneLine(each),
  );
  const label =
    forms.find((each) => each.length <= room) ??
    (room < 2 ? mark.slice(0, room) : `${forms[1].slice(0, room - 1)}~`);
  const fill = tone === 'used' ? '#' : ' ';
  const spaced = label.length + 2 <= room ? ` ${label} ` : label;
  const inside = spaced.padStart(Math.floor((room + spaced.length) / 2), fill).padEnd(room, fill);
  return tone === 'none' ? `(${inside})` : `[${inside}]`;
}

function stripLines({ head, rows }: Figure, paint: Paint): string[] {
  const labelWidth = Math.max(head[0].length, ...rows.map(({ label }) => label.length)) + 2;
  const width = Math.min(12, Math.floor((WIDTH - INDENT.length - labelWidth) / Math.max(1, head.length - 1)));
  const ruler =
    head[0].padEnd(labelWidth) +
    head
      .slice(1)
      .map((edge) => edge.slice(0, width - 1).padEnd(width))
      .join('');
  const lines = rows.map(({ label, cells }) => {
    const boxes = cells.map((cell) =>
      (cell.tone === 'bad' ? paint.bad : String)(box(cell, width * (cell.span ?? 1))),
    );
    return label.padEnd(labelWidth) + boxes.join('');
  });
  return [paint.dim(ruler.trimEnd()), ...lines];
}

function tableLines({ head, rows }: Figure, paint: Paint): string[] {
  const grid: Cell[][] = [
    head.map((text) => ({ text })),
    ...rows.map(({ label, cells }) => [{ text: label }, ...cells]),
  ];
  const textOf = ({ text, tone }: Cell): string => oneLine(tone === 'bad' ? `${text} !` : text);
  const widths = head.map((_, column) => Math.max(...grid.map((row) => textOf(row[column]).length)));
  while (widths.reduce((sum, width) => sum + width + 2, 0) > WIDTH)
    widths[widths.indexOf(Math.max(...widths))]--;
  return grid.map((row, r) => {
    const cells = row.map((cell, column) => {
      const [text, width] = [textOf(cell), widths[column]];
      const fitted = text.length > width ? `${text.slice(0, width - 1)}~` : text;
      return (cell.tone === 'bad' ? paint.bad(fitted) : fitted) + ' '.repeat(width - fitted.length);
    });
    return (r === 0 ? paint.dim : String)(cells.join('  ').trimEnd());
  });
}

export function figureLines(figure: Figure, paint: Paint): string[] {
  const body =
    figure.kind === 'table'
      ? tableLines(figure, paint)
      : figure.head.length > 1
        ? stripLines(figure, paint)
        : [];
  return [...wrap(`${figure.title}:`, INDENT), ...body.map((line) => (INDENT + line).trimEnd())];
}
