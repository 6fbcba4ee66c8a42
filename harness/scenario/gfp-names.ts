import * as flags from '../kernel/gfp';

const NOT_FOR_DISPLAY = ['GFP_ZONEMASK', 'GFP_DMA', 'GFP_DMA32', '__GFP_RECLAIM'];
const bitCount = (mask: number): number => mask.toString(2).replaceAll('0', '').length;

export const GFP_BY_NAME: ReadonlyMap<string, number> = new Map(Object.entries(flags));

/** Composites before single flags, and of two equal masks the composite's name. */
const WIDEST_FIRST = [...GFP_BY_NAME]
  .filter(([name]) => !NOT_FOR_DISPLAY.includes(name))
  .sort(
    ([a, x], [b, y]) => bitCount(y) - bitCount(x) || Number(b[0] === 'G') - Number(a[0] === 'G') || x - y,
  );

/** A mask as a programmer would write it: `GFP_KERNEL|__GFP_DMA`. */
export function formatGfp(mask: number): string {
  const names: string[] = [];
  for (const [name, bits] of WIDEST_FIRST) {
    if ((mask & bits) !== bits) continue;
    names.push(name);
    mask &= ~bits;
  }
  if (mask !== 0) names.push(`0x${mask.toString(16)}`);
  return names.join('|') || '0';
}
