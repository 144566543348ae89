/**
 * exp(tA)b in steps, each from a short Arnoldi basis that also serves all output times within it
 * (Gallopoulos and Saad, "Efficient solution of parabolic equations by Krylov approximation
 * methods", 1990).
 *
 * The error of a step is the integral of its residual. Where the enclosure shows that errors do
 * not outgrow the solution, their sum is the estimate. Otherwise the march is repeated.
 */
import type { Vector } from '../linalg/vector.js';
import { binaryExponent, EPSILON } from '../rounding.js';
import { growthBound } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { ArnoldiProcess } from './arnoldi-process.js';
import { grown, tryStep, type Step } from './krylov-step.js';
import { relativeError, type Action, type MapProblem, type Stop } from './problem.js';
import { raysOf, stationFactor, type Ray, type Station } from './rays.js';
import { confirmByRepetition } from './repetition.js';

const METHOD = 'arnoldi';
/** The share of the tolerance that the steps may use. */
const STEP_SHARE = 0.25;
/** Errors below rounding can grow too, and two runs held to one floor would agree in them. */
const FLOOR_FALL = 1e-2;
const CHECK_EVERY = 4;
const MAX_TRIALS = 200;
/** A solution above 2 to this power will not come back into range. */
const HOPELESS_EXPONENT = 4000;

class March {
  /** The solution is this vector times 2^exponent. So is `error`. */
  private vector: Vector;
  private exponent = 0;
  private error = 0;
  private time = 0;
  private lastLength = Infinity;
  private readonly growth: number;
  private readonly endTime: number;
  private readonly pending: Station[];
  products = 0;
  stop: Stop = 'converged';

  constructor(
    private readonly problem: MapProblem,
    private readonly ray: Ray,
    private readonly process: ArnoldiProcess,
    private readonly options: { readonly basisSize: number; readonly round: number },
    private readonly deliver: (station: Station, value: Vector, error: number) => void,
  ) {
    this.vector = problem.vector;
    this.growth = growthBound(problem.enclosure, ray.direction);
    this.pending = [...ray.stations];
    this.endTime = ray.stations[ray.stations.length - 1].time;
  }

  *run(spent: number): Task<void> {
    while (this.pending.length > 0) {
      const scale = this.process.start(this.vector);
      if (scale === 0 || spent + this.products >= this.problem.maxProducts) {
        if (scale > 0) this.stop = 'step-limit';
        for (const station of this.pending.splice(0))
          this.output(station, this.vector, scale === 0 ? this.error : Infinity);
        return;
      }
      this.advance(scale, yield* this.buildStep(scale, spent));
      const error = relativeError(this.error, this.vector.norm());
      yield {
        method: METHOD,
        products: spent + this.products,
        error: error < 1 ? error : undefined,
        fraction: this.time / this.endTime,
      };
    }
  }

  private *buildStep(scale: number, spent: number): Task<Step> {
    const { process, problem } = this;
    const rest = this.endTime - this.time;
    for (;;) {
      process.expand();
      this.products++;
      // A check run goes on past a breakdown, so that it sees what rounding errors would excite.
      const isInvariant =
        this.options.round > 0 ? process.isInvariant(EPSILON ** 2) : process.isInvariant();
      if (isInvariant) this.stop = 'invariant-subspace';
      const isSpent = spent + this.products >= problem.maxProducts;
      if (isInvariant || isSpent || process.size === this.options.basisSize)
        return this.longestStep(scale, rest);
      if (process.size % CHECK_EVERY !== 0) continue;
      if (rest <= this.lastLength) {
        const step = tryStep(process, this.ray.direction, this.growth, rest);
        if (step.worstError <= this.allowed(scale, step)) return step;
      }
      yield { method: METHOD, products: spent + this.products, fraction: this.time / this.endTime };
    }
  }

  private allowed(scale: number, { length, norm }: Step): number {
    const { tolerance, absoluteTolerance } = this.problem;
    const share = (STEP_SHARE * length) / this.endTime;
    const factor = stationFactor(this.pending[0], this.exponent).abs() * scale;
    const absolute = absoluteTolerance === 0 ? 0 : absoluteTolerance / factor;
    const floor = (EPSILON / 8) * FLOOR_FALL ** this.options.round;
    return Math.max(share * tolerance * norm, share * absolute, floor * norm);
  }

  private longestStep(scale: number, rest: number): Step {
    const { process } = this;
    let length = Math.min(rest, 1.3 * this.lastLength);
    let [passed, failed]: [Step | undefined, number] = [undefined, Infinity];
    for (let trial = 0; trial < MAX_TRIALS; trial++) {
      // The clock must move by exactly this length: equal steps would all round the same way.
      if (length < rest) length = this.time + length - this.time || length;
      const step = tryStep(process, this.ray.direction, this.growth, length);
      const isSafe = Number.isFinite(step.norm) && step.likelyError <= this.allowed(scale, step);
      if (isSafe) passed = step;
      else failed = length;
      if (passed && (passed.length === rest || failed <= 1.15 * passed.length)) return passed;
      if (passed)
        length =
          failed === Infinity
            ? Math.min(rest, 2 * length)
            : Math.sqrt(passed.length) * Math.sqrt(failed);
      else length /= trial < 2 ? 1.3 : 4;
    }
    if (passed) return passed;
    throw new Error('No step length meets the tolerance.');
  }

  private advance(scale: number, step: Step): void {
    const { process, growth, problem } = this;
    const errorAfter = ({ length, norm, worstError }: Step): number => {
      const rounding =
        EPSILON *
        (grown(2, growth * length) +
          norm * (Math.sqrt(process.size) + length * problem.enclosure.norm));
      return grown(this.error, growth * length) + scale * (worstError + rounding);
    };
    const isFinal = step.length === this.endTime - this.time;
    const end = isFinal ? this.endTime : this.time + step.length;
    const next = process.combine(step.coefficients.times(scale));
    while (this.pending.length > 0 && this.pending[0].time <= end) {
      const [station] = this.pending.splice(0, 1);
      const partial =
        station.time === end
          ? step
          : tryStep(process, this.ray.direction, growth, station.time - this.time);
      this.output(
        station,
        partial === step ? next : process.combine(partial.coefficients.times(scale)),
        errorAfter(partial),
      );
    }
    const norm = scale * step.norm;
    const shift = norm > 1e-30 && norm < 1e30 ? 0 : binaryExponent(norm);
    this.vector = shift === 0 ? next : next.times(2 ** -shift);
    this.error = errorAfter(step) * 2 ** -shift;
    this.exponent += shift;
    this.lastLength = step.length;
    this.time = end;
    if (this.exponent > HOPELESS_EXPONENT && this.pending.length > 0)
      throw problem.functions[this.pending[0].index].resultOverflow();
  }

  private output(station: Station, vector: Vector, error: number): void {
    const factor = stationFactor(station, this.exponent);
    const value = vector.times(factor).narrowed();
    if (!Number.isFinite(value.norm()))
      throw this.problem.functions[station.index].resultOverflow();
    this.deliver(
      station,
      value,
      factor.isZero && this.stop !== 'step-limit' ? 0 : error * factor.abs(),
    );
  }
}

function* marchAll(problem: MapProblem, basisSize: number, round: number): Task<Action> {
  const values: Vector[] = [];
  const errors: number[] = [];
  const stops: Stop[] = [];
  let products = 0;
  for (const ray of raysOf(problem.functions)) {
    const process = new ArnoldiProcess(
      problem.matrix,
      problem.vector.complex || ray.direction.im !== 0,
    );
    try {
      const march = new March(
        problem,
        ray,
        process,
        { basisSize, round },
        ({ index }, value, error) => {
          values[index] = value;
          errors[index] = Number.isNaN(error) ? Infinity : error;
        },
      );
      yield* march.run(products);
      products += march.products;
      stops.push(march.stop);
    } finally {
      process.free();
    }
  }
  const stop = stops.includes('step-limit') ? 'step-limit' : stops[0];
  return { method: METHOD, stop, values, errors, errorKind: 'estimate', products, warnings: [] };
}

export function substeppedArnoldi(problem: MapProblem, basisSize: number): Task<Action> {
  return confirmByRepetition(problem, 2, (round, maxProducts) => {
    if (round === 0) return marchAll(problem, basisSize, round);
    const strict = {
      ...problem,
      vector: problem.vector.jittered(round),
      tolerance: problem.tolerance * 1e-4 ** round,
      absoluteTolerance: problem.absoluteTolerance * 1e-4 ** round,
      maxProducts,
    };
    return marchAll(strict, basisSize, round);
  });
}
