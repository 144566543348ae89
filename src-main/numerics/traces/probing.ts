/** tr f(A) ≈ Σ vᴴf(A)v over the indicators v of the colours (Benzi, Rinelli and Simunec, section 3). */
import type { Colouring } from '../graphs/colouring.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import type { Form } from './forms.js';
import { Colourer, isExact, type Prober } from './prober.js';
import type { Trace } from './problem.js';

const METHOD = 'probing';
/** Of the tolerance, the forms get this share and probing the rest. */
const FORM_SHARE = 0.5;
/** Doubling the distance is taken to divide the error by this or more. */
const DOUBLING_GAIN = 4;
const FIRST_CHECKED = 2;
const LEAST_HEURISTIC = 3;
const SIGNED_CHECKS = 2;

/** The paper's (3.5) for the entropy of n nodes. It is proved for an interval that starts at 0. */
export function probingBound(order: number, [low, high]: Interval, distance: number): number {
  const r = Math.sqrt(low / high);
  const algebraic = ((1 - r) * (1 + r * r + distance * r)) / (2 * (distance ** 2 - 1));
  return order * high * algebraic * ((1 - r) / (1 + r)) ** distance;
}

/** The least distance from `first` on at which a falling error is down to `allowed`. */
export function leastDistance(
  errorAt: (distance: number) => number,
  allowed: number,
  first: number,
  most: number,
): number {
  let distance = first;
  while (distance < most && errorAt(distance) > allowed) distance++;
  return distance;
}

/** Fits C·q^d/d^k to the changes between the distances 1, 2 and 3, for k = 2 and 3. */
function heuristicDistance(
  [first, second, third]: readonly Pass[],
  allowed: number,
  most: number,
): number {
  const [early, late] = [second.value.distance(first.value), third.value.distance(second.value)];
  const distances = [2, 3].map((k) => {
    const q = Math.min(1, (2 ** k * late) / early);
    return leastDistance(
      (d) => (2 ** k * late * q ** (d - 2)) / d ** k,
      allowed,
      LEAST_HEURISTIC,
      most,
    );
  });
  return Math.max(...distances);
}

interface Pass extends Form {
  readonly distance: number;
  readonly colouring: Colouring;
}

type Verdict = Pick<Trace, 'error' | 'errorKind' | 'stop' | 'remedy'> & { readonly pass: Pass };

export interface ProbingOptions {
  /** Whether the errors of the forms are bounds. */
  readonly areFormsBounded: boolean;
  /** For the rule `bound`: the spectrum, without a graph's null space. */
  readonly spectrum?: Interval;
}

class Probing {
  readonly passes: Pass[] = [];
  private readonly colourer: Colourer;

  constructor(
    private readonly prober: Prober,
    private readonly options: ProbingOptions,
  ) {
    this.colourer = new Colourer(prober.problem);
  }

  private get allowed(): number {
    return (1 - FORM_SHARE) * this.prober.allowed;
  }

  *fixed(distance: number): Task<Verdict> {
    return {
      ...(yield* this.verified(yield* this.required(distance))),
      stop: 'fixed-degree',
      remedy: 'Raise "distance", or set it to checked.',
    };
  }

  *heuristic(): Task<Verdict> {
    for (let distance = 1; distance <= LEAST_HEURISTIC; distance++) yield* this.required(distance);
    const distance = heuristicDistance(this.passes, this.allowed, this.prober.problem.matrix.rows);
    const pass =
      distance === LEAST_HEURISTIC ? this.passes[distance - 1] : yield* this.required(distance);
    const remedy = `The heuristic chose the distance ${distance}, which is too small. Set "distance" to checked.`;
    return { ...(yield* this.verified(pass)), stop: 'fixed-degree', remedy };
  }

  *bounded([low, high]: Interval): Task<Verdict> {
    const { rows } = this.prober.problem.matrix;
    // This pass gives the size of the entropy.
    yield* this.required(LEAST_HEURISTIC);
    const distance = leastDistance(
      (d) => probingBound(rows, [low, high], d),
      this.allowed,
      2,
      rows,
    );
    const pass = yield* this.required(distance);
    if (isExact(pass.colouring)) return this.exact(pass);
    const proved = probingBound(rows, [0, high], distance);
    const isProved = this.options.areFormsBounded && proved <= this.allowed;
    const error = pass.error + (isProved ? proved : probingBound(rows, [low, high], distance));
    return { pass, error, errorKind: isProved ? 'bound' : 'estimate', stop: 'converged' };
  }

  /** Doubles the distance until the result settles, and then confirms it with random signs. */
  *checked(): Task<Verdict> {
    let pass = yield* this.required(FIRST_CHECKED);
    while (!isExact(pass.colouring)) {
      const next = yield* this.attempt(2 * pass.distance);
      if (!next) return { ...(yield* this.verified(pass)), stop: 'step-limit' };
      const error = next.value.distance(pass.value) / (DOUBLING_GAIN - 1);
      pass = next;
      yield this.prober.report(METHOD, error + pass.error);
      if (error > this.allowed) continue;
      const verdict = yield* this.verified(pass);
      if (verdict.error <= this.prober.allowed || pass.error > this.prober.allowed) return verdict;
    }
    return this.exact(pass);
  }

  private exact(pass: Pass): Verdict {
    return {
      pass,
      error: pass.error,
      errorKind: this.options.areFormsBounded ? 'bound' : 'estimate',
      stop: 'converged',
    };
  }

  /** With random signs the entries that probing adds wrongly cancel, so the difference shows them. */
  private *verified(pass: Pass): Task<Verdict> {
    if (isExact(pass.colouring)) return this.exact(pass);
    const allowed = (FORM_SHARE / 4) * this.prober.allowed;
    const [a, b] = yield* this.prober.passes(
      pass.colouring,
      { count: SIGNED_CHECKS, isSigned: true, allowed },
      METHOD,
    );
    const error =
      pass.value.distance(a.value.add(b.value).scale(0.5)) +
      a.value.distance(b.value) +
      (a.error + b.error) / 2;
    return { pass, error, errorKind: 'estimate', stop: 'converged' };
  }

  private *required(distance: number): Task<Pass> {
    const { prober, colourer } = this;
    return yield* this.probe(
      distance,
      yield* colourer.required(distance, prober.affordable, prober.report(METHOD)),
    );
  }

  private *attempt(distance: number): Task<Pass | undefined> {
    const { prober, colourer } = this;
    const colouring = yield* colourer.at(distance, prober.affordable, prober.report(METHOD));
    return colouring && (yield* this.probe(distance, colouring));
  }

  private *probe(distance: number, colouring: Colouring): Task<Pass> {
    const { prober } = this;
    const [form] = yield* prober.passes(
      colouring,
      { count: 1, isSigned: false, allowed: FORM_SHARE * prober.allowed },
      METHOD,
    );
    this.passes.push({ ...form, distance, colouring });
    // A first pass may be far out, and the forms must not be held to too loose a tolerance.
    if (distance >= LEAST_HEURISTIC) prober.scale = form.value.abs();
    return this.passes[this.passes.length - 1];
  }
}

export function* probingTrace(prober: Prober, options: ProbingOptions): Task<Trace> {
  const probing = new Probing(prober, options);
  const { distance = 'checked' } = prober.problem;
  let task = probing.checked();
  if (typeof distance === 'number') task = probing.fixed(distance);
  else if (distance === 'heuristic') task = probing.heuristic();
  else if (distance === 'bound' && options.spectrum) task = probing.bounded(options.spectrum);
  const { pass, ...verdict } = yield* task;
  return {
    ...verdict,
    method: METHOD,
    value: pass.value,
    work: prober.forms.work,
    numbers: { distance: pass.distance, colours: pass.colouring.classes.length },
    colours: pass.colouring.colours,
    passes: probing.passes.map((each) => ({
      distance: each.distance,
      colours: each.colouring.classes.length,
      value: each.value.re,
    })),
  };
}
