/** Five-point differences on a rectangle, where each axis may go on in steps of its own. */
import { Complex } from '../complex.js';
import { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import type { Steps } from './steps.js';

export type Wall = 'dirichlet' | 'neumann';

/** What an axis goes on with beyond its last node. That node gets the first dual step as well. */
export interface Extension extends Steps {
  /** For each dual step: its integral of k² less the k² at the edge. */
  readonly contrast: readonly Complex[];
}

export type Ending = Wall | Extension;

/** A point of the rectangle, in steps from its corner. */
export type Place = readonly [x: number, y: number];

/** The unknowns along one axis. */
export interface Line {
  /** The unknown that node 0 of the rectangle would have. */
  readonly offset: number;
  readonly cells: number;
  /** The width of each unknown's cell. */
  readonly widths: readonly Complex[];
  readonly contrast: readonly Complex[];
  /** The reciprocal of the step before each unknown, and after the last. */
  readonly links: readonly Complex[];
}

export function lineOf(cells: number, step: number, endings: readonly Ending[]): Line {
  const [half, inner] = [new Complex(step / 2), new Complex(1 / step)];
  const [low, high] = endings.map((ending): Omit<Line, 'offset' | 'cells'> => {
    if (ending === 'dirichlet') return { widths: [], contrast: [], links: [] };
    if (ending === 'neumann')
      return { widths: [half], contrast: [Complex.ZERO], links: [Complex.ZERO] };
    const { primary, dual, contrast } = ending;
    const links = primary.map((length) => length.inverse());
    return { widths: dual.with(0, dual[0].add(half)), contrast, links };
  });
  const around = (part: keyof typeof low, count: number, value: Complex): Complex[] => [
    ...low[part].toReversed(),
    ...new Array<Complex>(count).fill(value),
    ...high[part],
  ];
  return {
    offset: low.widths.length - 1,
    cells,
    widths: around('widths', cells - 1, new Complex(step)),
    contrast: around('contrast', cells - 1, Complex.ZERO),
    links: around('links', cells, inner),
  };
}

/** The node of the rectangle whose medium an unknown has. */
function nodeOf({ offset, cells }: Line, index: number): number {
  return Math.max(0, Math.min(cells, index - offset));
}

export class Lattice {
  readonly columns: number;
  readonly rows: number;

  constructor(
    readonly x: Line,
    readonly y: Line,
  ) {
    [this.columns, this.rows] = [x.widths.length, y.widths.length];
  }

  get order(): number {
    return this.columns * this.rows;
  }

  /** The unknown at a node of the rectangle. Nothing on a wall that is held at zero. */
  indexOf(i: number, j: number): number | undefined {
    const [column, row] = [i + this.x.offset, j + this.y.offset];
    const isInside = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
    return isInside ? row * this.columns + column : undefined;
  }

  /** The unknowns around a point, with their bilinear weights. */
  around([x, y]: Place): { index: number; weight: number }[] {
    const [i, j] = [Math.floor(x), Math.floor(y)];
    return [0, 1, 2, 3].flatMap((corner) => {
      const [right, up] = [corner % 2, corner >> 1];
      const weight = (right ? x - i : 1 - x + i) * (up ? y - j : 1 - y + j);
      const index = this.indexOf(i + right, j + up);
      return index === undefined || weight === 0 ? [] : [{ index, weight }];
    });
  }

  /** The values at the nodes of the rectangle, x first. */
  interior(unknowns: Vector): Vector {
    const [width, height] = [this.x.cells + 1, this.y.cells + 1];
    const field = Vector.zeros(width * height, unknowns.complex);
    for (let node = 0; node < field.length; node++) {
      const index = this.indexOf(node % width, Math.floor(node / width));
      if (index !== undefined) field.set(node, unknowns.at(index));
    }
    return field;
  }

  /** Δ + k², with each row times the area of its cell, which makes it complex symmetric. */
  matrix(squaredWaveNumbers: Float64Array): SparseMatrix {
    const { x, y, columns, rows, order } = this;
    const starts = new Uint32Array(order + 1);
    const indices = new Uint32Array(5 * order);
    const values = Vector.zeros(5 * order, true);
    const [ownX, ownY] = [x, y].map(({ contrast, links }) =>
      contrast.map((term, k) => term.sub(links[k]).sub(links[k + 1])),
    );
    let count = 0;
    const put = (index: number, value: Complex): void => {
      indices[count] = index;
      values.set(count++, value);
    };
    for (let index = 0; index < order; index++) {
      const [i, j] = [index % columns, Math.floor(index / columns)];
      const [width, height] = [x.widths[i], y.widths[j]];
      const squared = squaredWaveNumbers[nodeOf(y, j) * (x.cells + 1) + nodeOf(x, i)];
      if (j > 0) put(index - columns, width.mul(y.links[j]));
      if (i > 0) put(index - 1, height.mul(x.links[i]));
      put(index, height.mul(width.scale(squared).add(ownX[i])).add(width.mul(ownY[j])));
      if (i + 1 < columns) put(index + 1, height.mul(x.links[i + 1]));
      if (j + 1 < rows) put(index + columns, width.mul(y.links[j + 1]));
      starts[index + 1] = count;
    }
    const used = values.view(0, count).narrowed();
    return SparseMatrix.fromRows(order, starts, indices.subarray(0, count), used);
  }
}
