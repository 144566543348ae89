<script lang="ts">
  import type { Codec } from './text-values.js';

  interface Props {
    id: string;
    value: unknown;
    codec: Codec;
    onchange: (value: unknown) => void;
    invalid?: boolean;
    placeholder?: string;
    /** For an input that no label names. */
    label?: string;
    mono?: boolean;
    lines?: number;
  }

  const {
    id,
    value,
    codec,
    onchange,
    invalid,
    placeholder,
    label,
    mono = true,
    lines,
  }: Props = $props();

  // What was typed stays as it is for as long as it means the present value.
  let typed = $state<string>();
  const text = $derived(
    typed !== undefined && JSON.stringify(codec.parse(typed)) === JSON.stringify(value)
      ? typed
      : codec.format(value),
  );

  function oninput({ currentTarget }: { currentTarget: { value: string } }): void {
    typed = currentTarget.value;
    onchange(codec.parse(typed));
  }

  const shared = $derived({
    id,
    placeholder,
    oninput,
    value: text,
    class: { mono },
    'aria-label': label,
    'aria-invalid': invalid,
    'aria-describedby': `${id}-help`,
  });
</script>

{#if lines}
  <textarea {...shared} rows={lines}></textarea>
{:else}
  <input {...shared} />
{/if}
