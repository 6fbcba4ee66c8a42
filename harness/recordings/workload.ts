import type { Gfp } from '../kernel';
import type { Arch } from '../machine/spec';
import { supplies } from '../supplies';

export const WORKLOADS = ['boot', 'forkexec', 'tmpfs'] as const;
export type WorkloadName = (typeof WORKLOADS)[number];

/** `amount` is an order in a trace of pages, and bytes in a trace of kmalloc. */
export type TraceEvent = { op: 'alloc'; id: number; amount: number; gfp: Gfp } | { op: 'free'; id: number };

const texts = new Map<string, string>();

/** The first `count` calls that a real kernel made to one of its allocators. */
export function recordedWorkload(
  arch: Arch,
  allocator: 'pages' | 'kmalloc',
  name: WorkloadName,
  count: number,
): TraceEvent[] {
  const path = `${arch}/${allocator}-${name}.trace`;
  const text = texts.get(path) ?? supplies().recording(path);
  texts.set(path, text);
  return text
    .trimEnd()
    .split('\n', count)
    .map((line) => {
      const [op, id, amount, gfp] = line.trim().split(' ');
      return op === 'a'
        ? { op: 'alloc', id: Number(id), amount: Number(amount), gfp: parseInt(gfp, 16) }
        : { op: 'free', id: Number(id) };
    });
}
