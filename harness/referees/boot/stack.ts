/** A student's layers, each under its own referee and each serving the next. A stand-in fills any gap. */
import { BlockStandIn } from '../../layers/block-stand-in';
import { ByteStandIn } from '../../layers/byte-stand-in';
import type { BlockSource, ByteSource, PageSource } from '../../layers/contracts';
import { ObjectStandIn } from '../../layers/object-stand-in';
import { PageStandIn } from '../../layers/page-stand-in';
import type { Computer } from '../../machine/computer';
import { FreeFrames } from '../buddy/free-frames';
import { BuddyReferee } from '../buddy/referee';
import type { Code } from '../../referee/code';
import type { Referee } from '../../referee/exercise';
import { KmallocReferee } from '../kmalloc/referee';
import { Violation } from '../../referee/rulebook';
import { SlabReferee } from '../slab/referee';
import { VmallocReferee } from '../vmalloc/referee';
import { ZonesReferee } from '../zones/referee';

export const LAYERS = ['buddy', 'zones', 'slab', 'kmalloc', 'vmalloc'];

/** A violation passes up through every layer that was waiting, so the first to see it is the one at fault. */
function blaming<T>(layer: string, referee: Referee | undefined, act: () => T): T {
  try {
    return act();
  } catch (error) {
    if (error instanceof Violation && !error.evidence.layer) {
      error.evidence.layer = layer;
      error.evidence.figures ??= referee?.draw();
    }
    throw error;
  }
}

export class Stack {
  /** Which frames are free in each zone, whoever plays the buddy allocator. */
  readonly frames: FreeFrames[];
  readonly buddy?: BuddyReferee;
  readonly pages: PageSource;
  readonly slab?: SlabReferee;
  readonly bytes: ByteSource;
  readonly vmalloc?: VmallocReferee;

  constructor(
    private readonly computer: Computer,
    private readonly code: Code,
  ) {
    this.frames = computer.layout.zones.map((zone) => new FreeFrames(zone));
    this.buddy = this.layer('buddy', (own) => new BuddyReferee(computer, own));
    const blocks = this.recorded(this.buddy ?? new BlockStandIn(computer));
    const pages = (this.pages =
      this.layer('zones', (own) => new ZonesReferee(computer, own, { blocks })) ??
      new PageStandIn(computer, blocks));
    this.slab = this.layer('slab', (own) => new SlabReferee(computer, own, { pages }));
    const objects = this.slab ?? new ObjectStandIn(computer, pages);
    const bytes = (this.bytes =
      this.layer('kmalloc', (own) => new KmallocReferee(computer, own, { pages, objects })) ??
      new ByteStandIn(computer, pages));
    this.vmalloc = this.layer('vmalloc', (own) => new VmallocReferee(computer, own, { pages, bytes }));
  }

  /** Loads one layer, if the student has it. Whatever goes wrong inside a method of its referee is pinned on it. */
  private layer<R extends Referee>(id: string, make: (own: Code) => R): R | undefined {
    const own = this.code.startLayer(id);
    if (!own) return undefined;
    const referee = make(own);
    blaming(id, undefined, () => own.load(referee.services));
    return new Proxy(referee, {
      get(target, key) {
        const member: unknown = Reflect.get(target, key);
        return typeof member === 'function'
          ? (...args: unknown[]) => blaming(id, target, (): unknown => member.apply(target, args))
          : member;
      },
    });
  }

  private recorded(source: BlockSource): BlockSource {
    const note = (pfn: number, order: number, sign: 1 | -1): void => {
      const zone = this.computer.zoneHolding(pfn);
      this.frames.find((frames) => frames.zone === zone)?.change(pfn, pfn + 2 ** order, sign);
    };
    return {
      zoneFreePages: (zone) => source.zoneFreePages(zone),
      hasBlock: (zone, order) => source.hasBlock(zone, order),
      allocBlock(zone, order) {
        const pfn = source.allocBlock(zone, order);
        if (pfn !== null) note(pfn, order, -1);
        return pfn;
      },
      freeBlock(pfn, order) {
        source.freeBlock(pfn, order);
        note(pfn, order, 1);
      },
    };
  }
}
