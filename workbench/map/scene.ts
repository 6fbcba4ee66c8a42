import type { Use } from '../../harness/machine/witness';
import type { Block } from '../../harness/map/film';
import type { Moment } from '../../harness/map/moment';
import type { Inspection } from '../../harness/map/words';
import type { Inks } from './inks';

/** All that the parts of the map draw from. */
export interface Scene {
  moment: Moment;
  inks: Inks;
  /** What the step allocated or freed. */
  changed: Block[];
  chosen?: Inspection;
  /** The one kind to show, if the reader has picked one. */
  only?: Use | 'free';
}

export interface View {
  readonly root: HTMLElement;
  draw(scene: Scene): void;
}
