/** The allow-list: every function that a formula may name, and what is known about it. */
import { Complex } from '../complex.js';
import * as elementary from './elementary.js';
import { binary, call, constant, type Expression } from './expression.js';
import { erf, erfc, gamma, lambertW } from './special.js';

const { ZERO, ONE, I } = Complex;
const MINUS_ONE = new Complex(-1);

/** A singular point, and for a branch point the direction in which its cut runs. */
export interface SingularPoint {
  readonly at: Complex;
  readonly cut?: Complex;
}

export interface AnalyticFunction {
  readonly value: (z: Complex) => Complex;
  /** The same function of u through simpler ones. It serves power series and matrices. */
  readonly identity?: string;
  /** A radius around z within which Cauchy's integral gives the Taylor coefficients. */
  readonly smoothWithin?: (z: Complex) => number;
  /** The singular points nearest to the origin. */
  readonly singular?: readonly SingularPoint[];
}

const leftward = (at: number): SingularPoint[] => [{ at: new Complex(at), cut: MINUS_ONE }];
const outward = (at: Complex): SingularPoint[] => [
  { at, cut: at },
  { at: at.neg(), cut: at.neg() },
];
const inward = (at: Complex): SingularPoint[] => [
  { at, cut: at.neg() },
  { at: at.neg(), cut: at },
];
const polePair = (at: Complex): SingularPoint[] => [{ at }, { at: at.neg() }];

function fermiRadius(z: Complex): number {
  const nearestPole = (2 * Math.floor(z.im / (2 * Math.PI)) + 1) * Math.PI;
  return Math.min(2, z.distance(new Complex(0, nearestPole)) / 2);
}

function gammaRadius(z: Complex): number {
  return Math.min(1, z.distance(new Complex(Math.min(0, Math.round(z.re)))) / 2);
}

function lambertRadius(z: Complex): number {
  return z.distance(new Complex(Math.min(z.re, -1 / Math.E))) / 2;
}

const erfRadius = (z: Complex): number => 2 / (1 + z.abs());

export const ANALYTIC: ReadonlyMap<string, AnalyticFunction> = new Map(
  Object.entries<AnalyticFunction>({
    exp: { value: (z) => z.exp() },
    log: { value: (z) => z.log(), singular: leftward(0) },
    sqrt: { value: (z) => z.sqrt(), identity: 'u^0.5', singular: leftward(0) },
    expm1: { value: elementary.expm1, identity: 'exp(u) - 1' },
    log1p: { value: elementary.log1p, identity: 'log(1 + u)', singular: leftward(-1) },
    sin: { value: elementary.sin, identity: '(exp(i*u) - exp(-i*u)) / (2*i)' },
    cos: { value: elementary.cos, identity: '(exp(i*u) + exp(-i*u)) / 2' },
    tan: {
      value: elementary.tan,
      identity: '-i * tanh(i*u)',
      singular: polePair(new Complex(Math.PI / 2)),
    },
    sinh: { value: elementary.sinh, identity: '(exp(u) - exp(-u)) / 2' },
    cosh: { value: elementary.cosh, identity: '(exp(u) + exp(-u)) / 2' },
    tanh: {
      value: elementary.tanh,
      identity: '1 - 2*fermi(2*u)',
      singular: polePair(I.scale(Math.PI / 2)),
    },
    asin: { value: elementary.asin, identity: 'pi/2 - acos(u)', singular: outward(ONE) },
    acos: {
      value: elementary.acos,
      identity: '-2*i * log(sqrt((1 + u)/2) + i*sqrt((1 - u)/2))',
      singular: outward(ONE),
    },
    atan: { value: elementary.atan, identity: '-i * atanh(i*u)', singular: outward(I) },
    asinh: { value: elementary.asinh, identity: '-i * asin(i*u)', singular: outward(I) },
    acosh: {
      value: elementary.acosh,
      identity: '2 * log(sqrt((u + 1)/2) + sqrt((u - 1)/2))',
      singular: [...leftward(1), ...leftward(-1)],
    },
    atanh: {
      value: elementary.atanh,
      identity: '(log(1 + u) - log(1 - u)) / 2',
      singular: outward(ONE),
    },
    acot: {
      value: (z) => (z.isZero ? new Complex(Math.PI / 2) : elementary.atan(z.inverse())),
      identity: 'i/2 * log((u - i) / (u + i))',
      singular: inward(I),
    },
    acoth: {
      value: (z) => (z.isZero ? I.scale(Math.PI / 2) : elementary.atanh(z.inverse())),
      identity: 'log((u + 1) / (u - 1)) / 2',
      singular: inward(ONE),
    },
    fermi: {
      value: elementary.fermi,
      identity: '1 / (1 + exp(u))',
      smoothWithin: fermiRadius,
      singular: polePair(I.scale(Math.PI)),
    },
    erf: { value: erf, smoothWithin: erfRadius },
    erfc: { value: erfc, smoothWithin: erfRadius },
    gamma: { value: gamma, smoothWithin: gammaRadius, singular: [{ at: ZERO }, { at: MINUS_ONE }] },
    lambertW: { value: lambertW, smoothWithin: lambertRadius, singular: leftward(-1 / Math.E) },
  }),
);

export interface PiecewiseFunction {
  readonly arity: number;
  readonly value: (...operands: Complex[]) => Complex;
}

const ofOne = (value: (z: Complex) => Complex): PiecewiseFunction => ({ arity: 1, value });
const partwise = (map: (x: number) => number): PiecewiseFunction =>
  ofOne((z) => new Complex(map(z.re), map(z.im)));
/** Like every ordering here, it looks at real parts alone. */
const ofTwoReals = (map: (a: number, b: number) => number | boolean): PiecewiseFunction => ({
  arity: 2,
  value: (a, b) => new Complex(Number(map(a.re, b.re))),
});

export const PIECEWISE: ReadonlyMap<string, PiecewiseFunction> = new Map(
  Object.entries<PiecewiseFunction>({
    abs: ofOne((z) => new Complex(z.abs())),
    sign: ofOne((z) => (z.isZero ? z : z.div(new Complex(z.abs())))),
    re: ofOne((z) => new Complex(z.re)),
    im: ofOne((z) => new Complex(z.im)),
    arg: ofOne((z) => new Complex(z.arg())),
    conj: ofOne((z) => z.conj()),
    not: ofOne((z) => (z.isZero ? ONE : ZERO)),
    floor: partwise(Math.floor),
    ceil: partwise(Math.ceil),
    fix: partwise(Math.trunc),
    round: partwise((x) => Math.sign(x) * Math.round(Math.abs(x))),
    min: ofTwoReals(Math.min),
    max: ofTwoReals(Math.max),
    atan2: ofTwoReals(Math.atan2),
    mod: ofTwoReals((a, b) => (b === 0 ? a : a - b * Math.floor(a / b))),
    smaller: ofTwoReals((a, b) => a < b),
    smallerEq: ofTwoReals((a, b) => a <= b),
    larger: ofTwoReals((a, b) => a > b),
    largerEq: ofTwoReals((a, b) => a >= b),
    and: ofTwoReals((a, b) => a !== 0 && b !== 0),
    or: ofTwoReals((a, b) => a !== 0 || b !== 0),
    equal: { arity: 2, value: (a, b) => (a.sub(b).isZero ? ONE : ZERO) },
    unequal: { arity: 2, value: (a, b) => (a.sub(b).isZero ? ZERO : ONE) },
    choose: { arity: 3, value: (test, yes, no) => (test.isZero ? no : yes) },
  }),
);

const number = (value: number): Expression => constant(new Complex(value));
const reciprocal = (x: Expression): Expression => binary(number(1), '/', x);
const logarithm = (x: Expression, base: Expression): Expression =>
  binary(call('log', x), '/', call('log', base));

type Rewrite = (...operands: Expression[]) => Expression;

/** Functions that stand for others. Each takes as many operands as its rewrite declares. */
export const DERIVED: ReadonlyMap<string, Rewrite> = new Map(
  Object.entries<Rewrite>({
    add: (a, b) => binary(a, '+', b),
    subtract: (a, b) => binary(a, '-', b),
    multiply: (a, b) => binary(a, '*', b),
    divide: (a, b) => binary(a, '/', b),
    pow: (a, b) => binary(a, '^', b),
    unaryMinus: (x) => binary(number(-1), '*', x),
    unaryPlus: (x) => x,
    inv: reciprocal,
    square: (x) => binary(x, '^', number(2)),
    cube: (x) => binary(x, '^', number(3)),
    cbrt: (x) => binary(x, '^', number(1 / 3)),
    nthRoot: (x, n) => binary(x, '^', reciprocal(n)),
    log: logarithm,
    log2: (x) => logarithm(x, number(2)),
    log10: (x) => logarithm(x, number(10)),
    sec: (x) => reciprocal(call('cos', x)),
    csc: (x) => reciprocal(call('sin', x)),
    cot: (x) => reciprocal(call('tan', x)),
    sech: (x) => reciprocal(call('cosh', x)),
    csch: (x) => reciprocal(call('sinh', x)),
    coth: (x) => reciprocal(call('tanh', x)),
    asec: (x) => call('acos', reciprocal(x)),
    acsc: (x) => call('asin', reciprocal(x)),
    asech: (x) => call('acosh', reciprocal(x)),
    acsch: (x) => call('asinh', reciprocal(x)),
    factorial: (x) => call('gamma', binary(x, '+', number(1))),
    complex: (re, im) => binary(re, '+', binary(constant(I), '*', im)),
    phi: (order, argument) => ({ type: 'phi', order, argument }),
  }),
);

export const CONSTANTS: ReadonlyMap<string, Complex> = new Map([
  ['i', I],
  ['pi', new Complex(Math.PI)],
  ['PI', new Complex(Math.PI)],
  ['π', new Complex(Math.PI)],
  ['tau', new Complex(2 * Math.PI)],
  ['e', new Complex(Math.E)],
  ['E', new Complex(Math.E)],
]);

/** The entry for a name that the parser has already accepted. */
export function entryOf<T>(table: ReadonlyMap<string, T>, name: string): T {
  const entry = table.get(name);
  if (entry === undefined) throw new Error(`"${name}" is not in the table of functions.`);
  return entry;
}
