/** What `bundle web` writes into the page, and the lab in a browser reads from it. */
import type { Course } from './course';

export interface Site {
  /** As students may have it. */
  course: Course;
  /** By exercise id. */
  starters: Record<string, string>;
  /** The public suites by exercise id, and `kmemlab/testing`, as Jest is given them. */
  suites: Record<string, string>;
  testing: string;
}

/** The id in the page of a place in a handout, such as `exercises/buddy/README.md#the-idea`. */
export const idOfPlace = (link: string): string => link.replace('#', ':');

export const handoutPath = (id: string): string => `exercises/${id}/README.md`;
export const sourcePath = (id: string): string => `exercises/${id}/${id}.ts`;
