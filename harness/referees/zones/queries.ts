/** Parts 1 to 3: the functions that answer a question and change nothing. */
import {
  __GFP_DIRECT_RECLAIM,
  __GFP_DMA,
  __GFP_DMA32,
  __GFP_HIGH,
  __GFP_HIGHMEM,
  __GFP_MOVABLE,
  type Gfp,
  type Order,
  type Zone,
  ZONE_DMA,
  ZONE_DMA32,
  ZONE_HIGHMEM,
  ZONE_MOVABLE,
  type ZoneType,
} from '../../kernel';
import { namesSeveralZones } from '../../layers/zone-access';
import type { Computer } from '../../machine/computer';
import { ZONE_NAMES } from '../../machine/spec';
import { formatGfp } from '../../scenario/gfp-names';
import type { Code } from '../../referee/code';
import { counted } from '../../referee/counted';
import { bad, table } from '../../referee/figure';
import { boolean, integer, integers } from '../../referee/returns';
import { highestUsable, protectedPart } from './room';
import { rulebook } from './rules';

export const zoneName = (type: ZoneType): string =>
  ZONE_NAMES[type] ? `ZONE_${ZONE_NAMES[type]}` : `zone ${type}`;

export function judgeInvalidMask(code: Code, name: string, gfp: Gfp, ...rest: number[]): undefined {
  if (code.endsInBug(name, gfp, ...rest)) return undefined;
  throw rulebook.broken(
    'two-zone-flags',
    `${formatGfp(gfp)} names two zones, but ${name} returned without a BUG().`,
  );
}

export function judgeGfpZone(computer: Computer, code: Code, gfp: Gfp): ZoneType | undefined {
  if (namesSeveralZones(gfp)) return judgeInvalidMask(code, 'gfpZone', gfp);
  const [answer, expected] = [code.call(integer, 'gfpZone', gfp), highestUsable(computer, gfp)];
  if (answer === expected) return answer;
  const named =
    gfp & __GFP_DMA
      ? ZONE_DMA
      : gfp & __GFP_DMA32
        ? ZONE_DMA32
        : gfp & __GFP_HIGHMEM
          ? ZONE_HIGHMEM
          : undefined;
  const rows = ZONE_NAMES.map((name, type) => [
    name,
    computer.zone(type) ? 'yes' : 'no',
    type === expected ? 'expected' : type === answer ? bad('yours') : '',
  ]);
  throw rulebook.broken(
    'gfp-zone',
    `For ${formatGfp(gfp)} you chose ${zoneName(answer)}, not ${zoneName(expected)}.`,
    {
      figures: [table('Zones', ['zone', 'configured', ''], rows.reverse())],
      misconception:
        (answer === named && !computer.zone(answer) && expected !== ZONE_MOVABLE && 'absent-zone') ||
        (answer === ZONE_MOVABLE &&
          (gfp & (__GFP_MOVABLE | __GFP_HIGHMEM)) === __GFP_MOVABLE &&
          'movable-alone'),
    },
  );
}

export function judgeZonelist(computer: Computer, code: Code, highest: ZoneType): ZoneType[] {
  const list = code.call(integers, 'zonelist', highest);
  const belongs = (type: ZoneType): boolean =>
    type <= highest && (computer.zone(type)?.managedPages ?? 0) > 0;
  const stray = list.find((type) => !belongs(type));
  const missing = computer.layout.zones.find(({ type }) => belongs(type) && !list.includes(type));
  const descends = list.every((type, i) => i === 0 || type < list[i - 1]);
  if (stray === undefined && !missing && descends) return list;
  const problem =
    stray !== undefined
      ? `it has ${zoneName(stray)}, which ${stray > highest ? 'is above the highest allowed' : 'has no memory here'}`
      : missing
        ? `it lacks ${zoneName(missing.type)}`
        : 'it does not run from high to low, each zone once';
  const rows = [...computer.layout.zones].reverse().map(({ name, type, managedPages }) => {
    const expected = belongs(type)
      ? computer.layout.zones.filter((z) => belongs(z.type) && z.type >= type).length
      : '-';
    const yours = list.indexOf(type) + 1 || '-';
    return [name, managedPages, expected, yours === expected ? yours : bad(yours)];
  });
  throw rulebook.broken('zonelist', `Your list is [${list.map(zoneName).join(', ')}], but ${problem}.`, {
    figures: [table('Place in the fallback path', ['zone', 'frames', 'expected', 'yours'], rows)],
    misconception:
      (stray !== undefined && stray > highest && 'falls-back-upward') ||
      (stray === undefined &&
        !missing &&
        list.every((type, i) => i === 0 || type > list[i - 1]) &&
        'lowest-first'),
  });
}

export interface WatermarkQuery {
  zone: Zone;
  order: Order;
  mark: number;
  highest: ZoneType;
  free: number;
}

export function judgeWatermarkOk(code: Code, { zone, order, mark, highest, free }: WatermarkQuery): boolean {
  const answer = code.call(boolean, 'watermarkOk', zone.type, order, mark, highest);
  const [left, reserve] = [free - 2 ** order, zone.lowmemReserve[highest]];
  const spare = left - mark - reserve;
  if (answer === spare >= 0) return answer;
  // Raising the mark shows where the submission really draws the line.
  const passesAt = (other: number): boolean | undefined =>
    code.ask(boolean, 'watermarkOk', zone.type, order, other, highest);
  const ignoresReserve = answer && reserve > 1 && passesAt(left) === true && passesAt(left + 1) === false;
  const message = `The allocation would leave ${counted(left, 'page')} in ZONE_${zone.name}, and ${mark + reserve} must remain, but watermarkOk said ${answer}.`;
  throw rulebook.broken('watermark-test', message, {
    misconception: ignoresReserve && 'ignores-reserve',
    figures: [
      table(
        'The test',
        ['zone', 'free', 'taken', 'mark', 'reserve', 'expected', 'yours'],
        [[zone.name, free, 2 ** order, mark, reserve, String(!answer), bad(String(answer))]],
      ),
    ],
  });
}

export function judgeMinWatermark(code: Code, zone: Zone, gfp: Gfp): number {
  const [answer, expected] = [
    code.call(integer, 'minWatermark', zone.type, gfp),
    protectedPart(zone.min, gfp),
  ];
  if (answer === expected) return answer;
  const sleeperPaysInFull = (): boolean =>
    code.ask(integer, 'minWatermark', zone.type, gfp | __GFP_DIRECT_RECLAIM) === zone.min;
  throw rulebook.broken(
    'min-discount',
    `For ${formatGfp(gfp)} the min mark of ${zone.min} becomes ${expected}, not ${answer}.`,
    {
      misconception:
        !(gfp & (__GFP_HIGH | __GFP_DIRECT_RECLAIM)) &&
        answer < expected &&
        sleeperPaysInFull() &&
        'nowait-as-atomic',
      figures: [
        table(
          'The min mark',
          ['zone', 'min', 'expected', 'yours'],
          [[zone.name, zone.min, expected, bad(answer)]],
        ),
      ],
    },
  );
}
