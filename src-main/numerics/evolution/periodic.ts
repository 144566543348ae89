/**
 * The solution of My′ = −Ay + Σ rᵢ(t)bᵢ with y(0) = y(T) (Moret and Novati, "A rational Krylov method
 * for solving time-periodic differential equations"). Each bᵢ has one space, in which the small
 * periodic problem is solved: x(0) = (I − exp(−TB))⁻¹v(T), where v is the solution from zero.
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex, formatNumber } from '../format.js';
import { expm1 } from '../formula/elementary.js';
import { relativeError } from '../krylov/problem.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Task } from '../task.js';

import type { Part } from './part.js';
import { boundHistory, closed, type BoundHistory, type Sector } from './periodic-bound.js';
import { aside, overflow, System, type Equation, type Evolution, type Goal } from './problem.js';
import { ReducedModel, type Reduction } from './reduced.js';
import { ascending, Signal } from './signal.js';
import { judgeEvolution, type JudgedEvolution } from './verdict.js';

/** The paper's shift as a share of the period, moved off the round number lest −1/h be an eigenvalue. */
const SHIFT_SHARE = 0.1003;
/** A polynomial space needs more room than a rational one. */
export const POLYNOMIAL_DIMENSION = 400;
/** An eigenvalue within so many of its rounding errors of a resonance is taken to lie on it. */
const RESONANCE = 16;
/** A mode that changes by more than this in a period is not refused, however blurred it is. */
const NEVER_RESONANT = 1e-3;
/** A real part below minus this share of the eigenvalue is no rounding error. */
const UNSTABLE = 1e-6;
/** A random vector has 1/√n of its norm in any one mode. The probe resolves this share of that. */
const PROBE_SHARE = 1e-3;
/** The cold start is followed over so many periods, at so many times in each. */
const COLD = { periods: 6, samples: 10 };

export interface PeriodicSettings
  extends Goal, Pick<Reduction, 'shift' | 'degree' | 'maxDimension'> {
  readonly method: 'auto' | 'rational' | 'arnoldi';
  readonly period: number;
  /** It holds the numerical range of M⁻¹A. */
  readonly sector?: Sector;
}

export interface Orbit extends JudgedEvolution {
  /** For g(A) on the first vector of the forcing. */
  readonly history?: BoundHistory;
  /** How far a start from zero is from the orbit, over time. */
  readonly coldStart: readonly (readonly [time: number, distance: number])[];
}

/** A shift far below 1/‖B‖ would round B away in I + hB. */
function shiftFor({ operator }: System, period: number): number {
  return SHIFT_SHARE * Math.max(period, operator.scale > 0 ? 1 / operator.scale : 0);
}

function refuseResonance(part: Part, { system, course }: Reduction): void {
  const { shift } = part.space;
  for (const value of part.ritzValues()) {
    const inversion = shift ? value.scale(shift).shift(1).abs() ** 2 / shift : value.abs();
    const blur = part.eigenvalueBlur() + EPSILON * inversion;
    const loss = expm1(value.scale(-course.end)).abs();
    if (loss > Math.min(NEVER_RESONANT, RESONANCE * course.end * blur) || Number.isNaN(loss))
      continue;
    const harmonic = Math.round((value.im * course.end) / (2 * Math.PI));
    const cause =
      harmonic === 0
        ? 'the matrix is singular to working precision, as with Neumann boundaries or a graph Laplacian, so any multiple of its null vector can be added'
        : `${system.mass ? 'M⁻¹A' : 'the matrix'} has the eigenvalue ${formatComplex(new Complex(0, value.im))}, which resonates with the period ${formatNumber(course.end)}`;
    throw new InputError(
      'periodic/not-unique',
      `There is no unique periodic solution: ${cause}. Add damping to the matrix${harmonic === 0 ? '' : ', change the period'}, or follow one start with the kind "evolve".`,
      ['matrix'],
    );
  }
}

/**
 * The forcing may miss the mode that resonates. A random vector with a sawtooth signal excites every
 * mode at every harmonic. Returns what is to be said about the solution.
 */
function* probe(reduction: Reduction): Task<string[]> {
  const { system, course } = reduction;
  const { enclosure, matrix, mass } = system;
  if (!mass && enclosure.real[0] > RESONANCE * EPSILON * enclosure.norm) return [];
  const tolerance = PROBE_SHARE / Math.sqrt(matrix.rows);
  const signal = Signal.polynomial([Complex.ZERO, Complex.ONE], course.end);
  const setting = { ...reduction, times: [0], tolerance, absoluteTolerance: 0, degree: undefined };
  const model = new ReducedModel(setting, [
    { vector: Vector.random(matrix.rows, 1, -0.5), signal },
  ]);
  try {
    const { stop, ritzValues = [] } = yield* aside(model.solve());
    if (stop === 'step-limit')
      return [
        'It could not be confirmed that this periodic solution is the only one. Raise "maxDimension" to check further.',
      ];
    const areTrusted = stop === 'invariant-subspace' || system.operator.hermitian;
    return areTrusted && ritzValues.some((z) => z.re < -UNSTABLE * z.abs())
      ? [
          'The matrix has an eigenvalue with a negative real part, so other starts move away from this orbit.',
        ]
      : [];
  } finally {
    model.free();
  }
}

function coldStart({ parts }: ReducedModel, period: number): Orbit['coldStart'] {
  const step = period / COLD.samples;
  const propagators = parts.map(({ space }) =>
    space.modelOf(space.hessenberg()).b.times(-step).exponential(),
  );
  let states = parts.map((part) => part.coordinatesAt(0));
  return Array.from({ length: parts.length && COLD.periods * COLD.samples + 1 }, (_, k) => {
    const gap = states
      .map((x, i) => parts[i].space.combine(x))
      .reduce((sum, term) => sum.plus(term));
    states = states.map((x, i) => propagators[i].apply(x));
    return [k * step, gap.norm()] as const;
  });
}

/** The solution at `times`, and at 0 and the period as `inner` times. The defect adds to the error. */
function atPhases(
  solved: Evolution,
  inner: readonly number[],
  phases: readonly number[],
): Evolution {
  const { values, errors } = solved;
  const defect = values[values.length - 1].minus(values[0]).norm();
  const places = phases.map((phase) => inner.indexOf(phase));
  return {
    ...solved,
    values: places.map((k) => values[k]),
    errors: places.map((k) => errors[k] + defect),
    numbers: { ...solved.numbers, periodicityDefect: relativeError(defect, values[0].norm()) },
  };
}

export function* periodic(
  equation: Equation,
  times: readonly number[],
  settings: PeriodicSettings,
): Task<Orbit> {
  const { period, sector } = settings;
  const method = settings.method === 'auto' ? 'rational' : settings.method;
  const phases = times.map((time) => time % period);
  const owner = new Owner();
  try {
    const system = owner.hold(new System(equation, settings.memory));
    const isRational = method === 'rational';
    const reduction: Reduction = {
      ...settings,
      method,
      system,
      course: { end: period, close: (b, reached) => closed(b, period, reached) },
      inspect: (part) => {
        refuseResonance(part, reduction);
      },
      times: ascending([0, ...phases, period]),
      shift: isRational ? (settings.shift ?? shiftFor(system, period)) : undefined,
      maxDimension: settings.maxDimension ?? (isRational ? undefined : POLYNOMIAL_DIMENSION),
    };
    const warnings = yield* probe(reduction);
    const model = owner.hold(new ReducedModel(reduction, system.forcing));
    const solved = yield* model.solve();
    if (solved.values.some((value) => !Number.isFinite(value.norm()))) throw overflow(period);
    const history =
      model.parts.length > 0 ? boundHistory(model.parts[0].space, period, sector) : undefined;
    const reason =
      settings.method === 'auto'
        ? 'Chose rational: its solves do not grow in number with the mesh.'
        : undefined;
    const evolution = {
      ...atPhases(solved, reduction.times, phases),
      warnings: [...solved.warnings, ...warnings],
      reason,
    };
    return {
      ...judgeEvolution(evolution, system, settings),
      history,
      coldStart: coldStart(model, period),
    };
  } finally {
    owner.free();
  }
}
