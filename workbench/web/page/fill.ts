import { render } from '../../../grader/report/render';
import { all } from '../../../grader/report/script/dom';
import { inert } from '../../../harness/explain/plain-text';

const FOCUSABLE = 'a[href], button, summary, input, [tabindex]';
const shown = new WeakMap<HTMLElement, string>();

/** Fills an element from one of the lab's templates, which escape all text. False if it had that content already. */
export function fill(target: HTMLElement, template: string, data: object): boolean {
  const html = inert(render(`pages/lab/${template}`, data));
  if (shown.get(target) === html) return false;
  shown.set(target, html);
  const focus = all(FOCUSABLE, target).indexOf(document.activeElement as HTMLElement);
  target.innerHTML = html;
  all(FOCUSABLE, target)[focus]?.focus({ preventScroll: true });
  return true;
}

/** Handles clicks on whatever matches, now or later. */
export function onClick(selector: string, handle: (target: HTMLElement, event: Event) => void): void {
  document.addEventListener('click', (event) => {
    const target = (event.target as Element).closest<HTMLElement>(selector);
    if (target) handle(target, event);
  });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
