export const FORMAT_NAMES = [
  'gradescope',
  'prairielearn',
  'classroom50',
  'autolab',
  'junit',
  'github',
] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

export const PLATFORM_NAMES = [
  'gradescope',
  'prairielearn',
  'classroom50',
  'autolab',
  'github',
  'gitlab',
] as const;
export type PlatformName = (typeof PLATFORM_NAMES)[number];
