/** Sums of forms over the colour classes of a matrix, with all entries 1 or with random signs. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { Colouring, Pattern } from '../graphs/colouring.js';
import { LANES } from '../krylov/lanczos-block.js';
import { allowedError, checkBudget } from '../krylov/problem.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { signSequence } from '../random.js';
import { relayed, type Progress, type Task } from '../task.js';
import { blockOf, type Form, type Forms } from './forms.js';
import type { TraceProblem } from './problem.js';

/** The forms that find the size of the trace may err by this share. */
const PILOT_SHARE = 0.05;

/** Whether to spend so many more products. If not, the best result so far is returned. */
export type Patience = (products: number) => boolean;

export function shortageRemedy(products: number): string {
  const more = Number.isFinite(products)
    ? `It would take about ${formatNumber(products, 2)} more products. `
    : '';
  return `${more}Raise "maxProducts" or loosen the tolerance; if the result is near 0, set "absoluteTolerance".`;
}

/** Colours a matrix in the way that the settings ask for. */
export class Colourer {
  private readonly pattern: Pattern;
  /** The length of a row, if the colouring is that of a plane grid. */
  private readonly width: number | undefined;

  constructor(private readonly problem: TraceProblem) {
    const { matrix, enclosure, gridSize, colouring } = problem;
    this.pattern = new Pattern(matrix, enclosure.isHermitian);
    const isGrid =
      (colouring ?? 'grid') === 'grid' &&
      gridSize?.length === 2 &&
      this.pattern.isGrid(gridSize[0]);
    this.width = isGrid ? gridSize[0] : undefined;
    if (colouring !== 'grid' || isGrid) return;
    throw new InputError(
      'colouring/not-a-grid',
      'This colouring needs a plane grid on which only the four neighbours are linked. Give its size as "grid", or use greedy.',
      ['colouring'],
    );
  }

  /** Nothing if it needs more than `most` colours. */
  *at(distance: number, most: number, report: Progress): Task<Colouring | undefined> {
    const { pattern, width } = this;
    let colouring: Colouring | undefined;
    if (distance >= pattern.order) colouring = Colouring.separate(pattern.order);
    else if (width !== undefined) colouring = pattern.grid(distance, width);
    else if (this.problem.colouring === 'banded') colouring = pattern.banded(distance);
    else colouring = yield* pattern.greedy(distance, most, report);
    return colouring && colouring.classes.length <= most ? colouring : undefined;
  }

  *required(distance: number, most: number, report: Progress): Task<Colouring> {
    const colouring = yield* this.at(distance, most, report);
    if (colouring) return colouring;
    throw new InputError(
      'probing/too-many-colours',
      `Distance ${distance} needs more than ${formatCount(most)} colours, which is all that ${formatCount(this.problem.maxProducts)} products allow. Use the method auto, or raise "maxProducts".`,
      ['method'],
    );
  }
}

/** No two nodes of one colour are joined by any path, so probing leaves no error. */
export function isExact({ classes, colours, distance }: Colouring): boolean {
  return distance === Infinity || classes.length === colours.length;
}

/** A block, its two Lanczos vectors and its image are held at once. */
export function requireBlocks({ matrix, memory }: TraceProblem): void {
  const bytes = 4 * LANES * (matrix.complex ? 16 : 8) * matrix.rows;
  checkBudget('stochastic-probing', bytes, memory, 'or use a smaller matrix');
}

function mark(probe: Float64Array, nodes: Uint32Array, entry: () => number): void {
  for (let k = 0; k < nodes.length; k++) probe[nodes[k]] = entry();
}

export class Prober {
  /** The size of the trace, as far as it is known. */
  scale = 0;
  private readonly sign: () => number;
  /** For each block in turn, since fresh pages cost as much as a product. */
  private readonly room: Vector;
  private formCount = 0;

  constructor(
    readonly problem: TraceProblem,
    readonly forms: Forms,
  ) {
    requireBlocks(problem);
    this.sign = signSequence(problem.seed);
    this.room = Vector.zeros(LANES * problem.matrix.rows);
  }

  /** The absolute error that the tolerance allows. */
  get allowed(): number {
    return allowedError(this.problem, this.scale);
  }

  get productsPerForm(): number {
    const USUAL_PRODUCTS = 8;
    return this.formCount === 0
      ? USUAL_PRODUCTS
      : Math.max(1, this.forms.work.products / this.formCount);
  }

  /** How many more forms the limit on products allows. */
  get affordable(): number {
    return Math.max(
      0,
      (this.problem.maxProducts - this.forms.work.products) / this.productsPerForm,
    );
  }

  report(method: string, error?: number): Progress {
    return {
      method,
      ...this.forms.work,
      error: error === undefined ? undefined : error / this.scale,
    };
  }

  /** Finds the scale from a few rough forms. */
  *pilot(method: string): Task<void> {
    const block = blockOf(this.problem.matrix.rows, LANES, this.sign);
    const forms = yield* this.forms.evaluate(block, { perMass: 0, share: PILOT_SHARE }, method);
    this.formCount += LANES;
    this.scale = forms.reduce((sum, { value }) => sum + value.abs(), 0) / LANES;
  }

  /** Makes `count` passes over the colours. The forms of each may err by `allowed` in all. */
  *passes(
    { classes, colours }: Colouring,
    { count, isSigned, allowed }: { count: number; isSigned: boolean; allowed: number },
    method: string,
  ): Task<Form[]> {
    const sums = Array.from({ length: count }, () => ({ value: Complex.ZERO, error: 0 }));
    const total = count * classes.length;
    for (let first = 0; first < total; first += LANES) {
      const { data: entries } = this.room.view(0, colours.length * Math.min(LANES, total - first));
      const block = new DenseMatrix(colours.length, new Vector(entries.fill(0)));
      for (const [k, { data }] of block.eachColumn().entries())
        mark(data, classes[(first + k) % classes.length], isSigned ? this.sign : () => 1);
      const task = this.forms.evaluate(block, { perMass: allowed / colours.length }, method);
      const forms = yield* relayed(task, (progress) => ({ ...progress, fraction: first / total }));
      forms.forEach(({ value, error }, k) => {
        const sum = sums[Math.floor((first + k) / classes.length)];
        sum.value = sum.value.add(value);
        sum.error += error;
      });
      this.formCount += forms.length;
    }
    return sums;
  }
}
