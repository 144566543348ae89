/**
 * The times at which the formulas jump or may have a pulse. A step that crossed one could miss it
 * altogether, and so could a fit. They are read from the parts that depend on t alone.
 */
import { Complex } from '../complex.js';
import { compile } from './compile.js';
import { differentiate } from './derivative.js';
import { binary, childrenOf, partsOf, variablesOf, type Expression } from './expression.js';
import { TIME } from './vectorised.js';
import { EPSILON } from '../rounding.js';

/** A prime, so that the samples do not keep in step with a round period. */
const CELLS = 20_011;
export const MAX_LANDMARKS = 50_000;

/** Functions that have a kink or a jump where their two operands are equal. */
const COMPARING = /^(min|max|smaller|larger|equal|unequal)/;
const CONTINUOUS = /^(abs|re|im|conj|min|max)$/;
const ROUNDING = /^(floor|ceil|fix|round)$/;

/** The last time on one side and the first on the other, as close as doubles allow. */
export type Landmark = readonly [before: number, after: number];

export interface Landmarks {
  readonly list: readonly Landmark[];
  /** Those at which a piecewise part may change its branch. */
  readonly breaks: readonly Landmark[];
  /** False if there were too many to keep. */
  readonly isComplete: boolean;
}

function isSignal(expression: Expression): boolean {
  return variablesOf(expression).join() === TIME;
}

/** The largest parts of a formula that depend on t alone. */
export function signalsOf(expression: Expression): Expression[] {
  return isSignal(expression) ? [expression] : childrenOf(expression).flatMap(signalsOf);
}

/** Whether there may be jumps that are not landmarks, since they depend on more than t. */
export function hasHiddenJumps(
  formulas: readonly Expression[],
  variables: readonly string[],
): boolean {
  const isJump = (part: Expression): boolean => {
    if (part.type !== 'piecewise' || CONTINUOUS.test(part.name)) return false;
    const decider = part.name === 'choose' ? part.operands[0] : part;
    const moves = variablesOf(decider).some((name) => name === TIME || variables.includes(name));
    return moves && !isSignal(decider);
  };
  return formulas.flatMap(partsOf).some(isJump);
}

function piecewise(name: string, operand: Expression): Expression {
  return { type: 'piecewise', name, operands: [operand] };
}

const signOf = (part: Expression): Expression => piecewise('sign', piecewise('re', part));

/** A nonlinear function makes a pulse where its operand passes through zero, or turns. */
function turnsOf(operand: Expression): Expression[] {
  return isSignal(operand) ? [operand, differentiate(operand, TIME)].map(signOf) : [];
}

/** Formulas that are constant between the landmarks of the outermost operation. */
function indicatorsOf(part: Expression): Expression[] {
  const operands = childrenOf(part);
  const [first, second] = operands;
  if (part.type === 'binary') {
    if (part.operator === '/') return turnsOf(second);
    return part.operator === '^' ? operands.flatMap(turnsOf) : [];
  }
  const turns = operands.flatMap(turnsOf);
  if (part.type !== 'piecewise') return turns;
  if (COMPARING.test(part.name)) return [...turns, ...turnsOf(binary(first, '-', second))];
  if (part.name === 'mod') return [piecewise('floor', binary(first, '/', second))];
  return ROUNDING.test(part.name) ? [part] : turns;
}

/** Where the value changes between successive `samples`. Nothing if it does so over `most` times. */
function changesOf(
  indicator: Expression,
  samples: Float64Array,
  most: number,
): Landmark[] | undefined {
  const compiled = compile(indicator, [TIME]);
  const valueAt = (time: number): number => compiled([new Complex(time)]).re + 0;
  const finest = EPSILON ** 2 * samples[samples.length - 1];
  const found: Landmark[] = [];
  let [before, value] = [0, valueAt(0)];
  for (const sample of samples) {
    while (!Object.is(valueAt(sample), value)) {
      let after = sample;
      for (;;) {
        const middle = (before + after) / 2;
        if (middle === before || middle === after || after - before <= finest) break;
        if (Object.is(valueAt(middle), value)) before = middle;
        else after = middle;
      }
      if (found.push([before, after]) > most) return undefined;
      [before, value] = [after, valueAt(after)];
    }
    before = sample;
  }
  return found;
}

export function findLandmarks(formulas: readonly Expression[], end: number): Landmarks {
  const parts = formulas.flatMap(partsOf);
  const indicators = parts.flatMap(indicatorsOf).filter(isSignal);
  const distinct = new Map(indicators.map((indicator) => [JSON.stringify(indicator), indicator]));
  const branching = parts.filter(({ type }) => type === 'piecewise').flatMap(indicatorsOf);
  const branchingKeys = new Set(branching.map((indicator) => JSON.stringify(indicator)));
  const breaks: Landmark[][] = [];
  const grid = Array.from({ length: distinct.size && CELLS }, (_, k) => end * ((k + 1) / CELLS));
  const found = new Map<number, Landmark>();
  let isComplete = true;
  // Inner parts come first, and their landmarks are sampled too: that finds abs(t - 5) < 1e-9.
  for (const [key, indicator] of distinct) {
    const samples = Float64Array.from(grid.concat([...found.values()].flat())).sort();
    const changes = changesOf(indicator, samples, MAX_LANDMARKS - found.size);
    for (const landmark of changes ?? []) found.set(landmark[0], landmark);
    if (changes && branchingKeys.has(key)) breaks.push(changes);
    isComplete &&= changes !== undefined;
  }
  return { list: [...found.values()].sort(([s], [t]) => s - t), breaks: breaks.flat(), isComplete };
}
