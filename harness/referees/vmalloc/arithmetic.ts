/** Part 1: the functions that only calculate. */
import { PAGE_SIZE, type PagingLevel, type VirtAddr } from '../../kernel';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import { bad, table } from '../../referee/figure';
import { hex, integer } from '../../referee/returns';
import { rulebook } from './rules';

export function judgeAreaSize(code: Code, size: number): number {
  const answer = code.call(integer, 'areaSize', size);
  const slack = answer - PAGE_SIZE - size;
  if (answer % PAGE_SIZE === 0 && slack >= 0 && slack < PAGE_SIZE) return answer;
  const pages = Math.ceil(size / PAGE_SIZE);
  const fits = (bytes: number, expected: number): boolean =>
    code.ask(integer, 'areaSize', bytes) === expected;
  throw rulebook.broken('area-size', `For ${counted(size, 'byte')} areaSize gave ${answer}.`, {
    misconception: fits(1, PAGE_SIZE) && fits(PAGE_SIZE, PAGE_SIZE) && 'no-guard',
    figures: [
      table(
        `An area for ${counted(size, 'byte')}`,
        ['', 'bytes', 'pages'],
        [
          ['expected', (pages + 1) * PAGE_SIZE, `${pages} and the guard`],
          ['yours', bad(answer), answer / PAGE_SIZE],
        ],
      ),
    ],
  });
}

export function judgeTableIndex(
  code: Code,
  levels: readonly PagingLevel[],
  address: VirtAddr,
  depth: number,
): number {
  const answer = code.call(integer, 'tableIndex', address, depth);
  const bits = address.toString(2).padStart(64, '0');
  const fields = levels.map(({ shift, entries }) => bits.slice(64 - shift - Math.log2(entries), 64 - shift));
  if (answer === parseInt(fields[depth], 2)) return answer;
  const rows = levels.map(({ name, shift }, i) => [
    `${i}: ${name}`,
    `${shift + fields[i].length - 1}..${shift}`,
    fields[i],
    parseInt(fields[i], 2),
    i === depth ? bad(answer) : '',
  ]);
  throw rulebook.broken('table-index', `For ${hex(address)} at level ${depth}, tableIndex gave ${answer}.`, {
    figures: [table(`The fields of ${hex(address)}`, ['level', 'bits', 'value', 'expected', 'yours'], rows)],
  });
}
