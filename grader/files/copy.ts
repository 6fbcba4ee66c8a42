import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Copies contents and not modes, so that the copy of a read-only folder can be added to and removed. */
export function copyFolder(
  source: string,
  target: string,
  isWanted = (_name: string): boolean => true,
): void {
  mkdirSync(target, { recursive: true });
  for (const name of readdirSync(source).filter(isWanted)) {
    const [from, to] = [join(source, name), join(target, name)];
    if (statSync(from).isDirectory()) copyFolder(from, to, isWanted);
    else writeFileSync(to, readFileSync(from));
  }
}
