/**
 * The staggered grid with its layers, in the units of the kernel: the step, the time step and the
 * density of the first cell are 1. Places count half steps, so primary lines are even and dual ones odd.
 */
import type { ElasticLayer } from './layer.js';
import { SIDES_OF_AXES, type ElasticMedium, type ElasticSide } from './medium.js';

/** The fields, in the order of the state. */
export const [VX, VY, SXX, SYY, SXY] = [0, 1, 2, 3, 4];
export const FIELDS = 5;
/** For each field, whether its nodes are dual along x and along y. */
export const STAGGER = [
  [0, 1],
  [1, 0],
  [1, 1],
  [1, 1],
  [0, 0],
] as const;

export type Node = readonly [x: number, y: number];

export interface ElasticModel {
  readonly medium: ElasticMedium;
  readonly timeStep: number;
  /** A side without one is a free surface. */
  readonly layers: Partial<Record<ElasticSide, ElasticLayer>>;
  /** The medium goes on for so many cells before each layer begins. */
  readonly margin?: number;
}

export class GridAxis {
  /** The steps of the layer at the low and at the high end. A free surface has none. */
  readonly steps: readonly (readonly number[])[];
  /** The places of the two ends of the interior, of the medium's origin, and of the last line. */
  readonly low: number;
  readonly high: number;
  readonly origin: number;
  readonly last: number;
  /** The cells of the medium. */
  readonly cells: number;

  constructor({ medium, timeStep, layers, margin = 0 }: ElasticModel, axis: number) {
    this.steps = SIDES_OF_AXES[axis].map(
      (side) => layers[side]?.steps.map((speed) => (speed * timeStep) / medium.step) ?? [],
    );
    const [before, after] = this.steps.map(({ length }) => (length > 0 ? 2 * margin : 0));
    this.cells = medium.cells[axis];
    this.low = this.steps[0].length;
    this.origin = this.low + before;
    this.high = this.origin + 2 * this.cells + after;
    this.last = this.high + this.steps[1].length;
  }

  /** The primary lines. */
  get lines(): number {
    return this.last / 2 + 1;
  }

  /** 0 or 1 on and beyond the low or the high end of the interior, and nothing between them. */
  endAt(place: number): 0 | 1 | undefined {
    if (place <= this.low) return 0;
    return place >= this.high ? 1 : undefined;
  }

  isOnSurface(place: number): boolean {
    return this.isOutermost(place) && (place === this.low || place === this.high);
  }

  isOutermost(place: number): boolean {
    return place === 0 || place === this.last;
  }

  /** The nearest cell of the medium to a dual line. */
  cellAt(place: number): number {
    return Math.max(0, Math.min(this.cells - 1, (place - this.origin) >> 1));
  }
}

export class ElasticGrid {
  readonly axes: readonly GridAxis[];
  /** The numbers that the five fields take in the state. */
  readonly length: number;
  readonly unitDensity: number;

  constructor(readonly model: ElasticModel) {
    this.axes = [0, 1].map((axis) => new GridAxis(model, axis));
    this.length = FIELDS * this.axes[0].lines * this.axes[1].lines;
    this.unitDensity = model.medium.densities[0];
  }

  indexOf(field: number, [x, y]: Node): number {
    return ((y >> 1) * FIELDS + field) * this.axes[0].lines + (x >> 1);
  }

  /** Laid out as the state: 1/ρ at vx and at vy, then λ + 2μ, λ, and μ at sxy. */
  moduli(): Float64Array {
    const { medium, timeStep } = this.model;
    const { pressureSpeeds, shearSpeeds, densities } = medium;
    const [{ unitDensity }, [x, y], pace] = [this, this.axes, timeStep / medium.step];
    const modulus = (speeds: Float64Array, cell: number): number =>
      (densities[cell] / unitDensity) * (speeds[cell] * pace) ** 2;
    const compliance = (cell: number): number => 1 / modulus(shearSpeeds, cell);
    const [moduli, width] = [new Float64Array(this.length), x.lines];
    for (let j = 0; j < y.lines; j++) {
      const [above, row] = [-1, 1].map((offset) => x.cells * y.cellAt(2 * j + offset));
      for (let i = 0, at = j * FIELDS * width; i < width; i++, at++) {
        const left = x.cellAt(2 * i - 1);
        const column = x.cellAt(2 * i + 1);
        const cell = row + column;
        const along = modulus(pressureSpeeds, cell);
        const upper = compliance(above + left) + compliance(above + column);
        moduli[at + VX * width] = (2 * unitDensity) / (densities[cell] + densities[row + left]);
        moduli[at + VY * width] = (2 * unitDensity) / (densities[cell] + densities[above + column]);
        moduli[at + SXX * width] = along;
        moduli[at + SYY * width] = along - 2 * modulus(shearSpeeds, cell);
        moduli[at + SXY * width] = 4 / (upper + (compliance(row + left) + compliance(cell)));
      }
    }
    return moduli;
  }
}
