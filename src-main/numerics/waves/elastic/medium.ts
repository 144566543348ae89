/** An isotropic medium that is constant in each square cell. The top is at y = 0, and y is a depth. */
import { largest } from '../../rounding.js';

export const ELASTIC_SIDES = ['left', 'right', 'top', 'bottom'] as const;
export type ElasticSide = (typeof ELASTIC_SIDES)[number];
/** The low and the high end of each axis. */
export const SIDES_OF_AXES = [
  ['left', 'right'],
  ['top', 'bottom'],
] as const;

export interface ElasticMedium {
  readonly cells: readonly [x: number, y: number];
  readonly step: number;
  /** For each cell, x first. The shear speed is 0 in a fluid. */
  readonly pressureSpeeds: Float64Array;
  readonly shearSpeeds: Float64Array;
  readonly densities: Float64Array;
}

export interface SpeedRange {
  readonly slowest: number;
  readonly fastest: number;
}

/** The cells along one side, or else all. */
function cellsOf(
  { cells: [width, height] }: ElasticMedium,
  side?: ElasticSide,
): [first: number, stride: number, count: number] {
  if (side === undefined) return [0, 1, width * height];
  if (side === 'left' || side === 'right') return [side === 'left' ? 0 : width - 1, width, height];
  return [side === 'top' ? 0 : width * (height - 1), 1, width];
}

export function variesAlong(medium: ElasticMedium, side: ElasticSide): boolean {
  const [first, stride, count] = cellsOf(medium, side);
  const cells = Array.from({ length: count }, (_, k) => first + k * stride);
  return [medium.pressureSpeeds, medium.shearSpeeds].some((speeds) =>
    cells.some((cell) => speeds[cell] !== speeds[first]),
  );
}

/** Of the waves in the whole medium, or in the cells along one side. */
export function speedRange(medium: ElasticMedium, side?: ElasticSide): SpeedRange {
  const { pressureSpeeds, shearSpeeds } = medium;
  const [first, stride, count] = cellsOf(medium, side);
  let [slowest, fastest] = [Infinity, 0];
  for (let cell = first; cell < first + count * stride; cell += stride) {
    slowest = Math.min(slowest, shearSpeeds[cell] || pressureSpeeds[cell]);
    fastest = Math.max(fastest, pressureSpeeds[cell]);
  }
  return { slowest, fastest };
}

/**
 * With densities averaged between cells, and shear moduli averaged harmonically, the discrete energy
 * stays positive up to this time step at any contrast. The shear speed counts only where λ < 0.
 */
export function stableTimeStep({ step, pressureSpeeds, shearSpeeds }: ElasticMedium): number {
  return step / Math.max(Math.SQRT2 * largest(pressureSpeeds), 2 * largest(shearSpeeds));
}
