/**
 * Rational Arnoldi in the form A·V·K = V·H (Berljafa and Güttel, "Generalized rational Krylov
 * decompositions with an application to rational approximation", 2015). Where `RationalArnoldi`
 * projects the operator, this keeps the pencil, which defines the basis as functions of z.
 */
import type { Complex } from '../complex.js';
import { Basis } from '../linalg/basis.js';
import { qrUnitary } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { product, shiftedQuotient } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import type { Progress, Task } from '../task.js';
import type { Operator } from './operator.js';
import { DEPENDENT } from './process.js';

/** What a rational function can be evaluated at. */
export type Argument = Pick<Operator, 'apply' | 'resolve' | 'expect'>;

/** A pole on a point is moved by this share of its modulus. */
const NUDGE = 1e-10;

/** The diagonal matrix of these points. */
export function diagonalArgument(points: Vector): Argument {
  const z = points.toComplex();
  return {
    apply: (vector) => product(z, vector),
    resolve: (pole, { rows, entries }) => ({
      pole,
      solution: new DenseMatrix(rows, shiftedQuotient(entries, z, pole)),
    }),
    expect: () => undefined,
  };
}

/** The operator on each column of a block, whose columns follow each other in one vector. */
export function blockArgument(operator: Operator): Argument {
  const { order } = operator;
  return {
    apply: (vector) =>
      Vector.join(new DenseMatrix(order, vector).eachColumn().map((v) => operator.apply(v))),
    resolve(wanted, { rows, entries }) {
      const { pole, solution } = operator.resolve(wanted, new DenseMatrix(order, entries));
      return { pole, solution: new DenseMatrix(rows, solution.entries) };
    },
    expect: operator.expect.bind(operator),
  };
}

/** Upper Hessenberg, with one row more than columns. The poles are the ratios below the diagonal. */
export interface HessenbergPencil {
  readonly h: DenseMatrix;
  readonly k: DenseMatrix;
}

export interface Decomposition extends HessenbergPencil {
  /** Orthonormal. The first is the start, scaled. */
  readonly vectors: DenseMatrix;
  readonly poles: readonly Complex[];
}

/** The mixture of the first `size` vectors from which this pole is sure to lead somewhere new. */
function continuation({ h, k }: HessenbergPencil, size: number, pole: Complex): Vector {
  if (size === 1) return Vector.ones(1);
  const [hPart, kPart] = [h, k].map((matrix) => matrix.part([0, size], [0, size - 1]));
  return qrUnitary(pole.isFinite ? hPart.plus(kPart, pole.neg()) : kPart).column(size - 1);
}

function solved(
  argument: Argument,
  wanted: Complex,
  right: Vector,
  unit: number,
): { pole: Complex; vector: Vector } {
  const block = new DenseMatrix(right.length, right);
  let { pole, solution } = argument.resolve(wanted, block);
  if (!Number.isFinite(solution.entries.norm()))
    ({ pole, solution } = argument.resolve(wanted.shift(-NUDGE * (wanted.abs() || unit)), block));
  return { pole, vector: solution.entries };
}

/** Appends a vector, and returns its columns of H and K. Nothing if the space is invariant. */
function extend(
  basis: Basis,
  argument: Argument,
  { wanted, mixture, unit }: { wanted: Complex; mixture: Vector; unit: number },
): { pole: Complex; h: Vector; k: Vector } | undefined {
  // For a distant pole, (A − ξ)⁻¹v is nearly a multiple of v, and (A − ξ)⁻¹Av is not.
  const isFar = wanted.abs() > unit;
  const mixed = basis.combine(mixture);
  const right = isFar ? argument.apply(mixed) : mixed;
  const { pole, vector } = wanted.isFinite
    ? solved(argument, wanted, right, unit)
    : { pole: wanted, vector: right };
  const g = basis.append(vector);
  if (!(g.at(mixture.length).re > DEPENDENT * g.norm())) return undefined;
  const t = mixture.padded(g.length);
  if (!pole.isFinite) return { pole, h: g, k: t };
  return isFar ? { pole, h: g.times(pole), k: g.minus(t) } : { pole, h: t.plus(g, pole), k: g };
}

/** It has fewer poles than asked for if the space runs out. `unit` is a typical eigenvalue's size. */
export function* decompose(
  argument: Argument,
  start: Vector,
  wantedPoles: readonly Complex[],
  unit: number,
  report: Progress,
): Task<Decomposition> {
  const most = Math.min(wantedPoles.length, start.length - 1);
  const [h, k] = [0, 1].map(() => DenseMatrix.zeros(most + 1, most, true));
  const poles: Complex[] = [];
  const basis = new Basis(start.length, true);
  try {
    basis.append(start);
    for (const [j, wanted] of wantedPoles.slice(0, most).entries()) {
      yield report;
      argument.expect(wantedPoles.slice(j));
      const mixture = continuation({ h, k }, j + 1, wanted);
      const step = extend(basis, argument, { wanted, mixture, unit });
      if (!step) break;
      const scale = 1 / Math.hypot(step.h.norm() / unit, step.k.norm());
      h.place(0, j, new DenseMatrix(j + 2, step.h.times(scale)));
      k.place(0, j, new DenseMatrix(j + 2, step.k.times(scale)));
      poles.push(step.pole);
    }
    const size = poles.length + 1;
    return {
      poles,
      h: h.part([0, size], [0, size - 1]),
      k: k.part([0, size], [0, size - 1]),
      vectors: DenseMatrix.fromColumns(Array.from({ length: size }, (_, j) => basis.column(j))),
    };
  } finally {
    basis.free();
  }
}
