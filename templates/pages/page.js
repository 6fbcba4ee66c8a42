// Every page reads fully without this. It adds stepping through calls, and sorting tables.

for (const viewer of document.querySelectorAll('.viewer')) {
  const calls = [...viewer.querySelectorAll('.calls li')];
  const states = [...viewer.querySelectorAll('.state')];
  const lines = [...viewer.querySelectorAll('.listing .line')];
  const controls = viewer.querySelector('.controls');
  const [back, forward] = controls.querySelectorAll('button');
  const last = calls.length - 1;
  let current;

  const show = (index) => {
    current = Math.max(0, Math.min(last, index));
    calls.forEach((call, i) => (call.ariaCurrent = i === current ? 'step' : null));
    states.forEach((state, i) => (state.hidden = i !== current));
    const ran = new Set(calls[current].dataset.ran.split(','));
    lines.forEach((line, i) => line.classList.toggle('is-run', ran.has(String(i))));
    const focus = viewer.querySelector('.is-run.is-suspect') ?? viewer.querySelector('.is-run');
    if (focus) focus.parentNode.scrollTop = focus.offsetTop - focus.parentNode.clientHeight / 3;
    back.ariaDisabled = String(current === 0);
    forward.ariaDisabled = String(current === last);
    controls.querySelector('span').textContent = `Step ${current} of ${last}. The arrow keys work too.`;
  };

  calls.forEach((call, i) => call.addEventListener('click', () => show(i)));
  for (const button of [back, forward])
    button.addEventListener('click', () => show(current + Number(button.dataset.move)));
  viewer.addEventListener('keydown', (event) => {
    const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: last }[event.key];
    // In a picture that is wider than the screen, the arrows scroll.
    if (target === undefined || event.altKey || event.target.scrollWidth > event.target.clientWidth) return;
    event.preventDefault();
    show(target);
  });
  viewer.tabIndex = -1;
  viewer.classList.add('is-live');
  controls.hidden = false;
  show('startsAtFirst' in viewer.dataset ? 0 : last);
}

for (const table of document.querySelectorAll('table[data-sortable]')) {
  const headers = [...table.tHead.rows[0].cells];
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  headers.forEach((header, column) => {
    const button = Object.assign(document.createElement('button'), {
      type: 'button',
      textContent: header.textContent,
    });
    header.replaceChildren(button);
    button.addEventListener('click', () => {
      const direction = header.ariaSort === 'ascending' ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = direction === 1 ? 'ascending' : 'descending';
      const text = (row) => row.cells[column].textContent;
      const number = (row) => (isNaN(parseFloat(text(row))) ? -1 : parseFloat(text(row)));
      const order = header.classList.contains('number')
        ? (a, b) => number(a) - number(b)
        : (a, b) => compare(text(a), text(b));
      table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => direction * order(a, b)));
    });
  });
}
