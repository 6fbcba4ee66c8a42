import { renderPage } from '../report/templates';
import type { ClassRecord, StudentRecord } from './class-record';
import { absentees, commonCauses, likenesses } from './findings';

const BINS = 10;
const CAUSES_SHOWN = 8;
/** Ranked apart, because one rule gathers many different mistakes and would outnumber each misconception. */
const CAUSE_HEADINGS = { misconception: 'Likely misconception', rule: 'Rule broken, with no diagnosis' };

const percent = (count: number, of: number): number => Math.round((100 * count) / Math.max(1, of));

function distribution(scores: number[], maxScore: number): object[] {
  const counts = Array<number>(BINS + 1).fill(0);
  for (const score of scores) counts[Math.floor((BINS * score) / maxScore + 1e-9)]++;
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

export function indexPage(record: ClassRecord): string {
  const { course, students, shard } = record;
  const graded = students.filter(({ exercises }) => exercises);
  const scores = students.flatMap(({ score }) => score ?? []).sort((a, b) => a - b);
  const link = (top: string, { folder }: StudentRecord): string =>
    `${top}/${encodeURIComponent(folder)}/report.html`;
  const view = (student: StudentRecord): object => ({
    ...student,
    report: student.exercises && link('students', student),
    staffReport: student.exercises && course.hasStaffReports && link('staff', student),
    scores: course.exercises.map((_, e) => student.exercises?.[e].score ?? ''),
  });
  const passRate = (e: number, p: number): number =>
    percent(graded.filter(({ exercises }) => exercises?.[e].parts[p]).length, graded.length);
  const middle = (scores.length - 1) / 2;
  return renderPage('class', {
    title: `${course.title}: the class${shard[1] > 1 ? `, shard ${shard.join('/')}` : ''}`,
    course,
    gradedCount: scores.length,
    median: scores.length > 0 && ((scores[Math.floor(middle)] + scores[Math.ceil(middle)]) / 2).toFixed(1),
    mean: (scores.reduce((a, b) => a + b, 0) / scores.length).toFixed(1),
    unscored: students.filter(({ score }) => score === null).map(view),
    noted: students.filter(({ score, notes }) => score !== null && notes.length > 0).map(view),
    absent: absentees(record).map(({ ids: [id], name }) => ({ id, name })),
    strays: record.strays,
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
