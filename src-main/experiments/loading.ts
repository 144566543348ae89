/** Checks an experiment with its own kind alone, since building every schema would slow each start. */
import { asDocument } from './document.js';
import type { CheckedExperiment, Kind } from './kind.js';

const MODULES = import.meta.glob<Record<string, Partial<Kind>>>('./*/kind.ts');

export async function loadExperiment(document: unknown): Promise<CheckedExperiment> {
  const { kind: name } = asDocument(document);
  const path = `./${typeof name === 'string' ? name : ''}/kind.ts`;
  const exported = Object.values(path in MODULES ? await MODULES[path]() : {});
  const inspected =
    exported.find((kind) => kind.name === name)?.inspect?.(document) ??
    (await import('./registry.js')).inspectExperiment(document);
  if (Array.isArray(inspected)) throw inspected[0];
  return inspected;
}
