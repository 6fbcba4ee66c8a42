/** The named machines: one JSON file each in ./profiles. */
import { profiles } from '#prepared/profiles';
import { UsageError } from '../usage-error';
import { checkSpec, type FrameRange, type MachineSpec } from './spec';

export const profileNames = (): string[] => Object.keys(profiles).sort();

/** A machine by name: `toy`, `x86-64` or `i386-pae`. The copy is yours to change. */
export function profile(name: string): MachineSpec {
  const names = profileNames();
  if (!names.includes(name))
    throw new UsageError(`There is no machine '${name}'. Choose from: ${names.join(', ')}.`);
  const spec = JSON.parse(JSON.stringify(profiles[name])) as MachineSpec;
  checkSpec(spec);
  return spec;
}

/** A machine whose only memory is these frames of ZONE_NORMAL. */
export function machineWith(...ranges: FrameRange[]): MachineSpec {
  return { name: 'custom', arch: 'x86-64', memoryModel: 'flat', zones: [{ name: 'NORMAL', ranges }] };
}
