import { textOf } from './text';

export const styleSheet = (name: string): string => textOf(`templates/pages/styles/${name}.css`);

/** Later ones override earlier ones. */
export const pageStyle = (): string =>
  ['base', 'cards', 'figures', 'data', 'quiz', 'print'].map(styleSheet).join('');

export const mapStyle = (): string => textOf('node_modules/uplot/dist/uPlot.min.css') + styleSheet('map');
