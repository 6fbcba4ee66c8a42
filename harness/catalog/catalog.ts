/** The exercises that this copy of the kit has: one folder each in `exercises`, with a manifest. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KIT_ROOT } from '../kit-root';
import { UsageError } from '../usage-error';
import schema from './manifest.schema.json';
import { validator } from './validate';

export interface Check {
  id: string;
  title: string;
  points: number;
  public?: boolean;
}

export interface Part {
  id: string;
  title: string;
  hints: string[];
  checks: Check[];
}

export interface Manifest {
  id: string;
  title: string;
  position: number;
  default?: boolean;
  runs?: string[];
  parts: Part[];
}

const validate = validator<Omit<Manifest, 'id'>>(schema);
let manifests: Manifest[] | undefined;

function read(id: string): Manifest {
  const file = `exercises/${id}/manifest.json`;
  let data: unknown;
  try {
    data = JSON.parse(readFileSync(join(KIT_ROOT, file), 'utf8'));
  } catch (error) {
    throw new UsageError(`${file} cannot be read: ${(error as Error).message}`);
  }
  const manifest = { ...validate(data, file), id };
  const ids = manifest.parts.flatMap((part) => part.checks.map((check) => check.id));
  const repeated = ids.find((each, i) => ids.indexOf(each) !== i);
  if (repeated) throw new UsageError(`${file} declares the check "${repeated}" twice.`);
  return manifest;
}

export function catalog(): Manifest[] {
  return (manifests ??= readdirSync(join(KIT_ROOT, 'exercises'))
    .filter((id) => existsSync(join(KIT_ROOT, 'exercises', id, 'manifest.json')))
    .map(read)
    .sort((a, b) => a.position - b.position));
}

export function manifestOf(id: string): Manifest {
  const manifest = catalog().find((each) => each.id === id);
  if (manifest) return manifest;
  throw new UsageError(
    `There is no exercise '${id}'. Choose from: ${catalog()
      .map((each) => each.id)
      .join(', ')}.`,
  );
}

export const partHeading = ({ parts }: Manifest, number: number): string =>
  `Part ${number}: ${parts[number - 1].title}`;

/** A heading's anchor, as GitHub and GitLab make it. */
export const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');
