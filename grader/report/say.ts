/** How a command speaks, and the codes that it ends with. */
import { inert, NO_PAINT, notACommand, type Paint } from '../../harness/explain/plain-text';

export const EXIT = { ok: 0, below: 1, usage: 2, fault: 3 };

/** For text that may hold a name or a path of someone else's choosing. */
export function say(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(`${inert(text).split('\n').map(notACommand).join('\n')}\n`);
}

/** Colour only for a terminal, and never when NO_COLOR is set. */
export function paintFor(stream: { isTTY?: boolean }): Paint {
  if (!stream.isTTY || process.env.NO_COLOR || process.env.TERM === 'dumb') return NO_PAINT;
  const ansi = (code: number) => (text: string) => `\x1b[${code}m${text}\x1b[0m`;
  return { bad: ansi(31), good: ansi(32), bold: ansi(1), dim: ansi(2) };
}
