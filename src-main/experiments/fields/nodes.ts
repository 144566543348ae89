/** The nodes of a graph that are kept, under the labels by which the user knows them. */
import { textArray, type NumericArray } from '../../io/npy.js';
import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';

const LISTED = 8;
/** A whole number that fits in 64 bits, written in the one usual way. */
const NUMBER = /^(0|-?[1-9]\d{0,18})$/;

export class Nodes {
  /** `kept` are rows of the matrix, ascending. */
  constructor(
    private readonly matrix: Pick<SparseMatrix, 'rows' | 'labels'>,
    private readonly kept: Uint32Array,
  ) {}

  labelOf(position: number): string {
    return this.labelOfRow(this.kept[position]);
  }

  positionOf(label: string): number {
    const wanted = label.normalize();
    const position = this.kept.findIndex((row) => this.labelOfRow(row) === wanted);
    if (position >= 0) return position;
    const problem =
      this.kept.length < this.matrix.rows
        ? 'is not among the nodes that are kept'
        : 'is not in the graph';
    const examples = Array.from(this.kept.subarray(0, 3), (row) => this.labelOfRow(row));
    throw new InputError(
      'graph/no-such-node',
      `Node ${label} ${problem}. Choose one that is, such as ${examples.join(', ')}.`,
    );
  }

  /** Named nodes are numbered in the order of their names, which come as a second array. */
  arrays(): Record<string, NumericArray> {
    const { kept, matrix } = this;
    const isNumber = (label: string): boolean =>
      NUMBER.test(label) &&
      (label.length < 19 || BigInt.asIntN(64, BigInt(label)) === BigInt(label));
    const isNumbered = matrix.labels?.every(isNumber) ?? true;
    const data = BigInt64Array.from(kept, (row) =>
      BigInt(isNumbered ? this.labelOfRow(row) : row + 1),
    );
    const nodes = { type: 'int64', shape: [kept.length], data } as const;
    return isNumbered
      ? { nodes }
      : { nodes, nodeNames: textArray(Array.from(kept, (row) => this.labelOfRow(row))) };
  }

  warnings(): string[] {
    const { kept, matrix } = this;
    if (kept.length === matrix.rows) return [];
    const dropped: string[] = [];
    for (let [row, next] = [0, 0]; row < matrix.rows && dropped.length <= LISTED; row++) {
      if (kept[next] === row) next++;
      else dropped.push(dropped.length < LISTED ? this.labelOfRow(row) : '…');
    }
    return [
      `The largest component has ${formatCount(kept.length)} of the ${formatCount(matrix.rows)} nodes. Dropped: ${dropped.join(', ')}.`,
    ];
  }

  private labelOfRow(row: number): string {
    return this.matrix.labels?.[row] ?? String(row + 1);
  }
}
