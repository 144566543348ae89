/** The derivatives of a system's right side, from its formulas. */
import { Complex } from '../complex.js';
import { differentiate, isZero } from '../formula/derivative.js';
import { variablesOf, type Expression } from '../formula/expression.js';
import { TIME, VectorFormulas, type Layout } from '../formula/vectorised.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Owner } from '../linalg/owner.js';
import { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { Analysis } from '../solvers/analysis.js';

/** A stiff run factors at each of about so many steps. */
const EXPECTED_FACTORIZATIONS = 200;

/** How a reaction changes with the real or the imaginary part of a field at the same point. */
interface Dependence {
  /** Of the first point, in a state. */
  readonly column: number;
  readonly expression: Expression;
}

/** A field's own partials are kept even if they are zero, so that the pattern has a diagonal. */
function partialsOf(reaction: Expression, own: number, layout: Layout): Dependence[] {
  const { variables, points, complex } = layout;
  const directions = complex ? [Complex.ONE, Complex.I] : [Complex.ONE];
  const used = variablesOf(reaction);
  return variables.flatMap((name, field) => {
    if (field !== own && !used.includes(name)) return [];
    return directions.map((direction, part) => ({
      column: field * points * directions.length + part,
      expression: differentiate(reaction, name, direction),
    }));
  });
}

/** Where a derivative is infinite, as that of sqrt at 0, the error control has to do without it. */
function finite(value: number): number {
  return Number.isFinite(value) ? value : 0;
}

/** Its owner calls `free`. */
export class Jacobian extends Owner {
  private readonly order: number;
  private readonly partials: VectorFormulas;
  private readonly byTime: VectorFormulas | undefined;
  private readonly evaluated: Float64Array;
  /** The reactions' part in compressed rows, and where in `evaluated` each entry is found. */
  private readonly starts: Uint32Array;
  private readonly columns: Uint32Array;
  private readonly sources: Uint32Array;
  private denseLinear: DenseMatrix | undefined;
  private analysed: Analysis | undefined;

  constructor(
    reactions: readonly Expression[],
    layout: Layout,
    private readonly linear: SparseMatrix | undefined,
  ) {
    super();
    const width = layout.complex ? 2 : 1;
    const stride = width * layout.points;
    const partials = reactions.map((reaction, own) => partialsOf(reaction, own, layout));
    const expressions = partials.flat().map(({ expression }) => expression);
    const byTime = reactions.map((reaction) => differentiate(reaction, TIME));
    this.order = reactions.length * stride;
    this.partials = new VectorFormulas(expressions, layout);
    this.byTime = byTime.every(isZero) ? undefined : new VectorFormulas(byTime, layout);
    this.evaluated = new Float64Array(expressions.length * stride);
    this.starts = new Uint32Array(this.order + 1);
    this.columns = new Uint32Array(this.evaluated.length);
    this.sources = new Uint32Array(this.evaluated.length);
    let count = 0;
    partials.forEach((ofField, field) => {
      const first = count;
      for (let within = 0; within < stride; within++) {
        ofField.forEach(({ column }, k) => {
          this.columns[count] = column + within - (within % width);
          this.sources[count++] = first + k * stride + within;
        });
        this.starts[field * stride + within + 1] = count;
      }
    });
  }

  /** ∂f/∂t, or nothing if the formulas do not depend on t. */
  drift(time: number, state: Float64Array): Float64Array | undefined {
    if (!this.byTime) return undefined;
    const drift = new Float64Array(this.order);
    this.byTime.evaluate(time, state, drift);
    return drift.map(finite);
  }

  /** ∂f/∂y, always with the same pattern. The caller frees it. */
  sparse(time: number, state: Float64Array): SparseMatrix {
    const values = new Vector(this.entries(time, state));
    const local = SparseMatrix.fromRows(this.order, this.starts, this.columns, values);
    if (!this.linear) return local;
    try {
      return this.linear.plus(local, Complex.ONE);
    } finally {
      local.free();
    }
  }

  dense(time: number, state: Float64Array): DenseMatrix {
    const { order, starts, columns } = this;
    this.denseLinear ??= this.linear?.toDense() ?? DenseMatrix.zeros(order, order);
    const [values, sum] = [this.entries(time, state), this.denseLinear.entries.copy()];
    for (let row = 0; row < order; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++)
        sum.data[columns[k] * order + row] += values[k];
    }
    return new DenseMatrix(order, sum);
  }

  /** For each unknown, the sum of the moduli of its reaction's derivatives. */
  reactionRates(time: number, state: Float64Array): Float64Array {
    const { starts } = this;
    const values = this.entries(time, state);
    const rates = new Float64Array(this.order);
    for (let row = 0; row < rates.length; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) rates[row] += Math.abs(values[k]);
    }
    return rates;
  }

  /** One ordering serves every matrix that `sparse` gives. */
  analysis(pattern: SparseMatrix): Analysis {
    const arithmetic = { complex: false, isSymmetric: false };
    this.analysed ??= this.hold(new Analysis(pattern, arithmetic, EXPECTED_FACTORIZATIONS));
    return this.analysed;
  }

  private entries(time: number, state: Float64Array): Float64Array {
    const { evaluated, sources } = this;
    this.partials.evaluate(time, state, evaluated);
    const values = new Float64Array(sources.length);
    for (let k = 0; k < values.length; k++) values[k] = finite(evaluated[sources[k]]);
    return values;
  }
}
