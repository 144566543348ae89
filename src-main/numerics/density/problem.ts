/** What the methods for the Fermi-Dirac density are given, and what they return. */
import type { Stop } from '../krylov/problem.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import type { FermiFit } from '../rational/fermi.js';
import type { Enclosure, Interval } from '../spectral/enclosure.js';

export interface DensitySettings {
  readonly kT: number;
  /** Exactly one of these two. */
  readonly mu?: number;
  readonly electrons?: number;
  readonly spin: number;
  readonly overlap?: SparseMatrix;
  /** Absolute, for each entry. */
  readonly tolerance: number;
  /** Of the rational function, or the number of Lanczos steps. */
  readonly degree?: number;
  /** In bytes. */
  readonly memory: number;
}

export interface DensityProblem extends DensitySettings {
  readonly matrix: SparseMatrix;
  readonly enclosure: Enclosure;
}

/** The state at one chemical potential, spin included. */
export interface Filling {
  readonly mu: number;
  readonly density: Vector;
  readonly electrons: number;
  readonly bandEnergy: number;
  /** Of the worst entry. */
  readonly error: number;
}

export interface Density extends Filling {
  readonly method: string;
  readonly reason?: string;
  readonly stop: Stop;
  readonly errorKind: 'bound' | 'estimate';
  readonly work: {
    readonly products: number;
    readonly solves: number;
    readonly factorizations: number;
  };
  readonly numbers: Readonly<Record<string, number>>;
  /** The approximation in x = (E − μ)/kT, and an interval that holds the energies E. */
  readonly poles?: { readonly fit: FermiFit; readonly spectrum: Interval };
  /** The chemical potentials that were tried, each with its electron count. */
  readonly trials: readonly (readonly [mu: number, electrons: number])[];
}

/** An interval that holds the chemical potential. */
export function potentialRange(
  { mu, electrons = 0, kT, spin, matrix }: DensityProblem,
  [low, high]: Interval,
): Interval {
  if (mu !== undefined) return [mu, mu];
  const level = kT * Math.log(electrons / (spin * matrix.rows - electrons));
  return [low + level - kT, high + level + kT];
}
