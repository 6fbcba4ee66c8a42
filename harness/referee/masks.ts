/** Masks for generated calls. */
import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_MOVABLE,
  type Gfp,
  GFP_ATOMIC,
  GFP_KERNEL,
  GFP_NOFS,
  GFP_NOIO,
  GFP_NOWAIT,
  GFP_USER,
  GFP_ZONEMASK,
} from '../kernel';
import type { Random } from '../machine/random';
import { GFP_BY_NAME } from '../scenario/gfp-names';

/** Every single flag that `kmemlab/kernel` names. */
export const FLAGS: Gfp[] = [...new Set(GFP_BY_NAME.values())].filter((mask) =>
  Number.isInteger(Math.log2(mask)),
);

/** The valid ways to choose a zone. */
const ZONE_CHOICES: Gfp[] = [0, __GFP_DMA, __GFP_DMA32, __GFP_HIGHMEM].flatMap((zone) => [
  zone,
  zone | __GFP_MOVABLE,
]);

const CALLERS = [GFP_KERNEL, GFP_KERNEL, GFP_USER, GFP_ATOMIC, GFP_NOWAIT, GFP_NOFS, GFP_NOIO, 0];

export const flagsIn = (mask: Gfp): Gfp[] => FLAGS.filter((flag) => mask & flag);

/** A usual caller's mask with `flag`, and a few other flags that are not among `without`. It names at most one zone. */
export function anyMask(random: Random, without: Gfp, flag: Gfp = 0): Gfp {
  const others = FLAGS.filter((each) => !(each & GFP_ZONEMASK) && random.chance(0.1));
  const zone = flag & GFP_ZONEMASK & ~__GFP_MOVABLE || random.chance(0.4) ? 0 : random.pick(ZONE_CHOICES);
  return (others.reduce((mask, each) => mask | each, random.pick(CALLERS) | zone) & ~without) | flag;
}
