/** Making any text safe for a terminal or a CI log, and fitting it to 80 columns. */

export const WIDTH = 80;

/** Control characters, the marks that reorder or break text, and halves of surrogate pairs become visible escapes. */
export function inert(text: string): string {
  return text
    .replace(/\r\n/g, '\n')
    .replaceAll('\t', '  ')
    .replace(/(?!\n)[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\uFFFE\uFFFF]/gu, (char) => {
      return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
    })
    .replace(/##(?=\w*\[)/g, '## ');
}

/** A CI runner takes a line that starts with two colons for a command, however it is indented. */
export const notACommand = (line: string): string => line.replace(/^(\s*)::/, '$1: :');

/** One line of someone's text, such as a name or a path. */
export const oneLine = (text: string): string => notACommand(inert(text).replaceAll('\n', ' '));

/** East Asian characters and emoji take two columns. Counting all from U+2E80 up errs on the safe side. */
const columnsOf = (char: string): number => ((char.codePointAt(0) ?? 0) >= 0x2e80 ? 2 : 1);

/** Breaks at spaces where it can. Every line starts with `prefix`. */
export function wrap(text: string, prefix = '', width = WIDTH): string[] {
  const room = width - prefix.length - 1;
  const lines: string[] = [];
  for (const paragraph of inert(text).split('\n')) {
    let [line, columns] = ['', 0];
    for (const char of paragraph) {
      if (columns + columnsOf(char) > room) {
        const cut = char === ' ' || line.lastIndexOf(' ') <= 0 ? line.length : line.lastIndexOf(' ');
        lines.push(line.slice(0, cut));
        line = line.slice(cut + 1);
        columns = [...line].reduce((sum, each) => sum + columnsOf(each), 0);
        if (char === ' ') continue;
      }
      line += char;
      columns += columnsOf(char);
    }
    lines.push(line);
  }
  return lines.map((line) => notACommand(prefix + line).trimEnd());
}

export type Paint = Record<'bad' | 'good' | 'bold' | 'dim', (text: string) => string>;

export const NO_PAINT: Paint = { bad: String, good: String, bold: String, dim: String };
