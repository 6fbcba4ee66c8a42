const EDITION_NOTE = / \(Under edition (\d+) of the rules this is advice, and costs nothing\.\)/g;

/** A handout that says, of each rule which came with a later edition, what holds in this course. */
export const forEdition = (handout: string, edition: number): string =>
  handout.replace(EDITION_NOTE, (_, last: string) =>
    edition > Number(last) ? '' : ' (In your course this is advice, and costs nothing.)',
  );
