/** Figures over time, and recorders for them whose memory does not grow with the number of steps. */
import { formatNumber } from '../../numerics/format.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import type { Curve, CurvesFigure } from './figure.js';
import { shown, type Labelled } from './vectors.js';

type Point = Curve['points'][number];

/** The lowest and the highest of some successive points. */
type Bucket = readonly [least: Point, greatest: Point];

/** Even, so that the buckets merge in pairs. */
const MAX_BUCKETS = 1000;
const SIGNAL_SAMPLES = 2000;
/** A step can be far shorter than six digits of the time can show. */
const TIME_DIGITS = 12;

function merged([lowA, highA]: Bucket, [lowB, highB]: Bucket): Bucket {
  return [lowB[1] < lowA[1] ? lowB : lowA, highB[1] > highA[1] ? highB : highA];
}

/** A quantity over time, added in the order of time. Thinning keeps both ends and every spike. */
export class Trace {
  private buckets: Bucket[] = [];
  private ends: Point[] = [];
  /** So many points share a bucket. */
  private width = 1;
  private count = 0;

  add(time: number, value: number): void {
    if (!Number.isFinite(value)) return;
    const point: Point = [time, value];
    this.ends = [this.ends.at(0) ?? point, point];
    if (this.count === MAX_BUCKETS * this.width) this.coarsen();
    const index = Math.floor(this.count++ / this.width);
    const own: Bucket = [point, point];
    this.buckets[index] = index < this.buckets.length ? merged(this.buckets[index], own) : own;
  }

  curve(name: string): Curve {
    const points = [...new Set([...this.ends, ...this.buckets.flat()])]
      .sort(([s], [t]) => s - t)
      .map(([time, value]): Point => [Number(time.toPrecision(TIME_DIGITS)), shown(value)]);
    return { name, points };
  }

  private coarsen(): void {
    const { buckets } = this;
    this.buckets = Array.from({ length: MAX_BUCKETS / 2 }, (_, k) =>
      merged(buckets[2 * k], buckets[2 * k + 1]),
    );
    this.width *= 2;
  }
}

/** The sizes of the steps of one run. */
export class StepLog {
  private readonly accepted = new Trace();
  private readonly failed = new Trace();

  constructor(private readonly method: string) {}

  /** The step begins at `time`, and is drawn where it ends, so that a logarithmic axis shows it. */
  add(time: number, size: number, isAccepted: boolean): void {
    (isAccepted ? this.accepted : this.failed).add(time + size, size);
  }

  curves(): Curve[] {
    const failed: Curve = { ...this.failed.curve(`${this.method}, failed`), marker: 'diamond' };
    return [this.accepted.curve(this.method), failed].filter(({ points }) => points.length > 0);
  }
}

/** A function of time, such as a forcing signal, drawn as a guide. It is sampled at `marks` too. */
export function signalCurve(
  name: string,
  valueAt: (time: number) => number,
  end: number,
  marks: readonly number[] = [],
): Curve {
  const trace = new Trace();
  const even = Array.from({ length: SIGNAL_SAMPLES + 1 }, (_, k) => (end * k) / SIGNAL_SAMPLES);
  const times = Float64Array.from(even.concat(marks.filter((time) => time <= end))).sort();
  for (const time of times) trace.add(time, valueAt(time));
  return { ...trace.curve(name), dashed: true };
}

/** A logarithmic time axis leaves out t = 0. */
export function timeFigure(
  title: string,
  y: CurvesFigure['y'],
  curves: readonly Curve[],
  isLogTime = false,
): CurvesFigure {
  const isDrawn = ([time, value]: Point): boolean =>
    (!isLogTime || time > 0) && (!y.log || value > 0);
  return {
    type: 'curves',
    title,
    x: { label: 'Time', log: isLogTime },
    y,
    curves: curves.map((curve) => ({ ...curve, points: curve.points.filter(isDrawn) })),
  };
}

export function stepFigure(logs: readonly StepLog[], isLogTime = false): CurvesFigure {
  const curves = logs.flatMap((log) => log.curves());
  return timeFigure('Step sizes', { label: 'Step', log: true }, curves, isLogTime);
}

/** The results in the order of time, as the frames of `vectorFigures`. */
export function snapshotsOf(times: readonly number[], values: readonly Vector[]): Labelled[] {
  return [...values.keys()]
    .sort((j, k) => times[j] - times[k])
    .map((j) => ({ label: `t = ${formatNumber(times[j])}`, vector: values[j] }));
}
