/**
 * What a reduced model needs of a wave problem Q(s)u = b, where Q(s) = −Δ + s²/c² and s = iω
 * (Druskin, Remis, Zaslavsky and Zimmerling, "Compressing large-scale wave propagation models via
 * phase-preconditioned rational Krylov subspaces").
 */
import type { DenseMatrix } from '../../linalg/dense.js';
import type { Vector } from '../../linalg/vector.js';
import type { Task } from '../../task.js';
import type { Wall } from '../lattice.js';

export type Side = Wall | 'absorbing';

/** The nodes around a point, with their weights. */
export type Stencil = readonly { readonly index: number; readonly weight: number }[];

/** Fields are columns with a value for each node of the domain. Its owner calls `free`. */
export interface WaveSystem {
  readonly nodes: number;
  /** The nodes that a wall holds at zero. */
  readonly held: readonly number[];
  /** Directions of a basis below this share of the strongest are dropped. */
  readonly rankCut: number;
  solve(frequency: number, loads: DenseMatrix): DenseMatrix;
  /** ω ↦ VᵀQ(iω)V, for a real V that is zero on the held nodes. */
  projection(basis: DenseMatrix): (frequency: number) => DenseMatrix;
  /** The size of Qu − b, which points to the frequencies at which a model is poor. */
  residual(frequency: number, fields: DenseMatrix, loads: DenseMatrix): number;
  free(): void;
}

/** u = g·outgoing + conj(g)·incoming, where g is the phase of a wave that leaves the source. */
export interface Amplitudes {
  readonly outgoing: Vector;
  readonly incoming: Vector;
}

/** A grid of longer steps, on which the snapshots are solved for and split. */
export interface CoarseGrid {
  /** The sources of each group share a factorization. */
  readonly groups: readonly (readonly number[])[];
  solve(shift: number, group: readonly number[]): DenseMatrix;
  /** Interpolates an amplitude to the fine grid. */
  refined(amplitude: Vector): Vector;
  free(): void;
}

/** Takes the oscillation out of the field of each source, and puts it back. */
export interface Splitting {
  /** From each source to the nodes. */
  readonly travelTimes: readonly Float64Array[];
  readonly coarse?: CoarseGrid;
  /** The field is on the coarse grid, if there is one. */
  split(source: number, shift: number, field: Vector): Amplitudes;
  /** g at the nodes. */
  phase(source: number, frequency: number): Vector;
}

export interface Survey {
  readonly system: WaveSystem;
  /** A real column for each source. Any further ones enlarge the space, and have no response. */
  readonly loads: DenseMatrix;
  readonly sources: number;
  readonly receivers: readonly Stencil[];
  /** For each receiver and source, sources first: whether the two are in one place. */
  readonly coincide: readonly boolean[];
  splitting(): Task<Splitting>;
}
