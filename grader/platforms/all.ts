import { autolab } from './autolab';
import { classroom50 } from './classroom50';
import { github } from './github';
import { gitlab } from './gitlab';
import { gradescope } from './gradescope';
import type { FormatName, PlatformName } from './names';
import type { Format, Platform } from './platform';
import { prairielearn } from './prairielearn';

export const PLATFORMS: Record<PlatformName, Platform> = {
  gradescope,
  prairielearn,
  classroom50,
  autolab,
  github,
  gitlab,
};

export const formatNamed = (name: FormatName): Format => PLATFORMS[name === 'junit' ? 'gitlab' : name].format;
