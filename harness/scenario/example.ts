/** A handout's example: a fenced block `example MACHINE` of calls, some with `-> result` after them. */
import { machineWith, profile } from '../machine/profiles';
import type { FrameRange, MachineSpec } from '../machine/spec';

/** A profile's name, or ranges of frames such as `8-12,14-20`, whose ends are not included. */
export const exampleMachine = (name: string): MachineSpec =>
  /^\d/.test(name)
    ? machineWith(...name.split(',').map((range) => range.split('-').map(Number) as FrameRange))
    : profile(name);

export const exampleLines = (text: string): { call: string; claim?: string }[] =>
  text
    .trim()
    .split('\n')
    .map((line) => {
      const [call, claim] = line.split('->').map((half) => half.trim());
      return { call, claim };
    });
