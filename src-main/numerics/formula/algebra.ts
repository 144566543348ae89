/** Evaluates a formula on things other than numbers: power series, or matrices. */
import { Complex, wholePower } from '../complex.js';
import { bind, phiOrder } from './compile.js';
import type { Expression } from './expression.js';
import { ANALYTIC, entryOf, type AnalyticFunction } from './functions.js';
import { parseFormula } from './parse.js';
import { phi } from './special.js';

/** Thrown by an algebra that cannot represent the result, such as the series of log(0). */
export class Unrepresentable extends Error {}

export interface Algebra<T> {
  constant(value: Complex): T;
  /** a + weight·b. */
  add(a: T, b: T, weight: Complex): T;
  scale(a: T, factor: Complex): T;
  multiply(a: T, b: T): T;
  divide(a: T, b: T): T;
  exp(a: T): T;
  log(a: T): T;
  /** For an exponent that is not a whole number. */
  power(a: T, exponent: Complex): T;
  /** Applies a function that has `smoothWithin`, if this algebra can. */
  compose?(f: AnalyticFunction, a: T): T;
  /** Mends `result` = f(a) from the scalar function, where f's identity has cancelled. */
  mend?(f: AnalyticFunction, a: T, result: T): T;
}

const identities = new Map<string, Expression>();

function parsedIdentity(text: string): Expression {
  const expression = identities.get(text) ?? bind(parseFormula(text, ['u']));
  identities.set(text, expression);
  return expression;
}

/** The value of an expression in one variable. */
export function interpret<T>(expression: Expression, algebra: Algebra<T>, variable: T): T {
  const valueOf = (part: Expression): T => interpret(part, algebra, variable);
  switch (expression.type) {
    case 'constant':
      return algebra.constant(expression.value);
    case 'variable':
      return variable;
    case 'binary':
      return interpretBinary(expression, algebra, valueOf);
    case 'call': {
      const argument = valueOf(expression.argument);
      if (expression.name === 'exp') return algebra.exp(argument);
      if (expression.name === 'log') return algebra.log(argument);
      return interpretCall(entryOf(ANALYTIC, expression.name), algebra, argument);
    }
    case 'phi':
      return interpretCall(
        phiFunction(phiOrder(expression.order)),
        algebra,
        valueOf(expression.argument),
      );
    case 'piecewise':
      throw new Unrepresentable();
  }
}

function phiFunction(order: number): AnalyticFunction {
  let identity = 'exp(u)';
  for (let k = 0; k < order; k++) identity = `(${identity} - 1/${k}!) / u`;
  return { value: (z) => phi(order, z), identity, smoothWithin: (z) => Math.max(4, -z.re / 2) };
}

function interpretCall<T>(f: AnalyticFunction, algebra: Algebra<T>, argument: T): T {
  if (f.smoothWithin && algebra.compose) return algebra.compose(f, argument);
  if (!f.identity) throw new Unrepresentable();
  const result = interpret(parsedIdentity(f.identity), algebra, argument);
  return algebra.mend?.(f, argument, result) ?? result;
}

function interpretBinary<T>(
  { operator, left, right }: Extract<Expression, { type: 'binary' }>,
  algebra: Algebra<T>,
  valueOf: (part: Expression) => T,
): T {
  switch (operator) {
    case '+':
    case '-':
      return algebra.add(valueOf(left), valueOf(right), new Complex(operator === '+' ? 1 : -1));
    case '*':
      if (left.type === 'constant') return algebra.scale(valueOf(right), left.value);
      if (right.type === 'constant') return algebra.scale(valueOf(left), right.value);
      return algebra.multiply(valueOf(left), valueOf(right));
    case '/':
      if (right.type === 'constant') return algebra.scale(valueOf(left), right.value.inverse());
      return algebra.divide(valueOf(left), valueOf(right));
    case '^':
      if (right.type === 'constant') return constantPower(algebra, valueOf(left), right.value);
      if (left.type === 'constant')
        return algebra.exp(algebra.scale(valueOf(right), left.value.log()));
      return algebra.exp(algebra.multiply(valueOf(right), algebra.log(valueOf(left))));
  }
}

function constantPower<T>(algebra: Algebra<T>, base: T, exponent: Complex): T {
  if (exponent.im !== 0 || !Number.isInteger(exponent.re)) return algebra.power(base, exponent);
  const one = algebra.constant(Complex.ONE);
  const factor = exponent.re < 0 ? algebra.divide(one, base) : base;
  return wholePower(factor, Math.abs(exponent.re), one, (a, b) => algebra.multiply(a, b));
}
