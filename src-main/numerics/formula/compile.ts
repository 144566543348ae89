/** Turns an expression into closures. No source text is generated. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { childrenOf, constant, mapChildren, type Expression, type Operator } from './expression.js';
import { ANALYTIC, entryOf, PIECEWISE } from './functions.js';
import { parseFormula } from './parse.js';
import { phi } from './special.js';

export type Compiled = (values: readonly Complex[]) => Complex;

const MAX_PHI_ORDER = 50;

const OPERATIONS: Record<Operator, (a: Complex, b: Complex) => Complex> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.sub(b),
  '*': (a, b) => a.mul(b),
  '/': (a, b) => a.div(b),
  '^': (a, b) => a.pow(b),
};

/** The result takes the values of `variables`, in that order. */
export function compile(expression: Expression, variables: readonly string[]): Compiled {
  const parts = childrenOf(expression).map((child) => compile(child, variables));
  const [first, second] = parts;
  switch (expression.type) {
    case 'constant':
      return () => expression.value;
    case 'variable': {
      const index = variables.indexOf(expression.name);
      return (values) => values[index];
    }
    case 'binary': {
      const operation = OPERATIONS[expression.operator];
      return (values) => operation(first(values), second(values));
    }
    case 'call': {
      const { value } = entryOf(ANALYTIC, expression.name);
      return (values) => value(first(values));
    }
    case 'phi': {
      const order = phiOrder(expression.order);
      return (values) => phi(order, second(values));
    }
    case 'piecewise': {
      const { value } = entryOf(PIECEWISE, expression.name);
      return (values) => value(...parts.map((part) => part(values)));
    }
  }
}

export function phiOrder(order: Expression): number {
  const k = order.type === 'constant' && order.value.im === 0 ? order.value.re : NaN;
  if (Number.isInteger(k) && k >= 0 && k <= MAX_PHI_ORDER) return k;
  throw new InputError(
    'formula/phi-order',
    `In phi(k, z), k must be a whole number from 0 to ${MAX_PHI_ORDER}. Write, say, phi(1, z).`,
  );
}

/** Substitutes `values` and works out every part that no longer depends on a variable. */
export function bind(
  expression: Expression,
  values: ReadonlyMap<string, Complex> = new Map(),
): Expression {
  if (expression.type === 'variable') {
    const value = values.get(expression.name);
    return value ? constant(value) : expression;
  }
  const bound = mapChildren(expression, (child) => bind(child, values));
  const isConstant = childrenOf(bound).every((child) => child.type === 'constant');
  return isConstant ? constant(compile(bound, [])([])) : bound;
}

/** The value of a JSON number, or of a constant formula such as "1+2i". */
export function evaluateNumber(source: number | string): Complex {
  const value =
    typeof source === 'number'
      ? new Complex(source)
      : compile(bind(parseFormula(source, [])), [])([]);
  if (value.isFinite) return value;
  throw new InputError(
    'number/not-finite',
    `"${source}" is not a finite number. Check it for a division by zero or an overflow.`,
  );
}

export function evaluateReal(source: number | string): number {
  const value = evaluateNumber(source);
  if (value.im === 0) return value.re;
  throw new InputError('number/not-real', `"${source}" is complex. Give a real number here.`);
}
