<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';

  interface Props extends HTMLButtonAttributes {
    icon: LucideIcon;
    label: string;
    filled?: boolean;
  }

  const { icon: Picture, label, filled, ...rest }: Props = $props();
</script>

<button type="button" class="quiet icon" class:filled aria-label={label} title={label} {...rest}>
  <Picture size={15} fill={filled ? 'currentColor' : 'none'} aria-hidden="true" />
</button>

<style>
  .filled {
    color: var(--caution);
  }
</style>
