/**
 * Model reduction for all times at once. The initial vector and each term of the forcing have a
 * Krylov space of their own, in which the whole small problem is solved exactly. There are no steps,
 * so the cost does not grow with the length of time or with the frequency of a signal.
 */
import { allowedError, checkBudget, relativeError, type Stop } from '../krylov/problem.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { FACTOR_SHARE } from '../rational-krylov/operator.js';
import { largest } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import { revealingSize } from './oscillation.js';
import { Part, type Course, type Source } from './part.js';
import type { Evolution, Goal, System } from './problem.js';

export const DEFAULT_DIMENSION = 200;
/** Below this the changes between sizes say little. */
const FIRST_SIZE = 8;
const GROWTH = 1.25;
const LEAST_GAIN = 4;
/** The share of the tolerance that the changes may use. */
const CHANGE_SHARE = 0.5;
/** The spaces grow by the errors at so many times, before all are looked at. */
const WATCHED_TIMES = 8;

export interface Reduction extends Goal {
  readonly method: string;
  readonly system: System;
  readonly course: Course;
  /** Ascending. */
  readonly times: readonly number[];
  /** Without it the spaces are polynomial. */
  readonly shift?: number;
  /** Every space has exactly this dimension. */
  readonly degree?: number;
  readonly maxDimension?: number;
  /** Sees each part whenever it has been solved. */
  readonly inspect?: (part: Part) => void;
}

/** The first times and the last, with a few between them. */
function watched(times: readonly number[]): number[] {
  const picks = Array.from({ length: WATCHED_TIMES }, (_, k) =>
    Math.round((times.length - 1) * (k / (WATCHED_TIMES - 1)) ** 2),
  );
  return [...new Set(picks)].map((k) => times[k]);
}

/** Its owner calls `free`. */
export class ReducedModel extends Owner {
  readonly parts: readonly Part[];
  private readonly limit: number;
  private readonly complex: boolean;
  private error: number | undefined;

  constructor(
    private readonly reduction: Reduction,
    sources: readonly Source[],
  ) {
    super();
    const { system, method, memory, degree, maxDimension = DEFAULT_DIMENSION } = reduction;
    this.complex = sources.some(({ vector }) => system.isComplex(vector));
    const bytesEach = (this.complex ? 16 : 8) * system.matrix.rows * sources.length;
    const room = reduction.shift ? (1 - FACTOR_SHARE) * memory : memory;
    const needed = (bytesEach * ((degree ?? FIRST_SIZE) + 1) * memory) / room;
    checkBudget(method, needed, memory, 'or use fewer terms or another method');
    this.limit = degree ?? Math.min(maxDimension, Math.floor(room / bytesEach) - 1);
    this.parts = sources.map((source) =>
      this.hold(new Part(reduction, source, () => this.report())),
    );
  }

  *solve(): Task<Evolution> {
    const { system, times, course, degree, method, shift } = this.reduction;
    const earliest = course.close ? course.end : times[0];
    const revealing = shift && !degree ? revealingSize(system, shift, earliest) : 0;
    const first = Math.min(this.limit, degree ?? Math.max(FIRST_SIZE, revealing));
    for (const part of this.parts) yield* part.growTo(first);
    if (times.length > WATCHED_TIMES && !degree) yield* this.refine(watched(times));
    const { values, errors, stop } = yield* this.refine(times);
    const dimension = largest([0, ...this.parts.map(({ space }) => space.size)]);
    const isBlind = this.parts.some(({ space }) => space.size < revealing && !space.isInvariant);
    return {
      method,
      stop,
      values,
      errors,
      errorKind: 'estimate',
      revealingSize: isBlind ? revealing : undefined,
      warnings: [],
      numbers: { dimension, ...(shift && { shift }) },
      ritzValues: this.parts.at(-1)?.ritzValues(),
    };
  }

  private report(): Progress {
    const { system, method } = this.reduction;
    const { error } = this;
    this.error = undefined;
    return system.progress(method, { error });
  }

  private *refine(times: readonly number[]): Task<Pick<Evolution, 'values' | 'errors' | 'stop'>> {
    const { parts, reduction, limit } = this;
    for (;;) {
      for (const part of parts) {
        yield* part.solveAt(times);
        reduction.inspect?.(part);
      }
      const values = times.map((_, j) => this.valueAt(j));
      const norms = values.map((value) => value.norm());
      const allowed = norms.map(
        (norm) => (CHANGE_SHARE * allowedError(reduction, norm)) / parts.length,
      );
      const open: Part[] = [];
      for (const part of parts) if (!(yield* part.isSettled(allowed))) open.push(part);
      const { products, solves } = reduction.system.work;
      const growing = open.filter(
        ({ space }) => space.size < limit && products + solves < reduction.maxProducts,
      );
      if (growing.length === 0) for (const part of parts) yield* part.measureRounding();
      const errors = times.map((_, j) => parts.reduce((sum, part) => sum + part.errorAt(j), 0));
      this.error = largest(errors.map((error, j) => relativeError(error, norms[j])));
      yield this.report();
      if (growing.length === 0) return { values, errors, stop: this.stopWith(open) };
      for (const part of growing) {
        const { size } = part.space;
        yield* part.growTo(Math.min(limit, Math.max(size + LEAST_GAIN, Math.ceil(GROWTH * size))));
      }
    }
  }

  private valueAt(index: number): Vector {
    const terms = this.parts.map((part) => {
      const coordinates = part.coordinatesAt(index);
      return part.space.combine(this.complex ? coordinates : coordinates.realPart());
    });
    return terms.length === 0
      ? Vector.zeros(this.reduction.system.matrix.rows)
      : terms.reduce((sum, term) => sum.plus(term));
  }

  private stopWith(open: readonly Part[]): Stop {
    if (this.reduction.degree) return 'fixed-degree';
    if (open.length > 0) return 'step-limit';
    return this.parts.every(({ space }) => space.isInvariant) ? 'invariant-subspace' : 'converged';
  }
}
