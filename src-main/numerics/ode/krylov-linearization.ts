/**
 * The φ-functions of a large Jacobian. Polynomial spaces serve steps up to some length. Longer
 * ones are taken by shift-and-invert, where they repay a factorization at each step.
 */
import { Complex } from '../complex.js';
import { identityMatrix } from '../linalg/generators.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { Factorization } from '../solvers/factorization.js';
import { solveOne } from '../solvers/solver.js';
import { enclose, type Enclosure } from '../spectral/enclosure.js';
import type { Accuracy, Linearization, PhiSum } from './linearization.js';
import { PhiSpace, type Operator } from './phi-space.js';
import type { System } from './system.js';

const DIMENSIONS = { least: 12, most: 48 };
const SPACES_PER_STEP = 4;
/** Steps aim at this share of the largest dimension. */
const FILL = 0.8;
/** The pole, times the length of the step. */
const POLE = 10;
/** The reach of shift-and-invert recovers by this factor at each step that does not test it. */
const RECOVERY = 1.02;
/** Of one step: its solves with their refinement, and the nanoseconds of its small exponentials. */
const [SOLVES_PER_STEP, DENSE_TIME] = [90, 2e6];

export class KrylovLinearization implements Linearization {
  private matrix: SparseMatrix;
  private enclosed: Enclosure | undefined;
  /** Holds the factor and the spaces of one attempt. */
  private readonly attempt = new Owner();
  private operator: Operator | undefined;
  private dimension = 0;
  private readonly maxDimension: number;
  /** The longest step that each sort of space is expected to manage. */
  private readonly reach = { polynomial: Infinity, inverted: Infinity };

  /** Of `memory`, in bytes, half is for the spaces and half for a factor. */
  constructor(
    private readonly system: System,
    private readonly memory: number,
  ) {
    this.matrix = identityMatrix(1);
    const room = Math.floor(memory / 2 / (SPACES_PER_STEP * system.initial.byteLength));
    this.maxDimension = Math.max(DIMENSIONS.least, Math.min(DIMENSIONS.most, room));
  }

  get norm(): number {
    return this.enclosure.norm;
  }

  private get enclosure(): Enclosure {
    return (this.enclosed ??= enclose(this.matrix));
  }

  moveTo(time: number, state: Float64Array): void {
    this.free();
    this.matrix = this.system.jacobian.sparse(time, state);
    this.enclosed = undefined;
  }

  apply(vector: Float64Array): Float64Array {
    this.system.work.jacobianProducts++;
    return this.matrix.apply(new Vector(vector)).data;
  }

  begin(size: number): void {
    this.attempt.free();
    this.dimension = 0;
    const isInverted = size * FILL > this.reach.polynomial && this.inversionCost() < Infinity;
    this.operator = isInverted ? this.inverse(size) : { map: this.matrix, size };
    if (!isInverted) this.reach.inverted *= RECOVERY;
  }

  expand(data: Float64Array, accuracy: Accuracy): PhiSum | undefined {
    const { operator, maxDimension } = this;
    if (data.every((entry) => entry === 0)) return () => data;
    if (!operator) return undefined;
    const space = this.attempt.hold(new PhiSpace(operator));
    const isGood = space.build(new Vector(data), accuracy, maxDimension);
    const isInverted = operator.pole !== undefined;
    this.system.work[isInverted ? 'solves' : 'jacobianProducts'] += space.dimension;
    this.dimension = Math.max(this.dimension, space.dimension);
    const factor = isGood ? ((FILL * maxDimension) / this.dimension) ** 2 : 1 / 2;
    this.reach[isInverted ? 'inverted' : 'polynomial'] = operator.size * factor;
    return isGood ? (share, weights) => space.sum(share, weights) : undefined;
  }

  affordable(next: number, ideal: number): number {
    const { polynomial, inverted } = this.reach;
    if (next <= polynomial) return next;
    const pays = Math.min(ideal, inverted) / polynomial > this.inversionCost();
    return pays ? Math.min(next, inverted) : polynomial;
  }

  free(): void {
    this.attempt.free();
    this.matrix.free();
  }

  /** Of a step by shift-and-invert, in polynomial steps of the largest dimension. */
  private inversionCost(): number {
    const { matrix, maxDimension } = this;
    const isSymmetric = this.enclosure.isHermitian;
    const analysis = this.system.jacobian.analysis(matrix);
    const { factorTime, solveTime, peakBytes } = analysis.forecast({ complex: false, isSymmetric });
    if (peakBytes > this.memory / 2) return Infinity;
    const polynomialTime = 2 * maxDimension * (matrix.entries + (matrix.rows * maxDimension) / 2);
    return (factorTime + SOLVES_PER_STEP * solveTime + DENSE_TIME) / (polynomialTime + DENSE_TIME);
  }

  /** Nothing if the pole is an eigenvalue. */
  private inverse(size: number): Operator | undefined {
    const { attempt, matrix, system } = this;
    const pole = POLE / size;
    const identity = attempt.hold(identityMatrix(matrix.rows));
    const shifted = attempt.hold(matrix.plus(identity, new Complex(-pole)));
    const [factor] = Factorization.ofEach(system.jacobian.analysis(matrix), [
      { matrix: shifted, isHermitian: this.enclosure.isHermitian },
    ]);
    system.work.factorizations++;
    if (!factor) return undefined;
    attempt.hold(factor);
    return { map: { rows: matrix.rows, apply: (vector) => solveOne(factor, vector) }, pole, size };
  }
}
