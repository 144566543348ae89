<!-- The fields of one object. -->
<script lang="ts">
  import { asDocument, withField } from '../../src-main/experiments/document.js';
  import { builder } from '../state/builder.svelte.js';
  import Field from './Field.svelte';
  import Fields from './Fields.svelte';
  import { fieldsOf, isWithin, type WidgetProps } from './schema.js';

  const { schema, value, path, onchange }: Omit<WidgetProps, 'id' | 'invalid'> = $props();

  const object = $derived(asDocument(value));
  const isAskedFor = (name: string): boolean =>
    builder.issues.some((issue) => isWithin(issue, [...path, name]));
</script>

{#each fieldsOf(schema).filter(([name, field]) => !field.advanced || name in object || isAskedFor(name)) as [name, field] (name)}
  {@const Part = field.properties ? Fields : Field}
  <Part
    schema={field}
    path={[...path, name]}
    value={object[name]}
    onchange={(entry) => onchange(withField(object, name, entry))}
  />
{/each}
