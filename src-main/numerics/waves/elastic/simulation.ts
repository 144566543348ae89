/** An elastic run: its traces, its snapshots, and the energy by which its stability is watched. */
import { InputError } from '../../errors.js';
import type { Task } from '../../task.js';
import { FIELDS, VX, VY, type ElasticGrid } from './grid.js';
import { ElasticStepper, type Survey } from './stepper.js';

export const ELASTIC_METHOD = 'leapfrog';
/** The kernel returns after about so many updates of a cell. */
const UPDATES_PER_CALL = 3e7;
/** Measuring the energy costs about two steps, so it is done more seldom on a large grid. */
const ENERGY = { samples: 500, leastGap: 4, largeGap: 64, cellsPerGap: 20_000 };
/**
 * Once the sources are silent, the energy has grown if it is `aboveStart` times what they left, or
 * `aboveLeast` times its least value since. Layers do give back a little, and below `noise` times the
 * peak a rise is of no account. At `hopeless` times the peak the run ends.
 */
const GROWTH = { aboveStart: 1.5, aboveLeast: 30, noise: 1e-10, hopeless: 1e4 };

/** Velocities to be kept at some steps, on the cells where these dual lines cross. */
export interface Camera {
  readonly steps: readonly number[];
  readonly lines: readonly (readonly number[])[];
}

export interface Snapshot {
  readonly step: number;
  readonly velocities: readonly Float64Array[];
}

export interface EnergySample {
  readonly step: number;
  readonly kinetic: number;
  readonly total: number;
}

export interface Simulation {
  /** Fewer than asked for if the run blew up. */
  readonly steps: number;
  /** For vx and vy, a trace from time 0 for each receiver. */
  readonly traces: readonly (readonly Float64Array[])[];
  /** For each camera, in the order of time. */
  readonly snapshots: readonly (readonly Snapshot[])[];
  readonly energies: readonly EnergySample[];
  /** If the energy grew with the sources silent: the step of its least value. */
  readonly growthFrom?: number;
}

class EnergyWatch {
  readonly samples: EnergySample[] = [{ step: 0, kinetic: 0, total: 0 }];
  /** While the sources sounded. */
  private peak = 0;
  /** The first and the least sample since they fell silent. */
  private quiet?: { readonly first: EnergySample; least: EnergySample };

  measure(stepper: ElasticStepper): void {
    const sample = { step: stepper.steps, ...stepper.energy() };
    if (!Number.isFinite(sample.total))
      throw new InputError(
        'elastic/overflow',
        'The energy of the waves overflows. Scale down the amplitudes or the wavelet.',
        ['sources'],
      );
    if (!this.quiet || stepper.lastLoudStep > this.quiet.first.step || this.peak === 0) {
      this.peak = Math.max(this.peak, sample.total);
      this.quiet = { first: sample, least: sample };
    }
    if (sample.total < this.quiet.least.total) this.quiet.least = sample;
    this.samples.push(sample);
  }

  private get latest(): number {
    return this.samples[this.samples.length - 1].total;
  }

  get isHopeless(): boolean {
    return this.latest > GROWTH.hopeless * this.peak;
  }

  get growthFrom(): number | undefined {
    if (!this.quiet || this.latest <= GROWTH.noise * this.peak) return undefined;
    const { first, least } = this.quiet;
    const allowed = Math.min(GROWTH.aboveStart * first.total, GROWTH.aboveLeast * least.total);
    return this.latest > allowed ? least.step : undefined;
  }
}

function energyGap(cells: number, steps: number): number {
  const forSize = Math.min(ENERGY.largeGap, cells / ENERGY.cellsPerGap);
  return Math.ceil(Math.max(ENERGY.leastGap, forSize, steps / ENERGY.samples));
}

function* march(
  stepper: ElasticStepper,
  steps: number,
  receivers: number,
  cameras: readonly Camera[],
): Task<Simulation> {
  const cells = stepper.grid.length / FIELDS;
  const [gap, batch] = [energyGap(cells, steps), Math.ceil(UPDATES_PER_CALL / cells)];
  const traces = Array.from({ length: 2 * receivers }, () => new Float64Array(steps + 1));
  const [watch, snapshots] = [new EnergyWatch(), cameras.map((): Snapshot[] => [])];
  const pending = cameras.map((camera) => [...new Set(camera.steps)].sort((a, b) => b - a));
  for (;;) {
    const step = stepper.steps;
    cameras.forEach(({ lines: [across, down] }, k) => {
      if (pending[k].at(-1) !== step) return;
      pending[k].pop();
      const velocities = [VX, VY].map((field) => stepper.velocities(field, across, down));
      snapshots[k].push({ step, velocities });
    });
    if (step === steps || watch.isHopeless) break;
    yield { method: ELASTIC_METHOD, products: 0, iterations: step, fraction: step / steps };
    const shots = pending.map((later) => later.at(-1) ?? steps);
    const next = Math.min(steps, step + batch, step + gap - (step % gap), ...shots);
    stepper.advance(next - step).forEach((value, k) => {
      traces[k % traces.length][step + 1 + Math.floor(k / traces.length)] = value;
    });
    if (next % gap === 0 || next === steps) watch.measure(stepper);
  }
  const kept = traces.map((trace) => trace.subarray(0, stepper.steps + 1));
  return {
    steps: stepper.steps,
    traces: [kept.slice(0, receivers), kept.slice(receivers)],
    snapshots,
    energies: watch.samples,
    growthFrom: watch.growthFrom,
  };
}

export function* simulate(
  grid: ElasticGrid,
  survey: Survey,
  steps: number,
  cameras: readonly Camera[] = [],
): Task<Simulation> {
  const stepper = new ElasticStepper(grid, survey);
  try {
    return yield* march(stepper, steps, survey.receivers.length, cameras);
  } finally {
    stepper.free();
  }
}
