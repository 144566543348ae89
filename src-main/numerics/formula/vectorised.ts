/** Evaluates formulas over whole vectors, as one list of loops in which shared parts occur once. */
import { Complex, wholePower } from '../complex.js';
import type { Vector } from '../linalg/vector.js';
import { compile, type Compiled } from './compile.js';
import { binary, childrenOf, constant, type Expression } from './expression.js';
import { entryOf } from './functions.js';
import { realValue, sweepOf, type Sweep } from './sweeps.js';

/** So many doubles pass through all the loops together, and stay in the cache meanwhile. */
const BLOCK = 512;
/** Up to this exponent, a whole power is multiplied out. */
const MULTIPLIED_POWERS = 16;

export const TIME = 't';

/** What the formulas may name, besides t. */
export interface Layout {
  /** Their vectors are passed to each evaluation, one after another. */
  readonly variables: readonly string[];
  /** Real vectors that never change, such as coordinates. */
  readonly fixed: ReadonlyMap<string, Vector>;
  /** The length of each vector. */
  readonly points: number;
  readonly complex: boolean;
}

interface Register {
  readonly id: number;
  readonly data: Float64Array;
  /** The same at every point, so that one evaluation serves them all. */
  readonly isUniform: boolean;
}

interface Instruction {
  readonly sweep: Sweep;
  readonly out: Float64Array;
  readonly operands: readonly Float64Array[];
}

function multipliedOut(expression: Expression): Expression {
  if (expression.type !== 'binary' || expression.operator !== '^') return expression;
  const { left, right } = expression;
  const power = right.type === 'constant' ? realValue(right.value) : NaN;
  if (!Number.isInteger(power) || Math.abs(power) > MULTIPLIED_POWERS) return expression;
  const one = constant(Complex.ONE);
  const result = wholePower(left, Math.abs(power), one, (a, b) => binary(a, '*', b));
  return multipliedOut(power < 0 ? binary(one, '/', result) : result);
}

function labelOf(expression: Expression): string {
  if (expression.type === 'constant') return `${expression.value.re} ${expression.value.im}`;
  if (expression.type === 'binary') return expression.operator;
  return expression.type === 'phi' ? 'phi' : `${expression.type} ${expression.name}`;
}

export class VectorFormulas {
  /** The doubles in one entry, in one vector and in one block. */
  private readonly width: number;
  private readonly stride: number;
  private readonly block: number;
  private readonly registers = new Map<string, Register>();
  private readonly seen = new Map<Expression, Register>();
  private readonly uniform: Instruction[] = [];
  private readonly varying: Instruction[] = [];
  private readonly time: Float64Array;
  private readonly inputs: Float64Array[];
  private readonly fixed: { readonly from: Float64Array; readonly to: Float64Array }[];
  private readonly outputs: Float64Array[];
  private readonly scalar: (Compiled | undefined)[] = [];

  constructor(
    private readonly formulas: readonly Expression[],
    private readonly layout: Layout,
  ) {
    const { variables, fixed, points, complex } = layout;
    this.width = complex ? 2 : 1;
    this.stride = this.width * points;
    this.block = Math.min(BLOCK, this.stride);
    const input = (name: string): Float64Array =>
      this.allocate(`${labelOf({ type: 'variable', name })}()`, name === TIME).data;
    this.time = input(TIME);
    this.inputs = variables.map(input);
    this.fixed = [...fixed].map(([name, vector]) => ({
      from: vector.widened(complex).data,
      to: input(name),
    }));
    this.outputs = formulas.map((formula) => this.registerOf(formula).data);
  }

  /** Writes the vector of each formula to `out`, one after another. Real ones may hold NaN. */
  evaluate(time: number, state: Float64Array, out: Float64Array): void {
    const { stride, block, width, inputs, outputs } = this;
    this.time[0] = time;
    this.repeat(this.time);
    for (const instruction of this.uniform) {
      instruction.sweep(instruction.out, instruction.operands, width);
      this.repeat(instruction.out);
    }
    for (let start = 0; start < stride; start += block) {
      const count = Math.min(block, stride - start);
      for (let j = 0; j < inputs.length; j++) copy(state, j * stride + start, inputs[j], 0, count);
      for (const { from, to } of this.fixed) copy(from, start, to, 0, count);
      for (const { sweep, out: result, operands } of this.varying) sweep(result, operands, count);
      for (let j = 0; j < outputs.length; j++) copy(outputs[j], 0, out, j * stride + start, count);
    }
    if (!this.layout.complex) this.mend(time, state, out);
  }

  /** A real value may have complex parts, as (y > 0)*sqrt(y) has where y is negative. */
  private mend(time: number, state: Float64Array, out: Float64Array): void {
    for (let index = 0; index < this.outputs.length * this.stride; index++) {
      if (Number.isNaN(out[index])) out[index] = realValue(this.entry(time, state, index));
    }
  }

  private entry(time: number, state: Float64Array, index: number): Complex {
    const { variables, fixed, points } = this.layout;
    const [j, point] = [Math.floor(index / points), index % points];
    const values = [
      time,
      ...variables.map((_, l) => state[l * points + point]),
      ...this.fixed.map(({ from }) => from[point]),
    ];
    if (!values.every(Number.isFinite)) return Complex.NAN;
    this.scalar[j] ??= compile(this.formulas[j], [TIME, ...variables, ...fixed.keys()]);
    return this.scalar[j](values.map((value) => new Complex(value)));
  }

  /** Spreads the first entry over a register. */
  private repeat(data: Float64Array): void {
    for (let k = this.width; k < data.length; k++) data[k] = data[k - this.width];
  }

  private allocate(key: string, isUniform: boolean): Register {
    const register = { id: this.registers.size, data: new Float64Array(this.block), isUniform };
    this.registers.set(key, register);
    return register;
  }

  private registerOf(expression: Expression): Register {
    const register = this.seen.get(expression) ?? this.translate(multipliedOut(expression));
    this.seen.set(expression, register);
    return register;
  }

  private translate(expression: Expression): Register {
    const parts = childrenOf(expression).map((child) => this.registerOf(child));
    const key = `${labelOf(expression)}(${parts.map(({ id }) => id).join()})`;
    if (this.registers.has(key) || expression.type === 'variable')
      return entryOf(this.registers, key);
    const isUniform = parts.every((part) => part.isUniform);
    const register = this.allocate(key, isUniform);
    if (expression.type === 'constant') {
      const { value } = expression;
      register.data.set(this.layout.complex ? [value.re, value.im] : [realValue(value)]);
      this.repeat(register.data);
      return register;
    }
    (isUniform ? this.uniform : this.varying).push({
      sweep: sweepOf(expression, this.layout.complex),
      out: register.data,
      operands: parts.map(({ data }) => data),
    });
    return register;
  }
}

/** Unlike `set`, it needs no view, which would cost more than a short copy does. */
function copy(
  from: Float64Array,
  start: number,
  to: Float64Array,
  at: number,
  count: number,
): void {
  for (let k = 0; k < count; k++) to[at + k] = from[start + k];
}
