import { all, element } from './dom';

type Row = HTMLTableRowElement;

export function makeSortable(table: HTMLTableElement): void {
  const headers = all('thead th', table);
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  headers.forEach((header, column) => {
    const button = element('button', { type: 'button' }, header.textContent);
    header.replaceChildren(button);
    button.addEventListener('click', () => {
      const direction = header.ariaSort === 'ascending' ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = direction === 1 ? 'ascending' : 'descending';
      const text = (row: Row): string => row.cells[column].textContent;
      const number = (row: Row): number => (isNaN(parseFloat(text(row))) ? -1 : parseFloat(text(row)));
      const order = (a: Row, b: Row): number =>
        header.classList.contains('number') ? number(a) - number(b) : compare(text(a), text(b));
      table.tBodies[0].append(...Array.from(table.tBodies[0].rows).sort((a, b) => direction * order(a, b)));
    });
  });
}
