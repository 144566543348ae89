<!-- The size, symmetry and sparsity of the matrix that a field names. -->
<script lang="ts">
  import { fieldImage } from '../../src-main/experiments/figures/charts/field.js';
  import { currentTheme } from '../figures/theme.js';
  import { request } from '../state/bridge.js';
  import { loaded } from '../state/loaded.svelte.js';

  const { source }: { source: unknown } = $props();

  const text = $derived(JSON.stringify(source));
  const glance = loaded(
    () => text,
    () => request('glance', source),
  );
</script>

<div class="muted">
  {#if glance.value}
    {@const { size, entries, symmetry, sparsity } = glance.value}
    <img src={fieldImage(sparsity, 0, currentTheme(), 96)} alt="Sparsity" />
    <p><strong>{size}</strong><br />{symmetry} · {entries} entries</p>
  {:else}
    <span></span>
    <p>Size and sparsity show here once they are known.</p>
  {/if}
</div>

<style>
  div {
    display: flex;
    align-items: center;
    gap: 10px;
    margin-top: 2px;
    font-size: 12px;
  }
  img,
  span {
    flex: none;
    width: 44px;
    height: 44px;
    border: 1px solid var(--line);
    border-radius: 4px;
  }
  strong {
    color: var(--text);
  }
</style>
