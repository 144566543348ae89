import { expect, test } from 'vitest';
import { Complex } from '../../../src-main/numerics/complex.js';
import { bind, compile } from '../../../src-main/numerics/formula/compile.js';
import { differentiate } from '../../../src-main/numerics/formula/derivative.js';
import { ANALYTIC } from '../../../src-main/numerics/formula/functions.js';
import { parseFormula } from '../../../src-main/numerics/formula/parse.js';
import { VectorFormulas } from '../../../src-main/numerics/formula/vectorised.js';
import { Vector } from '../../../src-main/numerics/linalg/vector.js';

const FORMULAS = [
  ...[...ANALYTIC.keys()].map((name) => `${name}(u/2 + v/8)`),
  'u^3 - v/u + u^-2 + u^1 + u^0',
  'u^v + 2^u + u^2.5',
  'phi(0, u) + phi(2, u*v)',
  'abs(u)^2*u + conj(u)*sign(u) + re(u^2)*im(u) + arg(u)',
  'min(u, v) + 2*max(u^2, v) + mod(7*u, v) + atan2(u, v)',
  'u > v ? u^2 : floor(3*u)*u',
  'sin(t)*u + cos(t*v) + x',
];
const NAMES = ['t', 'u', 'v', 'x'];
const parsed = (text) => bind(parseFormula(text, NAMES));

test.each(FORMULAS)('the derivative of %s agrees with a difference', (text) => {
  const STEP = 1e-5;
  const at = (expression, u) =>
    compile(expression, NAMES)([new Complex(0.7), u, new Complex(0.45), Complex.ONE]);
  for (const u of [new Complex(0.83, 0.31), new Complex(0.21, -0.4), new Complex(-0.6, 1.3)]) {
    for (const direction of [Complex.ONE, Complex.I]) {
      const [ahead, behind] = [STEP, -STEP].map((h) => at(parsed(text), u.add(direction.scale(h))));
      const difference = ahead.sub(behind).scale(0.5 / STEP);
      const derivative = at(differentiate(parsed(text), 'u', direction), u);
      expect(derivative.distance(difference)).toBeLessThan(1e-7 * (1 + difference.abs()));
    }
  }
});

test.each([false, true])(
  'whole vectors have the values of single entries, complex: %s',
  (complex) => {
    // Longer than one block, and no multiple of it.
    const points = 601;
    const texts = [...FORMULAS, '(u > 0.5)*sqrt(u - 0.5)', 'sqrt(u - 0.5) < 1', '3', 'v'];
    const state = new Vector(Vector.random(2 * points * (complex ? 2 : 1), 1).data, complex);
    const x = Vector.random(points, 2);
    const layout = { variables: ['u', 'v'], fixed: new Map([['x', x]]), points, complex };
    const out = Vector.zeros(texts.length * points, complex);
    new VectorFormulas(texts.map(parsed), layout).evaluate(0.7, state.data, out.data);
    texts.forEach((text, j) => {
      const single = compile(parsed(text), NAMES);
      const agrees = (k) => {
        const truth = single([new Complex(0.7), state.at(k), state.at(points + k), x.at(k)]);
        const value = out.at(j * points + k);
        if (!complex && truth.im !== 0) return Number.isNaN(value.re);
        return value.distance(truth) <= 1e-13 * (1 + truth.abs());
      };
      expect(
        [...x.data.keys()].filter((k) => !agrees(k)),
        text,
      ).toEqual([]);
    });
  },
);
