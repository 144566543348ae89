/** Reading the arrays of a result. */
import type { NumericArray } from '../io/npy.js';
import { Vector } from '../numerics/linalg/vector.js';

type Arrays = Readonly<Record<string, NumericArray>>;

export function vectorOf({ type, data }: NumericArray): Vector {
  return data instanceof Float64Array
    ? new Vector(data, type === 'complex128')
    : new Vector(Float64Array.from(data as Iterable<number | bigint>, Number));
}

export function relativeGap(first: Vector, second: Vector): number {
  return first.minus(second).norm() / (Math.max(first.norm(), second.norm()) || 1);
}

export function firstArrayDistance(first: Arrays, second: Arrays): number | undefined {
  const [a, b] = [first, second].map((arrays) => Object.values(arrays).at(0));
  return a && a.shape.join() === b?.shape.join()
    ? relativeGap(vectorOf(a), vectorOf(b))
    : undefined;
}
