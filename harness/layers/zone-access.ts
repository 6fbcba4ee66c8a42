import {
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGHMEM,
  __GFP_MOVABLE,
  type Gfp,
  ZONE_DMA,
  ZONE_DMA32,
  ZONE_HIGHMEM,
  ZONE_MOVABLE,
  type ZoneType,
} from '../kernel';
import type { Computer } from '../machine/computer';

/** Whether memory from this zone would be unusable for a caller with this mask. */
export function isUnusable(computer: Computer, zone: ZoneType, gfp: Gfp): boolean {
  const unmapped = zone >= ZONE_HIGHMEM && !(gfp & __GFP_HIGHMEM);
  const mightMove = zone === ZONE_MOVABLE && !(gfp & __GFP_MOVABLE);
  const reach = gfp & __GFP_DMA ? ZONE_DMA : gfp & __GFP_DMA32 ? ZONE_DMA32 : zone;
  return unmapped || mightMove || (zone > reach && computer.zone(reach) !== undefined);
}

export function namesSeveralZones(gfp: Gfp): boolean {
  return [__GFP_DMA, __GFP_DMA32, __GFP_HIGHMEM].filter((flag) => gfp & flag).length > 1;
}
