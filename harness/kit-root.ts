import { join } from 'node:path';

/** The folder that holds `exercises` and `harness`: a checkout, an installed package or a student's repository. */
export const KIT_ROOT = join(__dirname, '..');
