/** Holds a solution against the tolerance, and says in words how it went. */
import { formatCount, formatNumber } from '../../numerics/format.js';
import {
  relativeError,
  shortfalls,
  type Settings,
  type Solution,
} from '../../numerics/ode/integrate.js';
import type { Run } from '../../numerics/ode/march.js';
import { NEGLIGIBLE, normOf } from '../../numerics/ode/stepper.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { Outcome } from '../kind.js';
import { UNBOUNDED } from '../outcome.js';

const END_DIGITS = 6;
const [EXPLICIT, EXPONENTIAL] = ['dormand-prince', 'exponential-rosenbrock'];

/** Nothing if the run reached the last time. */
export function explainEnding(
  { ending, time, norm, lastStep, methods }: Run,
  { maxSteps }: Settings,
): string | undefined {
  const at = `t = ${formatNumber(time, END_DIGITS)}`;
  switch (ending) {
    case 'finished':
      return undefined;
    case 'blow-up':
      return `The solution blows up at ${at}, where its norm has reached ${formatNumber(Math.min(norm, UNBOUNDED), 2)}. Ask for earlier times, or check the equations.`;
    case 'undefined':
      return `The equations have no finite real value beyond ${at}, as where the operand of a root or a logarithm turns negative. Guard it, as in sqrt(max(u, 0)), or ask for earlier times.`;
    case 'step-collapse':
      return `The step collapsed at ${at} while the solution stayed bounded: its slope is infinite there, or jumps to and fro. Ask for earlier times, or smooth the equations.`;
    case 'step-limit': {
      const remedy = methods.has(EXPONENTIAL)
        ? 'or smooth any jump along which the solution slides'
        : `or try ${EXPONENTIAL} if the problem is stiff`;
      return `${formatCount(maxSteps)} steps reached only ${at}, and the last had the length ${formatNumber(lastStep, 2)}. Raise "maxSteps", loosen the tolerance, ${remedy}.`;
    }
  }
}

interface Miss {
  readonly stop: string;
  readonly cause: string;
}

function missOf({ isCutShort }: Solution<unknown>, settings: Settings): Miss {
  if (isCutShort)
    return {
      stop: 'step-limit',
      cause: `A finer run needs over ${formatCount(settings.maxSteps)} steps. Raise "maxSteps", or loosen the tolerance.`,
    };
  return {
    stop: 'rounding-floor',
    cause:
      'Rounding allows no finer run. If the solution is chaotic, ask for earlier times; if it is near zero there, set "absoluteTolerance"; or loosen the tolerance.',
  };
}

/** `miss` explains an error above the tolerance, where the method has a cause of its own. */
export function verdictOn(
  solution: Solution<unknown>,
  settings: Settings,
  miss = missOf(solution, settings),
): Pick<Outcome, 'status' | 'stop' | 'error' | 'warnings'> {
  const { run, errors } = solution;
  const { times } = settings;
  const excess = shortfalls(run, errors, settings);
  const missed = times.filter((_, j) => !(excess[j] <= 1));
  const ending = explainEnding(run, settings);
  const warnings = ending ? [`${ending} Later times hold NaN.`] : [];
  if (missed.length > 0 && run.ending !== 'step-limit') {
    const where = missed.length > 1 ? `${formatCount(missed.length)} times, first at ` : '';
    warnings.push(
      `The tolerance was not reached at ${where}t = ${formatNumber(smallest(missed))}. ${miss.cause}`,
    );
  }
  const sizes = run.states.map((state) => (state ? normOf(state) : NaN));
  if (sizes.some((size) => size > 0 && size < NEGLIGIBLE))
    warnings.push('The solution underflows: it is zero, or nearly so, in double precision.');
  const hasResult = largest(times) === 0 || times.some((time, j) => time > 0 && run.states[j]);
  const size = hasResult ? Math.min(relativeError(run, errors, settings), UNBOUNDED) : UNBOUNDED;
  const stop = missed.length > 0 ? miss.stop : 'converged';
  return {
    status: ending || missed.length > 0 ? 'not-converged' : 'ok',
    stop: ending ? run.ending : stop,
    error: { size, kind: 'estimate' },
    warnings,
  };
}

/** What `auto` did. It is named after the method that covered the most time. */
export function choiceOf({ methods, steps, time }: Run): Pick<Outcome, 'method' | 'reason'> {
  const stiff = methods.get(EXPONENTIAL);
  if (!stiff) return { method: EXPLICIT, reason: 'Stability did not hold explicit steps back.' };
  const counts = `Of ${formatCount(steps)} steps, ${formatCount(stiff.steps)} were exponential`;
  if (stiff.span < time / 2)
    return { method: EXPLICIT, reason: `The problem is stiff only mildly or briefly. ${counts}.` };
  return {
    method: EXPONENTIAL,
    reason: `The problem is stiff: stability held explicit steps back at t = ${formatNumber(stiff.from, 3)}. ${counts}, and the rest by Dormand-Prince.`,
  };
}
