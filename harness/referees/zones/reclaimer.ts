import { MAX_PAGE_ORDER, type ZoneType } from '../../kernel';
import type { BlockStandIn } from '../../layers/block-stand-in';

/** The three kinds that reclaimPages takes, and the processes that outOfMemory kills. */
export const KINDS = ['clean', 'swap', 'files', 'process'] as const;
export type Kind = (typeof KINDS)[number];

interface Batch {
  kind: Kind;
  zone: ZoneType;
  pages: number;
}

/** Which of the pages that others hold can be taken back, batch by batch. */
export class Reclaimer {
  private readonly batches: Batch[] = [];
  /** The kind of each batch that has been freed. */
  readonly history: Kind[] = [];

  constructor(private readonly blocks: BlockStandIn) {}

  add(batch: Batch): void {
    if (batch.pages > 0) this.batches.push(batch);
  }

  private nextOf(kind: Kind): number {
    return this.batches.findIndex((batch) => batch.kind === kind && this.blocks.heldByOthers[batch.zone] > 0);
  }

  has(kind: Kind): boolean {
    return this.nextOf(kind) >= 0;
  }

  /** Frees one batch, which also mends its zone's fragmentation, and says how many pages that was. */
  reclaim(kind: Kind): number {
    if (!this.has(kind)) return 0;
    const [{ zone, pages }] = this.batches.splice(this.nextOf(kind), 1);
    this.history.push(kind);
    const freed = Math.min(pages, this.blocks.heldByOthers[zone]);
    this.blocks.heldByOthers[zone] -= freed;
    this.blocks.largestOrder[zone] = MAX_PAGE_ORDER;
    return freed;
  }

  describe(zone: ZoneType): string {
    return this.batches
      .filter((batch) => batch.zone === zone)
      .map(({ kind, pages }) => `${pages} ${kind}`)
      .join(', ');
  }
}
