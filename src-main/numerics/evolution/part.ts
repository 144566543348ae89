/** The share of a solution that comes from one vector, in that vector's Krylov space, with its error. */
import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import type { System } from './problem.js';
import type { Signal } from './signal.js';
import { SmallSystem } from './small-system.js';
import { Subspace, type Model } from './subspace.js';

/** The vector is the initial value, with a signal of zero, or else the signal multiplies it. */
export interface Source {
  readonly vector: Vector;
  readonly signal: Signal;
  readonly isInitial?: boolean;
}

/** What fixes the solution: its start, or that it repeats. */
export interface Course {
  readonly end: number;
  /** The state at time 0 from the state that a start at zero reaches at the end. */
  readonly close?: (b: DenseMatrix, reached: Vector) => Vector;
}

interface Setting {
  readonly system: System;
  readonly course: Course;
  readonly tolerance: number;
  readonly shift?: number;
}

const PIECES_PER_REPORT = 256;
/** The Schur form is used once plain squaring could cost this share of the tolerance. */
const SQUARING_SHARE = 0.01;
/** The first comparison is with this share of the space. */
const FIRST_COMPARED = 0.75;
/** A change that has not fallen to this share of the last one may be rounding, or slow convergence. */
const STALLED = 0.5;
/** What slow convergence has still to come is put at no more than so many changes. */
const MAX_TAIL = 8;
/** A change within so many measured rounding errors is one itself. */
const ROUNDING_SPREAD = 4;
/** Changes above this share of the solution are not worth a test for rounding. */
const NEAR_ROUNDING = 1e-4;

function gaps(first: readonly Vector[], second: readonly Vector[]): number[] {
  return first.map((x, j) => {
    const gap = x.minus(second[j].padded(x.length)).norm();
    return Number.isNaN(gap) ? Infinity : gap;
  });
}

export class Part {
  readonly space: Subspace;
  private times: readonly number[] = [];
  private states: Vector[] = [];
  private solvedSize = 0;
  private comparedSize = 0;
  private changes: number[] = [];
  /** The largest change over the largest before it. */
  private progress = 0;
  private rounding: number[] | undefined;
  private isCrossChecked = false;

  constructor(
    private readonly setting: Setting,
    private readonly source: Source,
    private readonly report: () => Progress,
  ) {
    this.space = new Subspace(setting.system, source.vector, setting.shift);
  }

  growTo(size: number): Task<void> {
    return this.space.growTo(size, this.report);
  }

  /** Solves the small problem, and compares it with that of a smaller space. */
  *solveAt(times: readonly number[]): Task<void> {
    const { space } = this;
    const isRepeat = times === this.times;
    if (isRepeat && space.size === this.solvedSize) return;
    if (space.size > this.solvedSize)
      this.comparedSize = this.solvedSize || Math.floor(FIRST_COMPARED * space.size);
    [this.times, this.solvedSize] = [times, space.size];
    let earlier = this.states;
    this.states = yield* this.statesOf(this.modelOf(space.hessenberg()));
    if (space.isInvariant) earlier = this.states;
    else if (this.comparedSize === 0) earlier = times.map(() => Vector.zeros(1));
    else if (!isRepeat)
      earlier = yield* this.statesOf(this.modelOf(space.hessenberg(this.comparedSize)));
    const changes = gaps(this.states, earlier);
    if (isRepeat) this.progress = largest(changes) / largest(this.changes) || 0;
    this.changes = changes;
    [this.rounding, this.isCrossChecked] = [undefined, space.isInvariant || !space.shift];
  }

  /** Whether the error is within `allowed` at each time, or a larger space would not lower it. */
  *isSettled(allowed: readonly number[]): Task<boolean> {
    if (this.space.isInvariant) return true;
    const passes = (): boolean =>
      this.changes.every(
        (change, j) =>
          Number.isFinite(change) &&
          (this.tail * change <= allowed[j] ||
            change <= ROUNDING_SPREAD * (this.rounding?.[j] ?? 0)),
      );
    if (!passes() && this.progress > STALLED && this.isNearRounding())
      yield* this.measureRounding();
    if (!passes()) return false;
    if (this.isCrossChecked) return true;
    const others = gaps(this.states, yield* this.statesOf(this.modelOf(this.space.galerkin())));
    this.changes = this.changes.map((change, j) => Math.max(change, others[j]));
    this.isCrossChecked = true;
    return passes();
  }

  /** Solves again with the data moved as rounding moves them, and the signal as its fit may be. */
  *measureRounding(): Task<void> {
    if (this.rounding) return;
    const h = this.space.hessenberg();
    const model = this.modelOf(new DenseMatrix(h.rows, h.entries.jittered(1)));
    const moved = {
      ...model,
      b: model.b.shifted(new Complex(this.eigenvalueBlur())),
      start: model.start.plus(Vector.random(h.rows, 1, -0.5), new Complex(2 * EPSILON)),
    };
    const signal = this.source.signal.moved(-1);
    this.rounding = gaps(this.states, yield* this.statesOf(moved, signal)).map(
      (gap, j) => 2 * gap + EPSILON * Math.sqrt(h.rows) * this.states[j].norm(),
    );
  }

  coordinatesAt(index: number): Vector {
    return this.states[index];
  }

  errorAt(index: number): number {
    const [change, rounding] = [this.changes[index], this.rounding?.[index] ?? 0];
    return (change <= ROUNDING_SPREAD * rounding ? change : this.tail * change) + rounding;
  }

  ritzValues(): Complex[] {
    const { b, rotation } = this.space.modelOf(this.space.hessenberg(), true);
    return rotation ? b.diagonal() : [];
  }

  /** How far rounding, and the residuals of iterative solves, move the eigenvalues that matter. */
  eigenvalueBlur(): number {
    const { system, shift } = this.setting;
    const state = this.states[this.states.length - 1];
    const isUsable = state.norm() > 0 && Number.isFinite(1 / state.norm() + state.norm());
    const direction = isUsable ? state.times(1 / state.norm()) : Vector.unit(1, 0);
    const inexact = shift ? system.operator.pencil.iterative.worstResidual / shift : 0;
    return EPSILON * system.stiffnessAlong(this.space.combine(direction)) + inexact;
  }

  free(): void {
    this.space.free();
  }

  /** The error as a multiple of the last change, if the changes go on falling as they did. */
  private get tail(): number {
    return Math.min(MAX_TAIL, Math.max(1, this.progress / Math.max(0, 1 - this.progress)));
  }

  private isNearRounding(): boolean {
    const start = this.source.isInitial ? this.space.norm : 0;
    const size = largest([start, ...this.states.map((x) => x.norm())]);
    return largest(this.changes) <= NEAR_ROUNDING * size;
  }

  private modelOf(h: DenseMatrix): Model {
    const { course, tolerance } = this.setting;
    const plain = this.space.modelOf(h);
    const isStiff = EPSILON * plain.b.normOne() * course.end > SQUARING_SHARE * tolerance;
    return isStiff ? this.space.modelOf(h, true) : plain;
  }

  private *statesOf({ b, start, rotation }: Model, signal = this.source.signal): Task<Vector[]> {
    const { isInitial } = this.source;
    const { end, close } = this.setting.course;
    const small = new SmallSystem(b, start, signal);
    let state = start.times(isInitial ? this.space.norm : 0);
    if (close) state = close(b, yield* this.advance(small, state, 0, end));
    const states: Vector[] = [];
    for (const [j, time] of this.times.entries()) {
      state = yield* this.advance(small, state, j === 0 ? 0 : this.times[j - 1], time);
      states.push(rotation ? rotation.apply(state) : state);
    }
    return states;
  }

  private *advance(small: SmallSystem, state: Vector, from: number, to: number): Task<Vector> {
    let count = 0;
    for (const piece of small.signal.between(from, to)) {
      state = small.across(state, piece, this.space.norm);
      if (count++ % PIECES_PER_REPORT === 0) yield this.report();
    }
    return state;
  }
}
