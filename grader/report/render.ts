/** Fills in the templates, which the build has compiled. */
import Handlebars from 'handlebars/runtime';
import { templates } from '#prepared/templates';

const PARTIALS = 'pages/partials/';

for (const [name, compiled] of Object.entries(templates))
  if (name.startsWith(PARTIALS))
    Handlebars.registerPartial(name.slice(PARTIALS.length), Handlebars.template(compiled));

/** Only those under `pages` escape their values, so give no other a student's text. */
export const render = (name: string, data: object = {}): string => Handlebars.template(templates[name])(data);
