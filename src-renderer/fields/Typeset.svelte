<!-- A formula as the engine reads it. -->
<script lang="ts">
  import katex from 'katex';
  import { request } from '../state/bridge.js';
  import { loaded } from '../state/loaded.svelte.js';

  const { formula }: { formula: string } = $props();

  /** A long formula shrinks to fit, but no further than this share. */
  const SMALLEST = 0.6;
  const PADDING = 16;

  const tex = loaded(
    () => formula,
    () => request('typeset', formula),
  );

  function draw(element: HTMLElement): void {
    element.classList.toggle('stale', tex.value === undefined);
    if (tex.value === undefined) return;
    katex.render(`\\displaystyle {${tex.value}}`, element, { throwOnError: false, strict: false });
    element.style.fontSize = '';
    const fit = (element.clientWidth - PADDING) / (element.scrollWidth - PADDING);
    element.style.fontSize = `${Math.max(SMALLEST, fit)}em`;
  }
</script>

<div {@attach draw}></div>

<style>
  div {
    display: grid;
    place-content: safe center;
    min-height: 38px;
    padding: 6px 8px;
    grid-column: 1 / -1;
    overflow: hidden;
    white-space: nowrap;
    border-radius: var(--radius);
    background: var(--ground);
  }
  div:global(.stale) {
    color: var(--muted);
  }
</style>
