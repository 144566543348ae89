/** How much of a plane wave an elastic layer sends back. P and S waves reflect without conversion. */
import { largest } from '../../rounding.js';
import { admittanceError, type ElasticLayer } from './layer.js';

/** In degrees from the normal. */
export const DEFAULT_MAX_ANGLE = 75;
/** The share of the longest stable time step that is taken. */
export const DEFAULT_COURANT = 0.7;
/** The search for the worst angle takes so many samples between two nodes of the layer. */
const SAMPLES_PER_NODE = 16;

export interface Wave {
  readonly speed: number;
  /** Without it, the interior is the continuum. */
  readonly grid?: {
    readonly step: number;
    readonly timeStep: number;
    /** In cycles per unit of time. */
    readonly frequency: number;
  };
}

export function cosineOf(degrees: number): number {
  return Math.cos((degrees * Math.PI) / 180);
}

/** The impedance that the joint with the grid adds, as a factor. It is 0 if no wave travels. */
function jointFactor({ grid }: Wave, slowness: number): number {
  if (!grid) return 1;
  const turn = Math.PI * grid.frequency * grid.timeStep;
  const sine = (slowness * grid.step * Math.sin(turn)) / grid.timeStep;
  return turn < Math.PI / 2 && sine < 1 ? Math.sqrt(1 - sine * sine) / Math.cos(turn) : 0;
}

function reflectionOf(impedanceRatio: number): number {
  return Math.abs(1 - impedanceRatio) / (1 + impedanceRatio);
}

/** For the wave whose angle with the normal has this cosine. */
export function reflection(layer: ElasticLayer, wave: Wave, cosine: number): number {
  const slowness = cosine / wave.speed;
  const scaled = slowness * layer.speed;
  const admittance = scaled + admittanceError(layer.nodes, scaled);
  return reflectionOf((scaled / admittance) * jointFactor(wave, slowness));
}

/** What even a perfect layer reflects at normal incidence. Only a finer grid lowers it. */
export function reflectionFloor(wave: Wave): number {
  return reflectionOf(jointFactor(wave, 1 / wave.speed));
}

/** The largest reflection from the normal to this angle, in degrees. */
export function worstReflection(layer: ElasticLayer, wave: Wave, maxAngle: number): number {
  const least = cosineOf(maxAngle);
  const exact = layer.nodes.map((node) => (node * wave.speed) / layer.speed);
  const ends = [least, ...exact.filter((cosine) => cosine > least && cosine < 1), 1];
  const between = ends
    .slice(1)
    .flatMap((end, j) =>
      Array.from(
        { length: SAMPLES_PER_NODE },
        (_, k) => ends[j] * (end / ends[j]) ** (k / SAMPLES_PER_NODE),
      ),
    );
  return largest([...between, 1].map((cosine) => reflection(layer, wave, cosine)));
}

/** Whether the layer's own reflection, up to this angle, is lost in the floor. */
export function isBelowFloor(layer: ElasticLayer, wave: Wave, maxAngle: number): boolean {
  const own = (layer.error * wave.speed) / (2 * layer.speed * cosineOf(maxAngle));
  return own < reflectionFloor(wave);
}
