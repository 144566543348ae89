<!-- One line of the sidebar. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    current: boolean;
    onclick: () => unknown;
    detail?: Snippet;
    action?: Snippet;
  }

  const { title, current, onclick, detail, action }: Props = $props();
</script>

<li class:current>
  <button class="quiet entry" aria-current={current} {title} {onclick}>
    <span>{title}</span>
    {#if detail}<small class="muted">{@render detail()}</small>{/if}
  </button>
  {#if action}<span class="action">{@render action()}</span>{/if}
</li>

<style>
  li {
    display: flex;
    align-items: center;
    border-radius: var(--radius);
  }
  .current {
    background: var(--accent-wash);
  }
  .entry {
    display: block;
    flex: 1;
    min-width: 0;
    padding: 4px 8px;
    text-align: left;
  }
  .entry > * {
    display: block;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  li:not(:hover, :focus-within, .current) .action {
    opacity: 0;
  }
</style>
