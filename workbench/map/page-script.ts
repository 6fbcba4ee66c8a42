/** The script of a page that has a memory map. */
import { inflateSync, strFromU8, strToU8 } from 'fflate';
import { all, one } from '../../grader/report/script/dom';
import { Viewer } from '../../grader/report/script/viewer';
import type { Film } from '../../harness/map/film';
import { MemoryMap } from './memory-map';

const root = one('[data-film]');
const film = JSON.parse(strFromU8(inflateSync(strToU8(atob(root.dataset.film ?? ''), true)))) as Film;
const [viewer] = all('.viewer').map((each) => new Viewer(each));
const { transport } = new MemoryMap(root, film, viewer);
transport.go(viewer ? 0 : film.steps.length - 1);

// These are the keys of a presenter's remote control.
if (viewer)
  addEventListener('keydown', (event) => {
    const by = {
      PageUp: -1,
      PageDown: 1,
      ...(event.target === document.body && { ArrowLeft: -1, ArrowRight: 1 }),
    }[event.key];
    if (by === undefined || event.ctrlKey || event.altKey) return;
    event.preventDefault();
    transport.go(transport.step + by);
  });
