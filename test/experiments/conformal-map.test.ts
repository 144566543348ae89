import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { circlePoints } from '../../src-main/numerics/conformal/periodic.js';
import { range, seeded } from '../support/plain.js';
import {
  c,
  expectNear,
  listOf,
  mapRun,
  polygon,
  seriesRun,
  snowflake,
  SQUARE,
  worstDistance,
  written,
} from '../support/regions.js';
import { refusalOf } from '../support/running.js';

describe('conformal-map', () => {
  test.each([1, 2, 3, 4])('the two maps of random convex polygon %d agree', async (seed) => {
    const next = seeded(seed);
    const count = 3 + seed;
    const corners = range(count)
      .map((k) => Complex.polar(1, (2 * Math.PI * (k + 0.6 * next())) / count))
      .map(({ re, im }) => c(1.4 * re, im));
    const points = [
      ...corners.map((z) => z.scale(1.001)),
      corners[0].add(corners[1]).scale(0.5),
      c(3, 4),
    ].map(written);
    const [first, second] = [
      await mapRun(polygon(corners), 'exterior', { points, method: 'schwarz-christoffel' }),
      await mapRun(polygon(corners.toReversed()), 'exterior', { points, method: 'double-layer' }),
    ];
    expect([first.status, second.status]).toEqual(['ok', 'ok']);
    expectNear(first.values.capacity, second.values.capacity, 1e-10);
    for (const name of ['images', 'laurent'])
      expect(worstDistance(listOf(first.arrays[name]), listOf(second.arrays[name]))).toBeLessThan(
        1e-10,
      );
  });

  test('the map of a snowflake with 192 corners has its symmetry', async () => {
    const { status, arrays, error } = await mapRun(polygon(snowflake(3)), 'exterior', {
      tolerance: 1e-6,
    });
    const images = listOf(arrays.cornerImages);
    const turned = images.slice(0, -32).map((w) => w.mul(Complex.polar(1, Math.PI / 3)));
    expect([status, images.length]).toEqual(['ok', 192]);
    expect(worstDistance(images.slice(32), turned)).toBeLessThan(error.size + 1e-13);
  });

  test('the inside of that snowflake maps to six digits, within 2 GB', async () => {
    const experiment = { kind: 'conformal-map', region: polygon(snowflake(3)), tolerance: 1e-6 };
    const { status, values } = await run(experiment, { memory: 2e9 });
    expect(status).toBe('ok');
    // There is no formula: this is the value on twice as many nodes.
    expectNear(values.conformalRadius, 0.6585073121, 1e-6);
  });

  test.each([
    [{ ellipse: { center: '1+i', semiAxes: [1, 2] } }, 'exterior'],
    [{ disc: { center: 2, radius: 3 } }, 'interior'],
    [{ halfDisc: { center: 'i', radius: 2, direction: 1 } }, 'exterior'],
    [{ sector: { radii: [1, 2], halfAngle: 1, direction: 0.5 } }, 'exterior'],
  ])('the closed form of %j agrees with the integral equation', async (region, side) => {
    const ring = circlePoints(7, side === 'exterior' ? 1.001 : 0.999, 0.1);
    const center = side === 'interior' ? '3+i' : undefined;
    const exact = await mapRun(region, side, { center, discPoints: ring.map(written) });
    const points = listOf(exact.arrays.preimages).map(written);
    for (const method of ['closed-form', 'double-layer']) {
      const { arrays, error } = await mapRun(region, side, { center, points, method });
      expect(worstDistance(listOf(arrays.images), ring)).toBeLessThan(
        Math.min(1e-10, error.size + 1e-13),
      );
    }
  });

  test('a lens of two arcs has the capacity of its formula, and a segment a quarter of its length', async () => {
    const lens = await mapRun({ arcs: { corners: [-1, 1], angles: [-1.5, -1.5] } }, 'exterior');
    expectNear(lens.values.capacity, Math.PI / (2 * Math.PI - 1.5), 1e-10);
    expectNear((await mapRun({ segment: [0, '3+4i'] }, 'exterior')).values.capacity, 1.25, 1e-15);
  });

  test('crowding is reported, and so is a tolerance that is out of reach', async () => {
    const long = await mapRun({ polygon: [0, 20, '20+i', 'i'] }, 'interior', { tolerance: 1e-8 });
    expect(long.warnings.join()).toMatch(/crowded/);
    const short = await mapRun(polygon(SQUARE), 'exterior', {
      method: 'double-layer',
      maxUnknowns: 128,
    });
    expect([short.status, short.stop]).toEqual(['not-converged', 'step-limit']);
    expect(Math.abs(short.values.capacity - 1.180340599016096)).toBeLessThan(short.error.size);
  });

  test.each([
    [{ polygon: [0, '1+i', 1, 'i'] }, {}, 'region/self-intersection', /at 0\.5\+0\.5i/],
    [{ curve: 'sin(t) + i*sin(2t)' }, {}, 'region/self-intersection', /t = 3\.1/],
    [{ polygon: [0, 2, 1, 'i'] }, {}, 'region/cusp', /at 2/],
    [{ curve: 't + i*sin(t)' }, {}, 'region/open', /ends at 6\.28/],
    [{ sector: { radii: [1, 2], halfAngle: 90 } }, {}, 'region/annulus', /radians/],
    [{ polygon: [1, 1, 1] }, {}, 'region/point', /single point/],
    [{ segment: [0, 1] }, {}, 'region/flat', /exterior/],
    [polygon(SQUARE), { center: 2 }, 'region/center-outside', /inside/],
    [polygon(SQUARE), { points: [0, 1.001] }, 'points/wrong-side', /Point 2/],
    [polygon(SQUARE), { discPoints: [2] }, 'points/wrong-side', /unit circle/],
    [polygon(SQUARE), { method: 'schwarz-christoffel' }, 'method/does-not-fit', /outside/],
  ])('%j with %j is refused', async (region, more, code, message) => {
    const refusal = await refusalOf(() => mapRun(region, 'interior', more));
    expect([refusal.code, refusal.message]).toEqual([code, expect.stringMatching(message)]);
  });
});

describe('faber-series', () => {
  test('on a disc it is Taylor’s series', async () => {
    const { arrays, values, status } = await seriesRun(
      { disc: { center: 1, radius: 2 } },
      '1/(a - z)',
      { parameters: { a: 5 } },
    );
    expect(status).toBe('ok');
    expectNear(values.convergenceRadius, 2, 1e-14);
    arrays.coefficients.data.forEach((term, j) => expectNear(term, 2 ** -j / 4, 1e-15));
  });

  test('on a typed curve it meets its tolerance inside', async () => {
    const points = circlePoints(5, 0.7);
    const { arrays, status } = await seriesRun(
      { curve: 'exp(i*t)*(1 + 0.2*cos(3t))' },
      'tan(z/2)',
      { evaluateAt: points.map(written) },
    );
    const truths = points
      .map((z) => z.mul(c(0, 1)).exp())
      .map((e) => e.shift(-1).div(e.shift(1)).mul(c(0, -1)));
    expect(status).toBe('ok');
    expect(worstDistance(listOf(arrays.evaluated), truths)).toBeLessThan(1e-12);
  });

  test.each(['1/(z - 0.5)', 'exp(z) + 1e-8/(exp(z) - 1.5)', 'tan(2z)', 'sqrt(z - 3)'])(
    '%s is singular in the region',
    async (f) => {
      const refusal = await refusalOf(() =>
        seriesRun({ ellipse: { center: 0, semiAxes: [1, 0.5] } }, f),
      );
      expect(refusal.code).toBe('function/singular-in-region');
    },
  );
});
