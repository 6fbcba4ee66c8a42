/** The referee's one question about a zone: how deep would this request have to dig into it? */
import {
  __GFP_DIRECT_RECLAIM,
  __GFP_HIGH,
  __GFP_MEMALLOC,
  __GFP_NOMEMALLOC,
  type Gfp,
  type Order,
  type Zone,
  type ZoneType,
} from '../../kernel';
import type { BlockSource } from '../../layers/contracts';
import { isUnusable } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';

/** What would be left: the low mark or more, the caller's min mark or more, less than that, or no block at all. */
export enum Depth {
  Low,
  Min,
  Reserve,
  NoBlock,
}

export interface Room {
  zone: Zone;
  free: number;
  /** Pages that must remain at each mark, the zone's reserve included. */
  keepAtLow: number;
  keepAtMin: number;
  depth: Depth;
}

/** The highest zone is the one above which all is unusable. */
export function highestUsable(computer: Computer, gfp: Gfp): ZoneType {
  return Math.max(...computer.layout.zones.map(({ type }) => (isUnusable(computer, type, gfp) ? 0 : type)));
}

/** The share of the min mark that a caller must leave alone. */
export function protectedPart(min: number, gfp: Gfp): number {
  const shares = !(gfp & __GFP_HIGH)
    ? []
    : gfp & (__GFP_DIRECT_RECLAIM | __GFP_NOMEMALLOC)
      ? [1 / 2]
      : [1 / 2, 3 / 4];
  return shares.reduce((left, share) => Math.ceil(left * share), min);
}

export function deepestAllowed(gfp: Gfp): Depth {
  return (gfp & (__GFP_MEMALLOC | __GFP_NOMEMALLOC)) === __GFP_MEMALLOC ? Depth.Reserve : Depth.Min;
}

/** Every zone that has memory and is usable, lowest first. */
export function survey(computer: Computer, blocks: BlockSource, gfp: Gfp, order: Order): Room[] {
  const highest = highestUsable(computer, gfp);
  return computer.layout.zones
    .filter((zone) => zone.managedPages > 0 && zone.type <= highest)
    .map((zone) => {
      const free = blocks.zoneFreePages(zone.type);
      const reserve = zone.lowmemReserve[highest];
      const [keepAtLow, keepAtMin] = [zone.low + reserve, protectedPart(zone.min, gfp) + reserve];
      const left = free - 2 ** order;
      const depth = left >= keepAtLow ? Depth.Low : left >= keepAtMin ? Depth.Min : Depth.Reserve;
      return {
        zone,
        free,
        keepAtLow,
        keepAtMin,
        depth: blocks.hasBlock(zone.type, order) ? depth : Depth.NoBlock,
      };
    });
}

/** The zone that no other beats: none is shallower, and none as shallow is higher. */
export function unbeaten(rooms: Room[], deepest: Depth): Room | undefined {
  return rooms.find(
    (room) =>
      room.depth <= deepest &&
      !rooms.some(
        ({ depth, zone }) => depth < room.depth || (depth === room.depth && zone.type > room.zone.type),
      ),
  );
}
