import fc from 'fast-check';
import { SEEDED } from '../fixtures/arbitrary';
import { _PAGE_NX, _PAGE_PRESENT, _PAGE_RW, _PAGE_USER } from '../kernel';
import { Computer } from './computer';
import { profile } from './profiles';

const rights = fc.record({ rw: fc.boolean(), user: fc.boolean(), nx: fc.boolean() });
type Rights = { rw: boolean; user: boolean; nx: boolean };

/** Builds one chain of tables, in frames 1, 2 and so on. Returns where each entry is. */
function map({ ram, mmu, layout }: Computer, address: bigint, pfn: number, perLevel: Rights[]) {
  mmu.cr3 = 4096;
  return layout.levels.map(({ shift, entries }, depth) => {
    const { rw, user, nx } = perLevel[depth];
    const flags = entries === 4 ? 0n : (rw ? _PAGE_RW : 0n) | (user ? _PAGE_USER : 0n) | (nx ? _PAGE_NX : 0n);
    const slot = 4096 * (depth + 1) + 8 * Number((address / 2n ** BigInt(shift)) % BigInt(entries));
    ram.fill(4096 * (depth + 1), 0, 4096);
    ram.writeU64(slot, 4096n * BigInt(shift === 12 ? pfn : depth + 2) + flags + _PAGE_PRESENT);
    return slot;
  });
}

describe.each([
  ['x86-64', fc.bigInt(-(2n ** 47n), 2n ** 47n - 1n).map((address) => BigInt.asUintN(64, address))],
  ['i386-pae', fc.bigInt(0n, 2n ** 32n - 1n)],
])('the MMU of %s', (name, addresses) => {
  const mappings = fc.tuple(addresses, fc.nat(2 ** 28 - 1), fc.array(rights, { minLength: 4, maxLength: 4 }));

  test('reaches the frame, and grants only what every level grants', () => {
    const property = fc.property(mappings, ([address, pfn, perLevel]) => {
      const computer = new Computer(profile(name));
      map(computer, address, pfn, perLevel);
      const counted = name === 'x86-64' ? perLevel : perLevel.slice(1, 3);
      expect(computer.mmu.walk(address).translation).toEqual({
        pfn,
        writable: counted.every(({ rw }) => rw),
        user: counted.every(({ user }) => user),
        executable: !counted.some(({ nx }) => nx),
      });
      expect(computer.mmu.walk(address ^ 0x1000n).fault).toBe('not present');
    });
    fc.assert(property, SEEDED);
  });

  test('keeps a translation until it is flushed after its entry is cleared', () => {
    const property = fc.property(mappings, fc.nat(2), ([address, pfn, perLevel], depth) => {
      const computer = new Computer(profile(name));
      const { mmu, ram } = computer;
      const slots = map(computer, address, pfn, perLevel);
      mmu.translate(address);
      mmu.flush(address, address + 1n);
      ram.writeU64(slots[depth], 0n);
      mmu.flush(0n, address & ~0xfffn);
      expect(mmu.translate(address)?.pfn).toBe(pfn);
      mmu.flush(address, address + 1n);
      expect(mmu.translate(address)).toBeUndefined();
    });
    fc.assert(property, SEEDED);
  });

  test('faults on a table full of junk, and on an address that is not canonical', () => {
    const { mmu } = new Computer(profile(name));
    mmu.cr3 = 4096;
    expect(mmu.walk(0x1000n).fault).toBe('reserved bit set');
    expect(mmu.walk(2n ** 47n).fault).toBe('not canonical');
  });
});
