import type { Complex } from '../../numerics/complex.js';
import { outlineOf } from '../../numerics/conformal/boundary.js';
import { polarGrid } from '../../numerics/conformal/grid.js';
import type { ConformalMap, Side } from '../../numerics/conformal/map.js';
import type { Mapped } from '../../numerics/conformal/mapping.js';
import { encloses } from '../../numerics/conformal/outline.js';
import { circlePoints } from '../../numerics/conformal/periodic.js';
import type { Level } from '../../numerics/conformal/refinement.js';
import { formatComplex } from '../../numerics/format.js';
import { boundaryCurve, loop, marks, sizeCurve } from '../figures/faber.js';
import type { CurvesFigure, Figure } from '../figures/figure.js';
import { planeField } from '../figures/plane-field.js';
import { planeCurve, planeFigure } from '../figures/poles.js';
import { shown, spread } from '../figures/vectors.js';

const BOUNDARY_POINTS = 720;
const [MAX_MARKS, MAX_ROWS] = [2000, 100];

/** Points, each beside its image. */
interface Pairs {
  readonly plane: readonly Complex[];
  readonly disc: readonly Complex[];
}

function thinned(points: readonly Complex[]): Complex[] {
  return spread(points.length, MAX_MARKS).map((k) => points[k]);
}

function gridFigure(
  map: Mapped<ConformalMap>,
  side: Side,
  points: readonly Complex[],
): CurvesFigure {
  const { circles, rays } = polarGrid(map, side);
  const lines = [...circles, ...rays].map((line) => ({
    ...planeCurve(
      'Polar grid',
      line.filter(({ isFinite }) => isFinite),
    ),
    dashed: true,
  }));
  return planeFigure('The image of a polar grid', [
    boundaryCurve(map.boundary),
    ...lines,
    ...marks('Points', thinned(points), 'dot'),
  ]);
}

function boundaryFigures({ fromDisc }: ConformalMap): CurvesFigure[] {
  const step = (2 * Math.PI) / BOUNDARY_POINTS;
  const points = fromDisc(circlePoints(BOUNDARY_POINTS, 1, 0.5));
  const chords = points.map((z, k) => z.distance(points[(k + 1) % points.length]) || 0);
  let length = 0;
  const lengths = chords.map((chord) => (length += chord) - chord);
  const x = { label: 'Arc length' };
  const angles = lengths.map((at, k) => [shown(at), shown(step * (k + 0.5))] as const);
  return [
    {
      type: 'curves',
      title: 'The boundary correspondence',
      x,
      y: { label: 'Angle on the circle' },
      curves: [{ name: 'Angle', points: angles }],
    },
    {
      type: 'curves',
      title: 'The derivative on the boundary',
      x,
      y: { label: '|f′|', log: true },
      curves: [
        sizeCurve(
          '|f′|',
          chords.map((chord) => step / chord),
          (k) => lengths[k] + chords[k] / 2,
        ),
      ],
    },
  ];
}

function refinementFigure(levels: readonly Level[], tolerance: number): CurvesFigure {
  const at = (k: number): number => levels[k].unknowns;
  return {
    type: 'curves',
    title: 'Refinement',
    x: { label: 'Unknowns', log: true },
    y: { label: 'Relative error', log: true },
    curves: [
      sizeCurve(
        'Estimate',
        levels.map(({ error }) => error),
        at,
      ),
      sizeCurve(
        'Defect',
        levels.map(({ defect }) => defect),
        at,
      ),
      {
        ...sizeCurve(
          'tolerance',
          levels.map(() => tolerance),
          at,
        ),
        dashed: true,
      },
    ],
  };
}

function pairFigures({ plane, disc }: Pairs): Figure[] {
  if (plane.length === 0) return [];
  const rows = spread(plane.length, MAX_ROWS).map((k) =>
    [plane[k], disc[k]].map((z) => formatComplex(z, 12)),
  );
  return [
    planeFigure('The images', [
      loop('Unit circle', circlePoints(BOUNDARY_POINTS)),
      ...marks('Points', thinned(disc), 'dot'),
    ]),
    { type: 'table', title: 'Each point', columns: ['z', 'w'], rows },
  ];
}

/** Only the double-layer map is cheap at thousands of points. */
function layerFigures(map: Mapped<ConformalMap>, side: Side, tolerance: number): Figure[] {
  const { levels = [], nodes, boundary } = map;
  if (!nodes) return [];
  const outline = outlineOf(boundary);
  const green = (points: Complex[]): number[] =>
    map
      .toDisc(points)
      .map((w, k) =>
        encloses(outline, points[k]) === (side === 'interior') ? Math.abs(Math.log(w.abs())) : 0,
      );
  return [
    planeField('Green’s function', outline, green),
    ...(levels.length > 1 ? [refinementFigure(levels, tolerance)] : []),
    planeFigure('The nodes', marks('Nodes', thinned(nodes), 'dot')),
  ];
}

export function mapFigures(
  map: Mapped<ConformalMap>,
  side: Side,
  tolerance: number,
  pairs: Pairs,
): Figure[] {
  return [
    gridFigure(map, side, pairs.plane),
    ...pairFigures(pairs),
    ...boundaryFigures(map),
    ...layerFigures(map, side, tolerance),
  ];
}
