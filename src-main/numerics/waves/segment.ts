/** A uniform grid from 0 to a wall, and the matrices that carry fields between it and an optimal one. */
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import type { Task } from '../task.js';
import type { BandGrid, Fractions, PadeChebyshev } from './pade-chebyshev.js';
import type { RealSteps } from './steps.js';

/** The matrices cost the square of this. */
export const MAX_FINE_NODES = 20_000;
/** The modes are formed for so many values at a time. */
const BATCH = 2 ** 20;

export type Wall = 'dirichlet' | 'neumann';

export interface Segment {
  readonly step: number;
  /** The distance to the wall, in half steps. */
  readonly halves: number;
  readonly end: Wall;
}

export interface Transfer {
  /** Fine nodes × optimal nodes. */
  readonly expansion: DenseMatrix;
  /** Its left inverse. */
  readonly reduction: DenseMatrix;
}

/** A node on a Dirichlet wall does not count. */
export function nodeCount({ halves, end }: Segment): number {
  return end === 'dirichlet' ? Math.ceil(halves / 2) : Math.floor(halves / 2) + 1;
}

export function fineSteps(segment: Segment): RealSteps {
  const [{ step, halves, end }, count] = [segment, nodeCount(segment)];
  const [primary, dual] = [0, 1].map(() => new Float64Array(count).fill(step));
  const rest = (halves / 2 - (count - 1)) * step;
  primary[count - 1] = end === 'dirichlet' ? rest : Infinity;
  if (end === 'neumann') dual[count - 1] = step / 2 + rest;
  dual[0] -= step / 2;
  return { primary, dual };
}

/** Mode i turns by this many times π/halves from node to node. */
function turnOf({ end }: Segment, mode: number): number {
  return end === 'dirichlet' ? 2 * mode + 1 : 2 * mode;
}

export function fineImpedance(segment: Segment): Fractions {
  const { step, halves } = segment;
  const turns = new Float64Array(nodeCount(segment)).map((_, i) => turnOf(segment, i));
  return {
    poles: turns.map((turn) => -(((2 / step) * Math.sin((Math.PI * turn) / (2 * halves))) ** 2)),
    residues: turns.map((turn) => (turn % halves === 0 ? 2 : 4) / (halves * step)),
  };
}

/** The fine modes at these nodes, orthonormal in the product with the dual steps. */
function fineModes(segment: Segment): (nodes: readonly number[]) => DenseMatrix {
  const period = 2 * segment.halves;
  const cosines = new Float64Array(period).map((_, k) => Math.cos((2 * Math.PI * k) / period));
  const heights = fineImpedance(segment).residues.map(Math.sqrt);
  return ([from, to]) => {
    const modes = DenseMatrix.zeros(to - from, heights.length);
    const { data } = modes.entries;
    for (let i = 0, at = 0; i < heights.length; i++) {
      const turn = turnOf(segment, i);
      for (let j = from; j < to; j++) data[at++] = heights[i] * cosines[(j * turn) % period];
    }
    return modes;
  };
}

function rescaled(
  matrix: DenseMatrix,
  factor: (row: number, column: number) => number,
): DenseMatrix {
  const { rows, entries } = matrix;
  const data = entries.data.map((entry, k) => entry * factor(k % rows, Math.floor(k / rows)));
  return new DenseMatrix(rows, new Vector(data));
}

/** The first rows of the fine modes, with those that were not kept mixed, times the optimal modes. */
function* carried(
  segment: Segment,
  grid: BandGrid,
  mixture: DenseMatrix,
  rows: number,
): Task<DenseMatrix> {
  const size = grid.poles.length;
  const [kept, images] = [size - mixture.columns, DenseMatrix.zeros(rows, size)];
  const [modesAt, batch] = [fineModes(segment), Math.ceil(BATCH / nodeCount(segment))];
  for (let from = 0; from < rows; from += batch) {
    const { rows: height, entries } = modesAt([from, Math.min(rows, from + batch)]);
    images.place(from, 0, new DenseMatrix(height, entries.view(0, height * kept)));
    images.place(
      from,
      kept,
      new DenseMatrix(height, entries.view(height * kept)).multiply(mixture),
    );
    yield { method: 'band', products: 0 };
  }
  return images.multiply(grid.modes);
}

/** To the first so many fine nodes. It does not depend on the frequency, so it serves any time. */
export function* expansionOf(
  segment: Segment,
  design: PadeChebyshev,
  grid: BandGrid,
  rows = Infinity,
): Task<DenseMatrix> {
  const { expanding } = yield* design.mixtures(grid.poles.length);
  const roots = grid.steps.dual.map(Math.sqrt);
  const modes = yield* carried(segment, grid, expanding, Math.min(rows, nodeCount(segment)));
  return rescaled(modes, (_, j) => roots[j]);
}

export function* reductionOf(
  segment: Segment,
  design: PadeChebyshev,
  grid: BandGrid,
): Task<DenseMatrix> {
  const { reducing } = yield* design.mixtures(grid.poles.length);
  const [roots, widths] = [grid.steps.dual.map(Math.sqrt), fineSteps(segment).dual];
  const modes = yield* carried(segment, grid, reducing, widths.length);
  return rescaled(modes, (i, j) => widths[i] / roots[j]).adjoint();
}

/** From a matrix that carries u between two grids, the one that carries its differences v. */
export function forDifferences(matrix: DenseMatrix, from: RealSteps, to: RealSteps): DenseMatrix {
  const [inner, outer] = [from, to].map(({ primary }) => primary.filter(Number.isFinite));
  const sum = new Float64Array(matrix.rows + 1);
  const columns = Array.from(inner, (step, j) => {
    // A unit difference at j is a field of −step up to node j, and of 0 beyond.
    matrix.column(j).data.forEach((entry, i) => (sum[i] += entry));
    return new Vector(outer.map((own, i) => (step * (sum[i] - sum[i + 1])) / own));
  });
  return DenseMatrix.fromColumns(columns);
}
