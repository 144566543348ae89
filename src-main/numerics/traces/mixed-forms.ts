/**
 * Forms of the entropy from a space of polynomials and then rational functions. All forms take the
 * same poles, so each is factored once and a block of forms shares each solve.
 */
import { Complex } from '../complex.js';
import type { Graph } from '../graphs/graph.js';
import { strongComponents, type Components } from '../graphs/traversal.js';
import { hermitianEigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { FACTOR_SHARE, MatrixOperator, type Operator } from '../rational-krylov/operator.js';
import { RationalArnoldi } from '../rational-krylov/process.js';
import { nestedPole } from '../rational/zolotarev.js';
import { INFINITY } from '../solvers/pencil.js';
import type { Interval } from '../spectral/enclosure.js';
import { distanceToSpectrum } from '../spectral/nearest.js';
import type { Task } from '../task.js';
import type { Rescue } from './forms.js';
import type { GaussRule, Integrand, Quadrature } from './gauss-rule.js';
import type { TraceProblem, Work } from './problem.js';

const MAX_POLES = 60;
const USUAL_POLES = 8;
/** The least eigenvalue is sought from this share of the norm below 0, and taken to be no smaller. */
const LEAST_SHARE = 1e-10;
/** In nanoseconds. Where a factor takes longer, polynomials go on. */
const FACTOR_PATIENCE = 3e10;

/** One form's space. Its solves are handed to it, so that they can be made for a whole block. */
export class MixedSpace {
  private readonly process: RationalArnoldi;
  private solution: DenseMatrix | undefined;

  constructor(operator: MatrixOperator, start: Vector, purify?: Operator['purify']) {
    const { pencil, order, complex, scale, hermitian } = operator;
    const fed: Operator = {
      pencil,
      order,
      complex,
      scale,
      hermitian,
      purify,
      apply: operator.apply.bind(operator),
      expect: operator.expect.bind(operator),
      resolve: (pole, block) =>
        this.solution ? { pole, solution: this.solution } : operator.resolve(pole, block),
    };
    this.process = new RationalArnoldi(fed, new DenseMatrix(order, start));
  }

  get products(): number {
    return this.process.products;
  }

  get latest(): Vector {
    return this.process.basis.column(this.process.size - 1);
  }

  /** `solution` is (A − pole)⁻¹ times the latest vector, if the caller has it. */
  expand(pole: Complex, solution?: Vector): void {
    this.solution = solution && new DenseMatrix(solution.length, solution);
    if (!this.process.isInvariant) this.process.expand(pole);
  }

  /** A·V − V·(VᴴAV) has rank one, so one more product gives the residual of every Ritz pair. */
  rule(): GaussRule {
    const { basis, operator, size, isInvariant } = this.process;
    const { values, vectors } = hermitianEigen(
      new DenseMatrix(size, this.process.projection().stiffness.entries.realPart()),
    );
    const escaping = this.process.escaping(Vector.unit(size, size - 1));
    const direction = escaping.minus(basis.combine(basis.project(escaping)));
    const row = basis.project(operator.apply(direction)).realPart();
    const scale = isInvariant || direction.norm() === 0 ? 0 : 1 / direction.norm();
    return {
      nodes: values,
      components: vectors.applyAdjoint(Vector.unit(size, 0)).data,
      residuals: vectors.applyAdjoint(row).times(scale).data,
    };
  }

  free(): void {
    this.process.free();
  }
}

/** Pole 1, 2 and so on of an endless sequence that suits the interval. */
export function entropyPole(index: number, interval: Interval): Complex {
  return new Complex(nestedPole(index, interval, 'cauchy'));
}

function sized(components: Components): Components & { sizes: Float64Array } {
  const sizes = new Float64Array(components.count);
  for (const component of components.of) sizes[component]++;
  return { ...components, sizes };
}

export class MixedForms implements Rescue {
  private readonly owner = new Owner();
  private readonly known: {
    operator?: MatrixOperator;
    least?: number;
    components?: Components & { sizes: Float64Array };
  } = {};

  /** With a `graph` the matrix is its Laplacian, whose null space the components give. */
  constructor(
    private readonly problem: TraceProblem,
    private readonly integrand: Integrand,
    private readonly graph?: Graph,
  ) {}

  private get operator(): MatrixOperator {
    const { matrix, enclosure, memory } = this.problem;
    const options = { memory, factorizations: USUAL_POLES };
    return (this.known.operator ??= this.owner.hold(
      new MatrixOperator(matrix, enclosure, options),
    ));
  }

  /** Subtracts from each column its mean on each component. */
  deflate(block: DenseMatrix): DenseMatrix {
    if (!this.graph) return block;
    const { count, of, sizes } = (this.known.components ??= sized(strongComponents(this.graph)));
    const result = new DenseMatrix(block.rows, block.entries.copy());
    for (const { data } of result.eachColumn()) {
      const means = new Float64Array(count);
      for (let node = 0; node < data.length; node++) means[of[node]] += data[node];
      for (let component = 0; component < count; component++) means[component] /= sizes[component];
      for (let node = 0; node < data.length; node++) data[node] -= means[of[node]];
    }
    return result;
  }

  private readonly purify = (vector: Vector): Vector =>
    this.deflate(new DenseMatrix(vector.length, vector)).entries;

  /** The least eigenvalue outside a graph's null space, or 0 where no factor is to be had. */
  *leastEigenvalue(method: string, work: Work): Task<number> {
    if (this.known.least !== undefined) return this.known.least;
    const { operator, purify } = this;
    if (operator.pencil.capacity() === 0 || operator.pencil.forecast().factorTime > FACTOR_PATIENCE)
      return (this.known.least = 0);
    const shift = LEAST_SHARE * operator.scale;
    const solve = (vector: Vector): Vector =>
      purify(this.solved(new Complex(-shift), [purify(vector)], work)[0]);
    const start = purify(Vector.random(operator.order, 1, -0.5)).widened(operator.complex);
    const distance = yield* distanceToSpectrum(start, solve, { method, ...work });
    operator.expect([]);
    return (this.known.least = Math.max(shift, distance - shift));
  }

  *finish(
    starts: readonly Vector[],
    steps: number,
    allowed: number,
    work: Work,
    method: string,
  ): Task<Quadrature[] | undefined> {
    const { enclosure, memory } = this.problem;
    const basisBytes = starts.length * starts[0].data.byteLength * (steps + MAX_POLES / 2);
    const least =
      basisBytes > (1 - FACTOR_SHARE) * memory ? 0 : yield* this.leastEigenvalue(method, work);
    if (least === 0) return undefined;
    const owner = new Owner();
    const spaces = starts.map((start) =>
      owner.hold(new MixedSpace(this.operator, start, this.graph && this.purify)),
    );
    try {
      for (let step = 1; step < steps; step++) {
        for (const space of spaces) space.expand(INFINITY);
        yield { method, ...work };
      }
      const found: Quadrature[] = [];
      let open = spaces.map((_, k) => k);
      for (let index = 1; index <= MAX_POLES && open.length > 0; index++) {
        const pole = entropyPole(index, [least, enclosure.real[1]]);
        const solutions = this.solved(
          pole,
          open.map((k) => spaces[k].latest),
          work,
        );
        open.forEach((k, column) => {
          spaces[k].expand(pole, solutions[column]);
          found[k] = this.integrand.integrate(spaces[k].rule());
        });
        open = open.filter((k) => found[k].error > Math.max(allowed, found[k].floor));
        yield { method, ...work };
      }
      return found.map(({ value, error, floor }, k) => {
        const kept = (this.purify(starts[k]).norm() / starts[k].norm()) ** 2;
        return { value: value.scale(kept), error: kept * error, floor };
      });
    } finally {
      for (const space of spaces) work.products += space.products;
      owner.free();
    }
  }

  free(): void {
    this.owner.free();
  }

  private solved(pole: Complex, columns: readonly Vector[], work: Work): Vector[] {
    const { pencil } = this.operator;
    const before = pencil.work.factorizations;
    const { solution } = this.operator.resolve(pole, DenseMatrix.fromColumns(columns));
    work.solves += columns.length;
    work.factorizations += pencil.work.factorizations - before;
    return solution.eachColumn();
  }
}
