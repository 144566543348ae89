/** The fields of the designs `band` and `half-line`. */
import { z } from 'zod';
import { MAX_FINE_NODES } from '../../numerics/waves/segment.js';
import { positiveNumber } from '../fields/accuracy.js';
import { field, realNumber, wholeNumber } from '../fields/building.js';

export const POINTS_PER_WAVE = 32;

export const bandFields = {
  length: field(positiveNumber.optional(), {
    title: 'Length',
    description:
      'For band: of the segment. For half-line: of an interval with data at both ends, half of which the grid spans.',
    widget: 'number',
  }),
  maxFrequency: field(positiveNumber.optional(), {
    title: 'Top angular frequency',
    description: 'For band: the grid responds as the fine one does up to this ω.',
    widget: 'number',
    needs: 'length',
  }),
  fineNodes: field(wholeNumber(3, MAX_FINE_NODES).optional(), {
    title: 'Fine nodes',
    description: 'For band: of the uniform grid that is replaced.',
    widget: 'number',
    needs: 'length',
    placeholder: `${POINTS_PER_WAVE} to a wavelength`,
  }),
  end: field(z.enum(['dirichlet', 'neumann']).optional(), {
    title: 'Far end',
    description: 'For band: a wall with u = 0, or one without flux.',
    placeholder: 'dirichlet',
    needs: 'length',
  }),
  speed: field(positiveNumber.optional(), {
    title: 'Wave speed',
    description: 'For band: of the segment.',
    widget: 'number',
    advanced: true,
    needs: 'length',
    placeholder: '1',
  }),
  band: field(z.tuple([realNumber(), realNumber()]).optional(), {
    title: 'Band',
    description:
      'For half-line: the two ends of the interval of λ. Without a length, both are positive.',
    widget: 'numbers',
  }),
  anisotropy: field(realNumber(z.number().gt(-1).lt(1)).optional(), {
    title: 'Anisotropy a',
    description: 'a₁₂/√(a₁₁a₂₂). The error is then that of the map of cλu − 2ia√λ·u′ − u″ = 0.',
    widget: 'number',
    needs: 'band',
    placeholder: 'none',
  }),
  coefficient: field(realNumber().optional(), {
    title: 'Coefficient c',
    description: 'Of λu in that equation. It is below 1 for a wave.',
    widget: 'number',
    advanced: true,
    needs: 'anisotropy',
    placeholder: '1',
  }),
  evaluateAt: field(z.array(positiveNumber).min(1).max(1000).optional(), {
    title: 'Values of λ',
    description: 'The map is returned and judged at these.',
    widget: 'numbers',
    advanced: true,
    needs: 'anisotropy',
    placeholder: 'across the band',
  }),
};
