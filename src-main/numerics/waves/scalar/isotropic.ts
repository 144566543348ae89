/** u_tt/c² = Δu + f by five points, on one tensor grid or on two that do not match along y. */
import { Complex } from '../../complex.js';
import { hermitianEigenvalues } from '../../linalg/decompositions.js';
import { DenseMatrix } from '../../linalg/dense.js';
import { native, type WavePanel } from '../../linalg/native.js';
import { Vector } from '../../linalg/vector.js';
import { largest } from '../../rounding.js';
import type { Line, Taps } from './line.js';
import { between, weighted, type Part, type Samples, type Scheme } from './scheme.js';

/** The columns from this place on have their own second axis. */
export interface Joint {
  readonly place: number;
  readonly line: Line;
  /** From that axis to the other one. */
  readonly expansion: DenseMatrix;
  /** Takes a flux back. */
  readonly adjoint: DenseMatrix;
}

export interface Layout {
  readonly x: Line;
  readonly y: Line;
  readonly joint?: Joint;
}

interface Panel extends Part {
  readonly kernel: WavePanel;
  readonly length: number;
}

/** With the adjoint of the expansion the operator stays symmetric, and the energy is conserved. */
export function jointOf(place: number, fine: Line, line: Line): Joint {
  const rows = new Map<number, Map<number, number>>();
  const rowAt = (at: number): Map<number, number> => {
    const row = rows.get(at) ?? new Map(line.tapsAt(at));
    rows.set(at, row);
    return row;
  };
  const expansion = DenseMatrix.fromColumns(
    line.before.map((_, j) => new Vector(fine.reduce((at) => rowAt(at).get(j) ?? 0))),
  );
  const adjoint = DenseMatrix.build(line.count, fine.count, (i, j) =>
    expansion.at(j, i).scale(fine.width(j) / line.width(i)),
  );
  return { place, line, expansion, adjoint };
}

/** The most by which the expansion raises the square of a field's norm. */
export function magnificationOf({ line, expansion, adjoint }: Joint): number {
  const product = adjoint.multiply(expansion);
  const symmetric = DenseMatrix.build(line.count, line.count, (i, j) =>
    product.at(i, j).mul(new Complex(Math.sqrt(line.width(i) / line.width(j)))),
  );
  return largest(hermitianEigenvalues(symmetric));
}

/** The weights of the differences to the nodes before and after, within these nodes. */
function neighbourWeights(line: Line, from: number, to: number): Float64Array[] {
  return [-1, 0].map((shift) =>
    new Float64Array(to - from).map((_, k) => {
      const step = from + k + shift;
      return step < from || step + 1 >= to ? 0 : 1 / (line.steps[step] * line.width(from + k));
    }),
  );
}

/** dt² over the mean of 1/c² in each dual cell. */
function gainsOf(
  [x, y]: readonly Line[],
  [from, to]: readonly number[],
  { columns, values }: Samples,
  timeStep: number,
): Float64Array {
  const gains = new Float64Array((to - from) * y.count);
  const rows = values.length / columns;
  const shares = Float64Array.from(x.before, (part, i) => (x.isFree(i) ? part / x.width(i) : NaN));
  for (let j = 0; j < y.count; j++) {
    if (!y.isFree(j)) continue;
    const [lower, upper] = [j - 1, j].map(
      (node) => Math.min(rows - 1, y.sampleAfter(node)) * columns,
    );
    const share = y.before[j] / y.width(j);
    const inColumn = (k: number): number =>
      share / values[lower + k] ** 2 + (1 - share) / values[upper + k] ** 2;
    for (let i = from; i < to; i++) {
      const mean =
        shares[i] * inColumn(x.sampleAfter(i - 1)) + (1 - shares[i]) * inColumn(x.sampleAfter(i));
      gains[j * (to - from) + i - from] = Number.isNaN(mean) ? 0 : timeStep ** 2 / mean;
    }
  }
  return gains;
}

function panelOf(
  [x, y]: readonly Line[],
  [from, to]: readonly number[],
  gains: Float64Array,
  offset: number,
): Panel {
  const [[left, right], [below, above]] = [
    neighbourWeights(x, from, to),
    neighbourWeights(y, 0, y.count),
  ];
  const stride = to - from + 2;
  return {
    kernel: { left, right, below, above, gains },
    length: stride * (y.count + 2),
    origin: offset + stride + 1 - from,
    stride,
    across: (place) => between((at) => x.tapsAt(at), place).filter(([i]) => i >= from && i < to),
    up: (place) => between((at) => y.tapsAt(at), place),
    gain: (i, j) => gains[j * (to - from) + i - from] / (x.width(i) * y.width(j)),
  };
}

/** The flux at each node of the last fine column is (expanded neighbour − own value)/step. */
function couple({ x, y }: Layout, joint: Joint, [fine, coarse]: readonly Panel[]): Scheme['joint'] {
  const { line, expansion, adjoint } = joint;
  const column = x.first + joint.place;
  const own = (j: number): number => fine.origin + j * fine.stride + column - 1;
  const beyond = (weightAt: (k: number) => number): Taps =>
    line.before
      .map((_, k) => [coarse.origin + k * coarse.stride + column, weightAt(k)] as const)
      .filter(([, weight]) => weight !== 0);
  return {
    fluxes: y.before.map((_, j) =>
      weighted([[own(j), -1], ...beyond((k) => expansion.at(j, k).re)], 1 / x.step),
    ),
    gains: y.before.map((_, j) => [
      [own(j), fine.gain(column - 1, j) * y.width(j)],
      ...beyond((k) => -coarse.gain(column, k) * line.width(k) * adjoint.at(k, j).re),
    ]),
  };
}

/** The samples are speeds. Beyond a joint they must not vary along y. */
export function isotropicScheme(layout: Layout, speeds: Samples, timeStep: number): Scheme {
  const { x, y, joint } = layout;
  const build = (up: Line, range: number[], offset: number): Panel =>
    panelOf([x, up], range, gainsOf([x, up], range, speeds, timeStep), offset);
  const split = joint ? x.first + joint.place : x.count;
  const parts = [build(y, [0, split], 0)];
  if (joint) parts.push(build(joint.line, [split, x.count], parts[0].length));
  const panels = parts.map(({ kernel }) => kernel);
  return {
    length: parts.reduce((sum, { length }) => sum + length, 0),
    parts,
    joint: joint && couple(layout, joint, parts),
    advance: (...steps) => native.advanceIsotropic(panels, ...steps),
  };
}
