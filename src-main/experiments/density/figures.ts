import type { Density } from '../../numerics/density/problem.js';
import { fermiErrorAt, FermiFitter, fermiPoints } from '../../numerics/rational/fermi.js';
import type { Fractions } from '../../numerics/rational/fractions.js';
import type { Grid } from '../fields/grid.js';
import type { Curve, CurvesFigure, Figure } from '../figures/figure.js';
import { shown, vectorFigures } from '../figures/vectors.js';

type Poles = NonNullable<Density['poles']>;

const ERROR_POINTS = 1200;
const LEAST_SHOWN = 1e-17;
/** A continued fraction with more poles than this is not drawn for comparison. */
const MAX_COMPARED_PAIRS = 200;

/** Against asinh of x, which shows the step at μ and the far ends of the spectrum alike. */
function errorFigure({ method, mu }: Density, { fit, spectrum }: Poles, kT: number): CurvesFigure {
  const range = [(spectrum[0] - mu) / kT, (spectrum[1] - mu) / kT] as const;
  const points = fermiPoints(range, ERROR_POINTS);
  const curve = (name: string, fractions: Fractions): Curve => ({
    name,
    points: points.map((x) => [
      shown(Math.asinh(x)),
      shown(Math.max(LEAST_SHOWN, fermiErrorAt(fractions, x))),
    ]),
  });
  const pairs = fit.fractions.terms.length;
  const curves = [curve(method, fit.fractions)];
  if (method !== 'continued-fraction' && pairs <= MAX_COMPARED_PAIRS)
    curves.push(
      curve(
        'continued-fraction, as many poles',
        new FermiFitter('continued-fraction', range).withPairs(pairs).fractions,
      ),
    );
  return {
    type: 'curves',
    title: 'Error of the rational function over the spectrum',
    x: { label: 'asinh((E − μ)/kT)' },
    y: { label: '|r − f|', log: true },
    curves,
  };
}

function poleFigure({ fit }: Poles): CurvesFigure {
  const heights = fit.fractions.terms.map(({ pole }) => pole.im).sort((a, b) => a - b);
  return {
    type: 'curves',
    title: 'Poles',
    x: { label: 'Number' },
    y: { label: 'Imaginary part, over kT', log: true },
    curves: [
      {
        name: 'Used',
        marker: 'diamond',
        points: heights.map((height, k) => [k + 1, shown(height)]),
      },
      {
        name: 'Of the Fermi function',
        dashed: true,
        points: heights.map((_, k) => [k + 1, shown((2 * k + 1) * Math.PI)]),
      },
    ],
  };
}

function countFigure({ trials, mu, electrons }: Density): CurvesFigure {
  return {
    type: 'curves',
    title: 'The search for the chemical potential',
    x: { label: 'μ' },
    y: { label: 'Electrons' },
    curves: [
      { name: 'Trials', marker: 'dot', points: trials },
      { name: 'Result', marker: 'ring', points: [[mu, electrons]] },
    ],
  };
}

export function densityFigures(found: Density, kT: number, grid?: Grid): Figure[] {
  const { density, poles, trials } = found;
  return [
    ...vectorFigures('density', [{ label: '', vector: density }], grid),
    ...(poles ? [errorFigure(found, poles, kT), poleFigure(poles)] : []),
    ...(trials.length > 1 ? [countFigure(found)] : []),
  ];
}
