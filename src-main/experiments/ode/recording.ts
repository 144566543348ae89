/** What the figures keep of a run. Its size does not grow with the number of steps. */
import type { Observer } from '../../numerics/ode/march.js';
import { damping, ScaledHeun } from '../../numerics/ode/scaled-heun.js';
import type { Stepper } from '../../numerics/ode/stepper.js';
import { formatNumber } from '../../numerics/format.js';
import { AXIS_NAMES, coordinate, type Grid } from '../fields/grid.js';
import { StepLog, Trace } from '../figures/time.js';
import type { Problem } from './problem.js';
import { MAX_PROBES } from './schema.js';

const MAX_ORBIT_POINTS = 4000;
/** A single field is probed at these shares of each axis, and several at the first. */
const PROBED_SHARES = [1 / 2, 1 / 4, 1 / 8];

/** One real number of the state. */
export interface Probe {
  readonly name: string;
  readonly index: number;
  readonly point: number;
}

function pointAt(share: number, size: readonly number[]): number {
  return size.reduceRight((index, count) => index * count + Math.floor(share * count), 0);
}

function describePoint(point: number, grid: Grid | undefined): string {
  if (!grid) return `entry ${point + 1}`;
  let rest = point;
  const coordinates = grid.size.map((count, axis) => {
    const value = coordinate(grid, axis, rest % count);
    rest = Math.floor(rest / count);
    return formatNumber(value, 3);
  });
  return coordinates.length > 1
    ? `(${coordinates.join(', ')})`
    : `${AXIS_NAMES[0]} = ${coordinates[0]}`;
}

/** `chosen` counts from 1: points if there is a matrix, and variables otherwise. */
export function probesOf(
  { system, grid, hasMatrix }: Problem,
  chosen?: readonly number[],
): Probe[] {
  const { variables, points, complex } = system.layout;
  const given = chosen?.map((index) => index - 1);
  const shares = PROBED_SHARES.slice(0, variables.length > 1 || complex ? 1 : undefined);
  const standard = shares.map((share) => pointAt(share, grid?.size ?? [points]));
  const probed = new Set((hasMatrix ? given : undefined) ?? standard);
  const fields = (hasMatrix ? undefined : given) ?? [...variables.keys()].slice(0, MAX_PROBES);
  return [...probed].flatMap((point) =>
    [...new Set(fields)].flatMap((field) => {
      const name = `${variables[field]}${hasMatrix ? ` at ${describePoint(point, grid)}` : ''}`;
      const index = field * points + point;
      if (!complex) return [{ name, index, point }];
      return ['Re', 'Im'].map((part, k) => ({
        name: `${part} ${name}`,
        index: 2 * index + k,
        point,
      }));
    }),
  );
}

export class Recording implements Observer {
  readonly traces: Trace[];
  /** M and φ of scaled Heun, at each probe. */
  readonly scalings: Trace[];
  readonly dampings: Trace[];
  /** By method. */
  readonly steps = new Map<string, StepLog>();
  /** The values of all probes together, at every `stride`-th sample and at the last. */
  orbit: number[][] = [];
  private stride = 1;
  private samples = 0;

  /** A step longer than `spacing` is sampled within, too. */
  constructor(
    private readonly probes: readonly Probe[],
    initial: Float64Array,
    private readonly spacing: number,
  ) {
    const traces = (): Trace[] => probes.map(() => new Trace());
    [this.traces, this.scalings, this.dampings] = [traces(), traces(), traces()];
    this.sample(0, initial);
  }

  record(time: number, end: number, isAccepted: boolean, stepper: Stepper): void {
    const size = end - time;
    const log = this.steps.get(stepper.method) ?? new StepLog(stepper.method);
    this.steps.set(stepper.method, log);
    log.add(time, size, isAccepted);
    if (!isAccepted) return;
    const pieces = Math.ceil(size / this.spacing);
    for (let k = 1; k < pieces; k++)
      this.sample(time + (k * size) / pieces, stepper.within(k / pieces));
    this.sample(end, stepper.candidate);
    if (!(stepper instanceof ScaledHeun)) return;
    this.probes.forEach(({ index }, k) => {
      this.scalings[k].add(end, stepper.scaling[index]);
      this.dampings[k].add(end, damping(size, stepper.scaling[index]));
    });
  }

  private sample(time: number, state: Float64Array): void {
    const values = this.probes.map(({ index }) => state[index]);
    values.forEach((value, k) => {
      this.traces[k].add(time, value);
    });
    this.orbit[Math.ceil(this.samples++ / this.stride)] = values;
    if (this.samples <= MAX_ORBIT_POINTS * this.stride) return;
    this.orbit = this.orbit.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }
}
