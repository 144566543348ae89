<script lang="ts">
  import { describeMatrix } from '../controls/describe.js';
  import { request } from '../state/bridge.js';
  import { shell } from '../state/shell.svelte.js';
  import type { WidgetProps } from './schema.js';

  const { id, value, invalid, onchange }: WidgetProps = $props();

  async function importFile(): Promise<void> {
    const name = (await shell.change(() => request('importMatrices')))?.at(-1);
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
    {#each shell.project?.matrices ?? [] as matrix (matrix.name)}
      <option value={matrix.name}>{matrix.name} ({describeMatrix(matrix)})</option>
    {/each}
  </select>
  <button onclick={importFile}>Import…</button>
</div>

<style>
  div {
    display: flex;
    gap: 6px;
  }
</style>
