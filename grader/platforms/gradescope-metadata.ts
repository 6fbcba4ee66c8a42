import { readFileSync } from 'node:fs';
import { type Deadline, type Lateness, latenessOf } from '../course/deadline';

interface Metadata {
  created_at: string;
  users?: { sid?: string | null; email?: string; assignment?: { due_date?: string } }[];
  assignment?: { due_date?: string };
}

/** By when the work was handed in, never by the clock: a regrade runs later. A team gets its latest due time. */
export function latenessOnGradescope(metadataPath: string, deadline: Deadline): Lateness | undefined {
  const {
    created_at: createdAt,
    users = [],
    assignment,
  } = JSON.parse(readFileSync(metadataPath, 'utf8')) as Metadata;
  const submittedAt = Date.parse(createdAt);
  if (Number.isNaN(submittedAt)) throw new Error(`${metadataPath} has no created_at`);
  // A due time that differs from the assignment's is an extension that was granted on Gradescope.
  const extended = users
    .map((user) => Date.parse(user.assignment?.due_date ?? ''))
    .filter((due) => due && due !== Date.parse(assignment?.due_date ?? ''));
  return latenessOf(
    deadline,
    submittedAt,
    users.flatMap(({ sid, email }) => [String(sid ?? ''), email ?? '']),
    Math.max(0, ...extended),
  );
}
