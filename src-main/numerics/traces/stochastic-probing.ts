/**
 * Probing with random signs (Frommer, Rinelli and Schweitzer, "Analysis of stochastic probing methods
 * for estimating the trace of functions of sparse symmetric matrices", 2023). Each pass is unbiased,
 * and only entries of f(A) between distant nodes make it vary.
 */
import { Complex } from '../complex.js';

import { Colouring } from '../graphs/colouring.js';
import { LANES } from '../krylov/lanczos-block.js';
import { halfWidth } from '../statistics.js';
import type { Task } from '../task.js';
import type { Form } from './forms.js';
import { Colourer, isExact, shortageRemedy, type Patience, type Prober } from './prober.js';
import type { Trace } from './problem.js';

const METHOD = 'stochastic-probing';
/** With fewer passes, all could agree by chance. */
const LEAST_PASSES = 12;
const FORM_SHARE = 0.25;
/** A greater distance is tried if it needs less than this share of the forms that are still to come. */
const WORTH_RESTARTING = 0.5;

interface Summary extends Form {
  /** The part of the error that more passes would shrink. */
  readonly spread: number;
}

function summarise(samples: readonly Form[], confidence: number): Summary {
  const count = samples.length;
  const value = samples
    .reduce((sum, sample) => sum.add(sample.value), Complex.ZERO)
    .scale(1 / count);
  const unit = value.abs() || 1;
  const squares = samples.reduce(
    (sum, sample) => sum + (sample.value.distance(value) / unit) ** 2,
    0,
  );
  const spread = count === 1 ? 0 : unit * halfWidth(squares, count, confidence);
  return {
    value,
    spread,
    error: spread + samples.reduce((sum, { error }) => sum + error, 0) / count,
  };
}

class Sampler {
  readonly running: NonNullable<Trace['running']>[number][] = [];
  samples: Form[] = [];
  private readonly colourer: Colourer;

  constructor(
    private readonly prober: Prober,
    public colouring: Colouring,
  ) {
    this.colourer = new Colourer(prober.problem);
  }

  /** Changes to a colouring for this distance, unless it needs more than so many forms. */
  *recolour(distance: number, forms: number): Task<boolean> {
    const { rows } = this.prober.problem.matrix;
    const most = Math.min(forms, rows) / LEAST_PASSES;
    const colouring = yield* this.colourer.at(distance, most, this.prober.report(METHOD));
    if (!colouring && rows > forms) return false;
    this.colouring = colouring ?? Colouring.separate(rows);
    this.samples = [];
    return true;
  }

  *insist(distance: number): Task<void> {
    this.colouring = yield* this.colourer.required(
      distance,
      this.prober.affordable / LEAST_PASSES,
      this.prober.report(METHOD),
    );
  }

  *sample(passes: number): Task<Summary> {
    const { prober, colouring } = this;
    const count = isExact(colouring) ? 1 : passes;
    const allowed = FORM_SHARE * prober.allowed;
    this.samples.push(
      ...(yield* prober.passes(colouring, { count, isSigned: true, allowed }, METHOD)),
    );
    const summary = summarise(this.samples, prober.problem.confidence);
    prober.scale = summary.value.abs();
    this.running.push({
      products: prober.forms.work.products,
      value: summary.value.re,
      error: summary.error,
    });
    yield prober.report(METHOD, summary.error);
    return summary;
  }
}

/** How many more passes would meet the tolerance. A few passes make the variance look larger than it is. */
function passesToCome({ spread }: Summary, done: number, allowed: number): number {
  const caution = 1 + 40 / done;
  return Math.max(
    1,
    Math.ceil((done / caution) * (spread / ((1 - FORM_SHARE) * allowed)) ** 2 - done),
  );
}

export function* stochasticProbing(prober: Prober, patience: Patience = () => true): Task<Trace> {
  const { matrix, distance } = prober.problem;
  const isFixed = typeof distance === 'number';
  const sampler = new Sampler(prober, new Colouring(new Uint32Array(matrix.rows), 0));
  if (isFixed) yield* sampler.insist(distance);
  else yield* sampler.recolour(1, prober.affordable);

  let summary = yield* sampler.sample(LEAST_PASSES);
  let [mayRestart, isRedone] = [!isFixed, false];
  let needed = 0;
  while (summary.error > prober.allowed) {
    const { colouring, samples } = sampler;
    if (
      summary.error - summary.spread > 2 * FORM_SHARE * prober.allowed &&
      summary.spread < prober.allowed
    ) {
      // The forms were held to a scale that was too large, or they can do no better.
      if (isRedone) break;
      [sampler.samples, isRedone] = [[], true];
      summary = yield* sampler.sample(Math.max(LEAST_PASSES, samples.length));
      continue;
    }
    const passes = passesToCome(summary, samples.length, prober.allowed);
    const forms = passes * colouring.classes.length;
    const budget = Math.min(WORTH_RESTARTING * forms, prober.affordable);
    mayRestart &&=
      passes > LEAST_PASSES && (yield* sampler.recolour(2 * colouring.distance + 1, budget));
    const next = sampler.colouring.classes.length * (isExact(sampler.colouring) ? 1 : LEAST_PASSES);
    needed = (mayRestart ? next : forms) * prober.productsPerForm;
    if (needed > prober.affordable * prober.productsPerForm || !patience(needed)) {
      [sampler.colouring, sampler.samples] = [colouring, samples];
      break;
    }
    const least = Math.ceil(LANES / colouring.classes.length);
    summary = yield* sampler.sample(
      mayRestart ? LEAST_PASSES : Math.max(least, Math.min(passes, samples.length)),
    );
  }
  return resultOf(prober, sampler, summary, needed);
}

function resultOf(
  prober: Prober,
  { colouring, samples, running }: Sampler,
  summary: Summary,
  needed: number,
): Trace {
  const isCut =
    summary.spread > (1 - 2 * FORM_SHARE) * prober.allowed && summary.error > prober.allowed;

  return {
    method: METHOD,
    value: summary.value,
    error: summary.error,
    errorKind: isExact(colouring) ? 'estimate' : 'probabilistic',
    stop: isCut ? 'step-limit' : 'converged',
    remedy: isCut ? shortageRemedy(needed) : undefined,
    work: prober.forms.work,
    numbers: {
      ...(!isExact(colouring) && { distance: colouring.distance }),
      colours: colouring.classes.length,
      passes: samples.length,
    },
    colours: colouring.colours,
    running,
  };
}
