<script lang="ts">
  import { Ellipsis, type LucideIcon } from '@lucide/svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    label: string;
    icon?: LucideIcon;
    items: readonly (readonly [label: string, action: () => unknown])[];
  }

  const { label, icon = Ellipsis, items }: Props = $props();
  const id = $props.id();

  let list = $state<HTMLElement>();
  let isOpen = $state(false);

  const entries = (): HTMLElement[] => [...(list?.querySelectorAll('button') ?? [])];

  function open(event: MouseEvent & { currentTarget: HTMLElement }): void {
    event.preventDefault();
    if (!list?.togglePopover()) return;
    const { right, bottom, top } = event.currentTarget.getBoundingClientRect();
    const fits = bottom + list.offsetHeight < innerHeight;
    list.style.left = `${Math.max(8, right - list.offsetWidth)}px`;
    list.style.top = `${fits ? bottom + 2 : top - list.offsetHeight - 2}px`;
    entries()[0].focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Tab') list?.hidePopover();
    if (!move) return;
    event.preventDefault();
    const index = entries().indexOf(event.target as HTMLElement);
    entries()
      .at((index + move) % items.length)
      ?.focus();
  }
</script>

<IconButton
  {icon}
  {label}
  aria-haspopup="menu"
  aria-expanded={isOpen}
  popovertarget={id}
  onclick={open}
/>
<div
  {id}
  bind:this={list}
  popover="auto"
  role="menu"
  aria-label={label}
  tabindex="-1"
  {onkeydown}
  ontoggle={({ newState }) => (isOpen = newState === 'open')}
>
  {#each items as [text, action] (text)}
    <button
      class="quiet"
      role="menuitem"
      onclick={() => {
        list?.hidePopover();
        action();
      }}
    >
      {text}
    </button>
  {/each}
</div>

<style>
  div {
    inset: auto;
    min-width: 170px;
    margin: 0;
    padding: 4px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow);
  }
  button {
    display: flex;
    width: 100%;
  }
</style>
