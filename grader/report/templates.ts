import { createHash } from 'node:crypto';
import Handlebars from 'handlebars';
import { inert } from '../../harness/explain/plain-text';
import { kitFiles, readKitFile } from '../files/kit';

/** Later ones override earlier ones. */
const STYLES = ['base', 'cards', 'figures', 'data', 'quiz', 'print'];

const compiled = new Map<string, Handlebars.TemplateDelegate>();
let pages: typeof Handlebars | undefined;

function template(engine: typeof Handlebars, name: string, noEscape: boolean): Handlebars.TemplateDelegate {
  const known =
    compiled.get(name) ??
    engine.compile(readKitFile(`templates/${name}.hbs`), { noEscape, preventIndent: true });
  compiled.set(name, known);
  return known;
}

function pageEngine(): typeof Handlebars {
  const engine = Handlebars.create();
  for (const path of kitFiles('templates/pages/partials'))
    engine.registerPartial(
      path.replace(/^.*\/|\.hbs$/g, ''),
      engine.compile(readKitFile(path), { preventIndent: true }),
    );
  return engine;
}

const pageFile = (path: string): string => readKitFile(`templates/pages/${path}`).replaceAll('\r\n', '\n');

/** One self-contained page. Its policy lets only our own script run, and nothing be fetched. */
export function renderPage(name: string, data: object): string {
  const style = STYLES.map((sheet) => pageFile(`styles/${sheet}.css`)).join('');
  const script = pageFile('page.js');
  const scriptHash = createHash('sha256').update(script).digest('base64');
  return inert(
    template((pages ??= pageEngine()), `pages/${name}`, false)({ ...data, style, script, scriptHash }),
  );
}

/** A file that is not HTML, such as a README or a workflow. Nothing is escaped, so give it no student's text. */
export function renderFile(name: string, data: object = {}): string {
  return template(Handlebars, name, true)(data).replaceAll('\r\n', '\n');
}
