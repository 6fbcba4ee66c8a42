/** The harness and the solutions, held against what real kernels did. docs/linux.md is the summary. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { native } from '../../workbench/native';
import { bundleFrom, programFrom, solutionText, valuesOf } from '../fixtures/programs';
import * as kernel from '../kernel';
import { Computer } from '../machine/computer';
import { describeForGuest, layOut } from '../machine/layout';
import { machineWith, profile } from '../machine/profiles';
import { ZONE_NAMES } from '../machine/spec';
import { FreeFrames } from '../referees/buddy/free-frames';
import { DEFAULT_LIMITS } from '../sandbox/engine';
import { GFP_BY_NAME } from '../scenario/gfp-names';
import { Script } from '../scenario/script';

const typeOf = (name: string) => ZONE_NAMES.findIndex((each) => each === name.toUpperCase());
const { ZONE_NORMAL } = kernel;

describe.each(['x86-64', 'i386-pae'])('Linux 6.1 on %s', (arch) => {
  const recording = (name: string) => JSON.parse(readFileSync(join(__dirname, arch, `${name}.json`), 'utf8'));
  const machine = profile(arch);
  const computer = new Computer(machine);
  const solve = async (id: string, calls: string | Script) =>
    valuesOf(await programFrom(solutionText(id)), id, machine, calls);
  const zoneOfFrame = (pfn: unknown) => computer.zoneHolding(pfn as number)?.type;

  describe('zones', () => {
    const { flags, composites, gfp_zone: table, placement, exact } = recording('gfp');

    test('every flag has its value', () => {
      const recorded = { ...flags, ...composites, GFP_ZONEMASK: '0xf' };
      for (const [name, value] of GFP_BY_NAME) expect([name, value]).toEqual([name, Number(recorded[name])]);
    });

    test('gfpZone agrees on all 16 patterns, and calls BUG() for the bad ones', async () => {
      const answers = await solve('zones', table.map(({ bits }) => `gfpZone(${bits})`).join(';'));
      expect(answers).toEqual(table.map(({ zone, bad }) => (bad ? undefined : typeOf(zone))));
    });

    test('the fallback order is the same', async () => {
      expect(await solve('zones', 'zonelist(ZONE_MOVABLE)')).toEqual([exact.zonelist.map(typeOf)]);
    });

    test('each mask is served by the same zone, and only high memory lacks an address', async () => {
      for (const { gfp, pages } of placement) {
        const [pfn, address] = await solve('zones', `a = allocPage(${gfp}); pageAddress(a)`);
        expect([gfp, zoneOfFrame(pfn), address === null]).toEqual([
          gfp,
          typeOf(pages[0].zone),
          pages[0].page_address === null,
        ]);
        for (const page of pages.filter((each) => each.page_address))
          expect(computer.linearAddress(page.pfn * 4096)).toBe(BigInt(page.page_address));
      }
    });

    test('sizes, watermarks and reserves are the same', () => {
      const known = exact.zones.filter(({ name }) => typeOf(name) >= 0);
      for (const { name, managed, min, low, high, lowmem_reserve: reserve } of known.filter(
        (zone) => zone.managed > 0,
      )) {
        const zone = computer.zone(typeOf(name));
        expect(zone).toMatchObject({ managedPages: managed, min, low, high });
        expect(known.map((above) => zone?.lowmemReserve[typeOf(above.name)])).toEqual(
          known.map(({ index }) => reserve[index]),
        );
      }
    });

    test.each([...exact.exhaust_dma, ...exact.exhaust_all])(
      '$mask moves on, and fails, at the same page',
      async ({ gfp, free_before: before, runs }) => {
        const calls = new Script();
        for (const [name, free] of Object.entries(before)) calls.do('setFree', typeOf(name), free as number);
        // The first and the last page of each run. Those between are taken by others.
        for (const { zone, free_after: left } of runs) {
          calls.do('allocPage', Number(gfp));
          calls.do('setFree', typeOf(zone), left + 1);
          calls.do('allocPage', Number(gfp));
        }
        calls.do('allocPage', Number(gfp));
        const served = (await solve('zones', calls))
          .filter((value) => value !== undefined)
          .map((pfn) => (pfn === null ? null : zoneOfFrame(pfn)));
        expect(served).toEqual([...runs.flatMap(({ zone }) => [typeOf(zone), typeOf(zone)]), null]);
      },
    );
  });

  describe('kmalloc', () => {
    const { constants, masks } = recording('kmalloc');

    test('its constants are the same', () => {
      for (const name of ['PAGE_SIZE', 'KMALLOC_MAX_CACHE_SIZE', 'KMALLOC_MAX_SIZE', 'ZERO_SIZE_PTR'])
        expect(Number(kernel[name])).toBe(Number(constants[name]));
    });

    test.each(Object.keys(masks))('every size gets the same block with %s', async (mask) => {
      const { ranges, around_powers: powers } = masks[mask];
      const cases = [
        ...ranges.flatMap((range) =>
          Array.from({ length: range.to - range.from + 1 }, (_, i) => ({ ...range, size: range.from + i })),
        ),
        ...powers,
      ];
      const isDma = mask.includes('DMA');
      const calls = new Script();
      for (const { size } of cases) {
        const block = calls.keep('kmalloc', size, kernel.GFP_KERNEL | Number(isDma));
        for (const op of ['ksize', 'kfree']) calls.do(op, block);
      }
      const values = await solve('kmalloc', calls);
      const got = cases.map((_, i) =>
        values[3 * i] === null ? 'failed' : `${values[3 * i + 1]} ${values[3 * i] === 16n}`,
      );
      expect(got).toEqual(
        cases.map(({ source, ksize }) =>
          source === 'failed' ? source : `${ksize} ${source === 'zero_size_ptr'}`,
        ),
      );
      expect(computer.layout.sizeClasses).toEqual(
        ranges.filter(({ source }) => source === 'slab').map(({ ksize }) => ksize),
      );
    });
  });

  describe('the buddy allocator', () => {
    const zoneFor = ({ initial }) =>
      machineWith(...initial.blocks.map(({ pfn, order }) => [pfn, pfn + 2 ** order]));
    const follow = (frames: FreeFrames, { op, pfn, order }) =>
      pfn !== null && frames.change(pfn, pfn + 2 ** order, op === 'alloc' ? -1 : 1);

    test.each(['buddy-1', 'buddy-2', 'buddy-unmovable'])(
      "the referee's ledger has the free counts of each step of %s",
      (name) => {
        const trace = recording(name);
        const frames = new FreeFrames(layOut(zoneFor(trace)).zones[0]);
        expect(trace.steps.map((step) => (follow(frames, step), frames.counts()))).toEqual(
          trace.steps.map((step) => step.nr_free),
        );
      },
    );

    test.each(['buddy-1', 'buddy-2'])(
      'the solution, put in the state before each step of %s, has its free counts after it',
      async (name) => {
        const trace = recording(name);
        const layout = layOut(zoneFor(trace));
        const [frames, program] = [
          new FreeFrames(layout.zones[0]),
          native(await bundleFrom(solutionText('buddy')), __dirname),
        ];
        const counts = trace.steps.map((step) => {
          const code = program.start(() => undefined, DEFAULT_LIMITS);
          const add = ({ pfn, order }) => code.call('addFreeRange', [ZONE_NORMAL, pfn, pfn + 2 ** order]);
          code.load(describeForGuest(layout));
          // A block that is to be freed goes in first, and is taken again while it is the only one.
          if (step.op === 'free') add(step);
          if (step.op === 'free') code.call('allocBlock', [ZONE_NORMAL, step.order]);
          frames.blocks().forEach(add);
          code.call(
            ...((step.op === 'free'
              ? ['freeBlock', [step.pfn, step.order]]
              : ['allocBlock', [ZONE_NORMAL, step.order]]) as [string, number[]]),
          );
          follow(frames, step);
          return code.call('freeBlockCounts', [ZONE_NORMAL]);
        });
        expect(counts).toEqual(trace.steps.map((step) => ({ value: `n${step.nr_free}` })));
      },
    );

    test.each(['buddy-1', 'buddy-2'])(
      "the design with Linux's placement rule predicts every frame of %s",
      async (name) => {
        const trace = recording(name);
        const calls = new Script();
        for (const { op, pfn, order } of trace.steps)
          calls.do(
            ...((op === 'alloc' ? ['allocBlock', ZONE_NORMAL, order] : ['freeBlock', pfn, order]) as [
              string,
              number,
              number,
            ]),
          );
        const values = valuesOf(
          await programFrom(solutionText('buddy', 'linux-lists')),
          'buddy',
          zoneFor(trace),
          calls,
        );
        expect(values).toEqual(trace.steps.map(({ op, pfn }) => (op === 'alloc' ? pfn : undefined)));
      },
    );
  });

  describe('vmalloc', () => {
    const { constants, allocations, walks, kmalloc_walks: linearWalks } = recording('vmalloc');

    test('the window, the linear map and the entry bits are the same', () => {
      const { pageOffset, vmallocStart, vmallocEnd } = computer.layout;
      // Linux gives the last byte of the window on x86-64, and the first byte past it on i386.
      const end = ((BigInt(constants.VMALLOC_END) + 1n) >> 12n) << 12n;
      expect([pageOffset, vmallocStart, vmallocEnd]).toEqual([
        BigInt(constants.PAGE_OFFSET),
        BigInt(constants.VMALLOC_START),
        end,
      ]);
      for (const name of Object.keys(kernel).filter((each) => each.startsWith('_PAGE_')))
        expect(kernel[name]).toBe(BigInt(constants[name]));
    });

    test('each size takes the same area, and size 0 none', async () => {
      const areas = allocations.filter(({ address }) => address);
      expect(await solve('vmalloc', areas.map(({ size }) => `areaSize(${size})`).join(';'))).toEqual(
        areas.map((area) => area.area_size),
      );
      expect(await solve('vmalloc', 'vmalloc(0)')).toEqual([
        allocations.find(({ size }) => size === 0).address,
      ]);
    });

    test('the MMU follows the recorded entries to the same frame, and faults on each guard page', () => {
      const walked = ({ address, levels }) => {
        const { mmu, ram } = new Computer(machine);
        mmu.cr3 = Number(levels[0].table);
        for (const { table, index, entry } of levels) ram.writeU64(Number(table) + 8 * index, BigInt(entry));
        const walk = mmu.walk(BigInt(address));
        expect(walk.steps).toEqual(
          levels.map((step) => ({ ...step, table: Number(step.table), entry: BigInt(step.entry) })),
        );
        return walk;
      };
      for (const { walk, guard, vmalloc_to_pfn: pfn } of walks) {
        expect(walked(walk).translation).toEqual({ pfn, writable: true, user: false, executable: false });
        expect(BigInt(walk.levels.at(-1).entry) & ~kernel.PTE_PFN_MASK).toBe(kernel.PAGE_KERNEL);
        expect(walked(guard).fault).toBe('not present');
      }
      for (const { walk, virt_to_phys: physical } of linearWalks)
        expect(walked(walk).translation?.pfn).toBe(Math.floor(Number(physical) / 4096));
    });
  });
});
