import { type FrameRange, type MachineSpec, specProblem } from '../machine/spec';

const MIN_FRAMES = 8;

/** The lower and the upper part, cut at the roundest frame so that blocks keep their shape. */
function halves([start, end]: FrameRange): FrameRange[] {
  let step = 2 ** 21;
  while (Math.floor((end - 1) / step) * step <= start) step /= 2;
  const cut = Math.floor((end - 1) / step) * step;
  return [
    [start, cut],
    [cut, end],
  ];
}

/** Machines with less in them than this one, the boldest cut first. */
export function smallerMachines(machine: MachineSpec): MachineSpec[] {
  const custom = { ...machine, name: 'custom' };
  const smaller: MachineSpec[] = machine.zones.flatMap((zone, z) => {
    const { ranges } = zone;
    const fewer = ranges.map((_, r) => ranges.toSpliced(r, 1));
    const shorter = ranges.flatMap((range, r) =>
      range[1] - range[0] > MIN_FRAMES ? halves(range).map((half) => ranges.with(r, half)) : [],
    );
    return [
      { ...custom, zones: machine.zones.toSpliced(z, 1) },
      ...[...fewer, ...shorter].map((each) => ({
        ...custom,
        zones: machine.zones.with(z, { ...zone, ranges: each }),
      })),
    ];
  });
  if (machine.sizeClasses) smaller.unshift({ ...custom, sizeClasses: undefined });
  return smaller.filter((each) => specProblem(each) === undefined);
}
