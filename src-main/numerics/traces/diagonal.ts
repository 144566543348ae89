/** diag f(A) by any method. */

import { Colouring } from '../graphs/colouring.js';
import { allowedError } from '../krylov/problem.js';
import { Vector } from '../linalg/vector.js';
import { signSequence } from '../random.js';
import { Resolvents } from '../spectral/resolvents.js';
import { RunningMean } from '../statistics.js';
import { relayed, type Task } from '../task.js';
import { chooseMethod } from './choice.js';
import { denseDiagonal, denseTime } from './dense.js';
import { ActionForms } from './forms.js';
import { Colourer, isExact, shortageRemedy, type Patience } from './prober.js';
import { mayBeReal, type Diagonal, type TraceProblem } from './problem.js';
import { likelyPoles, rationalDiagonal, resolventOf } from './rational.js';

export type DiagonalMethod = 'auto' | 'dense' | 'rational' | 'probing' | 'stochastic';

/** Probing makes so many passes at each distance, and the stochastic estimate at least that many. */
const PROBING_PASSES = 3;
const STOCHASTIC_PASSES = 12;
/** The products f(A)x get this share of the tolerance. */
const ACTION_SHARE = 0.2;
/** With so few passes, their spread may be this many times too small. */
const PROBING_SAFETY = 3;

/** In nanoseconds. Samples seldom give a diagonal to many digits, so factors come first up to this time. */
const QUICK_FACTORS = 6e10;

/** The mean of passes, each Σ v ⊙ f(A)v over random signs v on the nodes of one colour. */
class Passes extends RunningMean {
  /** The sum over the passes of what the products f(A)v err by. */
  actionErrors = 0;

  constructor(readonly colouring: Colouring) {
    super(colouring.colours.length);
  }
}

class Sampler {
  readonly forms: ActionForms;
  readonly colourer: Colourer;
  private readonly sign: () => number;
  private actions = 0;

  constructor(
    private readonly problem: TraceProblem,
    private readonly method: 'probing' | 'stochastic',
  ) {
    this.forms = new ActionForms(problem);
    this.colourer = new Colourer(problem);
    this.sign = signSequence(problem.seed);
  }

  productsFor(actions: number): number {
    return actions * Math.max(1, this.forms.work.products / Math.max(1, this.actions));
  }

  get affordable(): number {
    return (this.problem.maxProducts - this.forms.work.products) / this.productsFor(1);
  }

  errorOf(passes: Passes): number {
    const { colouring, count, scatter } = passes;
    const actionError = passes.actionErrors / count;
    if (isExact(colouring)) return actionError;
    if (this.method === 'stochastic')
      return actionError + passes.halfWidth(this.problem.confidence);
    return actionError + (PROBING_SAFETY * scatter) / Math.sqrt(count * (count - 1));
  }

  /** `size` is a guess at the norm of the diagonal, or 0 if there is none. */
  *extend(passes: Passes, count: number, size: number): Task<Passes> {
    const { classes, colours } = passes.colouring;
    const perMass = (ACTION_SHARE * allowedError(this.problem, size)) / Math.sqrt(colours.length);
    const allowance = { perMass, share: size === 0 ? ACTION_SHARE * this.problem.tolerance : 0 };
    for (let pass = 0; pass < (isExact(passes.colouring) ? 1 : count); pass++) {
      let [sample, error] = [Vector.zeros(colours.length), 0];
      for (const [colour, members] of classes.entries()) {
        const probe = Vector.zeros(colours.length);
        for (const node of members) probe.data[node] = this.sign();
        const fraction = (pass + colour / classes.length) / count;
        const action = yield* relayed(
          this.forms.act(probe, allowance, this.method),
          (progress) => ({ ...progress, fraction }),
        );
        sample = sample.widened(action.image.complex);
        for (const node of members) sample.set(node, action.image.at(node).scale(probe.data[node]));
        error = Math.hypot(error, action.error);
        this.actions++;
      }
      passes.add(sample);
      passes.actionErrors += error;
    }
    yield {
      method: this.method,
      ...this.forms.work,
      error: this.errorOf(passes) / passes.mean.norm(),
    };
    return passes;
  }

  result(passes: Passes, needed?: number): Diagonal {
    const { colouring, count, mean } = passes;
    const isRandom = this.method === 'stochastic' && !isExact(colouring);
    return {
      method: this.method,
      stop: needed === undefined ? 'converged' : 'step-limit',
      remedy: needed === undefined ? undefined : shortageRemedy(needed),
      value: mean.narrowed(),
      error: this.errorOf(passes),
      errorKind: isRandom ? 'probabilistic' : 'estimate',
      work: this.forms.work,
      numbers: {
        ...(!isExact(colouring) && { distance: colouring.distance }),
        colours: colouring.classes.length,
        passes: count,
      },
      warnings: [...this.forms.warnings],
    };
  }
}

/** Raises the distance until a few passes agree, and at last gives each node a probe of its own. */
function* probedDiagonal(problem: TraceProblem, patience: Patience = () => true): Task<Diagonal> {
  const { matrix, distance } = problem;
  const sampler = new Sampler(problem, 'probing');
  const report = { method: 'probing', products: 0 };
  const isFixed = typeof distance === 'number';
  const first = yield* sampler.colourer.required(
    isFixed ? distance : 0,
    sampler.affordable / PROBING_PASSES,
    report,
  );
  let passes = yield* sampler.extend(new Passes(first), PROBING_PASSES, 0);
  if (isFixed)
    return {
      ...sampler.result(passes),
      stop: 'fixed-degree',
      remedy: 'Raise "distance", or leave it out.',
    };
  while (
    sampler.errorOf(passes) > allowedError(problem, passes.mean.norm()) &&
    !isExact(passes.colouring)
  ) {
    const most = Math.min(matrix.rows, sampler.affordable) / PROBING_PASSES;
    const next = Math.ceil(1.5 * passes.colouring.distance) + 1;
    const colouring =
      (yield* sampler.colourer.at(next, most, { ...report, ...sampler.forms.work })) ??
      Colouring.separate(matrix.rows);
    const actions = colouring.classes.length * (isExact(colouring) ? 1 : PROBING_PASSES);
    if (actions > sampler.affordable || !patience(sampler.productsFor(actions)))
      return sampler.result(passes, sampler.productsFor(actions));
    // The noise of the passes is in their norm too.
    const size = Math.max(
      passes.mean.norm() - sampler.errorOf(passes),
      passes.mean.sum().abs() / Math.sqrt(matrix.rows),
    );
    passes = yield* sampler.extend(new Passes(colouring), PROBING_PASSES, size);
  }
  return sampler.result(passes);
}

/** The estimator of Bekas, Kokiopoulou and Saad (2007), on the colours of one distance. */
function* stochasticDiagonal(problem: TraceProblem): Task<Diagonal> {
  const sampler = new Sampler(problem, 'stochastic');
  const distance = typeof problem.distance === 'number' ? problem.distance : 0;
  const colouring = yield* sampler.colourer.required(
    distance,
    sampler.affordable / STOCHASTIC_PASSES,
    { method: 'stochastic', products: 0 },
  );
  const passes = yield* sampler.extend(new Passes(colouring), STOCHASTIC_PASSES, 0);
  for (;;) {
    const excess = sampler.errorOf(passes) / allowedError(problem, passes.mean.norm());
    if (!(excess > 1) || isExact(colouring)) return sampler.result(passes);
    const more = passes.count * (excess ** 2 - 1);
    const actions = (more / 4) * colouring.classes.length;
    if (actions + colouring.classes.length > sampler.affordable)
      return sampler.result(passes, sampler.productsFor(actions));
    yield* sampler.extend(passes, Math.ceil(Math.min(more, passes.count) / 4), passes.mean.norm());
  }
}

function* byMethod(problem: TraceProblem, method: DiagonalMethod): Task<Diagonal> {
  const { matrix, enclosure, memory, f } = problem;
  if (method === 'dense') return yield* denseDiagonal(problem);
  if (method === 'probing') return yield* probedDiagonal(problem);
  if (method === 'stochastic') return yield* stochasticDiagonal(problem);
  const poles = likelyPoles(problem);
  const resolvents = new Resolvents(matrix, enclosure, { memory, poles });
  try {
    if (method === 'rational') return yield* rationalDiagonal(problem, resolvents);
    return yield* chooseMethod(problem, {
      sure: [
        {
          isFactored: false,
          time: () => denseTime(problem, true),
          run: () => denseDiagonal(problem),
        },
        {
          isFactored: true,
          time: () => resolvents.timeFor(poles, resolventOf(f)?.pole),
          run: () => rationalDiagonal(problem, resolvents),
        },
      ],
      *sample(patience) {
        return {
          ...(yield* probedDiagonal(problem, patience)),
          reason: 'eigenvectors and factors would take too long, or not fit',
        };
      },
      isGood: ({ value, error }) => error <= allowedError(problem, value.norm()),
      quick: QUICK_FACTORS,
    });
  } finally {
    resolvents.free();
  }
}

export function* computeDiagonal(problem: TraceProblem, method: DiagonalMethod): Task<Diagonal> {
  const found = yield* byMethod(problem, method);
  const isReal = mayBeReal(problem) && found.value.imaginaryPart().norm() <= found.error;
  return isReal ? { ...found, value: found.value.realPart() } : found;
}
