/**
 * Adaptive Hutch++ (Persson, Cortinovis and Kressner, "Improved variants of the Hutch++ algorithm for
 * trace estimation", 2022): the trace on a dominant subspace Q, and random samples of the rest.
 */
import { Complex } from '../complex.js';
import { LANES } from '../krylov/lanczos-block.js';
import { Basis } from '../linalg/basis.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { Vector } from '../linalg/vector.js';
import { normalSequence } from '../random.js';
import { chiSquareQuantile } from '../statistics.js';
import type { Task } from '../task.js';
import { blockOf } from './forms.js';
import { shortageRemedy, type Patience, type Prober } from './prober.js';
import type { Trace } from './problem.js';

const METHOD = 'hutch++';
/** Of the tolerance: for the random error, and for the forms of each of the two stages. */
const SAMPLING_SHARE = 0.5;
const FORM_SHARE = 0.25;
/** Form j of the first stage gets ⌈j/100⌉^−1.1 of its share, divided by the sum of that series. */
const SERIES_SUM = 1058;
const LEAST_RANK = 3;
/** A new direction with less than this share left after orthogonalisation is rounding noise. */
const DEPENDENT = 1e-13;
/** After so many samples, their number in all can be foreseen. */
const TELLING_SAMPLES = 32;

class Hutch {
  readonly running: NonNullable<Trace['running']>[number][] = [];
  readonly basis: Basis;
  rank = 0;
  samples = 0;
  /** The sums of the two stages, and of the errors of their forms. */
  private readonly low = { value: Complex.ZERO, error: 0 };
  private readonly rest = { value: Complex.ZERO, error: 0 };
  /** Σ ‖(I − QQᴴ)·f(A)·x‖², over the square of `unit`. */
  private squares = 0;
  private readonly unit: number;
  private readonly normal: () => number;

  constructor(private readonly prober: Prober) {
    const { matrix, seed } = prober.problem;
    this.basis = new Basis(matrix.rows, matrix.complex);
    this.normal = normalSequence(seed);
    this.unit = prober.scale || 1;
  }

  get value(): Complex {
    return this.low.value.add(this.rest.value.scale(1 / Math.max(1, this.samples)));
  }

  get formError(): number {
    return this.low.error + this.rest.error / Math.max(1, this.samples);
  }

  /** The sampled part is within this of its mean, with the wanted confidence. */
  get spread(): number {
    const { confidence, matrix } = this.prober.problem;
    if (this.rank === matrix.rows) return 0;
    const variance = this.squares / chiSquareQuantile(1 - confidence, this.samples);
    return this.unit * Math.sqrt((this.tailFactor * variance) / this.samples);
  }

  private get tailFactor(): number {
    return 4 * Math.log(2 / (1 - this.prober.problem.confidence));
  }

  /** Grows Q until the predicted number of products in all has risen twice. */
  *deflate(): Task<void> {
    const { prober, basis, unit } = this;
    const { matrix, memory } = prober.problem;
    const weight = this.tailFactor * (unit / (SAMPLING_SHARE * prober.allowed)) ** 2;
    const most = Math.min(matrix.rows, memory / (32 * matrix.rows));
    let rises = 0;
    while (this.rank < most && prober.affordable > 2 * LANES) {
      const directions = yield* this.directions(Math.min(LANES, matrix.rows - this.rank));
      const share = FORM_SHARE / SERIES_SUM / Math.ceil((this.rank + LANES) / 100) ** 1.1;
      const { forms, images } = yield* prober.forms.apply(
        DenseMatrix.fromColumns(directions),
        { perMass: share * prober.allowed },
        METHOD,
      );
      for (const [k, { value, error }] of forms.entries()) {
        const [inside, whole] = [basis.project(images[k]).view(0, this.rank), images[k]].map(
          (part) => (part.norm() / unit) ** 2,
        );
        const change = 2 + weight * (2 * inside + (value.abs() / unit) ** 2 - 2 * whole);
        rises = change < 0 ? 0 : rises + 1;
        this.rank++;
        this.low.value = this.low.value.add(value);
        this.low.error += error;
        if (this.rank < LEAST_RANK || rises < 2) continue;
        for (let unused = k + 1; unused < forms.length; unused++) basis.dropLast();
        return;
      }
    }
  }

  /** Takes up to a block of samples, and tells whether they meet the tolerance. */
  *sample(): Task<boolean> {
    const { prober } = this;
    const { rows } = prober.problem.matrix;
    const probes = blockOf(rows, LANES, this.normal)
      .eachColumn()
      .map((column) => this.outside(column));
    const perMass = (FORM_SHARE * prober.allowed) / rows;
    const { forms, images } = yield* prober.forms.apply(
      DenseMatrix.fromColumns(probes),
      { perMass },
      METHOD,
    );
    let isDone = false;
    for (let k = 0; k < LANES && !isDone; k++) {
      this.samples++;
      this.rest.value = this.rest.value.add(forms[k].value);
      this.rest.error += forms[k].error;
      this.squares += (this.outside(images[k]).norm() / this.unit) ** 2;
      prober.scale = this.value.abs();
      isDone = this.spread <= SAMPLING_SHARE * prober.allowed;
    }
    const error = this.spread + this.formError;
    this.running.push({ products: prober.forms.work.products, value: this.value.re, error });
    yield prober.report(METHOD, error);
    return isDone;
  }

  private outside(vector: Vector): Vector {
    return this.rank === 0 ? vector : vector.minus(this.basis.combine(this.basis.project(vector)));
  }

  /** Appends f(A)·ω to the basis for random ω, or ω itself once the range of f(A) is used up. */
  private *directions(count: number): Task<Vector[]> {
    const { prober, basis } = this;
    const { rows } = prober.problem.matrix;
    const random = blockOf(rows, count, this.normal);
    const { images } = yield* prober.forms.apply(
      random,
      { perMass: (FORM_SHARE * prober.allowed) / rows },
      METHOD,
    );
    return images.map((image, k) => {
      const coordinates = basis.append(
        basis.complex ? image : image.realPart().plus(image.imaginaryPart()),
      );
      if (!(coordinates.at(this.rank + k).re > DEPENDENT * coordinates.norm())) {
        basis.dropLast();
        basis.append(random.column(k));
      }
      return basis.column(this.rank + k);
    });
  }
}

export function* hutchTrace(prober: Prober, patience: Patience = () => true): Task<Trace> {
  const hutch = new Hutch(prober);
  const { matrix, maxProducts } = prober.problem;
  const { work } = prober.forms;
  try {
    yield* hutch.deflate();
    const before = work.products;
    let remedy: string | undefined;
    while (hutch.rank < matrix.rows && !(yield* hutch.sample())) {
      const needed =
        (work.products - before) * ((hutch.spread / (SAMPLING_SHARE * prober.allowed)) ** 2 - 1);
      const isHopeless = work.products + needed / 2 > maxProducts || !patience(needed);
      if (!isHopeless || hutch.samples < TELLING_SAMPLES) continue;
      remedy = shortageRemedy(needed);
      break;
    }
    return {
      method: METHOD,
      value: hutch.value,
      error: hutch.spread + hutch.formError,
      errorKind: 'probabilistic',
      stop: remedy ? 'step-limit' : 'converged',
      remedy,
      work,
      numbers: { rank: hutch.rank, samples: hutch.samples },
      running: hutch.running,
    };
  } finally {
    hutch.basis.free();
  }
}
