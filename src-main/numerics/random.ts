/**
 * Numbers uniform on (0, 1), from the xoshiro128** generator of Blackman and Vigna.
 * Stored experiments name their vectors by seed, so the sequence must never change.
 */
export function uniformSequence(seed: number): () => number {
  const high = Math.floor(seed / 2 ** 32);
  const state = Int32Array.from([1, 2, 3, 4], (word) =>
    scramble(scramble(seed + Math.imul(word, 0x9e3779b9)) + high),
  );
  const nextWord = (): number => {
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return result;
  };
  return () => ((nextWord() >>> 6) * 2 ** 26 + (nextWord() >>> 6) + 0.5) / 2 ** 52;
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** Standard normal numbers, by the method of Box and Muller. */
export function normalSequence(seed: number): () => number {
  const next = uniformSequence(seed);
  return () => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
}

/** 1 or −1, with equal chances. */
export function signSequence(seed: number): () => number {
  const BITS = 30;
  const next = uniformSequence(seed);
  let [bits, left] = [0, 0];
  return () => {
    if (left === 0) {
      bits = Math.floor(next() * 2 ** BITS);
      left = BITS;
    }
    return 1 - 2 * ((bits >> --left) & 1);
  };
}
