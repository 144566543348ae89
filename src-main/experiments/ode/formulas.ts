/** Reads the formulas of an experiment, and refuses what does not fit together. It needs no data. */
import { Complex } from '../../numerics/complex.js';
import { atField, InputError, isRefusal, type FieldPath } from '../../numerics/errors.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { variablesOf, type Expression } from '../../numerics/formula/expression.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { TIME } from '../../numerics/formula/vectorised.js';
import { nearestName } from '../../numerics/spelling.js';
import { checkVectorFormula } from '../fields/checks.js';
import { entryVariables } from '../fields/grid.js';
import { plainWords, toInputErrors } from '../fields/issues.js';
import { vectorSchema, type VectorSource } from '../fields/vector-schema.js';
import type { InitialValue, OdeExperiment } from './schema.js';

/** The one variable of a `reaction`. */
const SINGLE = 'y';
const MAX_VARIABLES = 1000;
/** The parser takes these for operators and values. */
const KEYWORDS = /^(mod|to|in|and|or|xor|not|true|false|null|undefined|NaN|Infinity)$/;

export interface Variable {
  readonly name: string;
  /** Its parameters have their values. */
  readonly reaction: Expression;
  readonly diffusion: Complex;
  readonly initial: { readonly expression: Expression } | { readonly vector: VectorSource };
  /** Where its equation and its initial value were given. */
  readonly places: { readonly reaction: FieldPath; readonly initial: FieldPath };
}

export interface Formulas {
  readonly variables: readonly Variable[];
  readonly warnings: readonly string[];
}

function refusal(message: string, ...field: FieldPath): InputError {
  return new InputError('ode/mismatch', message, field);
}

function textsOf({
  equations,
  reaction,
  matrix,
  diffusion,
  grid,
}: OdeExperiment): Map<string, string> {
  if (reaction !== undefined && equations)
    throw refusal('Give "equations" or "reaction", but not both.', 'reaction');
  for (const [name, value] of Object.entries({ reaction, diffusion, grid })) {
    if (value !== undefined && !matrix)
      throw refusal(`"${name}" goes with a matrix. Give "matrix", or remove this field.`, name);
  }
  if (reaction !== undefined) return new Map([[SINGLE, reaction]]);
  const entries = Object.entries(equations ?? {});
  if (entries.length > 0 && entries.length <= MAX_VARIABLES)
    return new Map(entries.map(([name, text]) => [name, String(text)]));
  throw refusal(
    `Give from 1 to ${MAX_VARIABLES} equations, such as {"u": "-u"}, or a "matrix" with a "reaction".`,
    'equations',
  );
}

function checkNames(names: readonly string[], taken: readonly string[], field: string): void {
  for (const name of names) {
    const isWord = /^[A-Za-z_α-ωΑ-Ω][\wα-ωΑ-Ω]*$/.test(name) && !KEYWORDS.test(name);
    if (isWord && !taken.includes(name)) continue;
    const cause = isWord
      ? `"${name}" already names ${name === TIME ? 'the time' : 'a variable'}.`
      : `"${name}" cannot be a name in a formula.`;
    throw new InputError(
      'ode/bad-name',
      `${cause} Choose another, of letters and digits, such as u or x1.`,
      [field, name],
    );
  }
}

function checkKeys(given: object, names: readonly string[], field: string): void {
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray === undefined) return;
  throw refusal(
    `"${stray}" has no equation. The nearest variable is "${nearestName(stray, names)}"; correct the name or remove it.`,
    field,
    stray,
  );
}

function initialOf(
  { initial, reaction }: OdeExperiment,
  name: string,
  names: readonly string[],
): [InitialValue, FieldPath] {
  if ('whole' in initial) {
    if (reaction !== undefined) return [initial.whole, ['initial']];
    throw refusal(`Give the values by variable name, such as {"${name}": 1}.`, 'initial');
  }
  const { byName } = initial;
  if (reaction !== undefined && !Object.hasOwn(byName, name)) {
    // It was meant as a vector, whose own rules name the mistake best.
    const { error } = vectorSchema.safeParse(byName, { error: plainWords });
    if (error) throw toInputErrors(error.issues, byName, ['initial'])[0];
  }
  checkKeys(byName, names, 'initial');
  if (Object.hasOwn(byName, name)) return [byName[name], ['initial', name]];
  throw refusal(`${name} has no initial value. Give one.`, 'initial', name);
}

/** Adds the way out that the parser cannot know. */
function parsed(text: string, names: readonly string[]): Expression {
  try {
    return parseFormula(text, [...new Set(names)]);
  } catch (error) {
    if (!isRefusal(error, 'formula/unknown-name') || error.message.includes('"parameters"'))
      throw error;
    const advice = 'For a parameter, give its value under "parameters".';
    throw new InputError(error.code, `${error.message} ${advice}`);
  }
}

/** The names of a point's index and coordinates, which variables and parameters hide. */
function pointNames({ matrix, grid }: OdeExperiment): string[] {
  if (!matrix) return [];
  const size = grid ?? ('size' in matrix && Array.isArray(matrix.size) ? matrix.size : []);
  return entryVariables(size.length);
}

export function readFormulas(experiment: OdeExperiment): Formulas {
  const { matrix, grid, diffusion = {} } = experiment;
  const texts = textsOf(experiment);
  const names = [...texts.keys()];
  const parameters = new Map(Object.entries(experiment.parameters));
  checkNames(names, [TIME], 'equations');
  checkNames([...parameters.keys()], [TIME, ...names], 'parameters');
  checkKeys(diffusion, names, 'diffusion');
  const unused = new Set(parameters.keys());
  const read = (text: string, own: readonly string[], place: FieldPath): Expression =>
    atField(place, () => {
      const expression = parsed(text, [...own, ...parameters.keys(), ...pointNames(experiment)]);
      for (const name of variablesOf(expression)) unused.delete(name);
      const bound = bind(expression, parameters);
      // Compiling checks the orders of phi.
      compile(bound, []);
      return bound;
    });
  const variables = [...texts].map(([name, text]): Variable => {
    const place = experiment.equations ? ['equations', name] : ['reaction'];
    const reaction = read(text, [TIME, ...names], place);
    const [value, initialPlace] = initialOf(experiment, name, names);
    const isVector = value === 'ones' || typeof value === 'object';
    if (isVector && matrix) checkVectorFormula(initialPlace.join('.'), value, matrix, grid);
    return {
      name,
      reaction,
      diffusion: Object.hasOwn(diffusion, name) ? diffusion[name] : Complex.ONE,
      initial: isVector ? { vector: value } : { expression: read(String(value), [], initialPlace) },
      places: { reaction: place, initial: initialPlace },
    };
  });
  const warnings = [...unused].map((name) => `The parameter ${name} occurs in no formula.`);
  return { variables, warnings };
}
