import { readKitFile } from '../../grader/files/kit';

/** The same, however git checked it out. */
export const textOf = (path: string): string => readKitFile(path).replaceAll('\r\n', '\n');
