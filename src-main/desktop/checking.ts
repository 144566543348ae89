/** The requests that concern no project: what the builder needs to know at every keystroke. */
import { clipboard } from 'electron';
import { asDocument } from '../experiments/document.js';
import { EXAMPLES } from '../experiments/examples.js';
import { regionField, sketchedOutline } from '../experiments/fields/region.js';
import { KINDS } from '../experiments/registry.js';
import { findIssues } from '../experiments/sweep.js';
import { InputError } from '../numerics/errors.js';
import { typeset } from '../numerics/formula/typeset.js';
import { limitsOf } from '../runner/limits.js';
import type { Requests } from './api.js';

/** Half-typed input is no fault. Its mistake is reported by `check`. */
function unlessMistaken<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const BUILDER_REQUESTS = {
  catalogue: () => ({
    kinds: KINDS.map((kind) => ({
      name: kind.name,
      title: kind.title,
      description: kind.description,
      schema: kind.jsonSchema(),
    })),
    examples: EXAMPLES,
    platform: process.platform,
    machine: limitsOf({}),
  }),
  check: (experiment) =>
    findIssues(asDocument(experiment)).map(({ code, message, field }) => ({
      code,
      message,
      field,
    })),
  typeset: (formula) => unlessMistaken(() => typeset(formula)),
  outline(source) {
    const { data } = regionField.safeParse(source);
    return (
      (data && unlessMistaken(() => sketchedOutline(data)))?.map(({ re, im }) => [re, im]) ?? []
    );
  },
  copy(text) {
    void Promise.resolve(clipboard.writeText(text));
  },
} satisfies Partial<Requests>;
