import { MediaQuery } from 'svelte/reactivity';
import { DARK, LIGHT, type Theme } from '../../src-main/experiments/figures/colours.js';

const dark = new MediaQuery('prefers-color-scheme: dark');

export function currentTheme(): Theme {
  return dark.current ? DARK : LIGHT;
}
