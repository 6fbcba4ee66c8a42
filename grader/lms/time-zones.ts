/** The time zone that follows a time of day. */
import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';

/** Hours from UTC. Some abbreviations stand for several zones. */
// prettier-ignore
const HOURS: Record<string, number[]> = {
  z: [0], ut: [0], utc: [0], gmt: [0], wet: [0], west: [1], bst: [1], cet: [1], cest: [2], mez: [1], mesz: [2],
  eet: [2], eest: [3], msk: [3], sast: [2], ist: [5.5, 1, 2], sgt: [8], hkt: [8], awst: [8], jst: [9], kst: [9],
  acst: [9.5], acdt: [10.5], aest: [10], aedt: [11], nzst: [12], nzdt: [13], brt: [-3], nst: [-3.5], ndt: [-2.5],
  ast: [-4, 3], adt: [-3], est: [-5], edt: [-4], cst: [-6, 8], cdt: [-5], mst: [-7], mdt: [-6], pst: [-8], pdt: [-7],
  akst: [-9], akdt: [-8], hst: [-10],
};
const REGIONS: Record<string, string> = {
  et: 'America/New_York',
  ct: 'America/Chicago',
  mt: 'America/Denver',
  pt: 'America/Los_Angeles',
};

const OFFSET = /(?:^|\s|utc|gmt)([+-])(\d{1,2}?)(?::?(\d\d))?(?:\s*(?:\(.*\)|\[.*\]|[a-z]{3,4}))?\s*$/i;
const fixed = (hours: number): Zone => FixedOffsetZone.instance(Math.round(60 * hours));

/** Every zone that the text can mean, and the text without it. With no zone in it, `zones` is empty. */
export function takeZone(text: string): { zones: Zone[]; rest: string } {
  const offset = OFFSET.exec(text);
  if (offset) {
    const [whole, sign, hours, minutes = '0'] = offset;
    const zone = fixed(Number(`${sign}1`) * (Number(hours) + Number(minutes) / 60));
    return { zones: [zone], rest: text.replace(whole, ' ') };
  }
  const [name] = /[A-Z][a-z]+(?:\/[A-Za-z_-]+)+/.exec(text) ?? [];
  if (name && IANAZone.isValidZone(name))
    return { zones: [IANAZone.create(name)], rest: text.replace(name, ' ') };
  for (const { 0: word, index } of text.matchAll(/[\p{L}\p{M}]+/gu)) {
    const [key, rest] = [word.toLowerCase(), text.slice(0, index) + text.slice(index + word.length)];
    if (Object.hasOwn(REGIONS, key)) return { zones: [IANAZone.create(REGIONS[key])], rest };
    if (Object.hasOwn(HOURS, key)) return { zones: HOURS[key].map(fixed), rest };
  }
  return { zones: [], rest: text };
}
