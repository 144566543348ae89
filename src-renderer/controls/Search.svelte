<script lang="ts">
  import { Search } from '@lucide/svelte';

  let { label, value = $bindable() }: { label: string; value: string } = $props();
</script>

<div>
  <Search size={14} aria-hidden="true" />
  <input type="search" aria-label={label} placeholder={label} bind:value />
</div>

<style>
  div {
    position: relative;
    width: 250px;
  }
  div :global(svg) {
    position: absolute;
    top: 8px;
    left: 9px;
    color: var(--muted);
  }
  input {
    padding-left: 29px;
  }
</style>
