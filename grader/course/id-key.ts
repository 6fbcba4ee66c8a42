/**
 * What two spellings of one id have in common. People type ids in either case; a spreadsheet drops leading
 * zeros, adds `.0`, or guards a number as `'007` or `="007"`; and Brightspace starts every id with `#`.
 */
export function idKey(id: string): string {
  return id
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim()
    .toLowerCase()
    .replace(/^['#]|^="(.*)"$/, '$1')
    .replace(/^0*(\d+?)(?:[.,]0+)?$/, '$1');
}
