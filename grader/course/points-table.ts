import { pointsOf, type RubricExercise, total } from './rubric';

const TABLE = /^\| Part +\| Points.*(\r?\n\|.*)+/m;

function rows({ parts }: RubricExercise): (string | number)[][] {
  return parts.map(({ number, title, checks }) => [
    `${number}. ${title}`,
    pointsOf(checks),
    pointsOf(checks.filter((check) => check.public)),
  ]);
}

/** A handout with the course's own points in its table. */
export function withPoints(handout: string, exercise: RubricExercise): string {
  const lines = [['Part', 'Points', 'Of which public'], ['---', '---', '---'], ...rows(exercise)].map(
    (row) => `| ${row.join(' | ')} |`,
  );
  const isCut = (handout.match(/^## Part \d/gm) ?? []).length > exercise.parts.length;
  return handout.replace(
    TABLE,
    () => lines.join('\n') + (isCut ? '\n\nYour course does not grade the other parts.' : ''),
  );
}

/** What a handout's table adds up to. */
export function statedPoints(handout: string): number | undefined {
  const [table] = TABLE.exec(handout) ?? [];
  return table === undefined
    ? undefined
    : total([...table.matchAll(/^\| \d[^|]*\| ([\d.]+)/gm)].map(([, points]) => Number(points)));
}

export function statesPoints(handout: string, exercise: RubricExercise): boolean {
  const table = TABLE.exec(handout)?.[0].replace(/ +/g, ' ') ?? '';
  return rows(exercise).every((row) => table.includes(`| ${row.join(' | ')} |`));
}
