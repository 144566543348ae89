/** The gallery: every file in resources/examples, built into the program. */

export interface Example {
  readonly name: string;
  readonly kind: string;
  readonly title: string;
  readonly description: string;
  readonly experiment: Readonly<Record<string, unknown>>;
}

const files = import.meta.glob<{ kind: string; title: string; description: string }>(
  '../../resources/examples/*.json',
  { eager: true, import: 'default' },
);

/** The example that a newcomer sees first. */
const FIRST = 'heat';

export const EXAMPLES: readonly Example[] = Object.entries(files)
  .map(([path, experiment]) => {
    const { kind, title, description } = experiment;
    return {
      name: path.slice(path.lastIndexOf('/') + 1, -'.json'.length),
      kind,
      title,
      description,
      experiment,
    };
  })
  .sort((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST));
