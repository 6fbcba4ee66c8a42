import { element } from '../../grader/report/script/dom';
import type { Pfn } from '../../harness/kernel';
import { PAGE_SIZE } from '../../harness/kernel/constants';
import type { WalkStep } from '../../harness/machine/mmu';
import { parsePlace, type Place } from '../../harness/map/words';
import { describeEntry } from '../../harness/referee/page-tables';
import { hex } from '../../harness/referee/returns';
import type { Scene, View } from './scene';

const HELP = "Click a cell, or type a frame's number or an address that starts with 0x.";

/** A film has only the entries that are present. */
function walkTable(walk: WalkStep[]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: (string | Pfn)[]): HTMLElement =>
    element('tr', {}, ...cells.map((cell) => element(tag, {}, String(cell))));
  const table = element(
    'table',
    { className: 'figure table' },
    row('th', ['table', 'in frame', 'index', 'entry', 'leads to']),
    ...walk.map(({ level, table: physical, index, entry }) =>
      row('td', [
        level,
        physical / PAGE_SIZE,
        index,
        entry ? hex(entry) : '(bit 0 is clear)',
        describeEntry(entry),
      ]),
    ),
  );
  return element(
    'div',
    { className: 'scrolls', tabIndex: 0, role: 'group', ariaLabel: 'The table walk' },
    table,
  );
}

/** What is at one place, with the MMU's walk if it is an address. */
export class Inspector implements View {
  readonly root: HTMLElement;
  private readonly input = element('input', { spellcheck: false, autocomplete: 'off' });
  private readonly answer = element('div', { className: 'answer' });
  private shown = '';

  constructor(onChoose: (place: Place | undefined) => void) {
    this.input.addEventListener('input', () => onChoose(parsePlace(this.input.value)));
    this.root = element(
      'section',
      { className: 'inspector' },
      element('label', {}, 'Frame or address ', this.input),
      this.answer,
    );
  }

  fillIn(place: Place): void {
    this.input.value = typeof place === 'bigint' ? hex(place) : String(place);
  }

  draw({ chosen }: Scene): void {
    const { sentences = [HELP], walk = [] } = chosen ?? {};
    const now = [...sentences, ...walk.map(({ entry }) => entry)].join();
    if (now === this.shown) return;
    this.shown = now;
    const words = element('p', { className: chosen ? '' : 'quiet' }, sentences.join(' '));
    this.answer.replaceChildren(words, walk.length > 0 ? walkTable(walk) : '');
  }
}
