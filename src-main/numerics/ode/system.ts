/**
 * Fields u₁, u₂, … on common points, with uⱼ′ = −dⱼ·A·uⱼ + rⱼ(t, u₁, u₂, …). Typed equations have one
 * point and no matrix. A state holds the fields one after another. A complex problem is integrated
 * as a real one of twice the size, since its formulas need not be analytic.
 */
import type { Complex } from '../complex.js';
import { partsOf, type Expression } from '../formula/expression.js';
import { VectorFormulas, type Layout } from '../formula/vectorised.js';
import { Owner } from '../linalg/owner.js';
import { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { Jacobian } from './jacobian.js';

export interface Field {
  readonly name: string;
  readonly reaction: Expression;
  readonly diffusion: Complex;
  readonly initial: Vector;
}

export interface Equations {
  readonly fields: readonly Field[];
  readonly matrix?: SparseMatrix;
  /** Real vectors that the reactions may name, such as coordinates. */
  readonly fixed?: ReadonlyMap<string, Vector>;
}

function hasComplexData({ fields, matrix }: Equations): boolean {
  const isComplex = ({ reaction, diffusion, initial }: Field): boolean =>
    initial.complex ||
    diffusion.im !== 0 ||
    partsOf(reaction).some((part) => part.type === 'constant' && part.value.im !== 0);
  return Boolean(matrix?.complex) || fields.some(isComplex);
}

/** Real data are integrated in real numbers, unless the reactions are complex from the start. */
function layoutOf(equations: Equations): Layout {
  const { fields, fixed = new Map<string, Vector>() } = equations;
  const variables = fields.map(({ name }) => name);
  const real = { variables, fixed, points: fields[0].initial.length, complex: false };
  if (hasComplexData(equations)) return { ...real, complex: true };
  const { data } = Vector.join(fields.map(({ initial }) => initial));
  const slope = new Float64Array(data.length);
  const reactions = fields.map(({ reaction }) => reaction);
  new VectorFormulas(reactions, real).evaluate(0, data, slope);
  return { ...real, complex: slope.some(Number.isNaN) };
}

/** The blocks −dⱼ·A, as one real matrix. */
function linearPart(matrix: SparseMatrix, fields: readonly Field[], width: number): SparseMatrix {
  const source = matrix.compressedRows();
  const entries = new Vector(source.values, matrix.complex);
  const order = fields.length * matrix.rows * width;
  const starts = new Uint32Array(order + 1);
  const columns = new Uint32Array(fields.length * matrix.entries * width ** 2);
  const values = new Float64Array(columns.length);
  let count = 0;
  const store = (column: number, value: number): void => {
    if (value === 0) return;
    columns[count] = column;
    values[count++] = -value;
  };
  for (let row = 0; row < order; row++) {
    const [unknown, isImaginary] = [Math.floor(row / width), row % width === 1];
    const point = unknown % matrix.rows;
    const { diffusion } = fields[Math.floor(unknown / matrix.rows)];
    for (let k = source.starts[point]; k < source.starts[point + 1]; k++) {
      const { re, im } = entries.at(k).mul(diffusion);
      const column = width * (unknown - point + source.columns[k]);
      store(column, isImaginary ? im : re);
      if (width === 2) store(column + 1, isImaginary ? re : -im);
    }
    starts[row + 1] = count;
  }
  const stored = new Vector(values.subarray(0, count));
  return SparseMatrix.fromRows(order, starts, columns.subarray(0, count), stored);
}

/** Its owner calls `free`. */
export class System extends Owner {
  /** Of all runs so far. */
  readonly work = { evaluations: 0, jacobianProducts: 0, solves: 0, factorizations: 0 };
  readonly layout: Layout;
  readonly reactions: readonly Expression[];
  readonly initial: Float64Array;
  /** The doubles in a state. */
  readonly size: number;
  private readonly formulas: VectorFormulas;
  private readonly linear: SparseMatrix | undefined;
  private readonly product: Float64Array;
  private derivatives: Jacobian | undefined;

  constructor(equations: Equations) {
    super();
    const { fields, matrix } = equations;
    this.layout = layoutOf(equations);
    const { complex } = this.layout;
    this.reactions = fields.map(({ reaction }) => reaction);
    this.initial = Vector.join(fields.map(({ initial }) => initial.widened(complex))).data;
    this.size = this.initial.length;
    this.formulas = new VectorFormulas(this.reactions, this.layout);
    this.linear = matrix && this.hold(linearPart(matrix, fields, complex ? 2 : 1));
    this.product = new Float64Array(matrix ? this.size : 0);
  }

  /** The formulas are differentiated when a method first asks. */
  get jacobian(): Jacobian {
    this.derivatives ??= this.hold(new Jacobian(this.reactions, this.layout, this.linear));
    return this.derivatives;
  }

  get products(): number {
    return this.work.evaluations + this.work.jacobianProducts;
  }

  blank(): Float64Array {
    return new Float64Array(this.size);
  }

  /** Writes f(time, state) to `out`, and returns it. */
  slope(time: number, state: Float64Array, out: Float64Array): Float64Array {
    const { product } = this;
    this.work.evaluations++;
    this.formulas.evaluate(time, state, out);
    this.linear?.handle.multiply(false, 1, state, product);
    for (let k = 0; k < product.length; k++) out[k] += product[k];
    return out;
  }

  /** The same memory as the unknowns, which may be complex. */
  unknowns(state: Float64Array): Vector {
    return new Vector(state, this.layout.complex);
  }
}
