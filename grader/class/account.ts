/** What a run comes to, in the few lines that an instructor reads before importing anything. */
import { counted } from '../../harness/referee/counted';
import { cellWriter, gradeAt } from '../lms/import-sheet';
import { groupBy } from '../lms/lms';
import type { Roster } from '../lms/roster';
import { numberIn } from '../lms/sheet';
import type { ClassRecord } from './class-record';
import type { Standing, Standings } from './standings';

export interface Section {
  heading: string;
  /** Students with the same thing to be said of them share an item. */
  items: { who: Standing[]; text: string }[];
  /** It must be read before the import. */
  isUrgent: boolean;
}

export interface Account {
  summary: string;
  sections: Section[];
}

const isExcusedIn = (cell: string): boolean => /^(ex|exempt|excused)$/i.test(cell);
const isGrade = (cell: string): boolean => !/^(|-|n\/a|needs (grading|marking).*|in progress)$/i.test(cell);

/** The grades that the import sets, by roster row. A student whom the LMS has excused stays so. */
export function importedCells(roster: Roster, { record, standings }: Standings): Map<number, string> {
  const written = cellWriter(roster, record.course.maxScore);
  const cells = new Map<number, string>();
  for (const { rosterRow, score, status } of standings) {
    const cell = status === 'excused' ? roster.excusedMark : score === null ? undefined : written(score);
    if (rosterRow !== undefined && cell !== undefined && !isExcusedIn(gradeAt(roster, rosterRow)))
      cells.set(rosterRow, cell);
  }
  return cells;
}

function section(
  heading: string,
  standings: Standing[],
  textOf: (standing: Standing) => string | false,
  isUrgent = false,
): Section {
  const told = standings.flatMap((standing) => {
    const text = textOf(standing);
    return text === false ? [] : { standing, text };
  });
  const items = groupBy(told, ({ text }) => text).map((same) => ({
    who: same.map(({ standing }) => standing),
    text: same[0].text,
  }));
  return { heading, items, isUrgent };
}

const plain = (heading: string, texts: string[], isUrgent: boolean): Section => ({
  heading,
  items: texts.map((text) => ({ who: [], text })),
  isUrgent,
});
const sizeOf = ({ items }: Section): number => items.reduce((sum, { who }) => sum + who.length, 0);

function importSections(
  roster: Roster,
  all: Standings,
): [changed: Section, kept: Section, notices: string[]] {
  const cells = importedCells(roster, all);
  const [oldOf, newOf] = [
    ({ rosterRow = -1 }: Standing) => gradeAt(roster, rosterRow),
    ({ rosterRow = -1 }: Standing) => cells.get(rosterRow),
  ];
  const differs = (standing: Standing): boolean => {
    const [before, after] = [oldOf(standing), newOf(standing)];
    return (
      isGrade(before) && after !== undefined && (numberIn(before) ?? before) !== (numberIn(after) ?? after)
    );
  };
  const { target, excusedMark, needed, sheet } = roster;
  const has = (test: (standing: Standing) => boolean): boolean =>
    all.standings.some((each) => each.rosterRow !== undefined && test(each));
  const notices = [
    target.notice,
    has(({ status }) => status === 'excused') &&
      !excusedMark &&
      'The import cannot excuse anyone: do that in the LMS.',
    needed &&
      has(({ score }) => (score ?? 0) > all.record.course.maxScore) &&
      'A score is above the maximum. Moodle skips such a grade, and Brightspace may cap it.',
    sheet.encoding.name === 'windows-1252' &&
      'The roster is not Unicode, and was read as Western European. If names look wrong, save it as CSV UTF-8.',
  ];
  return [
    section(
      'Existing grades that the import changes',
      all.standings,
      (each) => differs(each) && `${oldOf(each)} becomes ${newOf(each)}`,
      true,
    ),
    section(
      'Existing grades that are kept as they are',
      all.standings,
      (each) =>
        isGrade(oldOf(each)) &&
        newOf(each) === undefined &&
        `${oldOf(each)} is kept (${isExcusedIn(oldOf(each)) ? 'excused in the LMS' : each.status})`,
      true,
    ),
    notices.filter((notice) => typeof notice === 'string'),
  ];
}

/** Signs that a flag was left out. */
function oversights({ adjustments, students, course }: ClassRecord, earlier?: ClassRecord): string[] {
  const inTeams = new Set(earlier?.students.flatMap(({ id, team }) => (team === undefined ? [] : id)));
  const split = students.filter(({ id, team }) => team === undefined && inTeams.has(id)).map(({ id }) => id);
  const unworked = course.exercises.filter(
    ({ due }, e) => due && students.every(({ exercises }) => !exercises?.[e].textDigest),
  );
  return [
    earlier?.adjustments?.length &&
      !adjustments &&
      'The last run had --adjustments and this one has none, so they no longer count.',
    split.length > 0 &&
      `These were in a team in the last run, and now are not: ${split.join(', ')}. Is --teams missing?`,
    unworked.length > 0 &&
      `Nobody has worked on ${unworked.map(({ id }) => id).join(', ')}. To grade one week alone, name it with --exercise.`,
  ].filter((text) => typeof text === 'string');
}

/** `earlier` is what the last run into the same output came to. */
export function accountOf(all: Standings, earlier?: ClassRecord): Account {
  const { record, standings } = all;
  const roster = record.shard[1] === 1 ? all.roster : undefined;
  const count = (status: Standing['status']): number =>
    standings.filter((each) => each.status === status).length;
  const withStatus = (status: Standing['status'], heading: string, isUrgent = false): Section =>
    section(
      heading,
      standings,
      (each) =>
        each.status === status && (status !== 'graded' || each.notes.length > 0) && each.notes.join(' '),
      isUrgent,
    );
  const [changed, kept, importNotices = []] = roster ? importSections(roster, all) : [];
  const before = new Map(earlier?.students.map(({ id, score }) => [id, score]));
  const since = section(
    'Changed since the last run',
    standings,
    ({ id, score, status }) => {
      const old = before.get(id);
      return (
        old !== undefined && old !== null && old !== score && `${old} is now ${score ?? `empty (${status})`}`
      );
    },
    true,
  );
  const counts = [
    `${count('graded')} scored`,
    `${count('needs a person')} to look at`,
    count('excused') > 0 && `${count('excused')} excused`,
    roster && `${count('no submission')} with no submission`,
  ];
  return {
    summary: `${counts.filter(Boolean).join(', ')}.${changed ? ` The import changes ${counted(sizeOf(changed), 'existing grade')}.` : ''}`,
    sections: [
      withStatus('needs a person', 'Not scored, and in need of a person', true),
      plain('To check', [...all.notices, ...oversights(record, earlier), ...importNotices], true),
      ...(changed && kept ? [changed, kept] : []),
      since,
      withStatus('graded', 'Scored, with a note'),
      withStatus('excused', 'Excused'),
      withStatus('no submission', 'On the roster, with no submission'),
      plain('Not part of any submission', record.strays, false),
    ].filter(({ items }) => items.length > 0),
  };
}
