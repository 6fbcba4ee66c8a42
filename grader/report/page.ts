import { pageScript, pageStyle } from '#prepared/templates';
import { createHash } from 'node:crypto';
import { inert } from '../../harness/explain/plain-text';
import { render } from './render';

/** One self-contained page. Its policy lets only our own script run, and nothing be fetched. */
export function renderPage(name: string, data: object, script = pageScript, moreStyle = ''): string {
  const scriptHash = createHash('sha256').update(script).digest('base64');
  return inert(render(`pages/${name}`, { ...data, style: pageStyle + moreStyle, script, scriptHash }));
}
