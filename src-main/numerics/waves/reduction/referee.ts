/** Measures a model against direct solves on the fine grid, and chooses where to. */
import type { DenseMatrix } from '../../linalg/dense.js';
import { picked } from '../../linalg/entrywise.js';
import type { Vector } from '../../linalg/vector.js';
import { largest, smallest } from '../../rounding.js';
import type { Task } from '../../task.js';
import { sampled } from './blocks.js';
import type { Ledger } from './ledger.js';
import type { Survey } from './system.js';

/** Near a zero of the response, an error is relative to this share of its usual size. */
const QUIET = 0.1;
/** A frequency is well between two shifts once it is this share of their mean gap from both. */
const BETWEEN = 0.25;
/** The band is checked up to the last frequency of at least this weight. */
const AUDIBLE = 0.1;

/** A frequency at which the response is wanted. Its error counts with a weight of at most 1. */
export interface Target {
  readonly frequency: number;
  readonly weight: number;
}

export class Referee {
  private readonly truths = new Map<number, Vector>();
  /** A source's own, large response would hide the errors elsewhere, so it is judged apart. */
  private readonly groups: readonly number[][];

  constructor(
    private readonly survey: Survey,
    private readonly loads: DenseMatrix,
    private readonly ledger: Ledger,
  ) {
    const pairs = [...survey.coincide.keys()];
    this.groups = [false, true]
      .map((isOwn) => pairs.filter((pair) => survey.coincide[pair] === isOwn))
      .filter((group) => group.length > 0);
  }

  knows(frequency: number): boolean {
    return this.truths.has(frequency);
  }

  *fieldsAt(frequency: number): Task<DenseMatrix> {
    yield this.ledger.progress;
    const solve = (): DenseMatrix => this.survey.system.solve(frequency, this.loads);
    return this.ledger.charge('checks', solve, this.loads.columns);
  }

  *responseAt(frequency: number): Task<Vector> {
    const truth =
      this.truths.get(frequency) ?? sampled(yield* this.fieldsAt(frequency), this.survey.receivers);
    this.truths.set(frequency, truth);
    return truth;
  }

  /** The size of a response away from the sources, if it has receivers there. */
  sizeOf(response: Vector): number {
    return picked(response, this.groups[0]).norm();
  }

  /** The relative error of each response, which belongs to the frequency in the same place. */
  *errorsOf(frequencies: readonly number[], responses: readonly Vector[]): Task<number[]> {
    const truths: Vector[] = [];
    for (const frequency of frequencies) truths.push(yield* this.responseAt(frequency));
    const byGroup = this.groups.map((group) => {
      const sizes = Float64Array.from(truths, (truth) => picked(truth, group).norm());
      const floor = QUIET * sizes.toSorted()[sizes.length >> 1];
      return truths.map((truth, k) => {
        const gap = picked(responses[k].minus(truth), group).norm();
        if (gap === 0) return 0;
        return Number.isFinite(gap) ? gap / Math.max(sizes[k], floor) : Infinity;
      });
    });
    return truths.map((_, k) => largest(byGroup.map((errors) => errors[k])));
  }

  /** The top of the band, and from each of its parts one frequency far from the shifts. They ascend. */
  probes(targets: readonly Target[], shifts: readonly number[], count: number): Target[] {
    if (targets.length <= count) return [...targets];
    const reach = (BETWEEN * (largest(shifts) - smallest(shifts) || shifts[0])) / shifts.length;
    const merit = ({ frequency, weight }: Target): number => {
      const distance = smallest(shifts.map((shift) => Math.abs(shift - frequency)));
      return weight * Math.min(distance, reach) * (this.knows(frequency) ? 2 : 1);
    };
    const chosen = Array.from({ length: count - 1 }, (_, k) => {
      const [from, to] = [k, k + 1].map((end) => Math.floor((end * targets.length) / (count - 1)));
      return targets
        .slice(from, to)
        .reduce((best, next) => (merit(next) > merit(best) ? next : best));
    });
    const top = targets.findLast(({ weight }) => weight >= AUDIBLE);
    return targets.filter((target) => target === top || chosen.includes(target));
  }
}
