/**
 * Finds where a formula is singular or changes quickly. Points are found where the inner
 * argument is built from polynomials, and otherwise only at 0, so the lists may be incomplete.
 */
import { Complex } from '../complex.js';
import { addPolynomials, differentiate, rootsOf } from '../polynomial/monomial.js';
import { compile } from './compile.js';
import { binary, childrenOf, partsOf, type Expression } from './expression.js';
import { asLinear, asPolynomial } from './forms.js';
import { ANALYTIC, entryOf, type SingularPoint } from './functions.js';

const { ZERO } = Complex;
const ROOT_BRANCH: SingularPoint = { at: ZERO, cut: new Complex(-1) };

export interface Singularity {
  readonly at: Complex;
  readonly type: 'pole' | 'branch' | 'break';
  /** The direction of the cut from a branch point, if the cut is known to be straight. */
  readonly cut?: Complex;
}

/** Points at which the expression takes the value `target`. */
function solve(expression: Expression, target: Complex): Complex[] {
  if (target.isZero && expression.type === 'binary') {
    const { operator, left, right } = expression;
    if (operator === '*') return [...solve(left, ZERO), ...solve(right, ZERO)];
    if (operator === '/' || operator === '^') return solve(left, ZERO);
  }
  if (target.isZero && 'name' in expression && ['sqrt', 'abs'].includes(expression.name)) {
    return childrenOf(expression).flatMap((child) => solve(child, ZERO));
  }
  const polynomial = asPolynomial(expression);
  if (polynomial) return rootsOf(addPolynomials(polynomial, [target.neg()]));
  return compile(expression, ['z'])([ZERO]).sub(target).isZero ? [ZERO] : [];
}

function preimages(inner: Expression, { at, cut }: SingularPoint): Singularity[] {
  const rate = asLinear(inner)?.rate;
  return solve(inner, at).map((point) => {
    if (!cut) return { at: point, type: 'pole' };
    return { at: point, type: 'branch', cut: rate && cut.div(rate).scale(rate.abs()) };
  });
}

function ownSingularities(part: Expression): Singularity[] {
  if (part.type === 'call') {
    const points = entryOf(ANALYTIC, part.name).singular ?? [];
    return points.flatMap((point) => preimages(part.argument, point));
  }
  if (part.type === 'piecewise') {
    const [first, second] = part.operands;
    const switching = part.operands.length === 2 ? binary(first, '-', second) : first;
    return solve(switching, ZERO).map((at) => ({ at, type: 'break' }));
  }
  if (part.type !== 'binary') return [];
  if (part.operator === '/') return preimages(part.right, { at: ZERO });
  if (part.operator !== '^') return [];
  const exponent = part.right.type === 'constant' ? part.right.value : Complex.NAN;
  if (exponent.im !== 0 || !Number.isInteger(exponent.re)) return preimages(part.left, ROOT_BRANCH);
  return exponent.re < 0 ? preimages(part.left, { at: ZERO }) : [];
}

/** Singular points of the parts of an expression. Some may cancel in the whole. */
export function candidateSingularities(expression: Expression): Singularity[] {
  const distinct: Singularity[] = [];
  for (const found of partsOf(expression).flatMap(ownSingularities)) {
    const known = distinct.findIndex(({ at }) => at.sub(found.at).isZero);
    if (known >= 0 && distinct[known].type === 'pole') distinct[known] = found;
    if (known < 0 && found.at.isFinite) distinct.push(found);
  }
  return distinct;
}

/** Where an inner argument is zero or stationary: the likely centres of peaks and steps. */
export function turningPoints(expression: Expression): Complex[] {
  return partsOf(expression).flatMap((part) => {
    const isPower = part.type === 'binary' && part.operator === '^';
    if (part.type !== 'call' && part.type !== 'phi' && !isPower) return [];
    const inner = part.type === 'binary' ? part.right : part.argument;
    return [...solve(inner, ZERO), ...rootsOf(differentiate(asPolynomial(inner) ?? []))];
  });
}
