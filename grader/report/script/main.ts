/** Every page reads fully without this. It adds stepping through calls, and sorting tables. */
import { all } from './dom';
import { makeSortable } from './sortable';
import { Viewer } from './viewer';

for (const viewer of all('.viewer')) new Viewer(viewer);
all<HTMLTableElement>('table[data-sortable]').forEach(makeSortable);
