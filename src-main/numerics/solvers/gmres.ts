/**
 * Restarted GMRES (Saad and Schultz, 1986). The preconditioner stands on the right, so the residual
 * that is minimised is that of the system itself.
 */
import { Complex } from '../complex.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import type { LinearMap } from '../linalg/operator.js';
import type { Stop } from '../krylov/problem.js';
import { Vector } from '../linalg/vector.js';
import type { Task } from '../task.js';
import type { Preconditioner } from './preconditioner.js';

const METHOD = 'gmres';
/** A cycle that leaves more of the residual than this has stagnated. */
const STAGNATION = 0.9999;

export interface GmresSettings {
  readonly tolerance: number;
  readonly maxProducts: number;
  readonly restart: number;
  readonly preconditioner: Preconditioner;
}

export interface Solution {
  readonly x: Vector;
  /** ‖b − Ax‖/‖b‖, computed from x. */
  readonly residual: number;
  readonly products: number;
  readonly stop: Stop;
}

/** min ‖β·e_1 − H·y‖ for a growing Hessenberg matrix, kept triangular by plane rotations. */
export class LeastSquares {
  private readonly rotations: { readonly c: Complex; readonly s: Complex }[] = [];
  private readonly columns: Complex[][] = [];
  private readonly right: Complex[];

  constructor(beta: number) {
    this.right = [new Complex(beta)];
  }

  get residual(): number {
    return this.right[this.columns.length].abs();
  }

  /** A column that is zero after the rotations is left out, and false is returned. */
  add(column: Complex[]): boolean {
    const k = this.columns.length;
    for (let j = 0; j < k; j++) this.rotate(column, j);
    const length = Math.hypot(column[k].abs(), column[k + 1].abs());
    if (!(length > 0 && length < Infinity)) return false;
    this.rotations.push({ c: column[k].scale(1 / length), s: column[k + 1].scale(1 / length) });
    this.right.push(Complex.ZERO);
    this.rotate(column, k);
    this.rotate(this.right, k);
    this.columns.push(column);
    return true;
  }

  solve(): Vector {
    const y = this.right.slice(0, -1);
    for (let j = y.length - 1; j >= 0; j--) {
      y[j] = y[j].div(this.columns[j][j]);
      for (let i = 0; i < j; i++) y[i] = y[i].sub(this.columns[j][i].mul(y[j]));
    }
    return Vector.of(y);
  }

  private rotate(list: Complex[], j: number): void {
    const { c, s } = this.rotations[j];
    const [upper, lower] = [list[j], list[j + 1]];
    list[j] = c.conj().mul(upper).add(s.conj().mul(lower));
    list[j + 1] = c.mul(lower).sub(s.mul(upper));
  }
}

export function* gmres(
  matrix: LinearMap & { readonly complex: boolean },
  b: Vector,
  settings: GmresSettings,
): Task<Solution> {
  const { tolerance, maxProducts, restart, preconditioner } = settings;
  const scale = b.norm();
  let best = { x: Vector.zeros(b.length), residual: scale === 0 ? 0 : 1 };
  let rest = b;
  let products = 0;
  const process = new ArnoldiProcess(
    { rows: matrix.rows, apply: (vector) => matrix.apply(preconditioner.apply(vector)) },
    matrix.complex || b.complex,
  );
  try {
    while (best.residual > tolerance) {
      if (products >= maxProducts) return { ...best, products, stop: 'step-limit' };
      const small = new LeastSquares(process.start(rest));
      do {
        process.expand();
        products++;
        if (!small.add(process.lastColumn.toArray())) break;
        yield { method: METHOD, products, error: small.residual / scale };
      } while (
        small.residual > (tolerance * scale) / 2 &&
        process.size < restart &&
        products < maxProducts &&
        !process.isInvariant()
      );
      const x = best.x.plus(preconditioner.apply(process.combine(small.solve())));
      rest = b.minus(matrix.apply(x));
      products++;
      const [residual, before] = [rest.norm() / scale, best.residual];
      if (residual < before) best = { x, residual };
      if (residual <= tolerance) break;
      const isAtFloor = small.residual / scale < residual / 4 && !(residual < before / 2);
      if (isAtFloor) return { ...best, products, stop: 'rounding-floor' };
      if (!(residual < STAGNATION * before)) return { ...best, products, stop: 'stagnated' };
    }
    return { ...best, products, stop: 'converged' };
  } finally {
    process.free();
  }
}
