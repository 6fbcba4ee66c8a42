import { blackboard } from './blackboard';
import { brightspace } from './brightspace';
import { canvas } from './canvas';
import { classroom50 } from './classroom50';
import { gradescope } from './gradescope';
import type { Lms } from './lms';
import { moodle } from './moodle';

/** They are asked in this order, so those with the most telling names come first. */
export const ALL_LMS: Lms[] = [gradescope, brightspace, blackboard, moodle, canvas, classroom50];
