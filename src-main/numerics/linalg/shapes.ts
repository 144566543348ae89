/** Refusals of operands that do not fit together. `field` is where the operand came from. */
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import type { Vector } from './vector.js';

interface Shape {
  readonly rows: number;
  readonly columns: number;
}

export function formatShape({ rows, columns }: Shape): string {
  return `${formatCount(rows)} × ${formatCount(columns)}`;
}

export function checkSquare(matrix: Shape, field: string): void {
  if (matrix.rows === matrix.columns) return;
  throw new InputError(
    'matrix/not-square',
    `The matrix is ${formatShape(matrix)}, but a square one is needed. Check that it is the right matrix.`,
    [field],
  );
}

export function checkLength(vector: Vector, length: number, field: string): void {
  if (vector.length !== length) {
    throw new InputError(
      'vector/wrong-length',
      `The vector has ${formatCount(vector.length)} entries, but the problem has order ${formatCount(length)}. Give that many.`,
      [field],
    );
  }
  if (!Number.isFinite(vector.norm())) {
    throw new InputError(
      'vector/overflow',
      'The norm of the vector overflows. Scale the vector down.',
      [field],
    );
  }
}
