/** Every small mechanical change that can be made to a source file, one at a time. */
import ts from 'typescript';

export interface Mutant {
  /** Names it without a line number, so that edits elsewhere in the file leave the name as it is. */
  name: string;
  text: string;
}

const SWAPS: Record<string, string[]> = {
  '<': ['<=', '>='],
  '<=': ['<', '>'],
  '>': ['>=', '<='],
  '>=': ['>', '<'],
  '===': ['!=='],
  '!==': ['==='],
  '+': ['-'],
  '-': ['+'],
  '*': ['/'],
  '/': ['*'],
  '%': ['*'],
  '**': ['*'],
  '+=': ['-=', '='],
  '-=': ['+=', '='],
  '&&': ['||'],
  '||': ['&&'],
  '??': ['||', '&&'],
  '&': ['|'],
  '|': ['&'],
  '^': ['|', '&'],
  '<<': ['>>'],
  '>>': ['<<'],
};
const METHODS: Record<string, string> = {
  some: 'every',
  ceil: 'floor',
  floor: 'ceil',
  max: 'min',
  min: 'max',
};
const TESTS = /^(<|<=|>|>=|===|!==|&&|\|\|)$/;

function isCondition(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) return parent.expression === node;
  return (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) && parent.condition === node;
}

function replacements(node: ts.Node): string[] {
  const found =
    isCondition(node) || (ts.isBinaryExpression(node) && TESTS.test(node.operatorToken.getText()))
      ? ['true', 'false']
      : [];
  if (ts.isBinaryExpression(node)) {
    const [left, operator, right] = [node.left, node.operatorToken, node.right].map((part) => part.getText());
    const swapped = (SWAPS[operator] ?? []).map((other) =>
      other.endsWith('=') && !TESTS.test(other)
        ? `${left} ${other} ${right}`
        : `((${left}) ${other} (${right}))`,
    );
    return [...found, ...swapped, ...(/^[+\-|&]$/.test(operator) ? [`(${left})`, `(${right})`] : [])];
  }
  if (ts.isPrefixUnaryExpression(node) && /^[!~]/.test(node.getText()))
    return [...found, node.operand.getText()];
  if (ts.isPostfixUnaryExpression(node))
    return [node.operand.getText() + (node.getText().endsWith('++') ? '--' : '++')];
  if (ts.isNumericLiteral(node)) return [`${Number(node.text) + 1}`, `(${Number(node.text) - 1})`];
  if (ts.isBigIntLiteral(node)) return [`(${node.text} + 1n)`];
  if (ts.isStringLiteral(node) && !/^BUG\(/.test(node.parent.getText())) return ["''"];
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
    return [`!${node.getText()}`];
  if (ts.isPropertyAccessExpression(node) && Object.hasOwn(METHODS, node.name.text))
    return [`${node.expression.getText()}.${METHODS[node.name.text]}`];
  if (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    /^(filter|reverse)$/.test(node.expression.name.text)
  ) {
    return [node.expression.expression.getText()];
  }
  if (ts.isExpressionStatement(node) || ts.isReturnStatement(node)) return [';'];
  return found;
}

export function mutantsOf(source: string): Mutant[] {
  const file = ts.createSourceFile('reference.ts', source, ts.ScriptTarget.ES2022, true);
  const mutants: Mutant[] = [];
  const seen = new Map<string, number>();
  const visit = (node: ts.Node, within: string): void => {
    if (ts.isImportDeclaration(node) || ts.isTypeNode(node) || ts.isInterfaceDeclaration(node)) return;
    for (const replacement of new Set(replacements(node))) {
      const name = `${within}: ${node.getText()} => ${replacement}`.replace(/\s+/g, ' ');
      const count = (seen.get(name) ?? 0) + 1;
      seen.set(name, count);
      mutants.push({
        name: count > 1 ? `${name} #${count}` : name,
        text: source.slice(0, node.getStart()) + replacement + source.slice(node.end),
      });
    }
    const isNamed = ts.isFunctionDeclaration(node) || (ts.isVariableDeclaration(node) && within === 'top');
    ts.forEachChild(node, (child) => visit(child, (isNamed && node.name?.getText()) || within));
  };
  ts.forEachChild(file, (child) => visit(child, 'top'));
  return mutants;
}
