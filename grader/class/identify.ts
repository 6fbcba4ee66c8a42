/** Who on the roster handed something in. */
import { idKey } from '../course/id-key';
import type { Submitter } from '../lms/handin';
import { holdsName, isSameName, mayBeSameName } from '../lms/names';
import { type IdKind, idOf, type Person, type Roster } from '../lms/roster';
import { Directory, type Finder } from './directory';

export interface Identity {
  submitter: Submitter;
  person?: Person;
  /** Why a person must say whose it is. */
  doubt?: string;
}

const described = (people: Person[]): string =>
  people
    .slice(0, 4)
    .map((person) => `${person.name} (${idOf(person)})`.trim())
    .join(' or ');

export class Identifier {
  private readonly people: Person[];
  private readonly directory: Directory<Person>;
  /** Those whose kind no LMS states. */
  private readonly folderIds: string[];
  private readonly finders = new Map<IdKind | undefined, Finder<Person>>();

  /** `all` are the submitters of the whole download, from which the kind of their ids is decided. */
  constructor(
    private readonly roster: Roster | undefined,
    all: Submitter[],
  ) {
    this.people = roster?.people ?? [];
    this.directory = new Directory(this.people);
    this.folderIds = all.filter(({ kind }) => !kind).map(({ id }) => id);
    this.finders.set(undefined, this.directory.finderFor(this.folderIds));
  }

  private columnsOf(kind: IdKind): number[] {
    return this.roster?.idKinds.flatMap((each, column) => (each === kind ? column : [])) ?? [];
  }

  /** A number of a known kind is looked for in that kind's column, or in a plain `id`, and nowhere else. */
  private lookUp(id: string, kind?: IdKind): ReturnType<Finder<Person>> {
    if (kind === undefined) return (this.finders.get(kind) as Finder<Person>)(id);
    const own = this.columnsOf(kind);
    const columns = own.length > 0 ? own : this.columnsOf('any');
    if (/^\d+$/.test(idKey(id))) {
      const candidates = this.directory.owners(id, columns);
      return { found: candidates.length === 1 ? candidates[0] : undefined, candidates };
    }
    if (!this.finders.has(kind)) this.finders.set(kind, this.directory.finderIn(columns));
    return (this.finders.get(kind) as Finder<Person>)(id);
  }

  private byName(submitter: Submitter): Identity {
    const named = this.people.filter(({ name }) => isSameName(name, submitter.name));
    if (named.length < 2) return { submitter, person: named[0] };
    const doubt = `The download gives only the name, which could be ${described(named)}. Rename its folder to the student's id.`;
    return { submitter, doubt };
  }

  /** The LMS's number found someone. The name tells if it is the same kind of number as the roster's. */
  private contradicts({ kind, name }: Submitter, person: Person): boolean {
    const isGuess = kind !== undefined && kind !== 'private' && this.columnsOf(kind).length === 0;
    if (kind === 'participant') {
      const isBlind = !this.people.some((other) => holdsName(name, other.name)) && !/\s/.test(name);
      return isGuess
        ? !holdsName(name, person.name)
        : !isBlind && !mayBeSameName(name.replaceAll('-', ' '), person.name.replaceAll('-', ' '));
    }
    return (
      isGuess &&
      !holdsName(name, person.name) &&
      kind !== 'username' &&
      this.people.some((other) => holdsName(name, other.name))
    );
  }

  identify(submitter: Submitter): Identity {
    const { id, kind, email, name } = submitter;
    // Moodle's participant numbers are only in its worksheet.
    const isPrivate = kind === 'participant' && this.columnsOf(kind).length === 0;
    if (kind === 'private') return this.byName(submitter);
    const { found, candidates } = this.lookUp(id, kind);
    const byEmail = email === undefined ? undefined : this.lookUp(email, 'email').found;
    if (found && byEmail && found !== byEmail)
      return {
        submitter,
        doubt: `Its id and its address are those of two students: ${described([found, byEmail])}.`,
      };
    if (isPrivate && (!found || this.contradicts(submitter, found))) return this.byName(submitter);
    if (found && this.contradicts(submitter, found))
      return {
        submitter,
        doubt: `The download says ${name}, but on the roster ${id} is ${found.name}. Is the roster this assignment's?`,
      };
    if (found ?? byEmail) return { submitter, person: found ?? byEmail };
    if (candidates.length === 0) return { submitter };
    return {
      submitter,
      doubt: `The id ${id} could be ${described(candidates)}, or a student who is not on the roster.`,
    };
  }

  private memberFor(person: Person): Submitter {
    const column = person.ids.findIndex(Boolean);
    return { id: person.ids[column], kind: this.roster?.idKinds[column], name: person.name };
  }

  teamNamed(name: string): Identity[] {
    return this.people
      .filter(({ team }) => team !== undefined && teamKey(team) === teamKey(name))
      .map((person) => ({ person, submitter: this.memberFor(person) }));
  }

  /** Everyone that a submitter stands for: it may be the name of a team, or several ids in one, as in `eve+fay`. */
  everyoneIn(submitter: Submitter): Identity[] {
    const identity = this.identify(submitter);
    const { id, kind, name } = submitter;
    const team = this.teamNamed(kind === 'private' || kind === 'participant' ? name : id);
    if (
      identity.person &&
      kind === undefined &&
      team.length > 0 &&
      !team.some(({ person }) => person === identity.person)
    )
      return [{ submitter, doubt: `${id} is both a team and the id of ${described([identity.person])}.` }];
    if (identity.person)
      return [kind === 'private' ? { ...identity, submitter: this.memberFor(identity.person) } : identity];
    if (team.length > 0) return team;
    if (identity.doubt || kind !== undefined) return [identity];
    for (const separator of [/\s*(?:[+&,;]| and )\s*/, /[_\s]+/, /-and-|_and_/, /-/]) {
      const parts = id
        .split(separator)
        .filter(Boolean)
        .map((part) => ({ id: part, name: part }));
      const find = this.directory.finderFor([...this.folderIds, ...parts.map((part) => part.id)]);
      const members = parts.map((part) => ({ submitter: part, person: find(part.id).found }));
      const isPlainlyATeam = /^[^@]*\+[^@]*$/.test(id) && separator.test('+');
      if (parts.length > 1 && (isPlainlyATeam || members.every(({ person }) => person))) return members;
    }
    return [identity];
  }
}

/** A team's name loses its spaces on the way to a folder's name. */
export const teamKey = (name: string): string => idKey(name).replace(/[\s_-]+/g, '');

/** Canvas puts a group's work under the group's name and one member's id. */
export const looksLikeCanvasGroup = ({ submitter, person }: Identity): boolean =>
  submitter.kind === 'canvas' &&
  !!person?.name &&
  person.team === undefined &&
  !holdsName(submitter.name, person.name);
