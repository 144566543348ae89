import { describe, expect, test } from 'vitest';
import { b, laplacian, size } from '../../support/grids.js';
import {
  norm,
  onLaplacian,
  range,
  reflected,
  relativeDistance,
  seeded,
} from '../../support/plain.js';
import { act, expectAccurate } from '../../support/running.js';

describe('early iterates that hardly change', () => {
  test.each(['auto', 'lanczos', 'arnoldi', 'chebyshev'])(
    '%s sees a function that is flat on most of the spectrum',
    async (method) => {
      const rough = b.map((x) => x - 0.5);
      const result = await act({
        ...laplacian,
        vector: rough,
        function: '1 + exp(-300*z)',
        method,
      });
      expectAccurate(result, [onLaplacian(size, (x) => 1 + Math.exp(-300 * x), rough)]);
    },
  );

  test.each(['auto', 'lanczos', 'arnoldi', 'chebyshev'])(
    '%s sees a slow mode hidden under a fast one',
    async (method) => {
      const vector = range(200).map(
        (k) =>
          Math.sin((Math.PI * 199 * (k + 1)) / 201) + 1e-7 * Math.sin((Math.PI * (k + 1)) / 201),
      );
      const result = await act({
        matrix: { generator: 'laplacian', size: 200 },
        vector,
        function: 'exp(-8*z)',
        tolerance: 1e-4,
        method,
      });
      expectAccurate(result, [onLaplacian([200], (x) => Math.exp(-8 * x), vector)], 1e-4);
    },
  );

  test.each(['auto', 'lanczos'])('%s sees a narrow peak', async (method) => {
    const { rows, apply } = reflected(
      range(90).map((k) => k / 10),
      range(90).map(seeded(2)),
    );
    const result = await act({
      matrix: { rows },
      vector: b.slice(0, 90),
      function: '1 + exp(-1e9*(z - 3.3)^2)',
      tolerance: 1e-8,
      method,
    });
    expectAccurate(
      result,
      [apply((x) => 1 + Math.exp(-1e9 * (x - 3.3) ** 2), b.slice(0, 90))],
      1e-8,
    );
  });

  test('Lanczos sees the other side of a jump', async () => {
    const { rows, apply } = reflected(
      [-1, ...range(99).map((k) => 1 + k / 50)],
      range(100).map(seeded(3)),
    );
    const result = await act({
      matrix: { rows },
      vector: b.slice(0, 100),
      function: 'sign(z)',
      method: 'lanczos',
    });
    expectAccurate(result, [apply(Math.sign, b.slice(0, 100))]);
  });
});

describe('what cannot be reached is said', () => {
  test.each(['auto', 'lanczos', 'chebyshev', 'arnoldi', 'dense'])(
    '%s below the rounding error',
    async (method) => {
      const result = await act({ ...laplacian, function: 'exp(-3*z)', tolerance: 1e-18, method });
      expect([result.status, result.stop]).toEqual(['not-converged', 'rounding-floor']);
      expect(result.warnings[0]).toMatch(/rounding/);
      expect(
        relativeDistance(
          result.y,
          onLaplacian(size, (x) => Math.exp(-3 * x), b),
        ),
      ).toBeLessThan(1e-13);
    },
  );

  test.each(['lanczos', 'chebyshev', 'arnoldi', 'laguerre'])(
    '%s at the limit on products',
    async (method) => {
      const result = await act({ ...laplacian, function: 'exp(-200*z)', maxProducts: 20, method });
      expect([result.status, result.stop, result.work.products]).toEqual([
        'not-converged',
        'step-limit',
        20,
      ]);
    },
  );

  test('a fixed degree is ok without a tolerance, and judged with one', async () => {
    const fixed = { ...laplacian, function: 'exp(-5*z)', method: 'chebyshev', degree: 12 };
    const result = await act(fixed);
    expect([result.status, result.stop, result.work.products]).toEqual(['ok', 'fixed-degree', 12]);
    expect(result.error.size).toBeGreaterThan(
      relativeDistance(
        result.y,
        onLaplacian(size, (x) => Math.exp(-5 * x), b),
      ),
    );
    expect((await act({ ...fixed, tolerance: 1e-10 })).status).toBe('not-converged');
  });

  test('an absolute tolerance serves a result that decays to nothing', async () => {
    const decaying = {
      ...laplacian,
      function: 'exp(-4000*z)',
      method: 'chebyshev',
      spectrum: [0, 8],
    };
    expect((await act(decaying)).status).toBe('not-converged');
    const result = await act({ ...decaying, absoluteTolerance: 1e-10 });
    expect(result.status).toBe('ok');
    expect(norm(result.y)).toBeLessThan(1e-10);
  });
});

test.each(['auto', 'lanczos'])(
  'a lone Ritz value on a kink of f does not end method %s',
  async (method) => {
    const matrix = { generator: 'toeplitz', size: 200, column: [0, -1] };
    const result = await act({
      matrix,
      vector: { unit: 70 },
      function: 'abs(z)',
      method,
      tolerance: 1e-6,
    });
    const unit = range(200).map((k) => Number(k === 69));
    expectAccurate(result, [onLaplacian([200], (x) => Math.abs(x - 2), unit)], 1e-6);
  },
);

describe('Arnoldi in hundreds of steps', () => {
  const fields = { method: 'arnoldi', basisSize: 12, tolerance: 1e-12 };

  test('keeps its clock with the solution', async () => {
    const [order, time] = [20, 150];
    const matrix = { generator: 'toeplitz', size: order, column: [2, -1] };
    const vector = range(order).map((k) => Math.cos(k * k));
    const result = await act({ ...fields, matrix, vector, function: `exp(${time}i*z)` });
    const turn = (x) => [Math.cos(time * x), Math.sin(time * x)];
    expectAccurate(result, [onLaplacian([order], turn, vector)], 1e-12);
  });

  test('sees the errors that a Jordan block magnifies from below rounding', async () => {
    const [order, time] = [60, 100];
    const matrix = { generator: 'toeplitz', size: order, column: [1, -1], row: [1] };
    const vector = { unit: 1 };
    const result = await act({ ...fields, matrix, vector, function: `exp(-${time}*z)` });
    const poisson = [Math.exp(-time)];
    for (let k = 1; k < order; k++) poisson.push((poisson[k - 1] * time) / k);
    expectAccurate(result, [poisson], 1e-12);
  });
});
