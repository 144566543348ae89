/** What the region editor draws beneath a region. The window uses these types too. */
import type { Complex } from '../numerics/complex.js';
import { polarGrid } from '../numerics/conformal/grid.js';
import { exteriorMap, interiorMap } from '../numerics/conformal/mapping.js';
import { InputError } from '../numerics/errors.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { surveyGeneral } from '../numerics/spectral/survey.js';
import { complete } from '../numerics/task.js';
import { complexNumber } from './fields/building.js';
import { regionField, regionOf } from './fields/region.js';

export type Point = readonly [re: number, im: number];

export interface SpectrumPreview {
  readonly ritzValues: readonly Point[];
  /** The boundary of the field of values, from within. */
  readonly field: readonly Point[];
}

/** A map for the eye only, which must keep up with the mouse. */
const ROUGH = { tolerance: 1e-2, maxUnknowns: 1600, memory: 4e8 };
const MAX_CORNERS = 64;
/** A grid with a larger estimated error would mislead. */
const VISIBLE_ERROR = 0.3;

function pointsOf(list: readonly Complex[]): Point[] {
  return list.filter(({ isFinite }) => isFinite).map(({ re, im }) => [re, im]);
}

/** The lines of the mapped polar grid. There are none for a region that is mistaken or intricate. */
export function previewGrid(source: unknown, isInterior: boolean, center: unknown): Point[][] {
  const { data } = regionField.safeParse(source);
  if (!data || ('polygon' in data && data.polygon.length > MAX_CORNERS)) return [];
  try {
    const [region, settings] = [
      regionOf(data),
      { ...ROUGH, center: complexNumber.safeParse(center).data },
    ];
    const map = complete(
      isInterior ? interiorMap(region, settings) : exteriorMap(region, settings),
    );
    if (!(map.error < VISIBLE_ERROR)) return [];
    const { circles, rays } = polarGrid(map, isInterior ? 'interior' : 'exterior');
    return [...circles, ...rays].map(pointsOf);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

export function previewSpectrum(matrix: SparseMatrix): SpectrumPreview | undefined {
  if (matrix.rows !== matrix.columns) return undefined;
  const { ritzValues, boundary } = surveyGeneral(matrix);
  return { ritzValues: pointsOf(ritzValues), field: pointsOf(boundary) };
}
