/**
 * x′ = −Bx + r(t)g for a small dense B, solved exactly by φ-functions. Over a time δ on which
 * r = Σ aⱼ(s/δ)ʲ, the state becomes exp(−δB)x + δ·Σ j!·aⱼ·φⱼ₊₁(−δB)g.
 */
import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import type { Polynomial } from '../polynomial/monomial.js';
import { largest, ROUNDOFF } from '../rounding.js';
import { partOf, type Piece, type Signal } from './signal.js';

/** After so many lengths have had their own exponential, others are made up of powers of two. */
const MAX_LENGTHS = 48;

/** exp(−δB), and beside it j!·φⱼ₊₁(−δB)g for each j below `count`. */
export function phiMatrix(b: DenseMatrix, g: Vector, length: number, count: number): DenseMatrix {
  const size = b.rows;
  const generator = DenseMatrix.zeros(size + count, size + count, b.complex || g.complex);
  generator.place(0, 0, b.times(-length));
  if (count > 0) generator.place(0, size, new DenseMatrix(size, g));
  for (let j = 1; j < count; j++) generator.set(size + j - 1, size + j, new Complex(j));
  const columns = generator.exponential().eachColumn();
  return DenseMatrix.fromColumns(columns.map((column) => column.view(0, size)));
}

export class SmallSystem {
  private readonly propagators = new Map<number, DenseMatrix>();
  private readonly count: number;

  /** `g` has norm 1. */
  constructor(
    readonly b: DenseMatrix,
    private readonly g: Vector,
    readonly signal: Signal,
  ) {
    this.count = largest(signal.pieces.map(({ polynomial }) => polynomial.length));
  }

  /** The state at the end of a piece, with `weight` times its polynomial as the signal. */
  across(state: Vector, piece: Piece, weight: number): Vector {
    const { start, end } = piece;
    if (this.propagators.size < MAX_LENGTHS || this.propagators.has(end - start))
      return this.stepped(state, end - start, piece.polynomial, weight);
    const local = { ...piece, start: 0, end: end - start };
    for (let done = 0; local.end - done > ROUNDOFF * local.end;) {
      const rest = local.end - done;
      const power = 2 ** Math.floor(Math.log2(rest));
      const length = power > rest ? power / 2 : power;
      state = this.stepped(state, length, partOf(local, done, done + length).polynomial, weight);
      done += length;
    }
    return state;
  }

  advance(state: Vector, from: number, to: number, weight: number): Vector {
    for (const piece of this.signal.between(from, to)) state = this.across(state, piece, weight);
    return state;
  }

  private stepped(state: Vector, length: number, polynomial: Polynomial, weight: number): Vector {
    const propagator =
      this.propagators.get(length) ?? phiMatrix(this.b, this.g, length, this.count);
    this.propagators.set(length, propagator);
    const amounts = Vector.of(polynomial.map((term) => term.scale(weight * length)));
    return propagator.apply(Vector.join([state, amounts.padded(this.count)]));
  }
}
