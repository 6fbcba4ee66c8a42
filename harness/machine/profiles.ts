/** The named machines: one JSON file each in ./profiles. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../usage-error';
import { checkSpec, type FrameRange, type MachineSpec } from './spec';

const FOLDER = join(__dirname, 'profiles');

export function profileNames(): string[] {
  return readdirSync(FOLDER)
    .filter((file) => file.endsWith('.json'))
    .map((file) => file.slice(0, -'.json'.length))
    .sort();
}

/** A machine by name: `toy`, `x86-64` or `i386-pae`. The copy is yours to change. */
export function profile(name: string): MachineSpec {
  const names = profileNames();
  if (!names.includes(name))
    throw new UsageError(`There is no machine '${name}'. Choose from: ${names.join(', ')}.`);
  const spec = JSON.parse(readFileSync(join(FOLDER, `${name}.json`), 'utf8')) as MachineSpec;
  checkSpec(spec);
  return spec;
}

/** A machine whose only memory is these frames of ZONE_NORMAL. */
export function machineWith(...ranges: FrameRange[]): MachineSpec {
  return { name: 'custom', arch: 'x86-64', memoryModel: 'flat', zones: [{ name: 'NORMAL', ranges }] };
}
