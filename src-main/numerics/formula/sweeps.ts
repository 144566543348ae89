/** The loops that apply one operation of a formula to many entries. */
import { Complex } from '../complex.js';
import { compile } from './compile.js';
import { childrenOf, mapChildren, type Expression, type Operator } from './expression.js';

/** Reads `count` doubles from each of `operands`, and writes as many to `out`. */
export type Sweep = (out: Float64Array, operands: readonly Float64Array[], count: number) => void;

// Each loop is written out, because one that called its operation would run several times slower.
const REAL_ARITHMETIC: Partial<Record<Operator, Sweep>> = {
  '+': (out, operands, count) => {
    const [a, b] = [operands[0], operands[1]];
    for (let k = 0; k < count; k++) out[k] = a[k] + b[k];
  },
  '-': (out, operands, count) => {
    const [a, b] = [operands[0], operands[1]];
    for (let k = 0; k < count; k++) out[k] = a[k] - b[k];
  },
  '*': (out, operands, count) => {
    const [a, b] = [operands[0], operands[1]];
    for (let k = 0; k < count; k++) out[k] = a[k] * b[k];
  },
  '/': (out, operands, count) => {
    const [a, b] = [operands[0], operands[1]];
    for (let k = 0; k < count; k++) out[k] = a[k] / b[k];
  },
};

const COMPLEX_ARITHMETIC: Partial<Record<Operator, Sweep>> = {
  '+': REAL_ARITHMETIC['+'],
  '-': REAL_ARITHMETIC['-'],
  '*': (out, operands, count) => {
    const [a, b] = [operands[0], operands[1]];
    for (let k = 0; k < count; k += 2) {
      out[k] = a[k] * b[k] - a[k + 1] * b[k + 1];
      out[k + 1] = a[k] * b[k + 1] + a[k + 1] * b[k];
    }
  },
};

const COMPLEX_MODULUS: Sweep = (out, operands, count) => {
  const a = operands[0];
  for (let k = 0; k < count; k += 2) out[k] = Math.hypot(a[k], a[k + 1]);
};

const { exp, log, sqrt, sin, cos, tanh, abs, sign } = Math;
const REAL_FUNCTIONS = new Map(Object.entries({ exp, log, sqrt, sin, cos, tanh, abs, sign }));

export function realValue({ re, im }: Complex): number {
  return im === 0 ? re : NaN;
}

/** The outermost operation alone, as a function of its operands. */
function operationOf(expression: Expression): (operands: readonly Complex[]) => Complex {
  const names: string[] = [];
  const bare = mapChildren(expression, (child) => {
    names.push(String(names.length));
    return child.type === 'constant' ? child : { type: 'variable', name: String(names.length - 1) };
  });
  return compile(bare, names);
}

function entryByEntry(expression: Expression, complex: boolean): Sweep {
  const operation = operationOf(expression);
  const values = childrenOf(expression).map(() => Complex.ZERO);
  // A comparison would hide that its operand has no value. The branch not taken may have none.
  const isChoice = expression.type === 'piecewise' && expression.name === 'choose';
  const needed = isChoice ? 1 : values.length;
  return (out, operands, count) => {
    for (let k = 0; k < count; k += complex ? 2 : 1) {
      let isDefined = true;
      for (let j = 0; j < values.length; j++) {
        values[j] = new Complex(operands[j][k], complex ? operands[j][k + 1] : 0);
        if (j < needed && Number.isNaN(values[j].re)) isDefined = false;
      }
      const value = isDefined ? operation(values) : Complex.NAN;
      out[k] = complex ? value.re : realValue(value);
      if (complex) out[k + 1] = value.im;
    }
  };
}

/** For the outermost operation. In real arithmetic, a value that is not real becomes NaN. */
export function sweepOf(expression: Expression, complex: boolean): Sweep {
  if (expression.type === 'binary') {
    const arithmetic = complex ? COMPLEX_ARITHMETIC : REAL_ARITHMETIC;
    return arithmetic[expression.operator] ?? entryByEntry(expression, complex);
  }
  const name = 'name' in expression ? expression.name : '';
  if (complex && name === 'abs') return COMPLEX_MODULUS;
  const real = complex ? undefined : REAL_FUNCTIONS.get(name);
  if (!real) return entryByEntry(expression, complex);
  return (out, operands, count) => {
    const a = operands[0];
    for (let k = 0; k < count; k++) out[k] = real(a[k]);
  };
}
