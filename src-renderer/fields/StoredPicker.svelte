<script lang="ts">
  import { describeMatrix } from '../components/describe.js';
  import { workbench } from '../state/workbench.svelte.js';
  import type { WidgetProps } from './schema.js';

  const { id, value, invalid, onchange }: WidgetProps = $props();

  async function importFile(): Promise<void> {
    const name = await workbench.importMatrix();
    if (name !== undefined) onchange(name);
  }
</script>

<div>
  <select
    {id}
    {value}
    aria-invalid={invalid}
    onchange={({ currentTarget }) => onchange(currentTarget.value)}
  >
    <option value="" disabled>Choose or import</option>
    {#each workbench.project?.matrices ?? [] as matrix (matrix.name)}
      <option value={matrix.name}>{matrix.name} ({describeMatrix(matrix)})</option>
    {/each}
  </select>
  <button onclick={importFile} disabled={workbench.isBusy}>Import…</button>
</div>

<style>
  div {
    display: flex;
    gap: 6px;
  }
</style>
