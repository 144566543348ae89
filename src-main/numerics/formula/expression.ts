/** The checked form of a formula. Nothing in it refers to code. */
import type { Complex } from '../complex.js';

export type Operator = '+' | '-' | '*' | '/' | '^';

export type Expression =
  | { readonly type: 'constant'; readonly value: Complex }
  | { readonly type: 'variable'; readonly name: string }
  | {
      readonly type: 'binary';
      readonly operator: Operator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** An analytic function from `ANALYTIC`. */
  | { readonly type: 'call'; readonly name: string; readonly argument: Expression }
  | { readonly type: 'phi'; readonly order: Expression; readonly argument: Expression }
  /** A function from `PIECEWISE`, which has values but no derivatives. */
  | { readonly type: 'piecewise'; readonly name: string; readonly operands: readonly Expression[] };

export function constant(value: Complex): Expression {
  return { type: 'constant', value };
}

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return { type: 'binary', operator, left, right };
}

export function call(name: string, argument: Expression): Expression {
  return { type: 'call', name, argument };
}

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.type) {
    case 'binary':
      return [expression.left, expression.right];
    case 'call':
      return [expression.argument];
    case 'phi':
      return [expression.order, expression.argument];
    case 'piecewise':
      return expression.operands;
    default:
      return [];
  }
}

export function mapChildren(
  expression: Expression,
  map: (child: Expression) => Expression,
): Expression {
  switch (expression.type) {
    case 'binary':
      return { ...expression, left: map(expression.left), right: map(expression.right) };
    case 'call':
      return { ...expression, argument: map(expression.argument) };
    case 'phi':
      return { ...expression, order: map(expression.order), argument: map(expression.argument) };
    case 'piecewise':
      return { ...expression, operands: expression.operands.map(map) };
    default:
      return expression;
  }
}

/** All parts of an expression, each after its own parts. */
export function partsOf(expression: Expression): Expression[] {
  return [...childrenOf(expression).flatMap(partsOf), expression];
}

export function variablesOf(expression: Expression): string[] {
  const names = partsOf(expression).flatMap((part) =>
    part.type === 'variable' ? [part.name] : [],
  );
  return [...new Set(names)];
}
