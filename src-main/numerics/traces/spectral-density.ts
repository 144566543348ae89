/** The number of eigenvalues per unit of length, smoothed by a Gaussian, from the Gauss rules of random probes. */
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { LANES, LanczosBlock } from '../krylov/lanczos-block.js';
import { allowedError, batchSize } from '../krylov/problem.js';
import { Vector } from '../linalg/vector.js';
import { signSequence } from '../random.js';
import { EPSILON } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { RunningMean } from '../statistics.js';
import type { Task } from '../task.js';
import { denseTime, eigenvaluesOf } from './dense.js';
import { blockOf } from './forms.js';
import { lanczosRule } from './gauss-rule.js';
import { requireBlocks, shortageRemedy } from './prober.js';
import { noWork, type Diagonal, type TraceProblem } from './problem.js';
import { roughInterval } from './rational.js';
import type { TraceMethod } from './trace.js';

const METHOD = 'stochastic-probing';
/** By default the Gaussian's standard deviation is this share of the spectrum's width. */
const USUAL_RESOLUTION = 0.01;
const POINTS_PER_WIDTH = 4;
/** The Gaussian is cut off so many standard deviations out. */
const REACH = 8.5;
/** The curve runs so many beyond the spectrum. */
const MARGIN = 6;
const MAX_STEPS = 4000;
/** The Gauss rules may err by this share of the tolerance. */
const RULE_SHARE = 0.01;
/** After so many probes, their number in all can be foreseen. */
const TELLING_PROBES = 64;
/** In nanoseconds. */
const QUICK_EIGENVALUES = 1e9;

class Smoother {
  readonly points: Float64Array;
  readonly width: number;
  /** The steps that a Gauss rule needs, for an error of exp(−1). */
  readonly steps: number;

  constructor([low, high]: Interval, resolution?: number) {
    this.width = resolution ?? USUAL_RESOLUTION * (high - low || Math.abs(high) || 1);
    this.steps = (high - low) / (2 * Math.SQRT2 * this.width);
    if (this.steps > MAX_STEPS / 4) {
      throw new InputError(
        'trace/too-fine',
        `The spectrum is ${formatCount((high - low) / this.width)} times as wide as the resolution, and the limit is ${formatCount(MAX_STEPS * Math.SQRT1_2)}. Choose a coarser one.`,
        ['resolution'],
      );
    }
    const count = Math.ceil(POINTS_PER_WIDTH * ((high - low) / this.width + 2 * MARGIN)) + 1;
    this.points = Float64Array.from(
      { length: count },
      (_, k) => low + this.width * (k / POINTS_PER_WIDTH - MARGIN),
    );
  }

  smooth(nodes: Float64Array, weightOf: (index: number) => number): Vector {
    const { points, width } = this;
    const curve = new Float64Array(points.length);
    nodes.forEach((node, j) => {
      const center = (POINTS_PER_WIDTH * (node - points[0])) / width;
      const last = Math.min(points.length - 1, center + POINTS_PER_WIDTH * REACH);
      for (let k = Math.max(0, Math.ceil(center - POINTS_PER_WIDTH * REACH)); k <= last; k++)
        curve[k] += weightOf(j) * Math.exp(-(((points[k] - node) / width) ** 2) / 2);
    });
    return new Vector(curve).times(1 / (width * Math.sqrt(2 * Math.PI)));
  }
}

export interface SpectralDensity extends Diagonal {
  readonly points: Float64Array;
}

function* addBlock(
  problem: TraceProblem,
  smoother: Smoother,
  steps: number,
  curves: RunningMean,
  sign: () => number,
): Task<void> {
  const { matrix, enclosure } = problem;
  const block = new LanczosBlock(matrix, blockOf(matrix.rows, LANES, sign), enclosure.norm);
  try {
    const batch = Math.ceil(batchSize(matrix) / LANES);
    for (let done = 0; done < steps; done += batch) {
      block.advance(Math.min(batch, steps - done));
      yield { method: METHOD, products: curves.count * steps + done * LANES };
    }
    for (const { nodes, components } of block.lanes.map(lanczosRule))
      curves.add(smoother.smooth(nodes, (j) => matrix.rows * components[j] ** 2));
  } finally {
    block.free();
  }
}

export function* spectralDensity(
  problem: TraceProblem,
  method: TraceMethod,
  resolution?: number,
): Task<SpectralDensity> {
  const { tolerance, confidence, maxProducts, enclosure } = problem;
  if (method === 'dense' || (method === 'auto' && denseTime(problem, false) <= QUICK_EIGENVALUES)) {
    const eigenvalues = yield* eigenvaluesOf(problem);
    const smoother = new Smoother(
      [eigenvalues[0], eigenvalues[eigenvalues.length - 1]],
      resolution,
    );
    const value = smoother.smooth(eigenvalues, () => 1);
    const error = 4 * EPSILON * (1 + enclosure.norm / smoother.width) * value.norm();
    const numbers = { resolution: smoother.width };
    return {
      method: 'dense',
      stop: 'converged',
      value,
      points: smoother.points,
      error,
      errorKind: 'estimate',
      work: noWork(),
      numbers,
    };
  }
  requireBlocks(problem);
  const { interval, products: surveyed } = yield* roughInterval(problem, METHOD);
  const smoother = new Smoother(interval, resolution);
  const ruleError = RULE_SHARE * Math.max(tolerance, EPSILON);
  const steps = Math.ceil(smoother.steps * Math.sqrt(-Math.log(ruleError))) + 4;
  const [curves, sign] = [new RunningMean(smoother.points.length), signSequence(problem.seed)];
  for (;;) {
    yield* addBlock(problem, smoother, steps, curves, sign);
    const [products, size] = [surveyed + curves.count * steps, curves.mean.norm()];
    const error = curves.halfWidth(confidence) + ruleError * size;
    yield { method: METHOD, products, error: error / size };
    const needed = products * ((error / allowedError(problem, size)) ** 2 - 1);
    const isHopeless = products + needed / 2 > maxProducts && curves.count >= TELLING_PROBES;
    if (curves.count <= LANES || (needed > 0 && !isHopeless)) continue;
    return {
      method: METHOD,
      stop: needed > 0 ? 'step-limit' : 'converged',
      remedy: needed > 0 ? shortageRemedy(needed) : undefined,
      value: curves.mean,
      points: smoother.points,
      error,
      errorKind: 'probabilistic',
      work: { ...noWork(), products },
      numbers: { resolution: smoother.width, passes: curves.count },
    };
  }
}
