/**
 * Grids whose impedance matches f(z) = Σ y/(z − a) on a band, after Asvadurov, Druskin and
 * Knizhnerman. The poles within the band are kept. A Gauss rule replaces the others, in the variable
 * κ that maps the outside of the band into the unit disc.
 */
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { tridiagonalEigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import type { RealSteps } from './steps.js';

/** The design costs the cube of this. */
export const MAX_GRID_SIZE = 1500;
/** A pole that misses the band by less than this share of the gap to the next is kept too. */
const NEAR_MISS = 1e-3;
/** The search for a size ends after so many more points have brought nothing. */
const PATIENCE = 8;
/** No error is trusted to stall above this, since a wide band converges slowly at first. */
const STALLS_BELOW = 1e-9;
const MAX_ADDED = 250;
const FIRST_RULE = 24;

/** The poles descend from at most 0, and the residues are positive. */
export interface Fractions {
  readonly poles: Float64Array;
  readonly residues: Float64Array;
}

export interface BandGrid extends Fractions {
  readonly steps: RealSteps;
  /** Row j is the mode of pole j, of length 1 once its entries are scaled by √ĥ. */
  readonly modes: DenseMatrix;
}

/** Each column combines the modes of the poles that were not kept into that of a new pole. */
export interface Mixtures {
  readonly expanding: DenseMatrix;
  readonly reducing: DenseMatrix;
}

interface Tridiagonal {
  readonly diagonal: number[];
  readonly off: number[];
  readonly basis: DenseMatrix;
}

export function checkGridSize(size: number, remedy: string): void {
  if (size <= MAX_GRID_SIZE) return;
  throw new InputError(
    'grid/too-large',
    `An optimal grid would need at least ${formatCount(size)} points, two for each wavelength along it, and the limit is ${formatCount(MAX_GRID_SIZE)}. ${remedy}`,
  );
}

export function sumOfFractions({ poles, residues }: Fractions, z: number): number {
  let sum = 0;
  for (let i = poles.length - 1; i >= 0; i--) sum += residues[i] / (z - poles[i]);
  return sum;
}

/** Lanczos steps on a diagonal matrix from √weights, with full reorthogonalisation. */
function* tridiagonalise(
  entries: Float64Array,
  weights: Float64Array,
  count: number,
): Task<Tridiagonal> {
  const apply = ({ data }: Vector): Vector => new Vector(data.map((x, i) => x * entries[i]));
  const process = new ArnoldiProcess({ rows: entries.length, apply }, false);
  const [diagonal, off, columns]: [number[], number[], Vector[]] = [[], [], []];
  try {
    process.start(new Vector(weights.map(Math.sqrt)));
    for (let j = 0; j < count; j++) {
      columns.push(process.residualVector());
      process.expand();
      diagonal.push(process.lastColumn.data[j]);
      off.push(process.residualNorm);
      yield { method: 'band', products: 0 };
    }
  } finally {
    process.free();
  }
  return { diagonal, off, basis: DenseMatrix.fromColumns(columns) };
}

function total(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The one grid that has this impedance. A pole at 0 gives it an end without flux. */
function* gridOf({ poles, residues }: Fractions): Task<BandGrid> {
  const size = poles.length;
  const { diagonal, off, basis } = yield* tridiagonalise(poles, residues, size);
  const [primary, dual] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    dual[i] =
      i === 0 ? 1 / total(residues) : 1 / ((off[i - 1] * primary[i - 1]) ** 2 * dual[i - 1]);
    primary[i] = -1 / (diagonal[i] * dual[i] + (i === 0 ? 0 : 1 / primary[i - 1]));
  }
  if (poles[0] === 0) primary[size - 1] = Infinity;
  return { poles, residues, steps: { primary, dual }, modes: basis };
}

function weightAt(kappa: number): number {
  return -kappa / ((1 - kappa) * (1 + kappa));
}

function widened(poles: Float64Array, [low, high]: Interval): Interval {
  const next = poles.findIndex((pole) => pole < low);
  if (next < 0 || next + 1 === poles.length) return [low, high];
  const gap = poles[next] - poles[next + 1];
  return [low - poles[next] < NEAR_MISS * gap ? poles[next] - gap / 2 : low, high];
}

export class PadeChebyshev {
  readonly band: Interval;
  /** The number of poles that every grid has exactly. */
  readonly kept: number;
  /** The poles that are not kept: the part of the impedance that is smooth on the band. */
  readonly smooth: Fractions;
  private readonly kappas: Float64Array;
  private readonly weights: Float64Array;
  private lanczos?: Tridiagonal;

  constructor(
    private readonly target: Fractions,
    band: Interval,
  ) {
    const { poles, residues } = target;
    this.band = widened(poles, band);
    const [low, high] = this.band;
    this.kept = poles.filter((pole) => pole >= low).length;
    this.smooth = { poles: poles.subarray(this.kept), residues: residues.subarray(this.kept) };
    this.kappas = this.smooth.poles.map((pole) => {
      const distance = (low - pole) / (high - low);
      return -1 / (Math.sqrt(distance) + Math.sqrt(1 + distance)) ** 2;
    });
    this.weights = this.kappas.map((kappa, i) => weightAt(kappa) * this.smooth.residues[i]);
  }

  /** The sizes for which there is a grid. */
  get sizes(): readonly [least: number, most: number] {
    return [this.kept + 1, Math.min(MAX_GRID_SIZE, this.target.poles.length)];
  }

  /** What stands in for `smooth` on a grid of this size. */
  *smoothPart(size: number): Task<Fractions> {
    const { nodes, vectors } = yield* this.rule(size - this.kept);
    const [[low, high], mass] = [this.band, total(this.weights)];
    return {
      poles: nodes.map((t) => low + ((high - low) * (1 + t) ** 2) / (4 * t)),
      residues: nodes.map((t, j) => (vectors.at(0, j).re ** 2 * mass) / weightAt(t)),
    };
  }

  *grid(size: number): Task<BandGrid> {
    const smooth = yield* this.smoothPart(size);
    const joined = (part: keyof Fractions): Float64Array =>
      Float64Array.from([...this.target[part].subarray(0, this.kept), ...smooth[part]]);
    return yield* gridOf({ poles: joined('poles'), residues: joined('residues') });
  }

  /** The largest relative error of the smooth part, at so many evenly spaced points of the band. */
  errorOnBand(count: number): (size: number) => Task<number> {
    const points = this.points(count);
    const truth = points.map((z) => sumOfFractions(this.smooth, z));
    const smoothPart = this.smoothPart.bind(this);
    return function* (size) {
      const own = yield* smoothPart(size);
      return largest(points.map((z, k) => Math.abs(sumOfFractions(own, z) / truth[k] - 1)));
    };
  }

  points(count: number): Float64Array {
    const [low, high] = this.band;
    return new Float64Array(count).map((_, k) => low + (k * (high - low)) / (count - 1));
  }

  /** The least size that meets the tolerance, or else the best that was met on the way. */
  *leastSize(errorAt: (size: number) => Task<number>, tolerance: number): Task<number> {
    const [least, most] = this.sizes;
    let best = { size: least, error: Infinity };
    for (let size = least; size <= Math.min(most, this.kept + MAX_ADDED); size++) {
      const error = yield* errorAt(size);
      if (error < best.error) best = { size, error };
      if (error <= tolerance || (best.error < STALLS_BELOW && size > best.size + PATIENCE)) break;
      yield { method: 'band', products: 0 };
    }
    return best.size;
  }

  *mixtures(size: number): Task<Mixtures> {
    const count = size - this.kept;
    const { nodes, vectors, basis } = yield* this.rule(count);
    const { rows, entries } = basis.part([0, basis.rows], [0, count]).multiply(vectors);
    const scaled = (power: number): DenseMatrix => {
      const data = entries.data.map((entry, index) => {
        const j = Math.floor(index / rows);
        const ratio = weightAt(this.kappas[index % rows]) / weightAt(nodes[j]);
        return Math.sign(vectors.entries.data[j * count]) * entry * ratio ** power;
      });
      return new DenseMatrix(rows, new Vector(data));
    };
    return { expanding: scaled(1 / 2), reducing: scaled(-1 / 2) };
  }

  /** The Gauss rule in κ. Its nodes ascend, so the new poles descend. */
  private *rule(
    count: number,
  ): Task<{ nodes: Float64Array; vectors: DenseMatrix; basis: DenseMatrix }> {
    if (!this.lanczos || this.lanczos.diagonal.length < count) {
      const ahead = Math.max(count, FIRST_RULE, 2 * (this.lanczos?.diagonal.length ?? 0));
      const steps = Math.min(ahead, this.kappas.length);
      this.lanczos = yield* tridiagonalise(this.kappas, this.weights, steps);
    }
    const { diagonal, off, basis } = this.lanczos;
    const { values, vectors } = tridiagonalEigen(diagonal.slice(0, count), off.slice(0, count - 1));
    return { nodes: values, vectors, basis };
  }
}
