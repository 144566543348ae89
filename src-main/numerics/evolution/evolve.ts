/** My′ = −Ay + Σ rᵢ(t)bᵢ from a given start, by any method: checks once, and judges once. */
import { formatNumber } from '../format.js';
import { UNDERFLOW } from '../krylov/verdict.js';
import type { RegionSettings } from '../krylov/faber-region.js';
import type { Vector } from '../linalg/vector.js';
import type { Task } from '../task.js';
import { automatic } from './auto.js';
import { faberSteps } from './faber.js';
import { guarded } from './guarded.js';
import { ascending } from './signal.js';
import { isFixed, measured } from './measured.js';
import { aside, overflow, System, type Equation, type Evolution, type Problem } from './problem.js';
import { sharedPoles } from './shared-poles.js';
import { shiftInvert } from './shift-invert.js';
import { judgeEvolution, type JudgedEvolution } from './verdict.js';
import { workPrecision, type WorkPoint } from './work-precision.js';

const METHODS = {
  auto: automatic,
  'shift-invert': shiftInvert,
  'shared-poles': sharedPoles,
  guarded: (problem) => (isFixed(problem) ? measured(problem, 'guarded') : guarded(problem)),
  arn4: (problem) => measured(problem, 'arn4'),
  krylov: (problem) => measured(problem, 'krylov'),
  faber: faberSteps,
  'crank-nicolson': (problem) => measured(problem, 'crank-nicolson'),
  euler: (problem) => measured(problem, 'euler'),
} satisfies Record<string, (problem: Problem) => Task<Evolution>>;

export type EvolveMethod = keyof typeof METHODS;

export interface EvolveSettings
  extends Omit<Problem, 'system' | 'initial' | 'times'>, RegionSettings {
  readonly method: EvolveMethod;
  /** Also run every method at several accuracies. */
  readonly workPrecision?: boolean;
}

function unchanged({ times, initial }: Problem, method: EvolveMethod): Evolution {
  return {
    method: method === 'auto' ? 'shift-invert' : method,
    reason: times.length === 0 ? 'No time passes.' : 'The start and the forcing are zero.',
    stop: 'converged',
    values: times.map(() => initial),
    errors: times.map(() => 0),
    errorKind: 'bound',
    warnings: [],
  };
}

function underflows({ initial, times }: Problem, { values }: Evolution): string[] {
  const first = values.findIndex((value) => value.norm() < UNDERFLOW);
  if (first < 0 || initial.norm() < UNDERFLOW) return [];
  return [
    `By t = ${formatNumber(times[first])} the solution is zero, or nearly so, in double precision.`,
  ];
}

/** The times are not negative. They may repeat, and come in any order. */
export function* evolve(
  equation: Equation,
  initial: Vector,
  times: readonly number[],
  settings: EvolveSettings,
): Task<JudgedEvolution & { readonly workPoints: readonly WorkPoint[] }> {
  const system = new System(equation, settings.memory);
  try {
    const later = ascending(times.filter((time) => time > 0));
    const problem = { ...settings, system, initial, times: later };
    const isStill = later.length === 0 || (system.forcing.length === 0 && initial.norm() === 0);
    const evolution = isStill
      ? unchanged(problem, settings.method)
      : yield* METHODS[settings.method](problem);
    const lost = evolution.values.findIndex((value) => !Number.isFinite(value.norm()));
    if (lost >= 0) throw overflow(later[lost]);
    const places = new Map(later.map((time, k) => [time, k]));
    const inOrder = <T>(all: readonly T[], atStart: T): T[] =>
      times.map((time) => (time === 0 ? atStart : all[places.get(time) ?? 0]));
    const [values, errors] = [inOrder(evolution.values, initial), inOrder(evolution.errors, 0)];
    const warnings = [...evolution.warnings, ...underflows(problem, evolution)];
    const judged = judgeEvolution({ ...evolution, values, errors, warnings }, system, settings);
    const isCompared = settings.workPrecision && !isStill;
    return { ...judged, workPoints: isCompared ? yield* aside(workPrecision(problem)) : [] };
  } finally {
    system.free();
  }
}
