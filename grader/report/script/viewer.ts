import { all, one } from './dom';

/** Steps through the calls of the template `viewer`. */
export class Viewer {
  /** Told how many calls have been made, whenever the reader moves. */
  onMove?: (calls: number) => void;
  private readonly rows: HTMLElement[];
  /** For each row, the number of its last call. */
  private readonly ends: number[];
  private current = 0;

  constructor(private readonly root: HTMLElement) {
    const rows = (this.rows = all('.calls li', root));
    this.ends = rows.map((row) => Number(one('.label', row).textContent.split('-').at(-1)));
    const last = rows.length - 1;
    const move = (index: number): void => {
      this.show(Math.max(0, Math.min(last, index)));
      this.onMove?.(this.ends[this.current]);
    };
    rows.forEach((row, i) => row.addEventListener('click', () => move(i)));
    for (const button of all('[data-move]', root))
      button.addEventListener('click', () => move(this.current + Number(button.dataset.move)));
    root.addEventListener('keydown', (event) => {
      const { current } = this;
      const index = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: last }[event.key];
      const { scrollWidth, clientWidth } = event.target as HTMLElement;
      // In a picture that is wider than the screen, the arrows scroll.
      if (index === undefined || event.altKey || scrollWidth > clientWidth) return;
      event.preventDefault();
      move(index);
    });
    root.tabIndex = -1;
    root.classList.add('is-live');
    one('.controls', root).hidden = false;
    this.show('startsAtFirst' in root.dataset ? 0 : last);
  }

  /** Shows the row that has this call. The start is call 0. */
  showCall(number: number): void {
    const index = this.ends.findIndex((end) => end >= number);
    this.show(index < 0 ? this.rows.length - 1 : index);
  }

  private show(current: number): void {
    const { root, rows } = this;
    const last = rows.length - 1;
    this.current = current;
    rows.forEach((row, i) => (row.ariaCurrent = i === current ? 'step' : null));
    all('.state', root).forEach((state, i) => (state.hidden = i !== current));
    const ran = new Set(rows[current].dataset.ran?.split(','));
    all('.listing .line', root).forEach((line, i) => line.classList.toggle('is-run', ran.has(String(i))));
    const [line] = [...all('.is-run.is-suspect', root), ...all('.is-run', root)];
    for (const focus of [line, rows[current]]) {
      const box = focus?.parentElement;
      if (box) box.scrollTop = focus.offsetTop - box.clientHeight / 3;
    }
    const [back, forward] = all('[data-move]', root);
    back.ariaDisabled = String(current === 0);
    forward.ariaDisabled = String(current === last);
    one('.controls span', root).textContent = `Step ${current} of ${last}. The arrow keys work too.`;
  }
}
