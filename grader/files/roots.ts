import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

const packageAround = (folder: string): string =>
  existsSync(join(folder, 'package.json')) ? folder : packageAround(dirname(folder));

/** The kit's own folder: a clone, or an installed package. This code runs from `dist` or, in tests, from its source. */
export const KIT_ROOT = packageAround(__dirname);

/** The folder whose `exercises` are being worked on: a student's repository, which says so as it starts us, or else the kit. */
export const WORK_ROOT = process.env.KMEMLAB_WORK_ROOT ?? KIT_ROOT;

/** A file that the build made. */
export const builtFile = (name: string): string => join(KIT_ROOT, 'dist', name);
