/** Data on which other implementations of AAA have failed their users. */
import { expect, test } from 'vitest';
import { encodeNpy } from '../src-main/io/npy.js';
import { Complex } from '../src-main/numerics/complex.js';
import { entries, fit, linear } from './support/fitting.js';
import { scratchFolder } from './support/running.js';

test.each(['list', 'csv', 'npy'])('14: undefined and repeated samples, from a %s', async (form) => {
  const { folder, write } = scratchFolder();
  const points = [...linear(-10, 10, 21).map((k) => k / 10), 0.5, 0.5];
  const values = points.map((x) => Math.sin(x) / x);
  const array = { type: 'float64', shape: [23], data: Float64Array.from(values) };
  write('csv', values.join('\n'));
  write('npy', Buffer.concat([...encodeNpy(array)]));
  const given = form === 'list' ? JSON.parse(JSON.stringify(values)) : { file: form };
  const result = await fit(
    { points, values: given, method: 'aaa', evaluateAt: [0, 0.25] },
    { directory: folder },
  );
  expect(result.status).toBe('ok');
  expect(result.warnings.join(' ')).toMatch(
    /1 sample was dropped.*NaN.*2 repeated points were dropped/,
  );
  const [atZero, atQuarter] = result.arrays.evaluated.data;
  expect(Math.abs(atZero - 1)).toBeLessThan(1e-12);
  expect(Math.abs(atQuarter - 0.989615837018092)).toBeLessThan(1e-12);
});

const points = linear(-1, 1, 200);
const NOISY = {
  points,
  values: points.map((x, k) => 1 / (1 + 25 * x * x) + 1e-8 * Math.sin(k * k)),
};

test.each(['aaa', 'rkfit'])('15: above the noise, %s finds the two poles', async (method) => {
  const { status, arrays } = await fit({ ...NOISY, method, tolerance: 1e-6 });
  const [poles, residues] = [arrays.poles, arrays.residues].map(entries);
  expect([status, poles.length]).toEqual(['ok', 2]);
  for (const [k, pole] of poles.entries()) {
    expect(pole.distance(new Complex(0, 0.2 * Math.sign(pole.im)))).toBeLessThan(1e-6);
    expect(residues[k].distance(new Complex(0, -0.1 * Math.sign(pole.im)))).toBeLessThan(1e-6);
  }
});

test.each([{ method: 'aaa' }, { method: 'rkfit' }, { method: 'aaa', type: [99, 99] }])(
  '15: below the noise, %o says so and flags its poles',
  async (fields) => {
    const { status, arrays, values, warnings } = await fit({
      ...NOISY,
      ...fields,
      tolerance: 1e-12,
    });
    expect(status).toBe('not-converged');
    expect(warnings[0]).toContain('was not reached');
    const onInterval = entries(arrays.poles).filter(
      ({ re, im }) => Math.abs(re) <= 1 && Math.abs(im) < 1e-8,
    );
    expect(values.polesOnDomain).toBeGreaterThanOrEqual(onInterval.length);
    expect(/on the domain/.test(warnings.join())).toBe(values.polesOnDomain > 0);
    if (fields.type) expect(onInterval.length).toBeGreaterThan(10);
  },
);
