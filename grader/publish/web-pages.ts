/** The handouts as parts of one page. */
import MarkdownIt from 'markdown-it';
import { posix } from 'node:path';
import { anchorOf } from '../../harness/catalog/catalog';
import { idOfPlace } from '../course/site';
import { render } from '../report/render';

export interface WebPage {
  id: string;
  title: string;
  html: string;
}

function htmlOf(path: string, text: string, paths: string[]): string {
  const markdown = new MarkdownIt({ html: true });
  const { rules } = markdown.renderer;
  const plainFence = rules.fence;
  rules.fence = (tokens, i, ...rest) => {
    const [kind, machine] = tokens[i].info.split(' ');
    if (kind !== 'example') return plainFence?.(tokens, i, ...rest) ?? '';
    return render('pages/lab/example', { exercise: path.split('/')[1], machine, text: tokens[i].content });
  };
  const tokens = markdown.parse(text, {});
  tokens.forEach((token, i) => {
    if (token.type === 'heading_open')
      token.attrSet('id', idOfPlace(`${path}#${anchorOf(tokens[i + 1].content)}`));
    // The page has one main heading already.
    if (token.type.startsWith('heading_')) token.tag = `h${Math.min(6, Number(token.tag[1]) + 1)}`;
    for (const link of (token.children ?? []).filter(({ type }) => type === 'link_open')) {
      const href = String(link.attrGet('href'));
      if (/^\w+:/.test(href)) continue;
      const [file, anchor] = href.split('#');
      const target = file ? posix.join(posix.dirname(path), file) : path;
      // A link to an exercise that the course does not have is left as plain words.
      link.attrs = paths.includes(target)
        ? [['href', `#${idOfPlace(anchor ? `${target}#${anchor}` : target)}`]]
        : [];
    }
  });
  // A scrolling box must be reachable by keyboard.
  return markdown.renderer
    .render(tokens, markdown.options, {})
    .replace(/<(pre|table)>/g, '<$1 tabindex="0">');
}

/** `texts` is Markdown, by its path in a students' repository. */
export const webPages = (texts: Map<string, string>): WebPage[] =>
  [...texts].map(([path, text]) => ({
    id: path,
    title: /^# (.*)/m.exec(text)?.[1] ?? path,
    html: htmlOf(path, text, [...texts.keys()]),
  }));
