/** The statements of a compiled submission, and where each came from. */
import { type AnyNode, parse } from 'acorn';
import type { Bundle } from '../../sandbox/engine';
import type { SourceLocation } from '../../sandbox/engine';
import { originOf } from '../../sandbox/locate';

export interface StudentFunction {
  name: string;
  node: AnyNode;
  location: SourceLocation;
}

export interface Statement {
  node: AnyNode;
  /** Undefined for the body of an `if` or a loop that has no braces. */
  siblings?: AnyNode[];
  location: SourceLocation;
  /** The outermost function or method around it. Undefined at the top of the file. */
  owner?: StudentFunction;
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';

export const childrenOf = (node: AnyNode): AnyNode[] => Object.values(node).flat().filter(isNode);

export const isFunction = ({ type }: AnyNode): boolean => type.includes('Function');

/** One that does something when it is reached. */
export const isStatement = ({ type }: AnyNode, parent: AnyNode): boolean =>
  type === 'VariableDeclaration'
    ? !parent.type.startsWith('For')
    : type.endsWith('Statement') && !['BlockStatement', 'EmptyStatement'].includes(type);

function nameOf(node: AnyNode, parent: AnyNode): string | undefined {
  const named =
    'key' in parent ? parent.key : 'id' in node && node.id ? node.id : 'id' in parent && parent.id;
  return named && 'name' in named ? named.name : undefined;
}

export class Outline {
  readonly statements: Statement[] = [];

  private constructor(readonly bundle: Bundle) {}

  /** Undefined for code that nests too deep to be walked. */
  static of(bundle: Bundle): Outline | undefined {
    const outline = new Outline(bundle);
    try {
      outline.visit(parse(bundle.code, { ecmaVersion: 'latest', locations: true }));
      return outline;
    } catch (error) {
      if (error instanceof RangeError || error instanceof SyntaxError) return undefined;
      throw error;
    }
  }

  lastLineOf({ node: { loc }, location }: StudentFunction): number {
    const end = loc && originOf(this.bundle, { ...loc.end, column: loc.end.column - 1 });
    return (end ?? location).line;
  }

  /** Undefined for what the bundler added. */
  locationOf({ loc }: AnyNode): SourceLocation | undefined {
    return loc ? originOf(this.bundle, loc.start) : undefined;
  }

  textOf({ start, end }: AnyNode): string {
    return this.bundle.code.slice(start, end);
  }

  private visit(parent: AnyNode, outer?: StudentFunction): void {
    const list = parent.type === 'SwitchCase' ? parent.consequent : 'body' in parent && parent.body;
    for (const node of childrenOf(parent)) {
      const name = !outer && isFunction(node) ? nameOf(node, parent) : undefined;
      const isLabelled = parent.type === 'LabeledStatement';
      const location = name || (isStatement(node, parent) && !isLabelled) ? this.locationOf(node) : undefined;
      if (location && !name)
        this.statements.push({
          node,
          siblings: Array.isArray(list) ? list : undefined,
          location,
          owner: outer,
        });
      this.visit(node, location && name ? { name, node, location } : outer);
    }
  }
}
