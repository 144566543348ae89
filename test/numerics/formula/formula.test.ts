import { describe, expect, test } from 'vitest';
import { Complex } from '../../../src-main/numerics/complex.js';
import { evaluateNumber } from '../../../src-main/numerics/formula/compile.js';
import { ScalarFunction } from '../../../src-main/numerics/formula/scalar-function.js';
import reference from '../../fixtures/function-values.json';
import { range, seeded } from '../../support/plain.js';
import { refusalOf } from '../../support/running.js';

const parse = (text) => ScalarFunction.parse(text, new Map([['t', new Complex(2)]]));
const relativeError = (found, re, im = 0) =>
  found.distance(new Complex(re, im)) / Math.hypot(re, im);

test.each(Object.entries(reference.functions))(
  '%s and its second derivative agree with mpmath',
  (text, rows) => {
    const f = parse(text);
    reference.points.forEach(([x, y], k) => {
      const [z, [re, im, secondRe, secondIm]] = [new Complex(x, y), rows[k]];
      expect(relativeError(f.value(z), re, im), `at ${x}, ${y}`).toBeLessThan(2e-14);
      const second = f.taylor(z, 1, 3)[2].scale(2).distance(new Complex(secondRe, secondIm));
      expect(second, `second derivative at ${x}, ${y}`).toBeLessThan(
        1e-12 * (1 + Math.hypot(re, im, secondRe, secondIm)),
      );
    });
  },
);

test('lambertW inverts w·exp(w) on its principal branch, all over the plane', () => {
  const [f, random] = [parse('lambertW(z)'), seeded(1)];
  for (const k of range(4000)) {
    const z =
      k % 10 === 0
        ? new Complex(6 * random() - 3)
        : Complex.polar(10 ** (4 * random() - 2), 2 * Math.PI * random());
    const w = f.value(z);
    expect(
      w.add(w.log()).distance(z.log()) < 1e-9 || (z.im === 0 && w.im === 0 && w.re >= -1),
      `at ${z.re}, ${z.im}`,
    ).toBe(true);
    expect(w.mul(w.exp()).distance(z)).toBeLessThan(1e-14 * z.abs());
  }
});

test.each([
  ['sqrt(-z)', 4, 0, 2],
  ['log(-z)', 1, 0, Math.PI],
  ['z^(-1/2)', -4, 0, -0.5],
  ['fermi(z)', -1000, 1, 0],
  ['1/(1 + exp(z)) + 1', 1000, 1, 0],
  ['tanh(z + i)', 1000, 1, 0],
  ['z < 1 ? 2 : 3', 0, 2, 0],
  ['0 < z < 2', 1, 1, 0],
  ['−2·z', 3, -6, 0],
  ['2z.^2 + 3!', 3, 24, 0],
  ['mod(z, 3) + max(z, 0)', -1, 2, 0],
])('%s at %d', (text, x, re, im) => {
  expect(relativeError(parse(text).at(x), re, im)).toBeLessThan(1e-15);
});

describe('removable singularities', () => {
  test.each([
    ['sin(sqrt(z))/sqrt(z)', 0, 1, -1 / 6],
    ['cos(t*sqrt(z))', 0, 1, -2],
    ['(1 - cos(z))/z^2', 0, 0.5, 0],
    ['(exp(1e20*z) - 1)/z', 0, 1e20, 0.5e40],
    ['z/(exp(z) - 1)', 0, 1, -0.5],
    ['log(z)/(z - 1)', 1, 1, -0.5],
    ['(z^2 - 4)/(z - 2)', 2, 4, 1],
    ['sin(pi*z)/(z - 1)', 1, -Math.PI, 0],
    ['tanh(sqrt(z))/sqrt(z)', 0, 1, -1 / 3],
  ])('%s at %d has a value and a derivative', (text, x, value, slope) => {
    const f = parse(text);
    const step = 1e-9 / Math.max(1, Math.abs(slope / value));
    expect(relativeError(f.at(x), value)).toBeLessThan(1e-15);
    expect(relativeError(f.at(x + step), value + slope * step)).toBeLessThan(1e-14);
    expect(f.derivative(new Complex(x)).distance(new Complex(slope))).toBeLessThan(
      1e-14 * Math.max(1, Math.abs(slope)),
    );
    expect(f.singularities.filter(({ at }) => at.distance(new Complex(x)) === 0)).toEqual([]);
  });

  test.each(['z + 1e-20/z', 'sin(z)/z^2', 'exp(1/z)', 'log(z)'])(
    '%s stays singular at 0',
    (text) => {
      expect(parse(text).at(0).isFinite).toBe(false);
    },
  );

  test('a limit that is not smooth is still a value', () => {
    expect(parse('z*log(z)').at(0).isZero).toBe(true);
    expect(parse('sqrt(z^2)').at(-1e-3).re).toBe(1e-3);
  });
});

describe('what is recognised', () => {
  const numbers = (form) => ['weight', 'rate', 'offset'].map((name) => form[name].re + 0);

  test.each([
    ['exp(-t*z)', 'exponential', [1, -2, 0]],
    ['3*exp(z/t + 1)/exp(z)', 'exponential', [3, -0.5, 1]],
    ['e^(-z)', 'exponential', [1, -1, 0]],
    ['t*phi(2, -t*z)', 'phi', [2, -2, 0]],
    ['1/sqrt(z + 4)', 'power', [1, 1, 4]],
    ['log(t*z)/4', 'logarithm', [0.25, 2, 0]],
  ])('%s', (text, name, expected) => {
    const { form } = parse(text);
    expect([form.name, numbers(form)]).toEqual([name, expected]);
  });

  test.each(['exp(z^2)', 'exp(z) + 1', 'z*exp(z)', 'exp(z)^0.5'])(
    '%s has no special form',
    (text) => {
      expect(parse(text).form).toBeUndefined();
    },
  );

  test('poles, branch points and cuts', () => {
    const found = parse('sqrt(3 - z)/(z^2 + 4)').singularities.map(({ at, type, cut }) => [
      at.re + 0,
      at.im,
      type,
      cut?.re,
    ]);
    expect(found).toEqual(
      expect.arrayContaining([
        [3, 0, 'branch', 1],
        [0, 2, 'pole', undefined],
        [0, -2, 'pole', undefined],
      ]),
    );
    expect(found).toHaveLength(3);
  });
});

describe('the allow-list', () => {
  test.each([
    ['import("fs")', 'unknown-function'],
    ['evaluate("1")', 'unknown-function'],
    ['constructor(1)', 'unknown-function'],
    ['__proto__', 'unknown-name'],
    ['z.constructor', 'not-allowed'],
    ['z.constructor("1")', 'not-allowed'],
    ['f(x) = x', 'not-allowed'],
    ['a = 1', 'not-allowed'],
    ['1; 2', 'not-allowed'],
    ['[1, 2]', 'not-allowed'],
    ['1:1e9', 'not-allowed'],
    ['"text"', 'not-allowed'],
    ['exp(z, 1)', 'arguments'],
    ['phi(z, 1)', 'phi-order'],
    ['exp(-z', 'syntax'],
    ['', 'empty'],
    ['z+'.repeat(2000), 'too-long'],
  ])('refuses case %#', async (text, code) => {
    expect((await refusalOf(() => parse(text))).code).toBe(`formula/${code}`);
  });

  test.each([
    ['ln(z)', /nearest known one is log/],
    ['z**2', /Write powers with \^/],
    ['t(z + 1)', /write t\*/],
    ['exp(-s*z)', /"s".*"parameters"/],
    ['exp(-z))', /character 8/],
  ])('%s gets a remedy', async (text, remedy) => {
    expect((await refusalOf(() => parse(text))).message).toMatch(remedy);
  });
});

test('numbers may be constant formulas', async () => {
  expect(evaluateNumber('1+2i')).toEqual(new Complex(1, 2));
  expect(evaluateNumber('pi/3').re).toBe(Math.PI / 3);
  expect((await refusalOf(() => evaluateNumber('1/0'))).code).toBe('number/not-finite');
});
