/** What the memory map says in words: what a step did, and what is at an address. */
import { PAGE_SIZE, type Pfn, type VirtAddr } from '../kernel';
import type { WalkStep } from '../machine/mmu';
import type { Use } from '../machine/witness';
import { counted } from '../referee/counted';
import { addressOfPage } from '../referee/page-tables';
import { hex } from '../referee/returns';
import type { Block } from './film';
import type { Moment } from './moment';

export const USE_NAMES: Record<Use, string> = {
  pages: 'allocated',
  slab: 'slab',
  kmalloc: 'large kmalloc',
  vmalloc: 'vmalloc',
  user: 'user page',
  table: 'page table',
};

const framesFrom = (pfn: Pfn, count: number): string =>
  count === 1 ? `frame ${pfn}` : `frames ${pfn} to ${pfn + count - 1}`;

const orderAround = (moment: Moment, pfn: Pfn): number =>
  moment.film.hasOrders ? (moment.zoneOf(pfn)?.orderAround(pfn) ?? -1) : -1;

/** `order` is that of the free block which it came from or went into. */
function describeChange(verb: 'Took' | 'Freed', blocks: Block[], order: number): string {
  const [{ pfn, frames, use }] = blocks;
  if (blocks.length > 1)
    return `${verb} ${counted(
      blocks.reduce((sum, each) => sum + each.frames, 0),
      'frame',
    )}, in ${blocks.length} blocks.`;
  const what = `${verb} ${framesFrom(pfn, frames)}${use === 'pages' ? '' : ` (${USE_NAMES[use]})`}`;
  const times = order - Math.log2(frames);
  if (times <= 0) return `${what}.`;
  const often = ['once', 'twice'][times - 1] ?? `${times} times`;
  return verb === 'Took'
    ? `${what}, and split ${often}, down from order ${order}.`
    : `${what}, and merged ${often}, up to order ${order}.`;
}

export function describeStep(moment: Moment): string {
  const {
    step,
    changes: { taken, freed },
  } = moment;
  const news: string[] = [];
  if (taken.length > 0) {
    moment.seek(step - 1);
    news.push(describeChange('Took', taken, orderAround(moment, taken[0].pfn)));
    moment.seek(step);
  }
  if (freed.length > 0) news.push(describeChange('Freed', freed, orderAround(moment, freed[0].pfn)));
  return news.join(' ');
}

export function describeFrame(moment: Moment, pfn: Pfn): string {
  const [frames, block, order] = [moment.zoneOf(pfn), moment.blockAt(pfn), orderAround(moment, pfn)];
  if (!frames) return `Frame ${pfn} is not usable memory.`;
  const where = `Frame ${pfn}, in ZONE_${frames.zone.name}`;
  if (!block)
    return order < 0
      ? `${where}: free.`
      : `${where}: free, in a block of order ${order} (${framesFrom(pfn - (pfn % 2 ** order), 2 ** order)}).`;
  const whole = block.frames > 1 ? `, one of ${framesFrom(block.pfn, block.frames)}` : '';
  const since = block.from === 0 ? 'the start' : `step ${block.from}`;
  return `${where}: ${USE_NAMES[block.use]}${block.name ? ` (${block.name})` : ''}${whole}, since ${since}.`;
}

/** A frame by its number, or a virtual address. */
export type Place = Pfn | VirtAddr;

export interface Inspection {
  sentences: string[];
  pfn?: Pfn;
  /** The address that was walked, and each entry on the way. */
  address?: VirtAddr;
  walk: WalkStep[];
}

function inspectAddress(moment: Moment, address: VirtAddr): Inspection {
  const { computer } = moment;
  const physical = computer.linearToPhysical(address);
  if (physical !== undefined) {
    const pfn = Math.floor(physical / PAGE_SIZE);
    const how = `${hex(address)} is in the linear map: less PAGE_OFFSET, it is the physical address ${hex(physical)}.`;
    return { sentences: [how, describeFrame(moment, pfn)], pfn, walk: [] };
  }
  const { steps: walk, translation, fault } = computer.mmu.walk(address);
  if (!translation) {
    const where = walk.length > 0 ? ` in the ${walk[walk.length - 1].level} table` : '';
    return { sentences: [`${hex(address)} faults: ${fault}${where}.`], address, walk };
  }
  const { pfn, writable } = translation;
  const reached = `${hex(address)} reaches frame ${pfn}${writable ? '' : ', for reading only'}.`;
  return { sentences: [reached, describeFrame(moment, pfn)], pfn, address, walk };
}

export function inspect(moment: Moment, place: Place): Inspection {
  if (typeof place === 'bigint') return inspectAddress(moment, place);
  const [page] = [...moment.mapped].find(([, pfn]) => pfn === place) ?? [];
  if (page !== undefined) return inspectAddress(moment, addressOfPage(page));
  return { sentences: [describeFrame(moment, place)], pfn: place, walk: [] };
}

/** Decimal is a frame, and hexadecimal an address. */
export function parsePlace(text: string): Place | undefined {
  const word = text.toLowerCase().replace(/^\s*frame|[\s_]|n\s*$/g, '');
  if (/^\d{1,9}$/.test(word)) return Number(word);
  return /^0x[\da-f]{1,16}$/.test(word) ? BigInt(word) : undefined;
}
