/** Turns what zod found into input errors, each with its field and a remedy. */
import type { z } from 'zod';
import { InputError, type FieldPath } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { nearestName } from '../../numerics/spelling.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES = new Map([
  ['string', 'text in quotes'],
  ['int', 'a whole number'],
  ['boolean', 'true or false'],
  ['array', 'a list in square brackets'],
  ['tuple', 'a list in square brackets'],
  ['object', 'an object in braces'],
  ['record', 'an object in braces'],
]);

export function unknownChoice(input: unknown, choices: readonly string[]): string {
  const given =
    typeof input === 'string'
      ? `"${input}" is not known; the nearest is "${nearestName(input, choices)}". `
      : '';
  return `${given}Give one of: ${choices.join(', ')}.`;
}

/** The wording for issues that have none of their own. Pass it as zod's `error` option. */
export const plainWords: z.core.$ZodErrorMap = (issue) => {
  switch (issue.code) {
    case 'invalid_type': {
      const wanted = TYPE_NAMES.get(issue.expected) ?? `a ${issue.expected}`;
      return `${issue.input === undefined ? 'This field is missing' : 'This has the wrong type'}. Give ${wanted}.`;
    }
    case 'invalid_value':
      return unknownChoice(issue.input, issue.values.map(String));
    case 'too_small': {
      const limit = formatNumber(Number(issue.minimum), 10);
      if (issue.origin === 'array' || issue.origin === 'string')
        return `This is too short. Give a length of at least ${limit}.`;
      return `This is too small. Give a number ${issue.inclusive ? 'of at least' : 'above'} ${limit}.`;
    }
    case 'too_big': {
      const limit = formatNumber(Number(issue.maximum), 10);
      if (issue.origin === 'array' || issue.origin === 'string')
        return `This is too long. The limit on its length is ${limit}.`;
      return `This is too large. Give a number ${issue.inclusive ? 'of at most' : 'below'} ${limit}.`;
    }
    default:
      return undefined;
  }
};

/** Whether the issue only says that the input is of some other form of a union. */
function isOtherForm(issue: Issue, input: unknown): boolean {
  if (issue.code === 'invalid_union' && issue.path.length === 0) return !chosenForm(issue, input);
  if (issue.path.length === 0)
    return issue.code === 'invalid_type'
      ? issue.expected !== 'int'
      : issue.code === 'invalid_value';
  if (issue.path.length > 1 || Array.isArray(input)) return false;
  return issue.path[0] === 'generator' || childOf(input, issue.path) === undefined;
}

function childOf(input: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce(
    (value, key) =>
      typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined,
    input,
  );
}

/** The issues of the form that the input was evidently meant to have. */
function chosenForm(
  issue: z.core.$ZodIssueInvalidUnion,
  input: unknown,
): readonly Issue[] | undefined {
  const forms: readonly (readonly Issue[])[] = issue.errors;
  if (childOf(input, ['generator']) === undefined)
    return forms.find((issues) => !issues.some((inner) => isOtherForm(inner, input)));
  const isStray = (inner: Issue): boolean =>
    inner.code === 'unrecognized_keys' && inner.keys.includes('generator');
  return forms.find(
    (issues) =>
      !issues.some(
        (inner) => isStray(inner) || (inner.code === 'invalid_type' && inner.path.length === 0),
      ),
  );
}

export function toInputErrors(
  issues: readonly Issue[],
  input: unknown,
  base: FieldPath = [],
): InputError[] {
  const errors = issues.flatMap((issue) => {
    const path = [...base, ...issue.path.filter((key) => typeof key !== 'symbol')];
    const value = childOf(input, issue.path);
    const inner = issue.code === 'invalid_union' ? chosenForm(issue, value) : undefined;
    if (inner) return toInputErrors(inner, value, path);
    if (issue.code === 'unrecognized_keys')
      return [new InputError('experiment/unknown-field', issue.message, path)];
    const code: unknown = issue.code === 'custom' ? issue.params?.code : undefined;
    return [
      new InputError(
        typeof code === 'string' ? code : 'experiment/invalid-field',
        issue.message,
        path,
      ),
    ];
  });
  // A misspelt field also shows as a missing one, and the misspelling is the cause.
  const rank = ({ code }: InputError): number => (code === 'experiment/unknown-field' ? 0 : 1);
  return errors.sort((a, b) => rank(a) - rank(b));
}
