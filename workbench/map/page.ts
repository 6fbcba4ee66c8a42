import { mapScript, mapStyle } from '#prepared/map';
import { deflateSync, strToU8 } from 'fflate';
import { renderPage } from '../../grader/report/page';
import type { Film } from '../../harness/map/film';

/** A self-contained page. Its template puts `film` in the attribute `data-film` of the element that becomes the map. */
export function renderMapPage(name: string, data: object, film: Film): string {
  const packed = Buffer.from(deflateSync(strToU8(JSON.stringify(film)))).toString('base64');
  return renderPage(name, { ...data, film: packed }, mapScript, mapStyle);
}
