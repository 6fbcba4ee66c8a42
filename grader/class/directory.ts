/** Finds people by id in a table with several id columns, where one person's id can be another's in the next column. */
import { idKey } from '../course/id-key';

/** With no `found`, `candidates` are those whose id it could be, if any. */
export interface Match<T> {
  found?: T;
  candidates: T[];
}

export type Finder<T> = (id: string) => Match<T>;

const isNumber = (key: string): boolean => /^\d+$/.test(key);

/** Ids of one column look alike: numbers of about one length, addresses, or a pattern such as `a9`. */
function shapesOf(key: string): string[] {
  if (isNumber(key)) return [key.length, key.length - 1, key.length + 1].map(String);
  return [key.includes('@') ? '@' : key.replace(/\d+/g, '9').replace(/[^9]+/g, 'a')];
}

export class Directory<T extends { ids: string[] }> {
  private readonly columns: Map<string, T[]>[] = [];

  constructor(people: T[]) {
    for (const person of people) {
      person.ids.map(idKey).forEach((key, i) => {
        const column = (this.columns[i] ??= new Map<string, T[]>());
        if (key !== '') column.set(key, [...(column.get(key) ?? []), person]);
      });
    }
  }

  /** In these columns, or in any. */
  owners(id: string, columns = [...this.columns.keys()]): T[] {
    return [...new Set(columns.flatMap((column) => this.columns[column]?.get(idKey(id)) ?? []))];
  }

  /**
   * Looks in these columns. Another column counts only for an id that could not be one of theirs, such as an
   * address among numbers: a number that is missing from its own column may be that of someone who left.
   */
  finderIn(columns: number[]): Finder<T> {
    const shapes = new Set(
      columns.flatMap((column) => [...(this.columns[column]?.keys() ?? [])].flatMap(shapesOf)),
    );
    return (id) => {
      const own = this.owners(id, columns);
      const candidates = own.length > 0 ? own : this.owners(id);
      const [shape] = shapesOf(idKey(id));
      const isSure = own.length > 0 || shape === '@' || !shapes.has(shape);
      return { found: isSure && candidates.length === 1 ? candidates[0] : undefined, candidates };
    };
  }

  /** For ids of a kind that nobody stated. The column is chosen once: the one that has the most of them. */
  finderFor(ids: string[]): Finder<T> {
    const hits = this.columns.map((column) => ids.filter((id) => column.has(idKey(id))).length);
    return this.finderIn([...hits.keys()].filter((column) => hits[column] === Math.max(...hits)));
  }
}
