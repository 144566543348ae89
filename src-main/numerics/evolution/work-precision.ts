/** The error that each method reaches for its work, with Crank-Nicolson as the baseline. */
import { relativeError } from '../krylov/problem.js';
import { largest } from '../rounding.js';
import type { Task } from '../task.js';
import { guarded, GUARDED } from './guarded.js';
import { measuredRun, referenceFor, type SchemeName } from './measured.js';
import { endOf, type Evolution, type Problem } from './problem.js';
import { SHIFT_INVERT, shiftInvert } from './shift-invert.js';

const REFERENCE_TOLERANCE = 1e-12;
const TOLERANCES = [1e-2, 1e-6, 1e-10];
const STEP_COUNTS: Partial<Record<SchemeName, readonly number[]>> = {
  'crank-nicolson': [8, 64, 512],
  euler: [512, 2048],
  krylov: [4, 8, 16],
  arn4: [4, 16],
};
/** A run that needs more products is left out, with all stricter ones of its method. */
const MAX_PRODUCTS = 2500;

export interface WorkPoint {
  readonly method: string;
  /** Products and solves. */
  readonly work: number;
  /** The largest over the times, each relative to the solution. */
  readonly error: number;
}

export function* workPrecision(given: Problem): Task<WorkPoint[]> {
  const { system, initial, times, memory } = given;
  const plain = { system, initial, times, memory, tolerance: 0, absoluteTolerance: 0 };
  const reference = yield* referenceFor(
    { ...plain, maxProducts: given.maxProducts },
    REFERENCE_TOLERANCE,
  );
  const problem = { ...plain, maxProducts: system.work.products + MAX_PRODUCTS };
  const series: [string, (() => Task<Evolution>)[]][] = [
    [SHIFT_INVERT, TOLERANCES.map((tolerance) => () => shiftInvert({ ...problem, tolerance }))],
    [GUARDED, TOLERANCES.map((tolerance) => () => guarded({ ...problem, tolerance }))],
    ...Object.entries(STEP_COUNTS).map(([name, counts]): (typeof series)[number] => [
      name,
      counts.map(
        (count) => () =>
          measuredRun(problem, name as SchemeName, endOf(problem) / count, reference),
      ),
    ]),
  ];
  const points: WorkPoint[] = [];
  for (const [method, runs] of series) {
    for (const run of runs) {
      const before = system.work;
      const { values, stop } = yield* run();
      const { products, solves } = system.discountSince(before);
      if (stop === 'step-limit') break;
      const errors = reference.values.map((truth, j) =>
        relativeError(values[j].minus(truth).norm(), truth.norm()),
      );
      if (largest(errors) < 1)
        points.push({ method, work: products + solves, error: largest(errors) });
    }
  }
  return points;
}
