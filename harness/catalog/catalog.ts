/** The exercises that this copy of the kit has: one folder each in `exercises`, with a manifest. */
import { manifests } from '#prepared/manifests';
import { UsageError } from '../usage-error';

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

export const catalog = (): Manifest[] => manifests;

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
