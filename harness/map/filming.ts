/** Plays a scenario with a witness, and makes a film of it. */
import { describeResult } from '../explain/narrate';
import { PAGE_SIZE, type Pfn } from '../kernel';
import type { Ram } from '../machine/ram';
import type { Use, Witness } from '../machine/witness';
import { play, type Played, type PlayOptions } from '../referee/play';
import { exerciseNamed } from '../referee/registry';
import { hex } from '../referee/returns';
import type { Program } from '../sandbox/engine';
import type { Scenario } from '../scenario/scenario';
import { formatCall } from '../scenario/syntax';
import type { Block, Film, Lasting, Mapping, TableEntry, Withheld } from './film';

/** Nobody knows the names in a longer scenario. */
const MOST_NAMED_CALLS = 200;

/** Values that come and go, each under a key. */
class History<Value, Item extends Lasting> {
  private readonly items: Item[] = [];
  private readonly open = new Map<number, { value: Value; item: Item }>();

  constructor(private readonly itemOf: (key: number, value: Value, from: number) => Item) {}

  get(key: number): Value | undefined {
    return this.open.get(key)?.value;
  }

  set(key: number, value: Value | undefined, step: number): void {
    const before = this.open.get(key);
    if (before?.value === value) return;
    if (before) before.item.until = step;
    if (value === undefined) return void this.open.delete(key);
    const item = this.itemOf(key, value, step);
    this.items.push(item);
    this.open.set(key, { value, item });
  }

  become(now: ReadonlyMap<number, Value>, step: number): void {
    for (const key of this.open.keys()) if (!now.has(key)) this.set(key, undefined, step);
    for (const [key, value] of now) this.set(key, value, step);
  }

  /** Without what came and went within one step. */
  get all(): Item[] {
    return this.items.filter(({ from, until }) => from !== until);
  }
}

class Camera implements Witness {
  private step = 0;
  private name?: string;
  private readonly heldByOthers: (readonly number[])[] = [];
  root?: Pfn;
  readonly blocks = new History<Pick<Block, 'frames' | 'use' | 'name'>, Block>((pfn, block, from) => ({
    from,
    pfn,
    ...block,
  }));
  readonly mappings = new History<Pfn, Mapping>((page, pfn, from) => ({ from, page, pfn }));
  readonly entries = new History<bigint, TableEntry>((physical, entry, from) => ({
    from,
    physical,
    hex: hex(entry),
  }));
  readonly withheld = new History<number, Withheld>((zone, pages, from) => ({ from, zone, pages }));

  constructor(private readonly showsNames: boolean) {}

  callBegins(name?: string): void {
    this.endStep();
    this.step++;
    this.name = this.showsNames ? name : undefined;
  }

  endStep(): void {
    const held = this.heldByOthers.flatMap((zones) => [...zones.entries()]).filter(([, pages]) => pages > 0);
    this.withheld.become(new Map(held), this.step);
  }

  taken(pfn: Pfn, frames: number): void {
    this.blocks.set(pfn, { frames, use: 'pages', name: this.name }, this.step);
  }

  freed(pfn: Pfn): void {
    this.blocks.set(pfn, undefined, this.step);
  }

  usedFor(pfn: Pfn, use: Use): void {
    const block = this.blocks.get(pfn);
    if (!block || block.use === use) return;
    // A slab or a table outlives the call that happened to need it.
    const name = use === 'slab' || use === 'table' ? undefined : block.name;
    this.blocks.set(pfn, { ...block, use, name }, this.step);
  }

  tablesRead(ram: Ram, tables: Pfn[], leaves: ReadonlyMap<number, Pfn>): void {
    const entries = new Map<number, bigint>();
    for (const pfn of tables) {
      this.usedFor(pfn, 'table');
      ram.forEachOddWord(pfn, PAGE_SIZE / 8, (index) => {
        const physical = pfn * PAGE_SIZE + 8 * index;
        entries.set(physical, ram.readU64(physical));
      });
    }
    [this.root] = tables;
    this.entries.become(entries, this.step);
    this.mappings.become(leaves, this.step);
  }

  othersHold(pages: readonly number[]): void {
    this.heldByOthers.push(pages);
  }
}

/** The film ends with the call that breaks a rule, if one does. */
export function filmed(
  program: Program,
  scenario: Scenario,
  options: PlayOptions = {},
): { film: Film; played: Played } {
  const camera = new Camera(scenario.calls.length <= MOST_NAMED_CALLS);
  const played = play(program, { ...scenario, growth: undefined }, { ...options, witness: camera });
  camera.endStep();
  const { operations } = exerciseNamed(scenario.exercise);
  const calls = played.calls.map((call, at) => {
    const result = at === played.failure?.at ? '✗ goes wrong here' : describeResult(played, at, operations);
    return formatCall(call, operations) + (result && ` → ${result}`);
  });
  const film = {
    machine: scenario.machine,
    steps: ['At the start', ...calls],
    hasOrders: scenario.exercise !== 'freelist',
    root: camera.root,
    blocks: camera.blocks.all,
    mappings: camera.mappings.all,
    entries: camera.entries.all,
    withheld: camera.withheld.all,
  };
  return { film, played };
}
