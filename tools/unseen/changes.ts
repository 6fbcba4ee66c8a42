/** Where a mistake was made: its lines, and the functions around them. */
import ts from 'typescript';

/** The lines of `text`, from 1, that are not in `original`. Where lines were only removed, the two beside the gap. */
export function changedLines(original: string, text: string): number[] {
  const [before, after] = [original, text].map((each) => each.split('\n').map((line) => line.trim()));
  // The lengths of the longest common subsequences of all pairs of tails.
  const common = Array.from({ length: before.length + 1 }, () => new Uint16Array(after.length + 1));
  for (let i = before.length - 1; i >= 0; i--)
    for (let j = after.length - 1; j >= 0; j--)
      common[i][j] =
        before[i] === after[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
  const changed: number[] = [];
  for (let [i, j] = [0, 0]; i < before.length || j < after.length; i++, j++) {
    const [firstRemoved, firstAdded] = [i, j];
    while (before[i] !== after[j]) {
      if (j === after.length || (i < before.length && common[i + 1][j] >= common[i][j + 1])) i++;
      else changed.push(++j);
    }
    if (i > firstRemoved && j === firstAdded) changed.push(j, j + 1);
  }
  return changed.filter((line) => after[line - 1]);
}

/** The first line of the function, method or other top-level statement that holds this line. */
export function functionAround(text: string, line: number): number | undefined {
  const file = ts.createSourceFile('a.ts', text, ts.ScriptTarget.Latest, true);
  const lineAt = (position: number): number => file.getLineAndCharacterOfPosition(position).line + 1;
  const around = file.statements
    .flatMap((each): readonly ts.Node[] => (ts.isClassDeclaration(each) ? each.members : [each]))
    .find((each) => lineAt(each.getStart()) <= line && line <= lineAt(each.end));
  return around && lineAt(around.getStart());
}
