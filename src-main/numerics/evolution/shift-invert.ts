/** Stiff problems on one factorization of M + hA, with φ-functions in a rational Krylov space. */
import { Complex } from '../complex.js';
import type { Task } from '../task.js';
import { endOf, type Evolution, type Problem } from './problem.js';
import { ReducedModel } from './reduced.js';
import { Signal } from './signal.js';

export const SHIFT_INVERT = 'shift-invert';
/** One shift serves times that are within this factor of each other. */
const MAX_SPREAD = 1e4;
/** The shift as a share of a typical time. It is no round number, lest −1/h be an eigenvalue. */
const SHIFT_SHARE = 0.1037;
/** A signal changes on about the scale of so many of its pieces. */
const PIECES_PER_SCALE = 4;

/** Between the shortest scale of time that matters and the longest. */
function shiftFor({ system, times }: Problem): number {
  const end = endOf({ times });
  const scales = system.forcing.map(
    ({ signal }) =>
      (PIECES_PER_SCALE * end) / (signal.pieces.findLastIndex(({ start }) => start < end) + 1),
  );
  const shortest = Math.max(end / MAX_SPREAD, Math.min(times[0], ...scales));
  return SHIFT_SHARE * Math.sqrt(shortest) * Math.sqrt(end);
}

function* onOneFactor(problem: Problem): Task<Evolution> {
  const { system, initial, shift = shiftFor(problem) } = problem;
  const end = endOf(problem);
  const start = { vector: initial, signal: Signal.polynomial([], end), isInitial: true };
  system.operator.expect([new Complex(-1 / shift)]);
  const model = new ReducedModel({ ...problem, method: SHIFT_INVERT, course: { end }, shift }, [
    ...(initial.norm() > 0 ? [start] : []),
    ...system.forcing,
  ]);
  try {
    return yield* model.solve();
  } finally {
    model.free();
  }
}

/** Times that are far earlier than the last get a factorization of their own. */
export function* shiftInvert(problem: Problem): Task<Evolution> {
  const { times, shift } = problem;
  const first = shift ? 0 : times.findIndex((time) => time >= endOf(problem) / MAX_SPREAD);
  const late = yield* onOneFactor({ ...problem, times: times.slice(first) });
  if (first === 0) return late;
  const early = yield* shiftInvert({ ...problem, times: times.slice(0, first) });
  return {
    ...late,
    stop: early.stop === 'step-limit' ? early.stop : late.stop,
    revealingSize: early.revealingSize ?? late.revealingSize,
    warnings: [...early.warnings, ...late.warnings],
    values: [...early.values, ...late.values],
    errors: [...early.errors, ...late.errors],
  };
}
