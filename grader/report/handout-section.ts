import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { anchorOf } from '../../harness/catalog/catalog';
import { WORK_ROOT } from '../files/roots';

const sections = new Map<string, { heading: string; html: string }>();

/** The section of a handout that `path#anchor` names, so that a report can carry it and work offline. */
export function handoutSection(link: string): { heading: string; html: string } {
  let section = sections.get(link);
  if (!section) {
    const [path, anchor] = link.split('#');
    const parts = readFileSync(join(WORK_ROOT, path), 'utf8')
      .replaceAll('\r\n', '\n')
      .split(/^## /m)
      .map((text) => text.split('\n'));
    const [heading = anchor, ...body] = parts.find(([first]) => anchorOf(first) === anchor) ?? [];
    // A scrolling box must be reachable by keyboard.
    const html = new MarkdownIt()
      .disable('link')
      .render(body.join('\n').replace(/<details>[^]*?<\/details>/g, ''))
      .replace(/<(pre|table)>/g, '<$1 tabindex="0">');
    sections.set(link, (section = { heading, html }));
  }
  return section;
}
