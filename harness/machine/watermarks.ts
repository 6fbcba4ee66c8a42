/** How Linux 6.1 sizes each zone's watermarks and low-memory reserve at boot. */
import { ZONE_HIGHMEM, ZONE_MOVABLE, type ZoneType } from '../kernel';

export interface ZoneSize {
  type: ZoneType;
  managedPages: number;
}

/** By zone type: a zone withholds one page for this many in the zones above it. Zero withholds none. */
const RESERVE_RATIO = [256, 256, 32, 0, 0];

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
const pagesOf = (zones: ZoneSize[]): number => zones.reduce((sum, zone) => sum + zone.managedPages, 0);
const lowmemPages = (zones: ZoneSize[]): number => pagesOf(zones.filter((zone) => zone.type < ZONE_HIGHMEM));

export function defaultMinFreeKbytes(zones: ZoneSize[]): number {
  return clamp(Math.floor(Math.sqrt(16 * 4 * lowmemPages(zones))), 128, 262_144);
}

export function watermarks(
  zone: ZoneSize,
  zones: ZoneSize[],
  minFreeKbytes: number,
): [number, number, number] {
  const share = Math.floor(
    (Math.floor(minFreeKbytes / 4) * zone.managedPages) / Math.max(1, lowmemPages(zones)),
  );
  // Urgent requests cannot use high memory, so it keeps only a token minimum.
  const min = zone.type === ZONE_HIGHMEM ? clamp(Math.floor(zone.managedPages / 1024), 32, 128) : share;
  const step = Math.max(Math.floor(share / 4), Math.floor(zone.managedPages / 1000));
  return [min, min + step, min + 2 * step];
}

/** Indexed by the highest zone that a request allows. */
export function lowmemReserve(zone: ZoneSize, zones: ZoneSize[]): number[] {
  const ratio = zone.managedPages === 0 ? 0 : RESERVE_RATIO[zone.type];
  return Array.from({ length: ZONE_MOVABLE + 1 }, (_, highest) => {
    const above = zones.filter(({ type }) => type > zone.type && type <= highest);
    return ratio === 0 ? 0 : Math.floor(pagesOf(above) / ratio);
  });
}
