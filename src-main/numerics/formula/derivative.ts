/** Symbolic derivatives. Jumps are ignored: each piece of a piecewise formula has its own. */
import { Complex } from '../complex.js';
import { ROUNDOFF } from '../rounding.js';
import { bind, phiOrder } from './compile.js';
import { binary, call, childrenOf, constant, mapChildren, type Expression } from './expression.js';
import { entryOf } from './functions.js';
import { parseFormula } from './parse.js';

const [ZERO, ONE] = [Complex.ZERO, Complex.ONE].map(constant);

/** The derivative of each analytic function at u. */
const SLOPES = new Map(
  Object.entries({
    exp: 'exp(u)',
    log: '1/u',
    sqrt: '0.5/sqrt(u)',
    expm1: 'exp(u)',
    log1p: '1/(1 + u)',
    sin: 'cos(u)',
    cos: '-sin(u)',
    tan: '1 + tan(u)^2',
    sinh: 'cosh(u)',
    cosh: 'sinh(u)',
    tanh: '1 - tanh(u)^2',
    asin: '1/(sqrt(1 - u)*sqrt(1 + u))',
    acos: '-1/(sqrt(1 - u)*sqrt(1 + u))',
    atan: '1/(1 + u^2)',
    asinh: '1/sqrt(1 + u^2)',
    acosh: '1/(sqrt(u - 1)*sqrt(u + 1))',
    atanh: '1/(1 - u^2)',
    acot: '-1/(1 + u^2)',
    acoth: '1/(1 - u^2)',
    fermi: '-fermi(u)*fermi(-u)',
    erf: '2/sqrt(pi)*exp(-u^2)',
    erfc: '-2/sqrt(pi)*exp(-u^2)',
    // Formulas have no digamma function. This difference is good to ten digits away from the poles.
    gamma: '(gamma(u + 2^-17) - gamma(u - 2^-17)) * 2^16',
    lambertW: '1/(u + exp(lambertW(u)))',
  }),
);

/** The change of a function of u, v and w as they change by du, dv and dw. The rest are flat. */
const CHANGES = new Map(
  Object.entries({
    abs: 're(conj(sign(u))*du)',
    sign: '(du - sign(u)*re(conj(sign(u))*du))/abs(u)',
    re: 're(du)',
    im: 'im(du)',
    arg: 'im(du/u)',
    conj: 'conj(du)',
    min: 're(u <= v ? du : dv)',
    max: 're(u >= v ? du : dv)',
    atan2: '(re(v)*re(du) - re(u)*re(dv))/(re(u)^2 + re(v)^2)',
    mod: 're(du) - re(dv)*floor(re(u)/re(v))',
    choose: 'u ? dv : dw',
  }),
);

export function isZero(expression: Expression): boolean {
  return expression.type === 'constant' && expression.value.isZero;
}

function isOne(expression: Expression): boolean {
  return expression.type === 'constant' && expression.value.shift(-1).isZero;
}

function sum(a: Expression, b: Expression): Expression {
  if (isZero(a)) return b;
  return isZero(b) ? a : binary(a, '+', b);
}

function product(a: Expression, b: Expression): Expression {
  if (isZero(a) || isOne(b)) return a;
  return isZero(b) || isOne(a) ? b : binary(a, '*', b);
}

function scaled(factor: number, a: Expression): Expression {
  return product(constant(new Complex(factor)), a);
}

function quotient(a: Expression, b: Expression): Expression {
  return isZero(a) ? a : binary(a, '/', b);
}

function filled(rule: string, parts: ReadonlyMap<string, Expression>): Expression {
  const fill = (part: Expression): Expression =>
    part.type === 'variable' ? entryOf(parts, part.name) : mapChildren(part, fill);
  return fill(parseFormula(rule, [...parts.keys()]));
}

function ofBinary(
  expression: Extract<Expression, { type: 'binary' }>,
  [du, dv]: readonly Expression[],
): Expression {
  const { left: u, right: v } = expression;
  switch (expression.operator) {
    case '+':
      return sum(du, dv);
    case '-':
      return sum(du, scaled(-1, dv));
    case '*':
      return sum(product(du, v), product(u, dv));
    case '/':
      return quotient(sum(du, scaled(-1, product(expression, dv))), v);
    case '^': {
      const byBase = product(v, binary(u, '^', binary(v, '-', ONE)));
      return sum(product(byBase, du), product(product(expression, call('log', u)), dv));
    }
  }
}

function ofPiecewise(
  { name, operands }: Extract<Expression, { type: 'piecewise' }>,
  changes: readonly Expression[],
): Expression {
  const rule = CHANGES.get(name);
  if (rule === undefined || changes.every(isZero)) return ZERO;
  const parts = operands.flatMap((operand, k): [string, Expression][] => [
    ['uvw'[k], operand],
    [`d${'uvw'[k]}`, changes[k]],
  ]);
  return filled(rule, new Map(parts));
}

/** The change of an operation, from the changes of its operands. */
function chained(part: Expression, changes: readonly Expression[]): Expression {
  switch (part.type) {
    case 'binary':
      return ofBinary(part, changes);
    case 'call': {
      const slope = filled(entryOf(SLOPES, part.name), new Map([['u', part.argument]]));
      return product(slope, changes[0]);
    }
    case 'phi': {
      const order = phiOrder(part.order);
      const next = { ...part, order: constant(new Complex(order + 1)) };
      return product(sum(part, scaled(-order, next)), changes[1]);
    }
    case 'piecewise':
      return ofPiecewise(part, changes);
    default:
      return ZERO;
  }
}

/**
 * The rate of change as `variable` moves along `direction`. The direction matters where a formula
 * is not analytic in a complex variable, as abs(u)^2*u is not.
 */
export function differentiate(
  expression: Expression,
  variable: string,
  direction = Complex.ONE,
): Expression {
  const changeOf = (part: Expression): Expression =>
    part.type === 'variable' && part.name === variable
      ? constant(direction)
      : chained(part, childrenOf(part).map(changeOf));
  return bind(changeOf(expression));
}

function modulus(expression: Expression): Expression {
  return isZero(expression) ? ZERO : { type: 'piecewise', name: 'abs', operands: [expression] };
}

/** The rounding error of evaluating a formula, to first order, for exact constants and variables. */
export function roundingOf(expression: Expression): Expression {
  const errors = childrenOf(expression).map(roundingOf);
  const inherited = errors.map((_, k) => {
    const alone = errors.map((error, j) => (j === k ? error : ZERO));
    return modulus(chained(expression, alone));
  });
  const isExact = errors.length === 0 || expression.type === 'piecewise';
  return inherited.reduce(sum, isExact ? ZERO : scaled(ROUNDOFF, modulus(expression)));
}
