import { element, one } from '../../../grader/report/script/dom';

const notice = one('#notice');
one('button', notice).addEventListener('click', () => (notice.hidden = true));

/** Tells how something that the student asked for went. It stays until it is closed or replaced. */
export function tell(...lines: string[]): void {
  notice.hidden = false;
  one('div', notice).replaceChildren(...lines.map((line) => element('p', {}, line)));
}
