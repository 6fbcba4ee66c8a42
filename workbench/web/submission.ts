import { sourcePath } from '../../grader/course/site';
import type { Submission } from '../../grader/intake/submission';
import type { Sources } from '../../harness/sandbox/imports';

/** In the page, as in a students' repository, each exercise's file has one place. */
export const submissionIn = (sources: Sources, ids: string[]): Submission => ({
  sources,
  files: Object.fromEntries(ids.map((id) => [id, { path: sourcePath(id) }])),
});
