import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Gfp } from '../kernel';
import type { Arch } from '../machine/spec';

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
  const path = join(__dirname, arch, `${allocator}-${name}.trace`);
  const text = texts.get(path) ?? readFileSync(path, 'latin1');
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
