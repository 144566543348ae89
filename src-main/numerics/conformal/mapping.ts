/** The map of a region by whichever method suits it. */
import type { Complex } from '../complex.js';
import { atField, InputError } from '../errors.js';
import { formatComplex } from '../format.js';
import { misfit } from '../krylov/problem.js';
import type { Task } from '../task.js';
import { cornersOf, outlineOf, type Boundary } from './boundary.js';
import { discMap, ellipseMap, halfDiscMap, segmentMap } from './closed-forms.js';
import type { ConformalMap, ExteriorMap } from './map.js';
import { distanceTo, encloses, roomiestPoint } from './outline.js';
import { MAX_POLYGON_CORNERS, polygonMap } from './polygon.js';
import { refinedMap, type RefinedMap, type Refinement } from './refinement.js';
import { boundaryOf, type Region } from './region.js';
import { sectorMap } from './sector.js';

/** Below this error rounding is what stands in the way, and another method does no better. */
const NEAR_FLOOR = 1e-11;

export type MapMethod = 'auto' | 'closed-form' | 'schwarz-christoffel' | 'double-layer';

export interface MapSettings extends Omit<Refinement, 'center' | 'side'> {
  readonly method?: MapMethod;
  readonly center?: Complex;
}

/** A map with what is known of its region, and of its refinement if it had one. */
export type Mapped<Map extends ConformalMap> = Map &
  Partial<Pick<RefinedMap, 'levels' | 'nodes' | 'isAtFloor'>> & {
    readonly boundary: Boundary;
    /** Inside: the point that goes to 0. */
    readonly center?: Complex;
  };

function centerOf(region: Region, boundary: Boundary, center?: Complex): Complex {
  const outline = outlineOf(boundary);
  if (center && !(encloses(outline, center) && distanceTo(outline, center) > 0)) {
    throw new InputError(
      'region/center-outside',
      `${formatComplex(center)} does not lie inside the region. Move it there, or leave it out.`,
      ['center'],
    );
  }
  if (center) return center;
  if ('disc' in region) return region.disc.center;
  return 'ellipse' in region ? region.ellipse.center : roomiestPoint(outline);
}

function closedForm(region: Region): ExteriorMap | undefined {
  if ('ellipse' in region) return ellipseMap(region.ellipse);
  if ('segment' in region) return segmentMap(region.segment);
  if ('halfDisc' in region) return halfDiscMap(region.halfDisc);
  if ('sector' in region) return sectorMap(region.sector);
  if (!('disc' in region)) return undefined;
  const { center, radius } = region.disc;
  return ellipseMap({ center, semiAxes: [radius, radius] });
}

function unsuited(method: MapMethod): InputError {
  const reasons = {
    'closed-form': 'it serves a disc, and the outside of an ellipse, segment, half disc or sector',
    'schwarz-christoffel': `it serves the outside of a polygon with at most ${MAX_POLYGON_CORNERS} corners`,
    'double-layer': 'the region has no inside',
    auto: '',
  };
  return misfit(method, reasons[method], 'Use auto.');
}

export function* exteriorMap(region: Region, settings: MapSettings): Task<Mapped<ExteriorMap>> {
  const { method = 'auto', tolerance } = settings;
  const boundary = atField(['region'], () => boundaryOf(region));
  const allows = (name: MapMethod): boolean => method === 'auto' || method === name;
  const corners = cornersOf(boundary);
  const isPolygon = 'polygon' in region && corners.length <= MAX_POLYGON_CORNERS;
  const exact = allows('closed-form') ? closedForm(region) : undefined;
  if (exact) return { ...exact, boundary };
  const first = isPolygon && allows('schwarz-christoffel') ? yield* polygonMap(corners) : undefined;
  if (first && (method !== 'auto' || first.error <= Math.max(tolerance, NEAR_FLOOR)))
    return { ...first, boundary };
  if (!allows('double-layer') || boundary.isFlat) throw unsuited(method);
  const center = centerOf(region, boundary, settings.center);
  const second = yield* refinedMap(boundary, { ...settings, side: 'exterior', center });
  return { ...(first && first.error < second.error ? first : second), boundary };
}

export function* interiorMap(region: Region, settings: MapSettings): Task<Mapped<ConformalMap>> {
  const { method = 'auto' } = settings;
  const boundary = atField(['region'], () => boundaryOf(region));
  if (boundary.isFlat)
    throw new InputError(
      'region/flat',
      'The region has no inside. Map its "exterior", or give it some width.',
      ['side'],
    );
  const center = centerOf(region, boundary, settings.center);
  if ('disc' in region && (method === 'auto' || method === 'closed-form'))
    return { ...discMap(region.disc, center), boundary, center };
  if (method !== 'auto' && method !== 'double-layer') throw unsuited(method);
  return {
    ...(yield* refinedMap(boundary, { ...settings, side: 'interior', center })),
    boundary,
    center,
  };
}
