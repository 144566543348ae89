/** Moret and Novati: Tables 1 to 5, the bound of Figure 1, and Example 3. */
import { describe, expect, onTestFinished, test } from 'vitest';
import { generate } from '../../src-main/experiments/fields/generate.js';
import { Complex } from '../../src-main/numerics/complex.js';
import {
  contraction,
  paperBound,
  periodicFactor,
} from '../../src-main/numerics/evolution/periodic-bound.js';
import { System } from '../../src-main/numerics/evolution/problem.js';
import { Signal } from '../../src-main/numerics/evolution/signal.js';
import { SmallSystem } from '../../src-main/numerics/evolution/small-system.js';
import { Subspace } from '../../src-main/numerics/evolution/subspace.js';
import { native } from '../../src-main/numerics/linalg/native.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { complete } from '../../src-main/numerics/task.js';
import { bubble, flowMatrix, flowModes, periodic } from '../support/evolving.js';
import { distance, norm, range } from '../support/plain.js';
import {
  expectFirstReached,
  expectWithin,
  expectWithinFactor,
  scratchFolder,
} from '../support/running.js';

// Threads only get in each other's way on vectors this short.
native.setThreads(1);

/** g(A)v for the bubble of norm 1, and the error of each space as a function of its dimension. */
function closing(n, flow, period) {
  const shape = bubble(n, flow.length);
  const size = norm(shape);
  const v = shape.map((x) => x / size);
  const truth = flowModes(n, flow, v)((x) => 1 / Math.expm1(period * x));
  const { matrix } = generate({ ...flowMatrix(n, flow), boundary: 'dirichlet' }, 1e9);
  const system = new System({ matrix, forcing: [] }, 1e9);
  onTestFinished(() => [system, matrix].forEach((held) => held.free()));
  const spaceOf = (shift) => {
    const space = new Subspace(system, new Vector(Float64Array.from(v)), shift);
    onTestFinished(() => space.free());
    const errorAt = (dimension) => {
      complete(space.growTo(dimension, () => undefined));
      const result = space.combine(periodicFactor(space, period, Math.min(dimension, space.size)));
      return distance([...result.data], truth);
    };
    return { space, errorAt };
  };
  return { size: norm(truth), spaceOf };
}

describe.each([
  [0.1, [10, 5], [38, 55, 72, 90], 9, 6, [2.4452459413e-2, 2.3782230017e-2]],
  [0.5, [10, 5], [52, 76, 89, 111], 9, 8, [3.6930380869e-11, 3.5588143416e-11]],
  [0.1, [20, 0], [34, 49, 64, 79], 9, 7, [2.3146284276e-4, 2.4029568685e-4]],
  [0.3, [20, 0], [43, 50, 75, 92], 11, 10, [4.0176191992e-15, 9.4171208349e-15]],
])('Tables 2 to 5: period %d, flow %j', (period, flow, polynomial, short, long, norms) => {
  test.each([20, 30, 40, 50])('%d points along each axis', async (n) => {
    const { size, spaceOf } = closing(n, flow, period);
    if (n === 20 || n === 50) expectWithin(size, norms[Number(n === 50)], 1e-6);
    await expectFirstReached(spaceOf().errorAt, 1e-4 * size, polynomial[n / 10 - 2], 2);
    await expectFirstReached(spaceOf(period / 10).errorAt, 1e-4 * size, short, 1);
    await expectFirstReached(spaceOf(period).errorAt, 1e-4 * size, long, 1);
  });
});

// The published counts belong to an error near 5e-4, not to the stated 1e-6.
test.each([
  [100, 0.3317776549, 94],
  [200, 0.3316686317, 186],
  [300, 0.3316482299, 277],
])('Table 1 as recomputed, order %d', async (n, expected, polynomial) => {
  const { size, spaceOf } = closing(n, [5], 0.1);
  expectWithin(size, expected, 1e-9);
  const { errorAt } = spaceOf(0.01);
  [5.3e-4, 7.0e-5, 6.8e-6, 4.7e-7].forEach((error, k) => expectWithin(errorAt(5 + k), error, 0.05));
  await expectFirstReached(spaceOf().errorAt, 1e-6, polynomial, 2);
});

test('Figure 1: the error and the bound (19)', () => {
  const { size, spaceOf } = closing(50, [0, 0], 0.1);
  const { space, errorAt } = spaceOf(0.1);
  const sector = { vertex: 19.73297, angle: 0 };
  expectWithin(size, 0.1612040215, 1e-9);
  expectWithin(contraction({ vertex: 19, angle: 0 }, 0.1, Math.PI / 5), 0.9096, 1e-4);
  expectWithin(contraction(sector, 0.1, Math.PI / 5), 0.8872, 1e-4);
  for (const [dimension, error, bound] of [
    [2, 4.53e-4, 1.13e-2],
    [4, 3.48e-7, 2.35e-5],
    [6, 1.09e-10, 3.35e-7],
    [8, 4.0e-12, 2.83e-9],
  ]) {
    expectWithin(errorAt(dimension), error, 0.05);
    expectWithin(
      paperBound(space.subdiagonal(), { period: 0.1, shift: 0.1 }, sector, Math.PI / 5),
      bound,
      0.05,
    );
  }
});

test('the kind finds the sector, and a bound no worse than that of Figure 1', async () => {
  const { values } = await periodic({
    matrix: flowMatrix(50, [0, 0]),
    period: 0.1,
    forcing: [{ signal: 't', vector: bubble(50, 2) }],
    times: 0,
    shift: 0.1,
    degree: 6,
  });
  expectWithin(values.sectorVertex, 19.73297, 1e-5);
  expect(values.paperBound).toBeLessThan(3.35e-7);
  expect(values.paperBound).toBeGreaterThan(1.09e-10);
});

describe('Example 3', () => {
  // The solution does not vary along the axis with Neumann ends, so one line of 30 gives it.
  const [period, times] = [0.5, [0, 0.1, 0.2, 0.3, 0.4]];
  const apply = flowModes(
    30,
    [0],
    range(30).map(() => 1),
  );
  const truths = times.map((t) => {
    const line = apply(
      (x) => t / x - 1 / x ** 2 - (period * Math.exp(-t * x)) / (x * Math.expm1(-period * x)),
    );
    return range(900).map((k) => line[k % 30]);
  });
  const entry = (row, column) => {
    const [i, j, gap] = [row % 30, Math.floor(row / 30), Math.abs(row - column)];
    if (gap === 0) return 2 + (j === 0 || j === 29 ? 10 : 20);
    return gap === 30 ? -10 : gap === 1 && column % 30 === i + column - row ? -1 : 0;
  };
  const lines = range(900).flatMap((row) =>
    [-30, -1, 0, 1, 30]
      .map((offset) => row + offset)
      .filter((column) => column >= 0 && column < 900 && entry(row, column) !== 0)
      .map((column) => `${row + 1} ${column + 1} ${961 * entry(row, column)}`),
  );
  const text = [
    '%%MatrixMarket matrix coordinate real general',
    `900 900 ${lines.length}`,
    ...lines,
  ].join('\n');
  const solve = (fields) =>
    periodic({
      matrix: { file: scratchFolder().write('a.mtx', text) },
      period,
      forcing: [{ signal: 't', vector: 'ones' }],
      times,
      ...fields,
    });

  test('has the recomputed norms', async () => {
    const { ys, status, work } = await solve({ shift: 0.05, tolerance: 1e-10 });
    expect([status, work.factorizations]).toEqual(['ok', 1]);
    [1.1201457048, 0.5187936878, 0.4696472877, 0.6259259153, 0.8587579071].forEach((size, j) =>
      expectWithin(norm(ys[j]), size, 1e-8),
    );
  });

  /** The paper's three stages, each with a space of its own: v from zero, then y(0), then y. */
  function inStages(dimension, shift) {
    const line = generate({ ...flowMatrix(30, [0]), boundary: 'dirichlet' }, 1e9).matrix;
    const system = new System({ matrix: line, forcing: [] }, 1e9);
    onTestFinished(() => [system, line].forEach((held) => held.free()));
    const reduced = (vector) => {
      const space = new Subspace(system, vector, shift);
      onTestFinished(() => space.free());
      complete(space.growTo(dimension, () => undefined));
      return { space, ...space.modelOf(space.hessenberg()) };
    };
    const forced = reduced(Vector.ones(30));
    const ramp = Signal.polynomial([Complex.ZERO, new Complex(period)], period);
    const small = new SmallSystem(forced.b, forced.start, ramp);
    const v = (t) =>
      forced.space.combine(small.advance(Vector.zeros(dimension), 0, t, forced.space.norm));
    const reached = reduced(v(period)).space;
    const { space, b } = reduced(v(period).plus(reached.combine(periodicFactor(reached, period))));
    return times.map((t) => {
      const { data } = v(t).plus(
        space.combine(b.times(-t).exponential().column(0).times(space.norm)),
      );
      return range(900).map((k) => data[k % 30]);
    });
  }
  const worstError = (ys) => Math.max(...ys.map((y, j) => distance(y, truths[j])));

  test.each([
    [2, 0.05, 3.1e-2],
    [4, 0.05, 1.6e-5],
    [6, 0.05, 8.5e-10],
    [6, undefined, 0.28],
    [10, undefined, 0.071],
  ])(
    'in three stages of dimension %d with the shift %s is off by %d',
    (dimension, shift, expected) => {
      expectWithinFactor(worstError(inStages(dimension, shift)), expected, 2);
    },
  );

  test('the kind needs one space where the stages need three, and beats them for equal solves', async () => {
    const { ys, values, status, error } = await solve({ degree: 6, shift: 0.05 });
    expect([status, values.dimension]).toEqual(['ok', 6]);
    expect(worstError(ys)).toBeLessThan(worstError(inStages(4, 0.05)));
    expect(worstError(ys)).toBeLessThan(error.size * norm(ys[2]));
    const polynomial = await solve({ degree: 10, method: 'arnoldi' });
    expect(polynomial.work.factorizations).toBe(0);
    expectWithinFactor(worstError(polynomial.ys), 0.071, 2);
  });
});
