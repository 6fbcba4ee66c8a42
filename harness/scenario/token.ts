/**
 * A scenario as one word that any shell passes on unchanged: `k1`, the format's version, and then
 * deflated JSON in base64url. It holds everything needed to replay it, and nothing of the suite it came from.
 */
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { checkSpec, type MachineSpec } from '../machine/spec';
import { UsageError } from '../usage-error';
import { type Call, formatReference, nthName, parseReference, type Scenario, tidied } from './scenario';

const PREFIX = 'k1';
const MAX_JSON_BYTES = 4 * 2 ** 20;

/** Text that most tokens would otherwise spell out. It is part of format 1: changing it breaks every token. */
const DICTIONARY = strToU8(
  [
    '{"name":"awkward","arch":"i386-pae","memoryModel":"sparse","zones":[{"name":"DMA32","ranges":[],"marks":[0,0,0]}',
    '["freelist",["allocFrames",[1],1],["freeFrames",[[0,0]],0],["countFree",["countFragments",["largestFragment",[],0]',
    '["slab",["kmemCacheCreate",[64,8,0],1],["kmemCacheAlloc",[[0,0],3264],1],["kmemCacheFree",["kmemCacheShrink",',
    '["faults",["mmap",[4096,4096,1],0],["read",[4096],0],["write",[4096],0],["munmap",[4096,4096],0]',
    '["zones",["gfpZone",["zonelist",["watermarkOk",["minWatermark",["setFree",[2,0],0],["reclaimable",["fragment",',
    '["allocPages",[3264,0],1],["getFreePages",["freePages",["pageAddress",["kmap",',
    '["kmalloc",["sizeClass",["kzalloc",[8193,3264],1],["ksize",["kfree",[[0,0]],0]',
    '["vmalloc",[4096],1],["areaSize",["tableIndex",["mapPage",["vmallocToPage",["vfree",["kvmalloc",["kvfree",',
    '{"name":"toy","arch":"i386-pae","memoryModel":"flat","zones":[{"name":"DMA","ranges":[[0,16]],"marks":[2,3,4],',
    '"lowmemReserve":[0,0,4,6,6]},{"name":"NORMAL","ranges":[[16,48]],"marks":[8,10,12],"lowmemReserve":[0,0,0,2,2]},',
    '{"name":"HIGHMEM","ranges":[[48,64]],"marks":[1,2,3],"lowmemReserve":[0,0,0,0,0]}],"window":[0,16]},[["',
    '["buddy",{"name":"custom","arch":"x86-64","memoryModel":"flat","zones":[{"name":"NORMAL","ranges":[[8,16]]}]},[["',
    'orderForSize",["buddyOf",["mergedPfn",["allocBlock",[2,0],1],["freeBlock",[[0,0]],0],["freeBlockCounts",[2],0]]]',
  ].join(''),
);

/** A reference is its distance from the previous reference, so that a long regular run deflates to nothing. */
type PackedArgument = number | [distance: number, offset: number];
type PackedCall = [op: string, args: PackedArgument[], named: 0 | 1, failAt?: number];
type Packed = [
  exercise: string,
  machine: MachineSpec,
  calls: PackedCall[],
  growth?: [Packed, number | number[]],
];

function pack({ exercise, machine, calls, growth }: Scenario): Packed {
  const numbers = new Map<string, number>();
  let previous = 0;
  const packed = tidied(calls).map(({ op, args, as, failAt }): PackedCall => {
    const packedArgs = args.map((arg): PackedArgument => {
      if (typeof arg === 'number') return arg;
      const { name, offset } = parseReference(arg);
      const distance = (numbers.get(name) ?? 0) - previous;
      previous += distance;
      return [distance, offset];
    });
    if (as) numbers.set(as, numbers.size);
    return failAt ? [op, packedArgs, as ? 1 : 0, failAt] : [op, packedArgs, as ? 1 : 0];
  });
  return growth
    ? [exercise, machine, packed, [pack(growth.smaller), growth.lastCalls]]
    : [exercise, machine, packed];
}

function unpack([exercise, machine, packed, growth]: Packed): Scenario {
  checkSpec(machine);
  let [previous, made] = [0, 0];
  const calls = packed.map(([op, args, named, failAt]): Call => ({
    op,
    args: args.map((arg) =>
      typeof arg === 'number'
        ? arg
        : formatReference({ name: nthName((previous += arg[0])), offset: arg[1] }),
    ),
    ...(named && { as: nthName(made++) }),
    ...(failAt && { failAt }),
  }));
  return {
    exercise,
    machine,
    calls,
    ...(growth && { growth: { smaller: unpack(growth[0]), lastCalls: growth[1] } }),
  };
}

const toBase64Url = (bytes: Uint8Array): string =>
  btoa(strFromU8(bytes, true)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');

const fromBase64Url = (text: string): Uint8Array =>
  strToU8(atob(text.replaceAll('-', '+').replaceAll('_', '/')), true);

export function toToken(scenario: Scenario): string {
  // Not node:zlib, whose output differs between processors.
  const deflated = deflateSync(strToU8(JSON.stringify(pack(scenario))), {
    level: 9,
    dictionary: DICTIONARY,
  });
  return PREFIX + toBase64Url(deflated);
}

export function looksLikeToken(text: string): boolean {
  return /^k\d[\w-]{8,}$/.test(text.replace(/\s/g, ''));
}

export function fromToken(token: string): Scenario {
  const word = token.replace(/\s/g, '');
  if (!word.startsWith(PREFIX))
    throw new UsageError('This replay token is from a newer kmemlab. Update your copy.');
  try {
    const json = inflateSync(fromBase64Url(word.slice(PREFIX.length)), {
      dictionary: DICTIONARY,
      out: new Uint8Array(MAX_JSON_BYTES),
    });
    return unpack(JSON.parse(strFromU8(json)) as Packed);
  } catch {
    throw new UsageError('This replay token is damaged or cut short. Copy all of it from the report.');
  }
}
