/** Recognises the functions for which methods have special means. */
import { Complex, wholePower } from '../complex.js';
import { addPolynomials, multiplyPolynomials, type Polynomial } from '../polynomial/monomial.js';
import { phiOrder } from './compile.js';
import type { Expression } from './expression.js';

const { ZERO, ONE } = Complex;
const MAX_DEGREE = 16;

/** The function is weight·g(rate·z + offset), with g named by `name`. */
interface Scaled {
  readonly weight: Complex;
  readonly rate: Complex;
  readonly offset: Complex;
}

export interface Exponential extends Scaled {
  readonly name: 'exponential';
}

export type Form =
  | Exponential
  | (Scaled & { readonly name: 'phi'; readonly order: number })
  | (Scaled & { readonly name: 'power'; readonly exponent: Complex })
  | (Scaled & { readonly name: 'logarithm' });

export function asPolynomial(expression: Expression): Polynomial | undefined {
  if (expression.type === 'constant') return addPolynomials([], [expression.value]);
  if (expression.type === 'variable') return [ZERO, ONE];
  if (expression.type !== 'binary') return undefined;
  const [left, right] = [asPolynomial(expression.left), asPolynomial(expression.right)];
  if (!left || !right) return undefined;
  switch (expression.operator) {
    case '+':
      return addPolynomials(left, right);
    case '-':
      return addPolynomials(left, right, ONE.neg());
    case '*':
      return left.length + right.length - 2 <= MAX_DEGREE
        ? multiplyPolynomials(left, right)
        : undefined;
    case '/':
      return right.length === 1 ? left.map((term) => term.div(right[0])) : undefined;
    case '^': {
      const { re: power, im } = right.at(0) ?? ZERO;
      const isWhole = right.length <= 1 && im === 0 && Number.isInteger(power) && power >= 0;
      if (!isWhole || (left.length - 1) * power > MAX_DEGREE) return undefined;
      return wholePower<Polynomial>(left, power, [ONE], multiplyPolynomials);
    }
  }
}

/** rate·z + offset, with weight 1. */
export function asLinear(expression: Expression): Scaled | undefined {
  const polynomial = asPolynomial(expression);
  if (!polynomial || polynomial.length > 2) return undefined;
  return { weight: ONE, rate: polynomial.at(1) ?? ZERO, offset: polynomial.at(0) ?? ZERO };
}

export function recognise(expression: Expression): Form | undefined {
  if (expression.type === 'constant') {
    return { name: 'exponential', weight: expression.value, rate: ZERO, offset: ZERO };
  }
  const linear = asLinear(expression);
  if (linear) return { ...linear, name: 'power', exponent: ONE };
  if (expression.type === 'binary') return recogniseBinary(expression);
  if (expression.type !== 'call' && expression.type !== 'phi') return undefined;

  const inner = asLinear(expression.argument);
  if (!inner) return undefined;
  if (expression.type === 'phi') {
    const order = phiOrder(expression.order);
    return order === 0 ? { ...inner, name: 'exponential' } : { ...inner, name: 'phi', order };
  }
  if (expression.name === 'exp') return { ...inner, name: 'exponential' };
  if (expression.name === 'log') return { ...inner, name: 'logarithm' };
  if (expression.name === 'sqrt') return { ...inner, name: 'power', exponent: new Complex(0.5) };
  return undefined;
}

function recogniseBinary({
  operator,
  left,
  right,
}: Extract<Expression, { type: 'binary' }>): Form | undefined {
  if (operator === '*') return product(recognise(left), recognise(right));
  if (operator === '/') return product(recognise(left), reciprocal(recognise(right)));
  if (operator !== '^') return undefined;
  const [base, exponent] = [asLinear(left), asLinear(right)];
  if (!base || !exponent) return undefined;
  if (exponent.rate.isZero) return { ...base, name: 'power', exponent: exponent.offset };
  if (!base.rate.isZero || base.offset.isZero) return undefined;
  const log = base.offset.log();
  return {
    name: 'exponential',
    weight: ONE,
    rate: exponent.rate.mul(log),
    offset: exponent.offset.mul(log),
  };
}

function product(a: Form | undefined, b: Form | undefined): Form | undefined {
  if (!a || !b) return undefined;
  const weight = a.weight.mul(b.weight);
  if (a.name === 'exponential' && b.name === 'exponential') {
    return { ...a, weight, rate: a.rate.add(b.rate), offset: a.offset.add(b.offset) };
  }
  const [factor, other] = a.name === 'exponential' ? [a, b] : [b, a];
  if (factor.name !== 'exponential' || !factor.rate.isZero) return undefined;
  return { ...other, weight: weight.mul(factor.offset.exp()) };
}

function reciprocal(form: Form | undefined): Form | undefined {
  if (form?.name === 'exponential') {
    return {
      ...form,
      weight: form.weight.inverse(),
      rate: form.rate.neg(),
      offset: form.offset.neg(),
    };
  }
  if (form?.name !== 'power') return undefined;
  return { ...form, weight: form.weight.inverse(), exponent: form.exponent.neg() };
}
