/** Ellacott, "Computation of Faber series with application to numerical polynomial approximation…", 1983. */
import { describe, expect, test } from 'vitest';
import { pointAt } from '../../src-main/numerics/conformal/boundary.js';
import { faberMonomials } from '../../src-main/numerics/conformal/faber.js';
import { truncated } from '../../src-main/numerics/conformal/map.js';
import { exteriorMap } from '../../src-main/numerics/conformal/mapping.js';
import { lebesgueBound } from '../../src-main/numerics/conformal/norms.js';
import { circlePoints, harmonicsOf } from '../../src-main/numerics/conformal/periodic.js';
import { ScalarFunction } from '../../src-main/numerics/formula/scalar-function.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { complete } from '../../src-main/numerics/task.js';
import { distance, range, taylorExponential } from '../support/plain.js';
import {
  c,
  expectNear,
  listOf,
  mapRun,
  polygon,
  ROOMY,
  seriesRun,
  SQUARE,
  worstDistance,
} from '../support/regions.js';
import { act, expectWithin } from '../support/running.js';

const HALF_DISC = { halfDisc: { center: 0, radius: 1 } };
const HALF_ANNULUS = { sector: { radii: [1, 2], halfAngle: 'pi/2' } };
const mapOf = (region) => complete(exteriorMap(region, ROOMY));
const halfDisc = mapOf({ halfDisc: { center: c(0), radius: 1, direction: 0 } });

/** The paper's monic polynomial, by the recurrence (2.5). */
function monic(map, degree) {
  return faberMonomials(truncated(map, degree), degree)[degree].map((term) =>
    term.scale(map.scale ** degree),
  );
}

/** The same by (3.1), as the polynomial part of a power of the map. */
function monicByTransform(map, degree, radius) {
  const powers = map
    .toDisc(circlePoints(512, radius))
    .map((w) => w.scale(map.scale).pow(c(degree)));
  const harmonics = harmonicsOf(Vector.of(powers));
  return range(degree + 1).map((j) => harmonics.at(j).scale(radius ** -j));
}

/** The error of the best polynomial on the half disc, by Lawson's reweighted least squares. */
function bestError(formula, degree) {
  const points = range(300).map((k) => pointAt(halfDisc.boundary, k / 150));
  const values = Vector.of(points.map((z) => ScalarFunction.parse(formula).value(z)));
  const powers = DenseMatrix.build(points.length, degree + 1, (i, j) => points[i].pow(c(j)));
  let [weights, errors] = [points.map(() => 1), []];
  for (let round = 0; round < 150; round++) {
    const weighted = new DenseMatrix(
      points.length,
      new Vector(
        powers.entries.data.map((x, k) => x * weights[(k >> 1) % points.length]),
        true,
      ),
    ).adjoint();
    const fit = weighted
      .multiply(powers)
      .solve(new DenseMatrix(degree + 1, weighted.apply(values)));
    errors = values
      .minus(powers.apply(fit.entries))
      .toArray()
      .map((error) => error.abs());
    const most = Math.max(...errors);
    weights = weights.map((weight, i) => (weight * errors[i]) / most);
  }
  return Math.max(...errors);
}

describe('the polynomials', () => {
  test.each([
    [10, 1e-10],
    [20, 1e-9],
    [31, 1e-6],
  ])('of a disc are binomial at degree %d', (degree, tolerance) => {
    const map = mapOf({ disc: { center: c(-1), radius: 1 } });
    const [byTransform, byRecurrence] = [monicByTransform(map, degree, 1), monic(map, degree)];
    for (let [j, binomial] = [0, 1]; j <= degree; binomial *= (degree - j) / (j + 1), j++) {
      expectWithin(byTransform[j].re, binomial, tolerance);
      expectWithin(byRecurrence[j].re, binomial, 1e-14);
    }
  });

  test('of [−1, 1] are Chebyshev’s', () => {
    const map = mapOf({ segment: [c(-1), c(1)] });
    expectWithin(monicByTransform(map, 30, 1.1)[0].re, -(2 ** -29), 0.01);
    expectWithin(monic(map, 30)[0].re, -(2 ** -29), 1e-12);
  });

  test('of the half disc', () => {
    expectNear(halfDisc.scale, 4 / 3 ** 1.5, 1e-12);
    expect(
      worstDistance(monic(halfDisc, 3), [c(-0.4846891149), c(1), c(-1.1547005384), c(1)]),
    ).toBeLessThan(1e-9);
    expect(worstDistance(monic(halfDisc, 9), monicByTransform(halfDisc, 9, 1.1))).toBeLessThan(
      1e-11,
    );
  });

  test('of the square', async () => {
    const { values, arrays } = await seriesRun(polygon(SQUARE), 'exp(z)', { degree: 16 });
    const [laurent, powers] = [arrays.laurent.data, arrays.faberMonomials.data];
    expectNear(values.capacity, 1.1803405990161, 1e-12);
    expectNear(laurent[3], -0.196723433, 1e-9);
    expectNear(laurent[7], 0.0210775107, 1e-9);
    [-0.4090010125, 1.6321183056, 6.4586532526, 5.1760458392].forEach((expected, k) => {
      expectNear(powers[4 * k] * values.capacity ** 16, expected, 1e-9);
    });
  });
});

describe('the errors of the series', () => {
  const rectangle = { polygon: ['-2-i', '2-i', '2+i', '-2+i'] };
  test.each([
    ['half disc', 'exp(z)', 4, 4.529e-3, 0.01, HALF_DISC],
    ['half disc', 'exp(z)', 6, 6.471e-5, 0.01, HALF_DISC],
    ['half disc', '(1+2z)^(-1/2)', 4, 6.356e-2, 0.01, HALF_DISC],
    ['half disc', '(1+2z)^(-1/2)', 6, 2.611e-2, 0.01, HALF_DISC],
    ['half disc', '(1+2z)^(-1/2)', 31, 1.204e-6, 0.01, HALF_DISC],
    ['rectangle', 'exp(z)', 8, 8.12e-4, 0.01, rectangle],
    ['rectangle', 'exp(z)', 12, 4.14e-7, 0.01, rectangle],
    ['half annulus', 'log(z)', 31, 1.474e-3, 0.02, HALF_ANNULUS],
    ['half annulus', 'exp(z)', 15, 1.19e-10, 0.05, HALF_ANNULUS],
  ])('%s, %s, degree %d', async (_, f, degree, expected, share, region) => {
    const { values, status } = await seriesRun(region, f, { degree });
    expect(status).toBe('ok');
    expectWithin(values.maxError, expected, share);
    expect(values.maxError).toBeLessThan(values.tailBound);
    expect(values.tailBound).toBeLessThan(values.aPrioriBound);
  });

  test.each([
    [13, 0.23e-11, HALF_DISC],
    [14, 0.19e-11, HALF_DISC],
    [20, 1e-12, HALF_ANNULUS],
  ])('exp(z) at degree %d is below %d', async (degree, most, region) => {
    expect((await seriesRun(region, 'exp(z)', { degree })).values.maxError).toBeLessThan(most);
  });

  test.each([
    ['exp(z)', 4, 3.8e-3],
    ['exp(z)', 6, 5.07e-5],
    ['(1+2z)^(-1/2)', 4, 4.23e-2],
    ['(1+2z)^(-1/2)', 6, 1.7e-2],
  ])('%s at degree %d is near the best', async (f, degree, expected) => {
    const [best, { values }] = [bestError(f, degree), await seriesRun(HALF_DISC, f, { degree })];
    expectWithin(best, expected, 0.01);
    expect(values.maxError).toBeLessThan(values.nearBestFactor * best);
  });

  test('the rectangle’s map', async () => {
    const { values, arrays } = await mapRun(rectangle, 'exterior');
    expectNear(values.capacity, 1.74951455634288, 1e-10);
    expectNear(-2 * Math.cos(2 * listOf(arrays.cornerImages)[2].arg()), -0.614087287997, 1e-10);
  });

  test('the half annulus’s map', async () => {
    const { values } = await seriesRun(HALF_ANNULUS, 'log(z)', { degree: 2 });
    expectNear(values.convergenceRadius, 1.16389415, 1e-6);
    expectNear(values.capacity, 1.517296673775, 1e-6);
  });

  test('on a convex region, the projection’s norm stays below 9 up to degree 835', () => {
    expect([835, 836].map((degree) => lebesgueBound(2 * Math.PI, degree) < 9)).toEqual([
      true,
      false,
    ]);
    expectNear(lebesgueBound(Math.PI, 1), 1.77324, 1e-3);
  });
});

test.each([
  [10, 0.295, 0.622],
  [20, 2.16e-4, 4.55e-4],
  [30, 2.26e-9, 4.79e-9],
])('exp(A)b by the series of degree %d', async (degree, error, bound) => {
  const entries = range(200).flatMap((i) =>
    [
      [i, i - 1, 7.5],
      [i, i, -10],
      [i, i + 1, 2.5],
    ].filter(([, j]) => j >= 0 && j < 200),
  );
  const vector = range(200).map(() => 200 ** -0.5);
  const result = await act({
    matrix: { generator: 'toeplitz', size: 200, column: [-10, 7.5], row: [-10, 2.5] },
    vector,
    function: 'exp(z)',
    method: 'faber',
    series: true,
    region: { polygon: ['-20-5i', '-5i', '5i', '-20+5i'] },
    degree,
  });
  expectWithin(distance(result.y, taylorExponential(entries, 1, vector)), error, 0.05);
  expectWithin(result.values.convexBound, bound, 0.05);
});
