import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

export interface Measurement {
  seconds: number;
  /** The most that the process and its descendants held at once, in MB. Zero where there is no /proc. */
  peakMb: number;
  /** Of all those processes, on all cores. It too is read from /proc. */
  cpuSeconds: number;
  exitCode: number | null;
}

const SAMPLE_EVERY_MS = 50;
const TICKS_IN_A_SECOND = 100;

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

export function familyOf(pid: number): number[] {
  try {
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' '),
    );
    return [pid, ...children.filter(Boolean).flatMap((child) => familyOf(Number(child)))];
  } catch {
    return [];
  }
}

function residentMb(pid: number): number {
  try {
    return (
      (Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * 1024) / 1e6
    );
  } catch {
    return 0;
  }
}

function cpuSecondsOf(pid: number): number | undefined {
  try {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /, '')
      .split(' ')
      .slice(11, 13);
    return (Number(user) + Number(system)) / TICKS_IN_A_SECOND;
  } catch {
    return undefined;
  }
}

/** Runs Node with these arguments. `meanwhile` is given its process id, and returns a function that ends what it began. */
export function measure(
  args: string[],
  env: object = {},
  meanwhile?: (pid: number) => () => void,
): Promise<Measurement> {
  const started = performance.now();
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: 'ignore' });
  const pid = child.pid ?? 0;
  let peakMb = 0;
  const cpu = new Map<number, number>();
  const sample = (): void => {
    const family = familyOf(pid);
    peakMb = Math.max(peakMb, sum(family.map(residentMb)));
    for (const each of family) cpu.set(each, cpuSecondsOf(each) ?? cpu.get(each) ?? 0);
  };
  const timer = existsSync('/proc/self') ? setInterval(sample, SAMPLE_EVERY_MS) : undefined;
  const stop = meanwhile?.(pid);
  return new Promise((resolve) =>
    child.on('exit', (exitCode) => {
      clearInterval(timer);
      stop?.();
      resolve({
        seconds: (performance.now() - started) / 1000,
        peakMb,
        cpuSeconds: sum([...cpu.values()]),
        exitCode,
      });
    }),
  );
}

export function median(values: number[]): number {
  const [sorted, middle] = [values.toSorted((a, b) => a - b), (values.length - 1) / 2];
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
