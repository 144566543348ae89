/** Quadratic forms xᴴf(A)x, a block at a time. Every estimator of a trace is built on them. */
import { Complex } from '../complex.js';
import { computeAction } from '../krylov/action.js';
import { LANES, LanczosBlock, type Recurrence } from '../krylov/lanczos-block.js';
import { batchSize } from '../krylov/problem.js';
import { tridiagonalEigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import { relayed, type Progress, type Task } from '../task.js';
import { lanczosRule, type Integrand, type Quadrature } from './gauss-rule.js';
import { addWork, noWork, type TraceProblem, type Work } from './problem.js';

export interface Form {
  readonly value: Complex;
  readonly error: number;
}

/** A form may err by `perMass`·‖x‖², or by `share` of itself. */
export interface Allowance {
  readonly perMass: number;
  readonly share?: number;
}

export interface Forms {
  readonly work: Work;
  /** `block` has at most `LANES` columns. */
  evaluate(block: DenseMatrix, allowance: Allowance, method: string): Task<Form[]>;
  /** The forms, and f(A)·block roughly. */
  apply(
    block: DenseMatrix,
    allowance: Allowance,
    method: string,
  ): Task<{ forms: Form[]; images: Vector[] }>;
}

/** What can be done for forms on which polynomials are slow. */
export interface Rescue {
  /** Nothing if no factor is to be had. The results are for vectors of length 1. */
  finish(
    starts: readonly Vector[],
    steps: number,
    allowed: number,
    work: Work,
    method: string,
  ): Task<Quadrature[] | undefined>;
}

interface LanczosOptions {
  readonly rescue?: Rescue;
  /** Removes from each block what f(A) maps to zero. */
  readonly prepare?: (block: DenseMatrix) => DenseMatrix;
}

const MAX_STEPS = 4000;
/** A form is looked at after so many steps, and then after each such share more. */
const FIRST_CHECK = 2;
const CHECK_GROWTH = 0.15;
/** Poles take over once a step gains less than this, if polynomials would need many more. */
const STALLED_RATE = 0.75 ** 0.75;
const PATIENT_STEPS = 150;
/** A stalled error falls about as this power of the number of steps. */
const STALLED_ORDER = 3;

function allowedFor({ perMass, share = 0 }: Allowance, { value, floor }: Quadrature): number {
  return Math.max(perMass, share * value.abs(), floor);
}

/** For a Hermitian matrix. */
export class LanczosForms implements Forms {
  readonly work = noWork();
  /** The steps that the last block took. The next is first looked at a little earlier. */
  private usualSteps = 0;

  constructor(
    private readonly problem: TraceProblem,
    private readonly integrand: Integrand,
    private readonly options: LanczosOptions = {},
  ) {}

  *evaluate(block: DenseMatrix, allowance: Allowance, method: string): Task<Form[]> {
    return (yield* this.run(block, allowance, method, false)).forms;
  }

  apply(block: DenseMatrix, allowance: Allowance, method: string): ReturnType<Forms['apply']> {
    return this.run(block, allowance, method, true);
  }

  private *run(
    given: DenseMatrix,
    allowance: Allowance,
    method: string,
    withImages: boolean,
  ): ReturnType<Forms['apply']> {
    const { matrix, enclosure } = this.problem;
    const starts = this.options.prepare?.(given) ?? given;
    const lengths = starts.eachColumn().map((column) => column.norm());
    const block = new LanczosBlock(matrix, starts, enclosure.norm);
    try {
      const found = yield* this.converge(block, starts, allowance, method);
      const forms = found.map(({ value, error, floor }, k) => ({
        value: value.scale(lengths[k] ** 2),
        error: (error + floor) * lengths[k] ** 2,
      }));
      return { forms, images: withImages ? this.imagesOf(block, lengths) : [] };
    } finally {
      block.free();
    }
  }

  private *converge(
    block: LanczosBlock,
    starts: DenseMatrix,
    allowance: Allowance,
    method: string,
  ): Task<Quadrature[]> {
    const found: Quadrature[] = [];
    const history: { steps: number; excess: number }[] = [];
    let open = block.lanes.map((_, lane) => lane);
    const first = Math.max(FIRST_CHECK, Math.floor((1 - CHECK_GROWTH) * this.usualSteps));
    for (let steps = 0; open.length > 0 && steps < MAX_STEPS;) {
      const more = steps === 0 ? first : Math.ceil(CHECK_GROWTH * steps);
      yield* this.advance(block, more, method);
      steps += more;
      this.usualSteps = steps;
      for (const lane of open)
        found[lane] = this.integrand.integrate(lanczosRule(block.lanes[lane]));
      const excessOf = (lane: number): number =>
        found[lane].error / allowedFor(allowance, found[lane]);
      open = open.filter((lane) => found[lane].error !== 0 && !(excessOf(lane) <= 1));
      history.push({ steps, excess: largest(open.map(excessOf)) });
      const stall = stallOf(history);
      const { rescue } = this.options;
      if (stall === undefined || !rescue) continue;
      const columns = open.map((lane) => starts.column(lane));
      const rescued = yield* rescue.finish(columns, stall, allowance.perMass, this.work, method);
      if (!rescued) continue;
      this.usualSteps = 0;
      open.forEach((lane, k) => (found[lane] = rescued[k]));
      break;
    }
    return found;
  }

  private *advance(block: LanczosBlock, steps: number, method: string): Task<void> {
    const batch = Math.ceil(batchSize(this.problem.matrix) / LANES);
    for (let left = steps; left > 0; left -= batch) {
      block.advance(Math.min(left, batch));
      this.work.products += Math.min(left, batch) * block.lanes.length;
      yield { method, ...this.work };
    }
  }

  private imagesOf(block: LanczosBlock, lengths: readonly number[]): Vector[] {
    const coefficientsOf = ({ alphas, betas }: Recurrence, lane: number): Vector => {
      const { values, vectors } = tridiagonalEigen(alphas, betas.slice(0, -1));
      return vectors.apply(
        Vector.build(values.length, (j) =>
          this.integrand.at(values[j]).scale(lengths[lane] * vectors.at(0, j).re),
        ),
      );
    };
    const coefficients = block.lanes.map(coefficientsOf);
    this.work.products += block.lanes.reduce((sum, { alphas }) => sum + alphas.length - 1, 0);
    const images = block.combine(coefficients.map((list) => list.realPart()));
    if (!coefficients.some(({ complex }) => complex)) return images.eachColumn();
    return images
      .plus(block.combine(coefficients.map((list) => list.imaginaryPart())), Complex.I)
      .eachColumn();
  }
}

/** The number of steps after which convergence turned slow, if it would now take many more. */
function stallOf(history: readonly { steps: number; excess: number }[]): number | undefined {
  const LAG = 4;
  const { steps, excess } = history[history.length - 1];
  const earlier = history.findLast((entry) => entry.steps <= steps - LAG);
  if (!earlier || !(excess > 1)) return undefined;
  const rate = (excess / earlier.excess) ** (1 / (steps - earlier.steps));
  return rate >= STALLED_RATE && steps * excess ** (1 / STALLED_ORDER) > PATIENT_STEPS
    ? steps
    : undefined;
}

/** For any matrix: one f(A)x for each form. */
export class ActionForms implements Forms {
  readonly work = noWork();
  readonly warnings = new Set<string>();

  constructor(private readonly problem: TraceProblem) {}

  *evaluate(block: DenseMatrix, allowance: Allowance, method: string): Task<Form[]> {
    return (yield* this.apply(block, allowance, method)).forms;
  }

  *apply(block: DenseMatrix, allowance: Allowance, method: string): ReturnType<Forms['apply']> {
    const [forms, images]: [Form[], Vector[]] = [[], []];
    for (const x of block.eachColumn()) {
      const { image, error } = yield* this.act(x, allowance, method);
      forms.push({ value: x.dot(image), error: error * x.norm() });
      images.push(image);
    }
    return { forms, images };
  }

  /** The error of f(A)x may be `perMass`·‖x‖, or `share` of its norm. */
  *act(
    x: Vector,
    { perMass, share = 0 }: Allowance,
    method: string,
  ): Task<{ image: Vector; error: number }> {
    const { matrix, f, memory, maxProducts } = this.problem;
    const settings = {
      tolerance: share,
      absoluteTolerance: perMass * x.norm(),
      memory,
      maxProducts,
    };
    const report = (): Progress => ({ method, ...this.work });
    const action = yield* relayed(computeAction(matrix, x, [f], 'auto', settings), report);
    addWork(this.work, action);
    for (const warning of action.warnings) this.warnings.add(warning);
    yield report();
    return { image: action.values[0], error: action.errors[0] };
  }
}

export function blockOf(rows: number, columns: number, entry: () => number): DenseMatrix {
  const block = DenseMatrix.zeros(rows, columns);
  const { data } = block.entries;
  for (let k = 0; k < data.length; k++) data[k] = entry();
  return block;
}
