import { renderPage } from '../report/page';
import type { Account } from './account';
import type { ClassRecord, StudentRecord } from './class-record';
import { commonCauses, likenesses } from './findings';
import type { Standings } from './standings';

const BINS = 10;
const CAUSES_SHOWN = 8;
/** Ranked apart, because one rule gathers many different mistakes and would outnumber each misconception. */
const CAUSE_HEADINGS = { misconception: 'Likely misconception', rule: 'Rule broken, with no diagnosis' };

const percent = (count: number, of: number): number => Math.round((100 * count) / Math.max(1, of));

function distribution(scores: number[], maxScore: number): object[] {
  const counts = Array<number>(BINS + 1).fill(0);
  for (const score of scores) counts[Math.min(BINS, Math.floor((BINS * score) / maxScore + 1e-9))]++;
  const edge = (bin: number): number => Math.round((100 * bin * maxScore) / BINS) / 100;
  return counts
    .map((count, bin) => ({
      range: bin === BINS ? `all ${maxScore}` : `${edge(bin)} to under ${edge(bin + 1)}`,
      count,
      width: percent(count, Math.max(...counts)),
    }))
    .reverse();
}

function causeTables(record: ClassRecord, graded: number): object[] {
  const all = commonCauses(record).map((cause) => ({ ...cause, share: percent(cause.count, graded) }));
  return Object.entries(CAUSE_HEADINGS)
    .map(([kind, heading]) => ({
      heading,
      causes: all.filter((cause) => cause.kind === kind).slice(0, CAUSES_SHOWN),
    }))
    .filter(({ causes }) => causes.length > 0);
}

export function indexPage({ record, standings }: Standings, account: Account): string {
  const { course, students, shard } = record;
  const graded = students.filter(({ exercises }) => exercises);
  const scores = standings.flatMap(({ score }) => score ?? []).sort((a, b) => a - b);
  const link = (top: string, { folder }: StudentRecord): string =>
    `${top}/${encodeURIComponent(folder)}/report.html`;
  const excused = new Set(
    standings.flatMap(({ status, student }) => (status === 'excused' && student?.folder) || []),
  );
  const byFolder = new Map(students.map((student) => [student.folder, student]));
  const view = (student: StudentRecord): object => ({
    ...student,
    report: link(
      student.exercises && student.score === null && !excused.has(student.folder) ? 'staff' : 'students',
      student,
    ),
    staffReport: student.exercises && course.hasStaffReports && link('staff', student),
    status: student.score === null && (excused.has(student.folder) ? 'excused' : 'to look at'),
    scores: course.exercises.map((_, e) => student.exercises?.[e].score ?? ''),
  });
  const passRate = (e: number, p: number): number =>
    percent(graded.filter(({ exercises }) => exercises?.[e].parts[p]).length, graded.length);
  const middle = (scores.length - 1) / 2;
  return renderPage('class', {
    title: `${course.title}: the class${shard[1] > 1 ? `, shard ${shard.join('/')}` : ''}`,
    course,
    median: scores.length > 0 && ((scores[Math.floor(middle)] + scores[Math.ceil(middle)]) / 2).toFixed(1),
    mean: (scores.reduce((a, b) => a + b, 0) / scores.length).toFixed(1),
    summary: account.summary,
    sections: account.sections.map(({ heading, items, isUrgent }) => ({
      heading,
      isUrgent,
      count: items.reduce((sum, { who }) => sum + (who.length || 1), 0),
      items: items.map(({ who, text }) => ({
        text,
        who: who.map(({ id, name, student }) => {
          const settled = student && byFolder.get(student.folder);
          return { ...(settled && view(settled)), id, name: name === id ? '' : name };
        }),
      })),
    })),
    distribution: distribution(scores, course.maxScore),
    exercises: course.exercises.map(({ id, parts }, e) => ({
      id,
      parts: parts.map((title, p) => ({ title, rate: passRate(e, p) })),
    })),
    causeTables: causeTables(record, graded.length),
    likenesses: likenesses(record).map((likeness) => ({
      ...likeness,
      students: likeness.students.map(view),
    })),
    students: students.map(view),
  });
}
