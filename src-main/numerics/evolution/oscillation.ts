/**
 * A shift-and-invert space sees fast oscillations late, among the stiff modes, and damps them until
 * then. Its results would look settled. So it must not stop before it could have seen them.
 */
import { Complex } from '../complex.js';
import { largest } from '../rounding.js';
import { enclose } from '../spectral/enclosure.js';
import type { System } from './problem.js';

/** A mode that decays by e to this power is gone. */
const DECAYED = 25;
/** A faint mode shows once the space has magnified it by e to this power. */
const MAGNIFIED = 10;
/** A space of this size costs less than a closer look at the matrix. */
const CHEAP_SIZE = 24;
/** The slopes of the lines that are laid against the numerical range. */
const SLOPES = [1, 0.1];

/** From Gershgorin's bound on Re((1 ± i·slope)A), the largest |Im λ| among modes with Re λ ≤ `rate`. */
function frequencyBelow({ matrix }: System, rate: number, slope: number): number {
  const sides = matrix.complex ? [slope, -slope] : [slope];
  return largest(
    sides.map((side) => {
      const turned = matrix.plus(matrix, new Complex(0, side));
      try {
        return (rate - enclose(turned).real[0]) / slope;
      } finally {
        turned.free();
      }
    }),
  );
}

/** The dimension at which a space with this shift shows every oscillation that can last until `time`. */
export function revealingSize(system: System, shift: number, time: number): number {
  const { enclosure, operator } = system;
  const stretch = operator.scale / enclosure.norm;
  const sizeFor = (frequency: number): number =>
    Math.ceil(MAGNIFIED * Math.sqrt(Math.max(0, shift * stretch * frequency) / 2)) || 0;
  let size = sizeFor(largest(enclosure.imaginary.map(Math.abs)));
  for (const slope of SLOPES) {
    if (size <= CHEAP_SIZE) break;
    size = Math.min(size, sizeFor(frequencyBelow(system, DECAYED / time / stretch, slope)));
  }
  return size;
}
