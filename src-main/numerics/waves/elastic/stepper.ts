/** The state of an elastic run in the kernel, and the steps that advance it. */
import { native, type ElasticHandle } from '../../linalg/native.js';
import type { Wavelet } from '../wavelet.js';
import { VX, VY, type ElasticGrid } from './grid.js';
import { compressed, Rim } from './rim.js';
import {
  halfOf,
  receiverEntries,
  sourceEntries,
  type ElasticSource,
  type Position,
} from './stations.js';

/** Below this share of their peak, the sources count as silent. */
const SILENT = 1e-6;

export interface Survey {
  readonly sources: readonly ElasticSource[];
  readonly wavelet: Wavelet;
  readonly receivers: readonly Position[];
}

export class ElasticStepper {
  /** The steps taken. The velocities belong to this many time steps, and the stresses to ½ more. */
  steps = 0;
  /** The last step in which a source was heard. */
  lastLoudStep = 0;
  private loudest = 0;
  private readonly handle: ElasticHandle;

  constructor(
    readonly grid: ElasticGrid,
    private readonly survey: Survey,
  ) {
    const moduli = grid.moduli();
    const rim = new Rim(grid, moduli);
    const [first, second] = rim.halves.map((patches, half) => ({
      rim: patches,
      sources: compressed(
        survey.sources.map((source) =>
          halfOf(source) === half ? sourceEntries(grid, moduli, source) : [],
        ),
      ),
    }));
    const probes = [VX, VY].flatMap((field) =>
      survey.receivers.map((position) => receiverEntries(grid, field, position)),
    );
    const [columns, rows] = grid.axes.map(({ low, high }) => [low / 2, high / 2] as const);
    const layout = { length: rim.length, width: grid.axes[0].lines, columns, rows };
    this.handle = native.startElastic(layout, moduli, first, second, compressed(probes));
  }

  /** Returns a row for each step: vx at every receiver, and then vy. */
  advance(count: number): Float64Array {
    const { sources, wavelet } = this.survey;
    const signals = new Float64Array(count * sources.length);
    for (let k = 0; k < count; k++) {
      this.steps++;
      sources.forEach((source, j) => {
        // The middle of the update that the source enters.
        const time = (this.steps - (1 - halfOf(source)) / 2) * this.grid.model.timeStep;
        const signal = time < source.delay ? 0 : wavelet.at(time - source.delay);
        signals[k * sources.length + j] = signal;
        this.loudest = Math.max(this.loudest, Math.abs(signal));
        if (Math.abs(signal) > SILENT * this.loudest) this.lastLoudStep = this.steps;
      });
    }
    return this.handle.advance(count, signals);
  }

  /** Of the interior, for a unit of length out of the plane. */
  energy(): { kinetic: number; total: number } {
    const unit = this.grid.unitDensity * this.grid.model.medium.step ** 2;
    const [kinetic, total] = this.handle.energy();
    return { kinetic: unit * kinetic, total: unit * total };
  }

  /** vx or vy at the middles of the cells on these dual lines, x first. */
  velocities(field: number, across: readonly number[], down: readonly number[]): Float64Array {
    const [dx, dy] = field === VX ? [1, 0] : [0, 1];
    const indices = new Uint32Array(2 * across.length * down.length);
    let next = 0;
    for (const y of down) {
      for (const x of across) {
        indices[next++] = this.grid.indexOf(field, [x - dx, y - dy]);
        indices[next++] = this.grid.indexOf(field, [x + dx, y + dy]);
      }
    }
    const faces = this.handle.read(indices);
    return new Float64Array(faces.length / 2).map((_, k) => (faces[2 * k] + faces[2 * k + 1]) / 2);
  }

  free(): void {
    this.handle.free();
  }
}
