<!-- A formula as the engine reads it. -->
<script lang="ts">
  import katex from 'katex';
  import { request } from '../state/bridge.js';
  import { loaded } from '../state/loaded.svelte.js';

  const { formula }: { formula: string } = $props();

  const tex = loaded(
    () => formula,
    () => request('typeset', formula),
  );

  function draw(element: HTMLElement): void {
    element.classList.toggle('stale', tex.value === undefined);
    if (tex.value !== undefined)
      katex.render(`\\displaystyle ${tex.value}`, element, { throwOnError: false, strict: false });
  }
</script>

<div {@attach draw}></div>

<style>
  div {
    display: grid;
    place-content: safe center;
    min-height: 38px;
    padding: 6px 8px;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--ground);
  }
  div:global(.stale) {
    color: var(--muted);
  }
</style>
