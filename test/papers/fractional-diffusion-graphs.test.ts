/** Benzi and Simunec (2020): Table 1, and convergence on Roget's thesaurus and two stand-ins. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { denseDiffusion, matrixMarketOf } from '../support/graphs.js';
import { norm, range, relativeDistance } from '../support/plain.js';
import {
  expectFirstReached,
  expectWithin,
  expectWithinFactor,
  refusalOf,
  scratchFolder,
} from '../support/running.js';

const ROGET = join(process.env.RESOLVENT_MATRICES ?? '', 'Roget.mtx');
const diffuse = (fields) => run({ kind: 'graph-diffusion', ...fields });

async function roget() {
  const graph = { file: ROGET, largestComponent: true };
  const nodes = Array.from((await diffuse({ graph, times: 0 })).arrays.nodes.data, Number);
  const arcs = readFileSync(ROGET, 'utf8')
    .split('\n')
    .filter((line) => /^\s*\d/.test(line))
    .slice(1)
    .map((line) =>
      line
        .trim()
        .split(/\s+/)
        .slice(0, 2)
        .map((label) => nodes.indexOf(Number(label))),
    )
    .filter(([from, to]) => from >= 0 && to >= 0 && from !== to);
  return { graph: () => graph, arcs, ...denseDiffusion(nodes.length, arcs) };
}

function grid() {
  const links = range(600).flatMap((k) => [
    ...(k % 20 < 19 ? [[k, k + 1]] : []),
    ...(k < 580 ? [[k, k + 20]] : []),
  ]);
  const arcs = links.flatMap((link) => [link, link.toReversed()]);
  return {
    graph: () => ({ generator: 'lattice', size: [20, 30] }),
    arcs,
    ...denseDiffusion(600, arcs),
  };
}

function chords() {
  const targets = (i) => new Set([(i + 1) % 500, ...(i % 3 === 0 ? [(i * i + 1) % 500] : [])]);
  const arcs = range(500).flatMap((i) => [...targets(i)].filter((j) => j !== i).map((j) => [i, j]));
  const graph = () => ({ file: scratchFolder().write('chords.mtx', matrixMarketOf(500, arcs)) });
  return { graph, arcs, ...denseDiffusion(500, arcs) };
}

function checkGraph(build, counts, ends, rows, more = () => undefined) {
  let problem;
  beforeAll(async () => {
    problem = await build();
  });
  const errorOf = (alpha, t, fields) => {
    const [graph, truth] = [problem.graph(), problem.evolve(alpha, t)];
    return async (dimension) => {
      const result = await diffuse({
        graph,
        alpha,
        times: t,
        spectrum: problem.spectrum,
        degree: dimension - 1,
        ...fields,
      });
      return relativeDistance([...result.arrays.u.data], truth);
    };
  };

  test('size and spectrum', async () => {
    const { values } = await diffuse({ graph: problem.graph(), times: 1 });
    expect([values.nodes, values.arcs]).toEqual(counts);
    ends.forEach((end, k) => expectWithin(problem.spectrum[k], end, 1e-8));
    expectWithin(values.secondEigenvalue, ends[0], 0.25);
    expect(values.largestEigenvalueBound).toBeGreaterThanOrEqual(ends[1]);
  });

  describe.each(rows)(
    'alpha %d, time %d',
    (alpha, t, first, size, nested, middle, byTime, polynomial) => {
      test.each(['auto', 'shift-invert'])(
        '%s stops by itself at the right values',
        async (method) => {
          const { status, arrays, values } = await diffuse({
            graph: problem.graph(),
            alpha,
            times: t,
            method,
          });
          const u = [...arrays.u.data];
          expect(status).toBe('ok');
          expectWithin(u[0], first, 1e-9);
          expectWithin(norm(u), size, 1e-9);
          expect(relativeDistance(u, problem.evolve(alpha, t))).toBeLessThan(1e-10);
          expect(values.massDefect).toBeLessThan(1e-14);
        },
      );

      test.each([
        [{ method: 'nested' }, nested],
        [{ method: 'nested', zeroEigenvalue: 'shift' }, nested],
        [{ method: 'shift-invert' }, middle],
        [{ method: 'shift-invert', pole: 'by-time' }, byTime],
      ])('dimensions with %j', async (fields, [coarse, fine]) => {
        await expectFirstReached(errorOf(alpha, t, fields), 1e-6, coarse, 2);
        await expectFirstReached(errorOf(alpha, t, fields), 1e-10, fine, 2);
      });

      test('polynomials nearly stall', async () => {
        expectWithinFactor(await errorOf(alpha, t, { method: 'polynomial' })(61), polynomial, 1.5);
      });
    },
  );
  more(() => problem, errorOf);
}

describe('a lattice', () => {
  checkGraph(
    grid,
    [600, 2300],
    [0.0109562092635, 7.96442047193],
    [
      [0.5, 1, 3.119010493e-1, 3.5686695883e-1, [16, 23], [22, 37], [29, 42], 2e-5],
      [0.25, 10, 2.1840529681e-3, 4.0926927964e-2, [13, 19], [20, 28], [16, 31], 4e-4],
    ],
  );
});

describe('a directed cycle with chords', () => {
  const rows = [
    [0.5, 1, 3.680865861e-1, 4.2607545558e-1, [15, 27], [17, 32], [21, 38], 4e-7],
    [0.25, 10, 1.0671932185e-3, 6.4820384729e-2, [17, 29], [20, 35], [17, 46], 2e-6],
  ];
  checkGraph(chords, [500, 666], [0.186238601184, 2.89597065231], rows, (problem) => {
    test('the stationary vector', async () => {
      const { arrays } = await diffuse({ graph: problem().graph(), times: 1 });
      expectWithin(arrays.stationary.data[0], 1.02193882269e-3, 1e-9);
    });
  });
});

describe.skipIf(!existsSync(ROGET))('Roget', () => {
  const rows = [
    [0.5, 1, 4.3888311134e-2, 7.581110856e-2, [13, 23], [16, 33], [17, 37], 9e-7],
    [0.25, 10, 1.0386948108e-4, 5.6091421167e-2, [11, 19], [15, 28], [9, 27], 5e-7],
  ];
  checkGraph(roget, [904, 4830], [0.082249745, 22.7127682418], rows, (problem, errorOf) => {
    test('the whole graph is refused, and its component is far from symmetric', async () => {
      expect(
        (await refusalOf(() => diffuse({ graph: { file: ROGET }, times: 1 }))).message,
      ).toContain('largestComponent');
      const known = new Set(problem().arcs.map(String));
      expect(2 * problem().arcs.filter(([from, to]) => !known.has(`${to},${from}`)).length).toBe(
        4128,
      );
    });

    const poles = [
      { method: 'nested' },
      { method: 'shift-invert', pole: -1e-8 },
      { method: 'polynomial' },
    ];
    test.each([
      ['none', [5e-4, 3e-4, 3e-1]],
      ['corrected', [1e-13, 2e-11, 3e-4]],
      ['shift', [1e-13, 1e-13, 5e-7]],
      ['projection', [1e-13, 1e-13, 5e-7]],
    ])(
      'best errors when the zero eigenvalue is treated by: %s',
      async (zeroEigenvalue, expected) => {
        for (const [k, fields] of poles.entries()) {
          const errorAt = errorOf(0.25, 10, { ...fields, zeroEigenvalue });
          const best = Math.min(await errorAt(41), await errorAt(51), await errorAt(61));
          expect(best, fields.method).toBeLessThan(10 * expected[k]);
          // A Ritz value within rounding of 0 is taken as 0, so poles can do better than published.
          if (fields.method === 'polynomial')
            expect(best, fields.method).toBeGreaterThan(expected[k] / 10);
        }
      },
    );

    test('an untreated zero eigenvalue never gives a wrong answer marked good', async () => {
      const result = await diffuse({
        graph: problem().graph(),
        alpha: 0.25,
        times: 10,
        zeroEigenvalue: 'none',
        maxDimension: 60,
      });
      const error = relativeDistance([...result.arrays.u.data], problem().evolve(0.25, 10));
      expect(result.status === 'ok' && error > 1e-10).toBe(false);
      expect(4 * result.error.size).toBeGreaterThan(error);
    });
  });
});
