/** What the receivers of a wave run recorded, and the wavelet that drove it. */
import { encodeCsv } from '../../io/csv.js';
import type { NumericArray } from '../../io/npy.js';
import { formatNumber } from '../../numerics/format.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Spectrum } from '../../numerics/waves/wavelet.js';
import { curveAlong } from './approximation.js';
import type { Curve, CurvesFigure, FieldFigure, TableFigure } from './figure.js';
import { largestAt, shown, spread } from './vectors.js';

const GATHER = { receivers: 200, times: 400, clipped: 0.005 };
const MAX_DRAWN = 12;
const MAX_LISTED = 1000;
/** The attachment is stored with the figures, so a larger table is left to the export of arrays. */
const MAX_ATTACHED = 1e6;
const SPECTRUM = { floor: 1e-8, reach: 1.5 };

export interface Seismograms {
  /** Of the quantity, such as "u". */
  readonly name: string;
  /** Sample k belongs to the time start + k·timeStep. */
  readonly timeStep: number;
  readonly start?: number;
  /** One for each receiver, and all of one length. */
  readonly traces: readonly Float64Array[];
}

export function timesOf({ timeStep, start = 0, traces }: Seismograms): Float64Array {
  return traces[0].map((_, k) => start + k * timeStep);
}

/** Times × receivers. */
export function tracesArray({ traces }: Seismograms): NumericArray {
  const shape = [traces[0].length, traces.length];
  const data = new Float64Array(shape[0] * shape[1]).map(
    (_, k) => traces[k % shape[1]][Math.floor(k / shape[1])],
  );
  return { type: 'float64', shape, data };
}

/** The size that all but this share of the values stay within. */
export function clippingLevel(values: ArrayLike<number>, share: number): number {
  const sizes = new Float64Array(values).map(Math.abs).sort();
  return sizes[Math.floor((1 - share) * (sizes.length - 1))] || sizes[sizes.length - 1];
}

/** Receivers across and time downward. A cell shows the largest of its samples. */
export function shotGather(
  record: Seismograms,
  title = `Shot gather of ${record.name}`,
): FieldFigure {
  const { traces, timeStep, start = 0 } = record;
  const columns = spread(traces.length, GATHER.receivers).map((j) => traces[j]);
  const count = traces[0].length;
  const cells = Math.min(count, GATHER.times);
  const values = Array.from({ length: cells }, (_, row) => {
    const [from, to] = [row, row + 1].map((edge) => Math.floor((edge * count) / cells));
    return columns.map((trace) =>
      shown(trace[from + largestAt(new Vector(trace.subarray(from, to)))]),
    );
  }).flat();
  return {
    type: 'field',
    title,
    x: { label: 'Receiver', range: [0.5, traces.length + 0.5], cells: columns.length },
    y: { label: 'Time', range: [start - timeStep / 2, start + (count - 0.5) * timeStep], cells },
    isDownward: true,
    isWide: true,
    frames: [{ label: '', values, limit: clippingLevel(values, GATHER.clipped) }],
  };
}

/** One receiver in each frame. With a reference, their difference gets a figure too. */
export function traceFigures(
  record: Seismograms,
  reference?: { readonly name: string; readonly traces: readonly Float64Array[] },
): CurvesFigure[] {
  const { name, traces } = record;
  const times = timesOf(record);
  const figure = (title: string, curvesAt: (receiver: number) => Curve[]): CurvesFigure => ({
    type: 'curves',
    title,
    x: { label: 'Time' },
    y: { label: name },
    curves: [],
    frames: spread(traces.length, MAX_DRAWN).map((j) => ({
      label: `Receiver ${j + 1}`,
      curves: curvesAt(j),
    })),
  });
  const own = (j: number): Curve => curveAlong(name, times, traces[j]);
  if (!reference) return [figure(`Traces of ${name}`, (j) => [own(j)])];
  const gapAt = (j: number): Float64Array =>
    traces[j].map((value, k) => value - reference.traces[j][k]);
  return [
    figure(`Traces of ${name}`, (j) => [
      own(j),
      curveAlong(reference.name, times, reference.traces[j], { dashed: true }),
    ]),
    figure(`Difference in ${name}: ${reference.name}`, (j) => [
      curveAlong('Difference', times, gapAt(j)),
    ]),
  ];
}

/** Each receiver with its peaks. The records share their times, and are attached as traces.csv. */
export function receiverPeaks(
  positions: readonly (readonly number[])[],
  records: readonly Seismograms[],
): TableFigure {
  const times = timesOf(records[0]);
  const columns = records.flatMap(({ traces }) => traces);
  const names = records.flatMap(({ name, traces }) => traces.map((_, j) => `${name}${j + 1}`));
  const rows = (): number[][] =>
    Array.from(times, (time, k) => [time, ...columns.map((trace) => trace[k])]);
  const isAttached = times.length * columns.length <= MAX_ATTACHED;
  return {
    type: 'table',
    title: 'Receivers',
    columns: [
      'Receiver',
      'Position',
      ...records.flatMap(({ name }) => [`Peak of ${name}`, 'At time']),
    ],
    rows: positions.slice(0, MAX_LISTED).map((position, j) => [
      String(j + 1),
      position.map((length) => formatNumber(length, 6)).join(', '),
      ...records.flatMap(({ traces }) => {
        const peak = largestAt(new Vector(traces[j]));
        return [formatNumber(traces[j][peak], 6), formatNumber(times[peak], 6)];
      }),
    ]),
    attachments: isAttached
      ? [{ name: 'traces', format: 'csv', text: encodeCsv([['time', ...names], ...rows()]) }]
      : [],
  };
}

/** With the ends of the band for which the grid was made. */
export function spectrumFigure(spectrum: Spectrum, band: readonly number[]): CurvesFigure {
  const reach = SPECTRUM.reach * largest([...band, spectrum.band()[1]]);
  const heights = spectrum.amplitudes
    .subarray(0, Math.ceil(reach / spectrum.spacing))
    .map((amplitude) => Math.max(SPECTRUM.floor, amplitude));
  const places = heights.map((_, k) => k * spectrum.spacing);
  const ends = band
    .filter((end) => end > 0)
    .map((end) =>
      curveAlong('Band of the grid', [end, end], [SPECTRUM.floor, 1], { dashed: true }),
    );
  return {
    type: 'curves',
    title: 'Spectrum of the wavelet',
    x: { label: 'Frequency' },
    y: { label: 'Share of the peak', log: true },
    curves: [curveAlong('Wavelet', places, heights), ...ends],
  };
}
