/** Small edits of one statement. They are experiments: none is ever shown. */
import type { AnyNode } from 'acorn';
import { childrenOf, isFunction, isStatement, type Outline, type Statement } from './outline';

export interface Edit {
  /** What is replaced. With `through`, everything from it to the end of that. */
  node: AnyNode;
  through?: AnyNode;
  text: string;
  /** A slip that people often make, whose undoing is tried first. */
  isCommon?: boolean;
}

const OPERATORS: Record<string, string[]> = {
  '<': ['<=', '>'],
  '<=': ['<', '==='],
  '>': ['>=', '<'],
  '>=': ['>', '==='],
  '===': ['!==', '>=', '<='],
  '!==': ['===', '<'],
  '==': ['!='],
  '!=': ['=='],
  '+': ['-', '^'],
  '-': ['+'],
  '*': ['/'],
  '/': ['*'],
  '&': ['|'],
  '|': ['^', '&', '+'],
  '^': ['|'],
  '&&': ['||'],
  '||': ['??', '&&'],
  '<<': ['* 2 **'],
  '=': ['+=', '|='],
  '+=': ['-=', '='],
  '-=': ['+='],
  '^=': ['|='],
};
const NAMES = new Map(
  Object.entries({
    floor: ['ceil'],
    ceil: ['floor'],
    round: ['ceil', 'floor'],
    trunc: ['ceil'],
    min: ['max'],
    max: ['min'],
    push: ['unshift'],
    unshift: ['push'],
    pop: ['shift'],
    shift: ['pop'],
    some: ['every'],
    every: ['some'],
    find: ['findLast'],
    findIndex: ['findLastIndex'],
  }),
);
const MOST_OTHER_NAMES = 4;

/** Whether it is a number or a bigint is not known, and `--` serves both. */
const offByOne = (text: string): string[] => ['++', '--'].map((step) => `((n) => ${step}n)(${text})`);

/** The names that a function declares, in order. */
function namesIn(node: AnyNode): AnyNode[] {
  const own = node.type === 'VariableDeclarator' ? [node.id] : 'params' in node ? node.params : [];
  return [...own.filter(({ type }) => type === 'Identifier'), ...childrenOf(node).flatMap(namesIn)];
}

/** Replacements for one expression: those that undo a common slip, and the others. */
function textsFor(outline: Outline, node: AnyNode, parent: AnyNode): [common: string[], other: string[]] {
  const [text, group] = [outline.textOf(node), (part: AnyNode): string => `(${outline.textOf(part)})`];
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'boolean') return [[String(!node.value)], []];
      return ['number', 'bigint'].includes(typeof node.value) ? [offByOne(text), []] : [[], []];
    case 'AssignmentExpression':
      return [
        [],
        (OPERATORS[node.operator] ?? []).map((op) => `${group(node.left)} ${op} ${group(node.right)}`),
      ];
    case 'LogicalExpression':
    case 'BinaryExpression': {
      const [left, right, { operator }] = [group(node.left), group(node.right), node];
      const [likeliest, ...swaps] = (OPERATORS[operator] ?? []).map((op) => `${left} ${op} ${right}`);
      if (operator === '/') return [[`Math.floor(${text})`, `Math.ceil(${text})`], [left]];
      if (operator.startsWith('>>')) return [[`Math.floor(${left} / 2 ** ${right})`], [left]];
      const isComparison = /^[<>=!]=*$/.test(operator);
      const isMaskTest = operator === '&' && 'test' in parent;
      const others = isComparison ? [] : [left, right, ...(isMaskTest ? [`(${text}) === ${right}`] : [])];
      return [likeliest ? [likeliest] : [], [...others, ...swaps]];
    }
    case 'UnaryExpression':
      return [node.operator === '!' ? [`${group(node.argument)} == null`] : [], [group(node.argument)]];
    case 'ConditionalExpression':
      return [[], [group(node.consequent), group(node.alternate)]];
    case 'MemberExpression':
      return [
        (NAMES.get(outline.textOf(node.property)) ?? []).map((name) => `${group(node.object)}.${name}`),
        [],
      ];
    default:
      return [[], []];
  }
}

function editsOfExpression(outline: Outline, node: AnyNode, parent: AnyNode, names: AnyNode[]): Edit[] {
  const text = outline.textOf(node);
  const [common, other] = textsFor(outline, node, parent);
  const isAt = (...keys: string[]): boolean =>
    keys.some((key) => [Reflect.get(parent, key)].flat().includes(node));
  const isName =
    isAt('id', 'key', 'params', 'label') || (isAt('property') && !Reflect.get(parent, 'computed'));
  if (isName) return [];
  const isRead =
    !isAt('callee', 'object') && !(isAt('left', 'argument') && /Assign|Update/.test(parent.type));
  if (isRead && ['Identifier', 'MemberExpression', 'CallExpression'].includes(node.type)) {
    if (isAt('test') || parent.type === 'LogicalExpression') common.push(`${text} != null`);
    else if (parent.type !== 'ExpressionStatement') other.push(...offByOne(text));
    const visible = names.filter(({ end }) => end < node.start).map((name) => outline.textOf(name));
    if (visible.includes(text))
      other.push(...[...new Set(visible)].filter((name) => name !== text).slice(-MOST_OTHER_NAMES));
  }
  if (isAt('test') && parent.type === 'IfStatement') other.unshift('true', 'false');
  // A method keeps its object only without brackets around it.
  const replace = (by: string): string => (isAt('callee') ? by : `(${by})`);
  return [
    ...common.map((by) => ({ node, text: replace(by), isCommon: true })),
    ...other.map((by) => ({ node, text: replace(by) })),
  ];
}

function editsOfWhole(outline: Outline, { node, siblings = [] }: Statement): Edit[] {
  const next = siblings[siblings.indexOf(node) + 1] as AnyNode | undefined;
  const edits: Edit[] = [];
  if (node.type !== 'VariableDeclaration') edits.push({ node, text: ';' });
  if (next && !isFunction(next))
    edits.push({ node, through: next, text: outline.textOf(next) + outline.textOf(node) });
  if (/^(Break|Return)/.test(node.type)) edits.push({ node, text: 'continue;' });
  if (node.type === 'ContinueStatement') edits.push({ node, text: 'break;' });
  if (node.type === 'IfStatement' && !node.alternate)
    edits.push({ node, text: outline.textOf(node).replace('if', 'while') });
  if (node.type === 'IfStatement' && node.alternate) {
    const first = outline.bundle.code.slice(node.start, node.consequent.end);
    edits.push({ node, text: `{${first} ${outline.textOf(node.alternate)}}`, isCommon: true });
  }
  return edits;
}

/** Statements inside this one have edits of their own. */
export function editsOf(outline: Outline, statement: Statement): Edit[] {
  const names = statement.owner ? namesIn(statement.owner.node) : [];
  const within = (parent: AnyNode): Edit[] =>
    childrenOf(parent)
      .filter((node) => !isStatement(node, parent) && node.type !== 'BlockStatement')
      .flatMap((node) => [...editsOfExpression(outline, node, parent, names), ...within(node)]);
  return [...within(statement.node), ...editsOfWhole(outline, statement)];
}

export const applied = (code: string, { node, through = node, text }: Edit): string =>
  code.slice(0, node.start) + text + code.slice(through.end);
